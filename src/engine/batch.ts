import { passingArray } from '../ids/rows.ts';
import type { Variable } from './plan.ts';

/** The most rows that an operator puts in a batch. */
export const BATCH_ROWS = 4096;

export type Columns = (Uint32Array | undefined)[];

/**
 * Rows of ids, by column. Nothing changes a batch once it has been handed on. Its computed values last only
 * until the next batch is asked for, so whatever keeps rows longer keeps their values too.
 */
export interface Batch {
  readonly length: number;
  /** By variable, each of `length` ids. A missing column, or `NO_ID` in one, means unbound. */
  readonly columns: Readonly<Columns>;
  /** How many equal rows each stands for. There are weights only where the plan has asked for them. */
  readonly weights: Float64Array | undefined;
}

export type Batches = AsyncIterable<Batch> | Iterable<Batch>;

export function batchOf(length: number, columns: Readonly<Columns>, weights?: Float64Array): Batch {
  return { length, columns, weights };
}

/** The input of an operator that has nothing before it: one row that binds nothing. */
export const UNIT_INPUT: readonly Batch[] = [batchOf(1, [])];

export function gather(column: Uint32Array, rows: Uint32Array, count: number): Uint32Array {
  const gathered = passingArray(count);
  for (let at = 0; at < count; at++) gathered[at] = column[rows[at]];
  return gathered;
}

export function gatherWeights(
  weights: Float64Array | undefined,
  rows: Uint32Array,
  count: number,
): Float64Array | undefined {
  if (!weights) return undefined;
  const gathered = new Float64Array(count);
  for (let at = 0; at < count; at++) gathered[at] = weights[rows[at]];
  return gathered;
}

/** Multiplies the first in place. */
export function multiplied(
  weights: Float64Array | undefined,
  by: Float64Array | undefined,
): Float64Array | undefined {
  if (weights && by) for (let at = 0; at < weights.length; at++) weights[at] *= by[at];
  return weights ?? by;
}

/** The first `count` of the listed rows, in the given variables. */
export function pickColumns(
  { columns }: Batch,
  variables: Iterable<Variable>,
  rows: Uint32Array,
  count: number,
): Columns {
  const picked: Columns = [];
  for (const variable of variables) {
    const column = columns[variable];
    if (column) picked[variable] = gather(column, rows, count);
  }
  return picked;
}

/** `pickColumns`, with the rows' weights. */
export function pickRows(
  batch: Batch,
  variables: Iterable<Variable>,
  rows: Uint32Array,
  count = rows.length,
): Batch {
  return batchOf(
    count,
    pickColumns(batch, variables, rows, count),
    gatherWeights(batch.weights, rows, count),
  );
}

/** The places at which a flag is `wanted`. */
export function placesOf(flags: Uint8Array, wanted: number): Uint32Array {
  const rows = passingArray(flags.length);
  let length = 0;
  for (let row = 0; row < flags.length; row++) if (flags[row] === wanted) rows[length++] = row;
  return length === rows.length ? rows : rows.subarray(0, length);
}

/** The rows whose flag is `wanted`, in the given variables; `undefined` if there are none. */
export function keepRows(
  batch: Batch,
  variables: Iterable<Variable>,
  flags: Uint8Array,
  wanted = 1,
): Batch | undefined {
  const rows = placesOf(flags, wanted);
  if (rows.length === 0) return undefined;
  return rows.length === batch.length ? batch : pickRows(batch, variables, rows);
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  if (start === 0 && end >= batch.length) return batch;
  const columns = batch.columns.map((column) => column?.subarray(start, end));
  return batchOf(Math.min(end, batch.length) - start, columns, batch.weights?.subarray(start, end));
}

/** A batch of any length as batches of at most `size` rows. */
export function* inBatches(batch: Batch, size = BATCH_ROWS): Generator<Batch> {
  for (let start = 0; start < batch.length; start += size) yield sliceBatch(batch, start, start + size);
}

/** Some rows of a batch of any length, in the order of the list. */
export function* inOrderOf(batch: Batch, variables: Iterable<Variable>, rows: Uint32Array): Generator<Batch> {
  for (let start = 0; start < rows.length; start += BATCH_ROWS)
    yield pickRows(batch, variables, rows.subarray(start, start + BATCH_ROWS));
}

export function withColumn(
  { length, columns, weights }: Batch,
  variable: Variable,
  column: Uint32Array,
): Batch {
  const extended = columns.slice();
  extended[variable] = column;
  return batchOf(length, extended, weights);
}

/** The same rows with the ids of some variables translated. */
export function translated(
  batch: Batch,
  variables: Iterable<Variable>,
  translate: (ids: Uint32Array) => Uint32Array,
): Batch {
  let result = batch;
  for (const variable of variables) {
    const column = batch.columns[variable];
    const ids = column && translate(column);
    if (ids && ids !== column) result = withColumn(result, variable, ids);
  }
  return result;
}

/** The ids of one variable. The result must not be changed. */
export function idsOf({ length, columns }: Batch, variable: Variable): Uint32Array {
  return columns[variable] ?? passingArray(length);
}

/** The variables' ids a row at a time, as trees and `RowSet` take them. The result must not be changed. */
export function interleave(batch: Batch, variables: readonly Variable[]): Uint32Array {
  const { length, columns } = batch;
  const width = variables.length;
  if (width === 1) return idsOf(batch, variables[0]);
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
  const columns: Columns = [];
  columns[variable] = ids;
  return batchOf(ids.length, columns);
}

/** `first`, the number after it, and so on. */
export function sequence(length: number, first = 0): Uint32Array {
  const numbers = passingArray(length);
  for (let at = 0; at < length; at++) numbers[at] = first + at;
  return numbers;
}
