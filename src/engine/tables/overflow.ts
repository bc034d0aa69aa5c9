import type { Batch } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import type { Partitions, Stored } from '../spill/partitions.ts';

/** The rows that a hash table has no room for, on disk. Those with the same key are in the same part. */
export class Overflow {
  readonly #execution: Execution;
  readonly #keys: readonly Variable[];
  readonly #variables: readonly Variable[];
  readonly #depth: number;
  #partitions: Partitions | undefined;

  /** `depth` is how many times the rows have overflowed before. */
  constructor(execution: Execution, keys: readonly Variable[], carried: readonly Variable[], depth: number) {
    this.#execution = execution;
    this.#keys = keys;
    this.#variables = [...new Set([...keys, ...carried])];
    this.#depth = depth;
  }

  async add(batch: Batch): Promise<void> {
    const { Partitions, partsByHash } = await import('../spill/partitions.ts');
    this.#partitions ??= new Partitions(this.#execution, this.#variables);
    await this.#partitions.add(
      batch,
      partsByHash(this.#execution.terms.space, batch, this.#keys, this.#depth),
    );
  }

  /** Ends the adding. */
  async parts(): Promise<Map<number, Stored>> {
    return (await this.#partitions?.finish()) ?? new Map();
  }

  close(): void {
    this.#partitions?.close();
  }
}
