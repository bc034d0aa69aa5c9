/** Builds, updates and checks the derived indexes of a state, knowing only their contract. */
import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { visitEntries } from '../dictionary/entries.ts';
import type { PageSink } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import type { Content, DerivedIndex, State } from '../state.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { inBulk } from '../tree/merge.ts';
import { containsKeys, scanPrefix } from '../tree/probe.ts';
import { Tree } from '../tree/tree.ts';
import type { Batch, IndexKind } from './kind.ts';
import { ORDER_INDEX } from './order-index.ts';

const KINDS = new Map<string, IndexKind>([['order', ORDER_INDEX]]);

/** No code has it. It marks an index that a writer could not keep up. */
const NO_CODE = 0;

type Derived = Content['derived'];

/** `undefined` if the index is stale: other code made it, so nothing reads or updates it until it is rebuilt. */
export function kindOf({ kind, codeVersion }: DerivedIndex): IndexKind | undefined {
  const known = KINDS.get(kind);
  return known?.codeVersion === codeVersion ? known : undefined;
}

/** The indexes that are not stale. */
export function liveIndexes({ derived }: Content): [name: string, index: DerivedIndex, kind: IndexKind][] {
  return Object.entries(derived).flatMap(([name, index]) => {
    const kind = kindOf(index);
    return kind ? [[name, index, kind]] : [];
  });
}

function emptyIndex(
  pager: Pager,
  { kind, definition }: Pick<DerivedIndex, 'kind' | 'definition'>,
): DerivedIndex {
  const { codeVersion = NO_CODE, shapes = [] } = KINDS.get(kind) ?? {};
  return { kind, definition, codeVersion, trees: shapes.map(({ width }) => new Tree(pager, width)) };
}

/** The indexes of a new store. */
export function builtInIndexes(pager: Pager): Derived {
  return { order: emptyIndex(pager, { kind: 'order', definition: null }) };
}

/** The index without its trees, for where they would fall out of step. */
export function givenUp({ kind, definition }: DerivedIndex): DerivedIndex {
  return { kind, definition, codeVersion: NO_CODE, trees: [] };
}

/** Sorted POSG rows whose values are in the state. */
export function storedBatch(state: State, posg: Uint32Array): Batch {
  return { posg, visitEntries: (ids, visit) => visitEntries(state, ids, visit) };
}

/** The derived indexes of a state whose quad indexes have just gained or lost these sorted POSG rows. */
export async function applyToDerived(
  state: State,
  action: Action,
  posg: Uint32Array,
  pacer: Pacer,
): Promise<Derived> {
  const batch = storedBatch(state, posg);
  const derived = { ...state.derived };
  for (const [name, index, kind] of liveIndexes(state)) {
    const rows = await (action === 'insert'
      ? kind.rowsToAdd(index, batch, pacer)
      : kind.rowsToRemove(index, batch, state, pacer));
    const trees: Tree[] = [];
    for (const [at, tree] of index.trees.entries()) trees.push(await editTree(tree, action, rows[at], pacer));
    derived[name] = { ...index, trees };
  }
  return derived;
}

/** Whether the indexes have all the rows that a batch needs. It reads every page that adding them would change. */
export async function hasRowsOf(
  index: DerivedIndex,
  kind: IndexKind,
  batch: Batch,
  pacer: Pacer,
): Promise<boolean> {
  let hasAll = true;
  for (const [at, rows] of (await kind.rowsToAdd(index, batch, pacer)).entries()) {
    const tree = index.trees[at];
    if ((await containsKeys(tree, rows, tree.width)).includes(0)) hasAll = false;
  }
  return hasAll;
}

async function build(state: State, old: DerivedIndex, sink: PageSink, pacer: Pacer): Promise<DerivedIndex> {
  const { pager } = state.spog;
  const index = emptyIndex(pager, old);
  const [{ RowSorter }, { withScratch }] = [
    await import('../load/row-sorter.ts'),
    await import('../load/scratch.ts'),
  ];
  return withScratch(pager.backend, async (scratch) => {
    const kind = kindOf(index);
    if (!kind) return index;
    const sorters = index.trees.map(({ width }) => new RowSorter(scratch, width));
    for await (const posg of inBulk(scanPrefix(state.posg, NO_ROWS), pager.tuning.runQuads)) {
      const rows = await kind.rowsToAdd(index, storedBatch(state, posg), pacer);
      for (const [at, sorter] of sorters.entries()) await sorter.add(rows[at], pacer);
    }
    const trees: Tree[] = [];
    for (const [at, sorter] of sorters.entries())
      trees.push(await sorter.mergeInto(index.trees[at], sink, pacer));
    return { ...index, trees };
  });
}

/** The state with each stale index built anew, or given up if its kind is unknown; the same state if none is. */
export async function withFreshIndexes(state: State, sink: PageSink, pacer: Pacer): Promise<State> {
  let fresh = state;
  for (const [name, index] of Object.entries(state.derived)) {
    if (isSettled(index)) continue;
    fresh = { ...fresh, derived: { ...fresh.derived, [name]: await build(state, index, sink, pacer) } };
  }
  return fresh;
}

/** Whether a writer can leave the index as it is. */
export function isSettled({ kind, codeVersion }: DerivedIndex): boolean {
  return codeVersion === (KINDS.get(kind)?.codeVersion ?? NO_CODE);
}

/** What is wrong with an index of a state whose other parts are sound, if anything is. */
export async function checkIndex(
  index: DerivedIndex,
  kind: IndexKind,
  state: State,
  pacer: Pacer,
): Promise<string | undefined> {
  for await (const posg of scanPrefix(state.posg, NO_ROWS)) {
    if (!(await hasRowsOf(index, kind, storedBatch(state, posg), pacer)))
      return 'it lacks a row of some quad';
    await pacer.pause();
  }
  return kind.findSurplus(index, state, pacer);
}
