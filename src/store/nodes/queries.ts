/** The part of `NodeAccess` that needs the engine, and so is loaded on first use. */
import { BATCH_ROWS } from '../../engine/batch.ts';
import { NO_ID } from '../../ids/reserved.ts';
import type { NodeOrder, NodeQuery, Position } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import type { State } from '../../storage/state.ts';
import type { Quad, Resource } from '../../value/value.ts';
import { Answer } from './answer.ts';
import { EntryMaker } from './entries.ts';
import type { NodeIds } from './ids.ts';

export { nodesInOrder } from './in-order.ts';

export async function filterNodes(
  state: State,
  query: NodeQuery,
  nodes: readonly Resource[],
  pacer: Pacer,
): Promise<Resource[]> {
  const answer = await Answer.to(query, state, pacer);
  const found: Resource[] = [];
  try {
    for (let from = 0; from < nodes.length; from += BATCH_ROWS) {
      const some = nodes.slice(from, from + BATCH_ROWS);
      const ids = await findValues(state, some);
      const passed = new Set(await answer.among(ids.filter((id) => id !== NO_ID)));
      found.push(...some.filter((_, at) => passed.has(ids[at])));
    }
    return found;
  } finally {
    answer.close();
  }
}

export async function positionOf(
  state: State,
  node: Resource,
  order: NodeOrder,
  graph: Quad['graph'],
  known: NodeIds,
): Promise<Position> {
  const [maker, ids] = [await EntryMaker.of(state, order, graph), await known.find(state, [node])];
  const position = [];
  for (const key of order.keys.keys()) position.push(...(await maker.keyValues(key, ids)));
  return [...position, node];
}
