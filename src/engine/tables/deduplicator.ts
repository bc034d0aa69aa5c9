import { type Batch, keepRows } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Share } from '../memory.ts';
import type { Variable } from '../plan.ts';
import { flagFirsts, flagMissing, Keys } from './keys.ts';
import { Overflow } from './overflow.ts';

/** Finds the first row for each combination of some variables: at once while they fit in memory, and then at the end. */
export class Deduplicator {
  /** Once it is, `add` gives no more rows. */
  isFull = false;
  readonly #execution: Execution;
  readonly #seen: Keys;
  readonly #carried: readonly Variable[];
  readonly #purpose: string;
  readonly #depth: number;
  readonly #share: Share;
  #overflow: Overflow | undefined;

  constructor(
    execution: Execution,
    keys: readonly Variable[],
    carried: readonly Variable[],
    purpose: string,
    depth = 0,
  ) {
    this.#execution = execution;
    this.#seen = new Keys(execution, keys);
    this.#carried = carried;
    this.#purpose = purpose;
    this.#depth = depth;
    this.#share = execution.memory.share(purpose);
  }

  /** Whether `add` will take this batch into memory. Below the top, the first always goes in, so that the work ends. */
  hasRoomFor({ length }: Batch): boolean {
    this.isFull ||= !this.#share(this.#seen.bytesWith(length)) && (this.#depth === 0 || this.#seen.count > 0);
    return !this.isFull;
  }

  async add(batch: Batch): Promise<Batch | undefined> {
    const seen = this.#seen;
    if (this.hasRoomFor(batch)) {
      const known = seen.count;
      return keepRows(batch, this.#carried, flagFirsts(await seen.add(batch), known));
    }
    const unseen = keepRows(batch, [...seen.variables, ...this.#carried], flagMissing(seen.find(batch)));
    this.#overflow ??= new Overflow(this.#execution, seen.variables, this.#carried, this.#depth);
    if (unseen) await this.#overflow.add(unseen);
    return undefined;
  }

  /** Ends the adding, and gives the first rows that `add` has not given, in no set order. */
  async *rest(): AsyncGenerator<Batch> {
    this.#seen.clear();
    this.#share(0);
    for (const part of (await this.#overflow?.parts())?.values() ?? []) {
      const inner = new Deduplicator(
        this.#execution,
        this.#seen.variables,
        this.#carried,
        this.#purpose,
        this.#depth + 1,
      );
      try {
        for await (const batch of part.batches()) {
          const first = await inner.add(batch);
          if (first) yield first;
        }
        yield* inner.rest();
      } finally {
        inner.close();
      }
    }
  }

  close(): void {
    this.#seen.clear();
    this.#share(0);
    this.#overflow?.close();
  }
}
