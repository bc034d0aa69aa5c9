import { withRoom, withRoomPaced } from '../../value/packed.ts';
import { type Batch, batchOf, gather, gatherWeights, multiplied, pickColumns } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { Keys, MISSING } from './keys.ts';

/** The end of a chain. */
export const END = MISSING;

/** Rows grouped by key: for each key, a chain through its rows in their order. */
export class Chains {
  readonly keys: Keys;
  /** By the number of a key, its first row. */
  first: Uint32Array = new Uint32Array(4);
  /** By row, the next row with the same key. */
  next: Uint32Array = new Uint32Array(4);
  readonly #execution: Execution;
  #last: Uint32Array = new Uint32Array(4);

  constructor(execution: Execution, variables: readonly Variable[]) {
    this.#execution = execution;
    this.keys = new Keys(execution, variables);
  }

  /** The memory that it would hold with more rows. */
  bytesWith(extra: number): number {
    return this.keys.bytesWith(extra) + this.first.byteLength * 2 + this.next.byteLength;
  }

  /** Adds rows, whose numbers ascend. */
  async append(batch: Batch, rows: Uint32Array): Promise<void> {
    const { pacer } = this.#execution;
    const known = this.keys.count;
    const numbers = await this.keys.add(batch);
    this.next = await withRoomPaced(this.next, rows[rows.length - 1] + 1, pacer);
    this.first = await withRoomPaced(this.first, this.keys.count, pacer);
    this.#last = await withRoomPaced(this.#last, this.keys.count, pacer);
    this.#link(numbers, rows, known);
  }

  /** For each row of the batch, the first row with its key, or `END`. */
  startsOf(batch: Batch): Uint32Array {
    const starts = this.keys.find(batch);
    for (let row = 0; row < starts.length; row++)
      if (starts[row] !== MISSING) starts[row] = this.first[starts[row]];
    return starts;
  }

  #link(numbers: Uint32Array, rows: Uint32Array, known: number): void {
    const { first, next } = this;
    const last = this.#last;
    for (let at = 0, fresh = known; at < numbers.length; at++) {
      const key = numbers[at];
      if (key === fresh) first[fresh++] = rows[at];
      else next[last[key]] = rows[at];
      last[key] = rows[at];
      next[rows[at]] = END;
    }
  }
}

/** Lists, a batch at a time, each of some items with each row of the chain that it starts. */
export class Pairing {
  /** After `next`: the item and the row of each pair. Both are reused. */
  items: Uint32Array = new Uint32Array(16);
  rows: Uint32Array = new Uint32Array(16);
  readonly #chains: Chains;
  readonly #starts: Uint32Array;
  #item = 0;
  #row: number;

  /** `starts` has the first row of each item's chain. */
  constructor(chains: Chains, starts: Uint32Array) {
    this.#chains = chains;
    this.#starts = starts;
    this.#row = starts.length > 0 ? starts[0] : END;
  }

  /** Lists up to `most` more pairs, and gives their number: 0 at the end. */
  next(most: number): number {
    const { next } = this.#chains;
    const starts = this.#starts;
    let item = this.#item;
    let row = this.#row;
    let count = 0;
    while (count < most) {
      if (row === END) {
        if (++item >= starts.length) break;
        row = starts[item];
        continue;
      }
      if (count === this.items.length) {
        this.items = withRoom(this.items, Math.max(count * 4, starts.length));
        this.rows = withRoom(this.rows, this.items.length);
      }
      this.items[count] = item;
      this.rows[count++] = row;
      row = next[row];
    }
    this.#item = item;
    this.#row = row;
    return count;
  }

  /** The first `count` pairs as rows: `keep` from the items, and `variables` from the rows where the items have none. */
  joined(
    count: number,
    left: Batch,
    keep: Iterable<Variable>,
    right: Batch,
    variables: Iterable<Variable>,
  ): Batch {
    const { items, rows } = this;
    const columns = pickColumns(left, keep, items, count);
    for (const variable of variables) {
      const source = right.columns[variable];
      const column = columns[variable];
      if (source && column) for (let at = 0; at < count; at++) column[at] ||= source[rows[at]];
      else if (source) columns[variable] = gather(source, rows, count);
    }
    const weights = multiplied(
      gatherWeights(left.weights, items, count),
      gatherWeights(right.weights, rows, count),
    );
    return batchOf(count, columns, weights);
  }
}
