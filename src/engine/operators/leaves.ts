/** The operators that list constants, nodes and ordered objects. All but `checkNodes` ignore their input. */
import { NO_ROWS } from '../../ids/rows.ts';
import { BATCH_ROWS, type Batch, type Batches, batchOf, columnOf, keepRows, singleColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { type Operator, oneForEach } from '../operator.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import type { ObjectRange } from '../source/quad-source.ts';

/** Its batches are kept, for when it is run again. */
export class ValueList {
  readonly #execution: Execution;
  readonly #action: Action<'values'>;
  readonly #batches: Batch[] = [];

  constructor(execution: Execution, action: Action<'values'>) {
    this.#execution = execution;
    this.#action = action;
  }

  async *run(): AsyncGenerator<Batch> {
    for (let number = 0; number * BATCH_ROWS < this.#action.rows.length; number++) {
      this.#batches[number] ??= await this.#batchAt(number * BATCH_ROWS);
      yield this.#batches[number];
    }
  }

  async #batchAt(start: number): Promise<Batch> {
    const { terms, pacer } = this.#execution;
    const { variables, rows } = this.#action;
    const part = rows.slice(start, start + BATCH_ROWS);
    const columns: Uint32Array[] = [];
    for (const [at, variable] of variables.entries()) {
      columns[variable] = await terms.idsOfConstants(part.map((row) => row[at]));
      if (pacer.due) await pacer.pause();
    }
    return batchOf(part.length, columns);
  }
}

/** Lists each id that starts a row of one of the indexes, once and without holding them. */
export async function* listNodes(
  _input: Batches,
  { source, pacer }: Execution,
  { indexes, variable }: Action<'listNodes'>,
): AsyncGenerator<Batch> {
  for (const [at, index] of indexes.entries()) {
    const probe = source.probe(index, 0, 1, false);
    for (probe.start(NO_ROWS, 1); !probe.isDone; ) {
      const count = await probe.next();
      const ids = columnOf(probe.rows, 4, 0, count);
      const listed = await source.startsSomeRow(indexes.slice(0, at), ids);
      const kept = keepRows(singleColumn(variable, ids), [variable], listed, 0);
      if (kept) yield kept;
      if (pacer.due) await pacer.pause();
    }
  }
}

/** Keeps the rows whose variable, which they all bind, starts a row of one of the indexes. */
export function checkNodes(
  { source }: Execution,
  { indexes, variable }: Action<'checkNodes'>,
  keep: readonly Variable[],
): Operator {
  return oneForEach(async (batch) =>
    keepRows(batch, keep, await source.startsSomeRow(indexes, batch.columns[variable] as Uint32Array)),
  );
}

async function* objectsIn(
  { source, pacer }: Execution,
  ranges: readonly ObjectRange[],
  variable: Variable,
): AsyncGenerator<Batch> {
  for await (const ids of source.objects(ranges)) {
    yield singleColumn(variable, ids);
    if (pacer.due) await pacer.pause();
  }
}

export function scanObjects(execution: Execution, { ranges, variable }: Action<'scanObjects'>): Operator {
  return () => objectsIn(execution, ranges, variable);
}

/**
 * Runs a plan on the objects from one end of a range, more each time, until it has `limit` rows. As it stops
 * only where the source may be cut, no row that it leaves out sorts before one that it gives.
 */
export async function* walkObjects(
  _input: Batches,
  execution: Execution,
  { range, variable, descending, limit }: Action<'walkObjects'>,
  run: Operator,
): AsyncGenerator<Batch> {
  const { source } = execution;
  let { start, end } = range;
  for (let rows = 0, size = Math.max(limit, 8); rows < limit && start < end; size *= 4) {
    const cut = descending
      ? await source.cutNear(Math.max(end - size, start), 'back')
      : await source.cutNear(Math.min(start + size, end), 'on');
    const part = descending ? { start: cut, end } : { start, end: cut };
    for await (const batch of run(objectsIn(execution, [part], variable))) {
      rows += batch.length;
      yield batch;
    }
    if (descending) end = cut;
    else start = cut;
  }
}
