import { passingArray } from '../ids/rows.ts';
import type { Pacer } from '../pacer.ts';
import { withRoomPaced } from '../value/packed.ts';
import type { Variable } from './plan.ts';

/** The most rows that an operator puts in a batch. */
export const BATCH_ROWS = 4096;

/** Rows of ids, by column. Nothing changes a batch once it has been handed on. */
export interface Batch {
  readonly length: number;
  /** By variable, each of `length` ids. A missing column, or `NO_ID` in one, means unbound. */
  readonly columns: readonly (Uint32Array | undefined)[];
}

export type Batches = AsyncIterable<Batch> | Iterable<Batch>;

/** Joins the rows that come in with those of some plan. It may be run many times. No batch is empty. */
export type Operator = (input: Batches) => AsyncIterable<Batch>;

/** The input of an operator that has nothing before it: one row that binds nothing. */
export const UNIT_INPUT: readonly Batch[] = [{ length: 1, columns: [] }];

export function gather(column: Uint32Array, rows: Uint32Array, count: number): Uint32Array {
  const gathered = passingArray(count);
  for (let at = 0; at < count; at++) gathered[at] = column[rows[at]];
  return gathered;
}

/** The first `count` of the listed rows, in the given variables. */
export function pickColumns(
  { columns }: Batch,
  variables: Iterable<Variable>,
  rows: Uint32Array,
  count: number,
): (Uint32Array | undefined)[] {
  const picked: (Uint32Array | undefined)[] = [];
  for (const variable of variables) {
    const column = columns[variable];
    if (column) picked[variable] = gather(column, rows, count);
  }
  return picked;
}

/** The rows whose flag is `wanted`, in the given variables; `undefined` if there are none. */
export function keepRows(
  batch: Batch,
  variables: Iterable<Variable>,
  flags: Uint8Array,
  wanted = 1,
): Batch | undefined {
  const rows = passingArray(batch.length);
  let length = 0;
  for (let row = 0; row < batch.length; row++) if (flags[row] === wanted) rows[length++] = row;
  if (length === 0) return undefined;
  return length === batch.length ? batch : { length, columns: pickColumns(batch, variables, rows, length) };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  if (start === 0 && end >= batch.length) return batch;
  const columns = batch.columns.map((column) => column?.subarray(start, end));
  return { length: Math.min(end, batch.length) - start, columns };
}

/** A batch of any length as batches of the usual size. */
export function* inBatches(batch: Batch): Generator<Batch> {
  for (let start = 0; start < batch.length; start += BATCH_ROWS)
    yield sliceBatch(batch, start, start + BATCH_ROWS);
}

export function withColumn({ length, columns }: Batch, variable: Variable, column: Uint32Array): Batch {
  const extended = columns.slice();
  extended[variable] = column;
  return { length, columns: extended };
}

/** The variables' ids a row at a time, as trees and `RowSet` take them. The result must not be changed. */
export function interleave({ length, columns }: Batch, variables: readonly Variable[]): Uint32Array {
  const width = variables.length;
  if (width === 1) return columns[variables[0]] ?? new Uint32Array(length);
  const rows = passingArray(length * width);
  for (let place = 0; place < width; place++) {
    const column = columns[variables[place]];
    if (column) for (let row = 0; row < length; row++) rows[row * width + place] = column[row];
  }
  return rows;
}

/** One column of `count` rows that lie one after another. */
export function columnOf(rows: Uint32Array, width: number, column: number, count: number): Uint32Array {
  const ids = passingArray(count);
  for (let row = 0; row < count; row++) ids[row] = rows[row * width + column];
  return ids;
}

export function singleColumn(variable: Variable, ids: Uint32Array): Batch {
  return withColumn({ length: ids.length, columns: [] }, variable, ids);
}

/** 0, 1, 2 and so on. */
export function sequence(length: number): Uint32Array {
  const numbers = passingArray(length);
  for (let at = 0; at < length; at++) numbers[at] = at;
  return numbers;
}

/** Collects batches into one long one. */
export class Table {
  readonly variables: readonly Variable[];
  length = 0;
  readonly #columns: Uint32Array[] = [];

  constructor(variables: Iterable<Variable>) {
    this.variables = [...variables];
    for (const variable of this.variables) this.#columns[variable] = new Uint32Array(0);
  }

  get bytes(): number {
    return this.variables.reduce((sum, variable) => sum + this.#columns[variable].byteLength, this.length);
  }

  async append({ length, columns }: Batch, pacer: Pacer): Promise<void> {
    for (const variable of this.variables) {
      this.#columns[variable] = await withRoomPaced(this.#columns[variable], this.length + length, pacer);
      const column = columns[variable];
      if (column) this.#columns[variable].set(column, this.length);
    }
    this.length += length;
  }

  toBatch(): Batch {
    return { length: this.length, columns: this.#columns.map((column) => column.subarray(0, this.length)) };
  }
}
