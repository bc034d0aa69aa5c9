/** Changes all the indexes together. */

import { columnsOf, GRAPH, LAYOUT, type QuadIndex } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { concatRows, dropRepeats, filterRows, permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { State } from '../state.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { containsKeys } from '../tree/probe.ts';
import { sortByColumn, sortRows } from '../tree/sort.ts';
import { orderRowsFor, pruneOrder } from './order-index.ts';

/** Quads of ids in SPOG order, without repeats. */
export async function sortQuads(quads: Uint32Array, pacer: Pacer): Promise<Uint32Array> {
  return quads.length <= 4 ? quads : dropRepeats(await sortRows(quads, 4, pacer), 4);
}

function inNamedGraphs(quads: Uint32Array): Uint32Array {
  return filterRows(quads, 4, (at) => quads[at + GRAPH] !== DEFAULT_GRAPH_ID);
}

/** Sorts by the column that `order` puts first, then rearranges the columns. The result is never `rows`. */
function reorder(rows: Uint32Array, order: readonly number[], spares: Uint32Array[]): Uint32Array {
  const sorted = sortByColumn(rows, 4, order[0], spares);
  return permuteRows(sorted, order, sorted === rows ? spares.pop() : sorted);
}

const POSG_FROM_OSPG = LAYOUT.posg.map((position) => columnsOf('ospg')[position]);

/**
 * The sorted rows of the other four indexes, each valid until the next is pulled. As sorting is stable,
 * each is one column's sort away.
 */
export function* rearrangements(spog: Uint32Array): Generator<[QuadIndex, Uint32Array]> {
  const spares: Uint32Array[] = [];
  const psog = reorder(spog, LAYOUT.psog, spares);
  yield ['psog', psog];
  spares.push(psog);
  const ospg = reorder(spog, LAYOUT.ospg, spares);
  yield ['ospg', ospg];
  yield ['posg', reorder(ospg, POSG_FROM_OSPG, spares)];
  const named = inNamedGraphs(spog);
  yield [
    'gspo',
    reorder(named, LAYOUT.gspo, [named.length < ospg.length ? ospg.subarray(0, named.length) : ospg]),
  ];
}

interface Update {
  readonly state: State;
  /** The quads that were really added or removed, in SPOG order. */
  readonly changed: Uint32Array;
}

/** Adds or removes quads of ids, which may come in any order and with repeats. */
export async function updateIndexes(
  before: State,
  action: Action,
  quads: Uint32Array,
  pacer: Pacer,
): Promise<Update> {
  const effective: Uint32Array[] = [];
  const spog = await editTree(before.spog, action, await sortQuads(quads, pacer), pacer, effective);
  const changed = concatRows(effective);
  if (changed.length === 0) return { state: before, changed };
  const state = { ...before, spog };
  for (const [index, rows] of rearrangements(changed)) {
    state[index] = await editTree(state[index], action, rows, pacer);
    if (pacer.due) await pacer.pause();
    if (index !== 'posg') continue;
    state.order =
      action === 'insert'
        ? await editTree(state.order, action, await orderRowsFor(state, rows, pacer), pacer)
        : await pruneOrder(state, rows, pacer);
  }
  return { state, changed };
}

/**
 * For each quad, 1 if the state has it. Reads every page that inserting the quads would change, so that
 * damage shows before a commit is logged and not when it is applied.
 */
export async function rehearseInsert(
  state: State,
  quads: Uint32Array,
  orderRows: Uint32Array,
): Promise<Uint8Array> {
  for (const index of ['psog', 'posg', 'ospg', 'gspo'] as const) {
    const rows = index === 'gspo' ? inNamedGraphs(quads) : quads;
    if (rows.length > 0) await containsKeys(state[index], permuteRows(rows, LAYOUT[index]), 4);
  }
  await containsKeys(state.order, orderRows, 4);
  return containsKeys(state.spog, quads, 4);
}
