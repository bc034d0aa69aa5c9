/** Joins rows with the hits of a search. */

import { GRAPH } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { concatRows } from '../../ids/rows.ts';
import type { Hits } from '../../search/request.ts';
import { Scalars, TAG } from '../../value/scalars.ts';
import type { Value } from '../../value/value.ts';
import {
  BATCH_ROWS,
  type Batch,
  type Batches,
  batchOf,
  gatherWeights,
  idsOf,
  pickColumns,
  sliceBatch,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { Computed } from '../terms/holders.ts';
import { has } from '../variable-set.ts';

/** Some rows, each with the place of a hit. */
interface Pairs {
  readonly rows: number[];
  readonly places: number[];
}

async function* joinedInOne(parts: AsyncIterable<Hits>): AsyncGenerator<Hits> {
  const all: Hits[] = [];
  for await (const hits of parts) all.push(hits);
  yield { quads: concatRows(all.map(({ quads }) => quads)), scores: all.flatMap(({ scores }) => scores) };
}

/** Each row with each hit, or with those that have its subject, a batch at a time. */
function* pairsOf(
  rowCount: number,
  subjects: Uint32Array | undefined,
  { quads, scores }: Hits,
): Generator<Pairs> {
  const bySubject = new Map<number, number[]>();
  for (let place = 0; place < scores.length; place++) {
    const key = subjects ? quads[4 * place] : NO_ID;
    if (!bySubject.get(key)?.push(place)) bySubject.set(key, [place]);
  }
  let pairs: Pairs = { rows: [], places: [] };
  for (let row = 0; row < rowCount; row++) {
    for (const place of bySubject.get(subjects?.[row] ?? NO_ID) ?? []) {
      pairs.rows.push(row);
      if (pairs.places.push(place) < BATCH_ROWS) continue;
      yield pairs;
      pairs = { rows: [], places: [] };
    }
  }
  if (pairs.rows.length > 0) yield pairs;
}

/** By its position among the targets. */
function partOf({ quads }: Hits, place: number, position: number): number {
  const id = quads[4 * place + Math.min(position, GRAPH)];
  return position > GRAPH && id === DEFAULT_GRAPH_ID ? NO_ID : id;
}

/** For rows that all have the same input and, if they give one, graph. */
async function* searchFor(
  batch: Batch,
  { source, terms, pacer }: Execution,
  action: Action<'search'>,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  const { plan, given, targets, score } = action;
  const givenIds = (variable: Variable | undefined): Uint32Array | undefined =>
    variable !== undefined && has(given, variable) ? idsOf(batch, variable) : undefined;
  const input: Value | undefined =
    typeof plan.sought === 'number'
      ? (await terms.valuesOf(idsOf(batch, plan.sought).slice(0, 1)))[0]
      : plan.sought;
  if (!input) return;
  const [subjects, graph] = [givenIds(plan.subject), givenIds(plan.graphs.variable)?.[0]];
  const isVisible = typeof action.graphs === 'string' || action.graphs.includes(graph as number);
  const narrowing = {
    graphs: graph === undefined ? action.graphs : isVisible ? [graph] : [],
    merged: plan.graphs.merged,
    // A limit picks among all subjects.
    subjects: plan.search.limit === Infinity ? subjects : undefined,
  };
  const found = await source.search(plan.search, input, narrowing, pacer);
  for await (const hits of batch.length === 1 ? found : joinedInOne(found)) {
    for (const { rows, places } of pairsOf(batch.length, subjects, hits)) {
      const picked = new Uint32Array(rows);
      const columns = pickColumns(batch, keep, picked, rows.length);
      for (const [position, variable] of targets.entries())
        if (variable !== undefined)
          columns[variable] = picked.map((_, at) => partOf(hits, places[at], position));
      const scalars = new Scalars(score ? rows.length : 0);
      if (score) for (const [at, place] of places.entries()) scalars.set(at, TAG.double, hits.scores[place]);
      const lent = score && (await terms.lend(new Computed(rows.length, [], scalars), score.isLookedUp));
      if (score) columns[score.variable] = lent?.ids;
      try {
        yield batchOf(rows.length, columns, gatherWeights(batch.weights, picked, rows.length));
      } finally {
        lent?.loan.end();
      }
      if (pacer.due) await pacer.pause();
    }
  }
}

export async function* search(
  input: Batches,
  execution: Execution,
  action: Action<'search'>,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  const { plan, given } = action;
  const graph = plan.graphs.variable;
  const keys = [plan.sought, graph !== undefined && has(given, graph) ? graph : undefined].filter(
    (each) => typeof each === 'number',
  );
  for await (const batch of input) {
    const columns = keys.map((variable) => idsOf(batch, variable));
    for (let start = 0, end = 1; start < batch.length; start = end++) {
      while (end < batch.length && columns.every((ids) => ids[end] === ids[start])) end++;
      yield* searchFor(sliceBatch(batch, start, end), execution, action, keep);
      if (execution.pacer.due) await execution.pacer.pause();
    }
  }
}
