import { type Batch, inOrderOf, keepRows, pickRows, sliceBatch } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { OrderKey, Variable } from '../plan.ts';
import type { Partitions } from '../spill/partitions.ts';
import { Table } from '../tables/table.ts';
import { bytesToSort, orderOf, type Sorting } from './ranking.ts';
import { Splitters } from './splitters.ts';

/** A stable sort that gives the first `limit` rows. It holds little more than that many, and spills if it must. */
export class Sorter {
  readonly #sorting: Sorting;
  readonly #limit: number;
  #table: Table;
  /** The last of the best rows so far. */
  #cutoff: Splitters | undefined;
  #spilled: Partitions | undefined;

  constructor(
    execution: Execution,
    keys: readonly OrderKey[],
    carried: readonly Variable[],
    limit = Infinity,
    purpose = 'sorting',
  ) {
    const variables = [...new Set([...carried, ...keys.map(({ variable }) => variable)])];
    this.#sorting = { execution, keys, variables, share: execution.memory.share(purpose) };
    this.#limit = limit;
    this.#table = new Table(execution, variables);
  }

  async add(batch: Batch): Promise<void> {
    const { variables, share } = this.#sorting;
    const parts = await this.#cutoff?.partsOf(batch);
    const kept = parts ? keepRows(batch, variables, new Uint8Array(parts), 0) : batch;
    if (!kept) return;
    if (this.#spilled) return this.#spilled.add(kept);
    await this.#table.append(kept);
    if (!share(bytesToSort(this.#table))) await this.#spill();
    else if (this.#table.length >= Math.max(this.#limit * 2, 256)) await this.#prune();
  }

  /** Ends the adding. */
  async *sorted(): AsyncGenerator<Batch> {
    const sorting = this.#sorting;
    const order = this.#spilled ? undefined : await orderOf(sorting, this.#table);
    if (order) {
      const first = order.subarray(0, Math.min(this.#limit, order.length));
      for (const batch of inOrderOf(this.#table.toBatch(), sorting.variables, first)) {
        yield batch;
        if (sorting.execution.pacer.due) await sorting.execution.pacer.pause();
      }
      return;
    }
    const { sortStored } = await import('./on-disk.ts');
    let left = this.#limit;
    for (const stored of (await (this.#spilled ?? (await this.#spill())).finish()).values()) {
      for await (const batch of sortStored(sorting, stored)) {
        yield sliceBatch(batch, 0, left);
        left -= batch.length;
        if (left <= 0) return;
      }
    }
  }

  close(): void {
    this.#table.clear();
    this.#spilled?.close();
    this.#sorting.share(0);
  }

  async #prune(): Promise<void> {
    const { execution, keys, variables } = this.#sorting;
    const all = this.#table;
    const order = await orderOf(this.#sorting, all);
    if (!order) return void (await this.#spill());
    const best = pickRows(all.toBatch(), variables, order, this.#limit);
    this.#cutoff = await Splitters.of(execution, sliceBatch(best, best.length - 1, best.length), keys);
    this.#table = new Table(execution, variables);
    await this.#table.append(best);
    all.clear();
  }

  async #spill(): Promise<Partitions> {
    const { execution, variables, share } = this.#sorting;
    const { Partitions } = await import('../spill/partitions.ts');
    this.#spilled = new Partitions(execution, variables);
    await this.#spilled.take(this.#table);
    share(0);
    return this.#spilled;
  }
}
