import { type Batch, type Batches, sequence, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { OrderKey, Variable } from '../plan.ts';
import { Sorter } from '../sort/sorter.ts';
import { COUNTS } from '../terms/id-space.ts';

/** Sorts, and gives the first `limit` rows. */
export async function* order(
  input: Batches,
  execution: Execution,
  keys: readonly OrderKey[],
  limit: number,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  if (limit === 0) return;
  const sorter = new Sorter(execution, keys, keep, limit);
  try {
    for await (const batch of input) await sorter.add(batch);
    yield* sorter.sorted();
  } finally {
    sorter.close();
  }
}

/** Numbers rows in two spare variables, so that their order can be restored after work on disk. */
export class Numbering {
  readonly variables: readonly Variable[];
  readonly #execution: Execution;
  #round = 0;
  #next = 0;

  constructor(execution: Execution, variables: readonly Variable[]) {
    this.#execution = execution;
    this.variables = variables;
  }

  numbered(batch: Batch): Batch {
    const { firstCount } = this.#execution.terms.space;
    if (this.#next + batch.length > COUNTS) [this.#round, this.#next] = [this.#round + 1, 0];
    const rounds = new Uint32Array(batch.length).fill(firstCount + this.#round);
    const places = sequence(batch.length, firstCount + this.#next);
    this.#next += batch.length;
    return withColumn(withColumn(batch, this.variables[0], rounds), this.variables[1], places);
  }

  restored(rows: Batches, keep: readonly Variable[]): AsyncIterable<Batch> {
    const keys = this.variables.map((variable) => ({ variable, descending: false }));
    return order(rows, this.#execution, keys, Infinity, keep);
  }
}
