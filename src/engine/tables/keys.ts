import { RowSet } from '../../ids/row-set.ts';
import { passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { type Batch, batchOf, type Columns, columnOf, interleave, translated } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { KeptValues } from '../terms/holders.ts';

/** The counts below this are listed like stored ids. */
const SMALL_COUNTS = 1 << 16;

/** The number of a key that is not there. */
export const MISSING = 0x7fffffff;

function addAll(set: RowSet, rows: Uint32Array, count: number): Uint32Array {
  const numbers = passingArray(count);
  const { width } = set;
  for (let row = 0; row < count; row++)
    numbers[row] =
      width === 1 && row > 0 && rows[row] === rows[row - 1] ? numbers[row - 1] : set.add(rows, row * width);
  return numbers;
}

function findAll(set: RowSet, rows: Uint32Array, count: number): Uint32Array {
  const numbers = passingArray(count);
  const { width } = set;
  for (let row = 0; row < count; row++) numbers[row] = set.find(rows, row * width) & MISSING;
  return numbers;
}

/** Flags the rows that brought a new key, given their numbers and how many keys there were before. */
export function flagFirsts(numbers: Uint32Array, known: number): Uint8Array {
  const flags = new Uint8Array(numbers.length);
  for (let row = 0, next = known; row < numbers.length; row++) {
    if (numbers[row] !== next) continue;
    flags[row] = 1;
    next++;
  }
  return flags;
}

export function flagMissing(numbers: Uint32Array): Uint8Array {
  const flags = new Uint8Array(numbers.length);
  for (let row = 0; row < numbers.length; row++) if (numbers[row] === MISSING) flags[row] = 1;
  return flags;
}

/** The distinct ids of a column, and for each row the place of its id among them. */
export function distinctIds(ids: Uint32Array): { distinct: Uint32Array; places: Uint32Array } {
  const set = new RowSet(1, ids.length);
  const places = addAll(set, ids, ids.length);
  return { distinct: set.rows.subarray(0, set.count), places };
}

/** The distinct combinations of some variables, as terms, numbered in the order in which they came. */
export class Keys {
  readonly variables: readonly Variable[];
  readonly #values: KeptValues;
  readonly #pacer: Pacer;
  readonly #storedBelow: number;
  #set: RowSet;

  constructor({ terms, pacer }: Execution, variables: readonly Variable[]) {
    this.variables = variables;
    this.#values = new KeptValues(terms.space);
    this.#pacer = pacer;
    this.#storedBelow = terms.space.firstCount + SMALL_COUNTS;
    this.#set = new RowSet(variables.length, 4, this.#storedBelow);
  }

  get count(): number {
    return this.#set.count;
  }

  /** The memory that it would hold with more keys, their values aside. */
  bytesWith(extra: number): number {
    return this.#set.bytesWith(extra) + this.#values.bytes;
  }

  /** The number of each row's key. */
  async add(batch: Batch): Promise<Uint32Array> {
    await this.#set.reserve(batch.length, this.#pacer);
    const kept = translated(batch, this.variables, (ids) => this.#values.keep(ids));
    return addAll(this.#set, interleave(kept, this.variables), batch.length);
  }

  /** The number of each row's key, or `MISSING`. */
  find(batch: Batch): Uint32Array {
    const found = translated(batch, this.variables, (ids) => this.#values.find(ids));
    return findAll(this.#set, interleave(found, this.variables), batch.length);
  }

  /** The keys from one number up to another. */
  slice(first: number, end: number): Batch {
    const { width } = this.#set;
    const rows = this.#set.rows.subarray(first * width);
    const columns: Columns = [];
    for (const [place, variable] of this.variables.entries())
      columns[variable] = columnOf(rows, width, place, end - first);
    return batchOf(end - first, columns);
  }

  /** The ids of the first variable in the first `count` of some keys. */
  firstIdsOf(numbers: Uint32Array, count: number): Uint32Array {
    const [{ rows, width }, ids] = [this.#set, passingArray(count)];
    for (let at = 0; at < count; at++) ids[at] = rows[numbers[at] * width];
    return ids;
  }

  clear(): void {
    this.#values.release();
    this.#set = new RowSet(this.variables.length, 4, this.#storedBelow);
  }
}
