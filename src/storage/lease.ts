import type { QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { State } from './state.ts';

/** A state that stays readable until it is released. */
export interface Lease {
  readonly state: State;
  /** The error to throw, once the store, snapshot or transaction that gave the lease has ended. */
  ended(): QuadratError | undefined;
  /** May be called more than once. */
  release(): void;
}

/** Whatever can be read: a store, a snapshot or a transaction. */
export interface Leaser<L extends Lease = Lease> {
  /** The pacer can stop a wait for a server. */
  lease(pacer?: Pacer): Promise<L>;
}

/** Counts the readers of each version, so that no page is deleted under them. */
export class Holds {
  readonly #readers = new Map<number, number>();

  /** The oldest version that is held, or `Infinity`. */
  get oldest(): number {
    let oldest = Infinity;
    for (const version of this.#readers.keys()) oldest = Math.min(oldest, version);
    return oldest;
  }

  /** Keeps a version that is still readable, and all after it, readable until the result is called. */
  hold(version: number): () => void {
    this.#readers.set(version, (this.#readers.get(version) ?? 0) + 1);
    let isHeld = true;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      const others = (this.#readers.get(version) as number) - 1;
      if (others > 0) this.#readers.set(version, others);
      else this.#readers.delete(version);
    };
  }
}
