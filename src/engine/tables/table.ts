import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { withRoomPaced } from '../../value/packed.ts';
import { type Batch, batchOf, type Columns } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { KeptValues } from '../terms/holders.ts';

/** The same array if it has room for `length` numbers, or else a larger copy. */
export function withRoomFor(numbers: Float64Array, length: number): Float64Array {
  if (length <= numbers.length) return numbers;
  const grown = new Float64Array(Math.max(length, numbers.length * 2));
  grown.set(numbers);
  return grown;
}

/** Collects batches into one long one, and keeps their computed values until it is cleared. */
export class Table {
  readonly variables: readonly Variable[];
  readonly values: KeptValues;
  length = 0;
  readonly #pacer: Pacer;
  #columns: Columns = [];
  #weights: Float64Array | undefined;

  constructor({ terms, pacer }: Execution, variables: Iterable<Variable>) {
    this.variables = [...variables];
    this.values = new KeptValues(terms.space);
    this.#pacer = pacer;
  }

  get bytes(): number {
    let bytes = this.length + this.values.bytes + (this.#weights?.byteLength ?? 0);
    for (const variable of this.variables) bytes += this.#columns[variable]?.byteLength ?? 0;
    return bytes;
  }

  async append({ length, columns, weights }: Batch): Promise<void> {
    const [start, end] = [this.length, this.length + length];
    for (const variable of this.variables) {
      const [column, held = NO_ROWS] = [columns[variable], this.#columns[variable]];
      const grown = end <= held.length ? held : await withRoomPaced(held, end, this.#pacer);
      this.#columns[variable] = grown;
      if (column) grown.set(this.values.keep(column), start);
    }
    if (weights || this.#weights) {
      this.#weights = withRoomFor(this.#weights ?? new Float64Array(start).fill(1), end);
      if (weights) this.#weights.set(weights, start);
      else this.#weights.fill(1, start, end);
    }
    this.length = end;
  }

  toBatch(): Batch {
    const { length } = this;
    const columns = this.#columns.map((column) => column?.subarray(0, length));
    return batchOf(length, columns, this.#weights?.subarray(0, length));
  }

  clear(): void {
    this.values.release();
    this.#columns = [];
    this.#weights = undefined;
    this.length = 0;
  }
}
