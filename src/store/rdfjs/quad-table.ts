/**
 * Quads as rows of four numbers. A row is only ever appended, or marked as deleted, so an iteration needs no
 * copy to see the table as it was.
 */
import { withRoom } from '../../value/packed.ts';

/** Subject, predicate, object and graph. In a pattern, `undefined` matches anything. */
export type Numbers = ArrayLike<number | undefined>;

/** A hash table on some of the columns, in which rows are chained. A link is a row + 1, or 0 for none. */
class Index {
  readonly columns: readonly number[];
  readonly heads: Uint32Array;
  readonly links: Uint32Array;
  /** The rows before this one have been entered. */
  entered = 0;

  /** The capacity is a power of two. */
  constructor(columns: readonly number[], capacity: number) {
    this.columns = columns;
    this.heads = new Uint32Array(capacity);
    this.links = new Uint32Array(capacity);
  }

  bucketOf(numbers: Numbers, at: number): number {
    let hash = 0;
    for (const column of this.columns) {
      hash = Math.imul(hash ^ (numbers[at + column] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash & (this.heads.length - 1);
  }
}

const COLUMNS = [0, 1, 2, 3];

export class QuadTable {
  /** The rows, one after another. */
  cells: Uint32Array = new Uint32Array(4);
  /** The number of rows, deleted ones included. */
  length = 0;
  deletions = 0;
  /** For each row, 0, or which deletion it was, counted from 1. */
  #deletedAs: Uint32Array = new Uint32Array(1);
  /** Lets a loop that takes the first quad and deletes it run in linear time. */
  #firstLive = 0;
  /** By the bits of their columns. Each is made when a pattern first needs it. */
  readonly #indexes: (Index | undefined)[] = [];

  get size(): number {
    return this.length - this.deletions;
  }

  /** Appends the row at `source[at]`, which the table must not have. */
  append(source: ArrayLike<number>, at = 0): void {
    this.cells = withRoom(this.cells, 4 * this.length + 4);
    this.#deletedAs = withRoom(this.#deletedAs, this.length + 1);
    for (const column of COLUMNS) this.cells[4 * this.length + column] = source[at + column];
    this.length++;
  }

  delete(row: number): void {
    this.#deletedAs[row] = ++this.deletions;
    while (this.#firstLive < this.length && this.#deletedAs[this.#firstLive] > 0) this.#firstLive++;
  }

  /** The rows that there are now, whatever is appended or deleted while they are read. */
  rows(): Iterable<number> {
    return rowsAsOf(this.#deletedAs, this.deletions, this.#firstLive, this.length);
  }

  /** The rows that fit a pattern, in their order. */
  find(pattern: Numbers): number[] {
    const bits = COLUMNS.reduce(
      (sum, column) => (pattern[column] === undefined ? sum : sum | (1 << column)),
      0,
    );
    if (bits === 0) return [...this.rows()];
    const index = this.#indexOn(bits);
    const found: number[] = [];
    let [chain, at] = [index.heads, index.bucketOf(pattern, 0)];
    while (chain[at] !== 0) {
      const row = chain[at] - 1;
      if (this.#deletedAs[row] > 0) {
        chain[at] = index.links[row];
        continue;
      }
      if (index.columns.every((column) => this.cells[4 * row + column] === pattern[column])) found.push(row);
      chain = index.links;
      at = row;
    }
    return found.reverse();
  }

  #indexOn(bits: number): Index {
    let index = this.#indexes[bits];
    if (!index || index.links.length < this.length) {
      const columns = COLUMNS.filter((column) => bits & (1 << column));
      index = new Index(columns, 2 ** (32 - Math.clz32(this.length)));
      this.#indexes[bits] = index;
    }
    for (; index.entered < this.length; index.entered++) {
      const bucket = index.bucketOf(this.cells, 4 * index.entered);
      index.links[index.entered] = index.heads[bucket];
      index.heads[bucket] = index.entered + 1;
    }
    return index;
  }
}

function* rowsAsOf(deletedAs: Uint32Array, deletions: number, from: number, to: number): Generator<number> {
  for (let row = from; row < to; row++) if (deletedAs[row] === 0 || deletedAs[row] > deletions) yield row;
}
