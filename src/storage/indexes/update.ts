/** Changes all the indexes together. */
import type { Pacer } from '../../pacer.ts';
import { DEFAULT_GRAPH_ID } from '../dictionary/entries.ts';
import type { State } from '../state.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { concatRows, filterRows, permuteRows, uniqueRows } from '../tree/rows.ts';
import { sortByColumn, sortRows } from '../tree/sort.ts';
import { GRAPH, LAYOUT, OBJECT, PREDICATE, type QuadIndex } from './layout.ts';
import { orderRowsFor, pruneOrder } from './order-index.ts';

/** Quads of ids in SPOG order, without repeats. */
export async function sortQuads(quads: Uint32Array, pacer: Pacer): Promise<Uint32Array> {
  return quads.length <= 4 ? quads : uniqueRows(await sortRows(quads, 4, pacer), 4);
}

/** The sorted rows of the other four indexes. As sorting is stable, each is one column's sort away. */
export function* rearrangements(spog: Uint32Array): Generator<[QuadIndex, Uint32Array]> {
  yield ['psog', permuteRows(sortByColumn(spog, 4, PREDICATE), LAYOUT.psog)];
  const byObject = sortByColumn(spog, 4, OBJECT);
  yield ['ospg', permuteRows(byObject, LAYOUT.ospg)];
  yield ['posg', permuteRows(sortByColumn(byObject, 4, PREDICATE), LAYOUT.posg)];
  const named = filterRows(spog, 4, (at) => spog[at + GRAPH] !== DEFAULT_GRAPH_ID);
  yield ['gspo', permuteRows(sortByColumn(named, 4, GRAPH), LAYOUT.gspo)];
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
