/** What RDFC-1.0 calls the canonicalization state. */
import type { Pacer } from '../../pacer.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { COPY_STEP } from '../../value/packed.ts';
import type { Dataset } from './dataset.ts';
import { sortPaced } from './sort.ts';

/** Gives a hash in lower-case hexadecimal. */
export type Digest = (data: string | Uint8Array) => string;

/** The label of a node that has none. */
export const NONE = -1;

/** Another blank node in one of a node's quads. */
export interface Link {
  readonly node: number;
  /** Its position in the quad, and the predicate unless it names the graph. */
  readonly role: string;
  readonly quad: number;
}

/** The blank nodes of a dataset, by number. */
export class BlankNodes {
  readonly dataset: Dataset;
  readonly digest: Digest;
  /** The first-degree hash of each. */
  readonly hashes: string[] = [];
  /** The number in the canonical label of each, or `NONE`. */
  readonly canonical: Int32Array;
  #issued = 0;
  /** The quads of node `n` are `#quads[#starts[n], #starts[n + 1])`. */
  readonly #starts: Uint32Array;
  #quads = new Uint32Array(0);

  private constructor(dataset: Dataset, digest: Digest) {
    this.dataset = dataset;
    this.digest = digest;
    this.canonical = new Int32Array(dataset.blankCount).fill(NONE);
    this.#starts = new Uint32Array(dataset.blankCount + 1);
  }

  static async of(dataset: Dataset, digest: Digest, pacer: Pacer): Promise<BlankNodes> {
    const nodes = new BlankNodes(dataset, digest);
    await nodes.#indexQuads(pacer);
    await nodes.#hashFirstDegree(pacer);
    return nodes;
  }

  /** Gives a node the next canonical label. */
  issue(node: number): void {
    this.canonical[node] = this.#issued++;
  }

  linksOf(node: number): Link[] {
    const { quads, groundCount } = this.dataset;
    const links: Link[] = [];
    for (const quad of this.#quadsOf(node)) {
      for (const part of [0, 2, 3]) {
        const other = quads[4 * quad + part] - groundCount;
        if (other < 0 || other === node) continue;
        const role = part === 3 ? 'g' : 'spo'[part] + this.dataset.textOf(quads[4 * quad + 1]);
        links.push({ node: other, role, quad });
      }
    }
    return links;
  }

  #quadsOf(node: number): Uint32Array {
    return this.#quads.subarray(this.#starts[node], this.#starts[node + 1]);
  }

  /** Visits each blank node of each quad once, even if it stands there twice. */
  #eachMention(visit: (node: number, quad: number) => void, pacer: Pacer): Promise<void> {
    const { quads, groundCount } = this.dataset;
    return pacer.inSteps(quads.length / 4, COPY_STEP, (from, to) => {
      for (let quad = from; quad < to; quad++) {
        const [subject, object, graph] = [quads[4 * quad], quads[4 * quad + 2], quads[4 * quad + 3]];
        if (subject >= groundCount) visit(subject - groundCount, quad);
        if (object >= groundCount && object !== subject) visit(object - groundCount, quad);
        if (graph >= groundCount && graph !== subject && graph !== object) visit(graph - groundCount, quad);
      }
    });
  }

  async #indexQuads(pacer: Pacer): Promise<void> {
    const starts = this.#starts;
    await this.#eachMention((node) => starts[node + 1]++, pacer);
    for (let node = 1; node < starts.length; node++) starts[node] += starts[node - 1];
    const next = starts.slice();
    this.#quads = new Uint32Array(starts[starts.length - 1]);
    await this.#eachMention((node, quad) => {
      this.#quads[next[node]++] = quad;
    }, pacer);
  }

  /** Hash First Degree Quads, section 4.6. */
  async #hashFirstDegree(pacer: Pacer): Promise<void> {
    const { dataset } = this;
    const lines = new ByteWriter();
    let node = 0;
    const order = dataset.lineOrder((other) => Number(other !== node));
    const labelOf = (other: number): string => (other === node ? '_:a ' : '_:z ');
    for (; node < dataset.blankCount; node++) {
      lines.length = 0;
      for (const quad of await sortPaced(this.#quadsOf(node).slice(), order, pacer)) {
        dataset.writeLine(lines, quad, labelOf);
      }
      this.hashes.push(this.digest(lines.view()));
      if (pacer.due) await pacer.pause();
    }
  }
}
