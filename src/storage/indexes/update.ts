/** Changes all the indexes together. */

import { columnsOf, GRAPH, LAYOUT, type QuadIndex } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { concatRows, filterRows, permuteRows } from '../../ids/rows.ts';
import { Pacer } from '../../pacer.ts';
import { applyToDerived, liveIndexes } from '../derived/derived.ts';
import { type Batch, findRows } from '../derived/kind.ts';
import type { PageSink } from '../pages/page-writer.ts';
import type { State } from '../state.ts';
import type { Difference } from '../tree/diff.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { containsKeys } from '../tree/probe.ts';
import { sortByColumn, sortQuads } from '../tree/sort.ts';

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

/**
 * Adds or removes quads of ids, which may come in any order and with repeats. A write gives its sink, and a derived
 * index may then refuse a quad. A change that was made before, and is now replayed or undone, gives none.
 */
export async function updateIndexes(
  before: State,
  action: Action,
  quads: Uint32Array,
  pacer: Pacer,
  sink?: PageSink,
): Promise<Update> {
  const effective: Uint32Array[] = [];
  const spog = await editTree(before.spog, action, await sortQuads(quads, pacer), pacer, effective);
  const changed = concatRows(effective);
  if (changed.length === 0) return { state: before, changed };
  const state = { ...before, spog };
  for (const [index, rows] of rearrangements(changed)) {
    state[index] = await editTree(state[index], action, rows, pacer);
    if (pacer.due) await pacer.pause();
    if (index === 'posg') state.derived = await applyToDerived(state, action, rows, sink, pacer);
  }
  return { state, changed };
}

export async function applyDifference(
  before: State,
  { added, removed }: Difference,
  pacer: Pacer,
): Promise<State> {
  const { state } = await updateIndexes(before, 'remove', removed, pacer);
  return (await updateIndexes(state, 'insert', added, pacer)).state;
}

/**
 * Gives for each quad 1 if the state has it, and the rows that derived indexes need for them. Reads every page that
 * inserting the quads would change, so that damage or a refusal shows before a commit is logged, not when it is applied.
 */
export async function rehearseInsert(
  state: State,
  quads: Uint32Array,
  visitEntries: Batch['visitEntries'],
): Promise<{ isStored: Uint8Array; derivedRows: number }> {
  for (const index of ['psog', 'posg', 'ospg', 'gspo'] as const) {
    const rows = index === 'gspo' ? inNamedGraphs(quads) : quads;
    if (rows.length > 0) await containsKeys(state[index], permuteRows(rows, LAYOUT[index]), 4);
  }
  const batch = { posg: permuteRows(quads, LAYOUT.posg), state, isNew: true, visitEntries };
  let derivedRows = 0;
  for (const [, index, kind] of await liveIndexes(state))
    derivedRows += (await findRows(index, await kind.rowsToAdd(index, batch, new Pacer()))).count;
  return { isStored: await containsKeys(state.spog, quads, 4), derivedRows };
}
