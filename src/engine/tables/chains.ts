import { COPY_STEP, withRoom, withRoomPaced } from '../../value/packed.ts';
import { type Batch, batchOf, gather, gatherWeights, multiplied, pickColumns, sequence } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { Keys, MISSING } from './keys.ts';

/** The end of a chain. */
export const END = MISSING;

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** Steps of this length, near the golden section, come by each of so many places once, and evenly. */
function scatteringStride(count: number): number {
  let stride = Math.ceil(count * 0.618);
  while (greatestDivisor(stride, count) > 1) stride++;
  return stride;
}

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

  /**
   * Relinks the rows, which must be all those below `count`, so that the start of a chain is a fair sample of it.
   * No more can be added.
   */
  async scatter(count: number): Promise<void> {
    const { first, next } = this;
    const { pacer } = this.#execution;
    await pacer.inSteps(this.keys.count, COPY_STEP, (from, to) => {
      for (let key = from; key < to; key++) {
        for (let row = first[key]; row !== END; ) {
          const following = next[row];
          next[row] = key;
          row = following;
        }
        first[key] = END;
      }
    });
    const stride = scatteringStride(count);
    let row = 0;
    await pacer.inSteps(count, COPY_STEP, (from, to) => {
      for (let done = from; done < to; done++, row = (row + stride) % count) {
        const key = next[row];
        next[row] = first[key];
        first[key] = row;
      }
    });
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
  /** For `nextOfOpen`: the items that may have more pairs, and how many each got in the last turn. */
  #open: Uint32Array | undefined;
  #turn = 0;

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

  /**
   * In place of `next`: lists a few more pairs of each item, but none of those whose owner has been flagged in the
   * meantime. It uses up `starts`.
   */
  nextOfOpen(most: number, owners: Uint32Array, isSettled: Uint8Array): number {
    const { next } = this.#chains;
    const starts = this.#starts;
    this.#open ??= sequence(starts.length);
    const open = this.#open;
    let openCount = 0;
    for (const item of open)
      if (starts[item] !== END && isSettled[owners[item]] === 0) open[openCount++] = item;
    this.#open = open.subarray(0, openCount);
    this.#turn = Math.max(Math.min(this.#turn * 4, Math.floor(most / openCount)), 1);
    this.items = withRoom(this.items, openCount * this.#turn);
    this.rows = withRoom(this.rows, this.items.length);
    let count = 0;
    for (const item of this.#open) {
      for (let left = this.#turn; left > 0 && starts[item] !== END; left--) {
        this.items[count] = item;
        this.rows[count++] = starts[item];
        starts[item] = next[starts[item]];
      }
    }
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
