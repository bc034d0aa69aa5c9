import { Fault } from '../fault.ts';
import type { Json } from './json.ts';
import type { JsonParser } from './json-parser.ts';

/** Lengths of text, in characters. */
export interface Limits {
  /** A top-level object is held whole up to here, so that its keys may come in any order. */
  readonly streamFrom: number;
  /** No more is ever held. */
  readonly maxHeld: number;
}

export const LIMITS: Limits = { streamFrom: 32 * 2 ** 20, maxHeld: 128 * 2 ** 20 };

const ADVICE =
  'Put the nodes in a top-level array, or in a top-level @graph with only @context and @id, before it.';

/** Cuts a long document into documents of the same meaning, as it is parsed. */
export class Parts {
  readonly #parser: JsonParser;
  readonly #limits: Limits;
  #held = 0;
  /** How many keys the top-level object had when its first part was taken. */
  #keyCount: number | undefined;

  constructor(parser: JsonParser, limits: Limits) {
    this.#parser = parser;
    this.#limits = limits;
  }

  /** Takes from the parser the nodes that are complete and need wait for nothing, after so much more text. */
  take(length: number): Json | undefined {
    this.#held += length;
    const part = this.#part();
    if (part) this.#held = 0;
    if (this.#held <= this.#limits.maxHeld) return part;
    throw new Fault(`A JSON-LD object may be ${this.#limits.maxHeld} characters long. ${ADVICE}`, 'LIMIT');
  }

  #part(): Json | undefined {
    const { root, open } = this.#parser;
    if (root?.kind === 'array') return this.#completeItems(0);
    if (root?.kind !== 'object') return undefined;
    if (this.#keyCount === undefined) {
      const hasOnlyGraph = root.value.size === (root.value.has('@id') ? 3 : 2) && root.value.has('@context');
      const isInGraph = open[1]?.kind === 'array' && open[1] === root.value.get('@graph');
      if (this.#held < this.#limits.streamFrom || !hasOnlyGraph || !isInGraph) return undefined;
      this.#keyCount = root.value.size;
    }
    if (root.value.size > this.#keyCount) {
      const problem = `A @graph of over ${this.#limits.streamFrom} characters is read as it comes, so no key may follow it.`;
      throw new Fault(`${problem} ${ADVICE}`, 'LIMIT');
    }
    const items = this.#completeItems(1);
    return items && { ...root, value: new Map(root.value).set('@graph', items) };
  }

  #completeItems(depth: number): Json | undefined {
    const { open } = this.#parser;
    const array = open[depth];
    if (array?.kind !== 'array') return undefined;
    const value = array.value.splice(0, array.value.length - (open.length > depth + 1 ? 1 : 0));
    return value.length > 0 ? { ...array, value } : undefined;
  }
}
