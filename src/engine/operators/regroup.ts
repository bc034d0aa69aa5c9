/** The operators that only make the steps after them quicker. Short of memory, they do less. */
import type { Pacer } from '../../pacer.ts';
import { BATCH_ROWS, type Batch, type Batches, batchOf, idsOf, inOrderOf, keepRows } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { flagFirsts, Keys } from '../tables/keys.ts';
import { sortedByColumn } from '../tables/radix.ts';
import { Table, withRoomFor } from '../tables/table.ts';

/** More would no longer lie in the processor's caches, and so cost more than they save. */
const MOST_COMBINED = 1 << 18;

/** Combining is given up once finished tables have taken so many rows, and fewer than this for each key. */
const TRIAL_ROWS = 16_384;
const LEAST_GAIN = 1.25;

function addWeights(sums: Float64Array, numbers: Uint32Array, weights: Float64Array | undefined): void {
  for (let row = 0; row < numbers.length; row++) sums[numbers[row]] += weights ? weights[row] : 1;
}

function* weighted(keys: Keys, sums: Float64Array): Generator<Batch> {
  for (let first = 0; first < keys.count; first += BATCH_ROWS) {
    const { length, columns } = keys.slice(first, Math.min(first + BATCH_ROWS, keys.count));
    yield batchOf(length, columns, sums.subarray(first, first + length));
  }
}

/** Makes one row of many that agree in the variables, though not of all. With `isCounted`, it has their weight. */
export class Combiner {
  readonly #execution: Execution;
  readonly #variables: readonly Variable[];
  readonly #isCounted: boolean;
  #pays = true;
  #taken = 0;
  #given = 0;

  constructor(execution: Execution, variables: readonly Variable[], isCounted: boolean) {
    this.#execution = execution;
    this.#variables = variables;
    this.#isCounted = isCounted;
  }

  async *run(input: Batches): AsyncGenerator<Batch> {
    const isCounted = this.#isCounted;
    const share = this.#execution.memory.buffer();
    const keys = new Keys(this.#execution, this.#variables);
    let sums: Float64Array = new Float64Array(0);
    try {
      for await (const batch of input) {
        if (!this.#pays) {
          yield batch;
          continue;
        }
        const known = keys.count;
        const numbers = await keys.add(batch);
        this.#taken += batch.length;
        const kept = isCounted ? undefined : keepRows(batch, keys.variables, flagFirsts(numbers, known));
        if (kept) yield kept;
        if (isCounted) sums = withRoomFor(sums, keys.count);
        if (isCounted) addWeights(sums, numbers, batch.weights);
        if (keys.count < MOST_COMBINED && share(keys.bytesWith(BATCH_ROWS) + sums.byteLength * 2)) continue;
        if (isCounted) yield* weighted(keys, sums);
        this.#judge(keys, true);
        keys.clear();
        sums = new Float64Array(0);
      }
      if (isCounted) yield* weighted(keys, sums);
      this.#judge(keys, false);
    } finally {
      keys.clear();
      share(0);
    }
  }

  #judge(keys: Keys, isFull: boolean): void {
    this.#given += keys.count;
    if (!isFull && this.#taken < TRIAL_ROWS) return;
    this.#pays = this.#taken >= this.#given * LEAST_GAIN;
    this.#taken = this.#given = 0;
  }
}

const MOST_CLUSTERED_BYTES = 64 * 1024 * 1024;

/** Whether a column goes back seldom enough that probing with it stays within few pages. */
function isNearlySorted(ids: Uint32Array): boolean {
  let descents = 0;
  for (let row = 1; row < ids.length; row++) if (ids[row] < ids[row - 1]) descents++;
  return descents * 128 <= ids.length;
}

async function* flush(
  table: Table,
  variable: Variable,
  keep: readonly Variable[],
  pacer: Pacer,
): AsyncGenerator<Batch> {
  const rows = table.toBatch();
  yield* inOrderOf(rows, keep, (await sortedByColumn(idsOf(rows, variable), pacer)).items);
  table.clear();
}

/** Sorts stretches of the rows by the ids of one variable. They grow, so that the first rows come soon. */
export async function* cluster(
  input: Batches,
  execution: Execution,
  variable: Variable,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  const { pacer, memory } = execution;
  const share = memory.buffer();
  const table = new Table(execution, new Set([...keep, variable]));
  let wanted = BATCH_ROWS;
  try {
    for await (const batch of input) {
      if (table.length === 0 && batch.length > 1 && isNearlySorted(idsOf(batch, variable))) {
        yield batch;
        continue;
      }
      await table.append(batch);
      const bytes = table.bytes + table.length * 16;
      if (table.length < wanted && bytes < MOST_CLUSTERED_BYTES && share(bytes)) continue;
      wanted = table.length * 16;
      yield* flush(table, variable, keep, pacer);
    }
    if (table.length > 0) yield* flush(table, variable, keep, pacer);
  } finally {
    table.clear();
    share(0);
  }
}
