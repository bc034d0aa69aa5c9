/// <reference lib="esnext.disposable" preserve="true" />
import { QuadratError } from '../errors.ts';
import type { Version } from '../storage/commit/head.ts';
import type { Lease, Leaser } from '../storage/lease.ts';
import { RdfjsSource } from './rdfjs/adapter.ts';
import { Reader } from './reader.ts';

/** One version of a database, held until it is released. */
class HeldVersion implements Leaser {
  readonly #lease: Lease & Version;
  #isReleased = false;

  constructor(lease: Lease & Version) {
    this.#lease = lease;
  }

  async lease(): Promise<Lease> {
    const error = this.#ended();
    if (error) throw error;
    return { state: this.#lease.state, ended: () => this.#ended(), release: () => {} };
  }

  release(): void {
    this.#isReleased = true;
    this.#lease.release();
  }

  #ended(): QuadratError | undefined {
    if (!this.#isReleased) return this.#lease.ended();
    return new QuadratError('CLOSED', 'The snapshot is closed. Finish reading from it before close().');
  }
}

const forgotten = new FinalizationRegistry<Lease>((lease) => lease.release());

/** The store as it was at one moment. While it is open, space that later writes free is not given back. */
export class Snapshot extends Reader implements AsyncDisposable {
  /** The number of the last commit that the snapshot includes. */
  readonly version: number;
  /** The same quads as an RDF/JS `Source`. */
  readonly rdfjs: RdfjsSource = new RdfjsSource(this);
  readonly #held: HeldVersion;

  /** @internal */
  constructor(lease: Lease & Version) {
    const held = new HeldVersion(lease);
    super(held);
    this.#held = held;
    this.version = lease.version;
    forgotten.register(held, lease);
  }

  /** Releases the snapshot, once calls of `rdfjs` have died down. Its results throw from then on. */
  async close(): Promise<void> {
    const lull = this.rdfjs.traffic.lull();
    if (lull) await lull;
    this.#held.release();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
