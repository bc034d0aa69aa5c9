/** Builds and updates the derived indexes of a state, knowing only their contract. */
import type { Pacer } from '../../pacer.ts';
import type { Soon } from '../../soon.ts';
import type { PageSink } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { type Content, type DerivedIndex, relieve, type State } from '../state.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { Tree } from '../tree/tree.ts';
import { type IndexKind, type Portion, quadsOf, storedBatch } from './kind.ts';
import { ORDER_INDEX } from './order-index.ts';

const loaded = new Map<string, IndexKind>([['order', ORDER_INDEX]]);

const ON_FIRST_USE = new Map<string, () => Promise<IndexKind>>([
  ['text', async () => (await import('./text-index.ts')).TEXT_INDEX],
  ['vectors', async () => (await import('./vector-index.ts')).VECTOR_INDEX],
]);

/** No code has it. It marks an index that a writer could not keep up. */
const NO_CODE = 0;

type Derived = Content['derived'];

/** What an index is, apart from its rows. */
export type Declaration = Pick<DerivedIndex, 'kind' | 'definition'>;

type LiveIndex = [name: string, index: DerivedIndex, kind: IndexKind];

function loadKind(name: string): Soon<IndexKind | undefined> {
  return (
    loaded.get(name) ??
    ON_FIRST_USE.get(name)?.().then((kind) => {
      loaded.set(name, kind);
      return kind;
    })
  );
}

/** An index that other code has made is stale: nothing reads or updates it until it is rebuilt. */
export function isLive(index: DerivedIndex, kind: IndexKind | undefined): kind is IndexKind {
  return kind?.codeVersion === index.codeVersion && kind.tools?.wouldAgree(index) !== false;
}

/** `undefined` if the index is stale. */
export async function kindOf(index: DerivedIndex): Promise<IndexKind | undefined> {
  const kind = await loadKind(index.kind);
  return isLive(index, kind) ? kind : undefined;
}

/** The indexes that are not stale. */
export function liveIndexes(content: Content): Soon<LiveIndex[]> {
  const live: LiveIndex[] = [];
  for (const name in content.derived) {
    const index = content.derived[name];
    const kind = loadKind(index.kind);
    if (kind instanceof Promise) return kind.then(() => liveIndexes(content));
    if (isLive(index, kind)) live.push([name, index, kind]);
  }
  return live;
}

export function isSameDeclaration(a: Declaration, b: Declaration | undefined): boolean {
  return (
    a.kind === b?.kind &&
    (a.definition === b.definition || JSON.stringify(a.definition) === JSON.stringify(b.definition))
  );
}

export function declareTheSame(a: Derived, b: Derived): boolean {
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => isSameDeclaration(a[name], b[name]));
}

/** The index with trees that this code has made. */
export function withTrees(
  { kind: name, definition, fit }: Declaration & Pick<DerivedIndex, 'fit'>,
  kind: IndexKind,
  trees: readonly Tree[],
): DerivedIndex {
  return { kind: name, definition, codeVersion: kind.codeVersion, tools: kind.tools?.current, fit, trees };
}

function emptyIndex(
  pager: Pager,
  declaration: Parameters<typeof withTrees>[0],
  kind: IndexKind,
): DerivedIndex {
  const trees = kind.shapesOf(declaration.definition).map(({ width }) => new Tree(pager, width));
  return withTrees(declaration, kind, trees);
}

/** The indexes of a new store. */
export function builtInIndexes(pager: Pager): Derived {
  return { order: emptyIndex(pager, { kind: 'order', definition: null }, ORDER_INDEX) };
}

/** The index without its trees, for where they would fall out of step. */
export function givenUp({ kind, definition }: Declaration): DerivedIndex {
  return { kind, definition, codeVersion: NO_CODE, trees: [] };
}

/** With a sink, several portions are sorted on disk and enter each tree in one pass. Without, all stays in memory. */
async function editTrees(
  before: readonly Tree[],
  action: Action,
  first: Portion,
  sink: PageSink | undefined,
  pacer: Pacer,
): Promise<Tree[]> {
  if (first.next && sink)
    return (await import('../load/row-sorter.ts')).mergePortions(before, action, first, sink, pacer);
  const trees = [...before];
  for (let portion: Portion | undefined = first; portion; portion = portion.next && (await portion.next())) {
    for (const [at, rows] of portion.rows.entries())
      if (rows.length > 0) trees[at] = await editTree(trees[at], action, rows, pacer);
  }
  return trees;
}

/** The derived indexes of a state whose quad indexes have just gained or lost these sorted POSG rows. `sink` is as for `updateIndexes`. */
export async function applyToDerived(
  state: State,
  action: Action,
  posg: Uint32Array,
  sink: PageSink | undefined,
  pacer: Pacer,
): Promise<Derived> {
  const batch = storedBatch(state, posg, action === 'insert' && sink !== undefined);
  const derived = { ...state.derived };
  for (const [name, index, kind] of await liveIndexes(state)) {
    const first = await kind[action === 'insert' ? 'rowsToAdd' : 'rowsToRemove'](index, batch, pacer);
    if (first.next || first.rows.some((rows) => rows.length > 0))
      derived[name] = withTrees(index, kind, await editTrees(index.trees, action, first, sink, pacer));
  }
  return derived;
}

/** How an index is built. */
export interface Building {
  /** Without one, it is built in memory. */
  readonly sink: PageSink | undefined;
  /** As that of a `Batch`. */
  readonly isNew: boolean;
}

/** The index of all the state's quads; a given up one if its kind is unknown. */
export async function buildIndex(
  state: State,
  old: DerivedIndex,
  { sink, isNew }: Building,
  pacer: Pacer,
): Promise<DerivedIndex> {
  const kind = await loadKind(old.kind);
  if (!kind) return givenUp(old);
  const fit = await kind.fitting?.of(old.definition, state);
  if (fit === null && old.fit === undefined && isLive(old, kind)) return { ...old, fit };
  const index = emptyIndex(state.spog.pager, { ...old, fit }, kind);
  const batches = quadsOf(state, kind.predicatesOf?.(old.definition));
  let upcoming = await batches.next();
  const chained = ({ rows, next }: Portion): Portion => ({
    rows,
    next: next ? () => next().then(chained) : upcoming.done ? undefined : nextBatch,
  });
  const nextBatch = async (): Promise<Portion> => {
    const posg: Uint32Array = upcoming.value;
    upcoming = await batches.next();
    await pacer.pause();
    return chained(await kind.rowsToAdd(index, storedBatch(state, posg, isNew), pacer));
  };
  return withTrees(index, kind, await editTrees(index.trees, 'insert', await nextBatch(), sink, pacer));
}

/** The names of the indexes that a writer must build anew or fit, or give up as their kind is unknown. */
export async function unsettledIndexes(state: State): Promise<string[]> {
  const names: string[] = [];
  for (const [name, index] of Object.entries(state.derived)) {
    const kind = await loadKind(index.kind);
    const isDue = (): boolean =>
      index.fit === undefined && index.trees[0].count >= (kind?.fitting?.dueAt(state) ?? Infinity);
    if (kind ? !isLive(index, kind) || isDue() : index.codeVersion !== NO_CODE) names.push(name);
  }
  return names;
}

/** The state with no unsettled index; the same state if it has none. */
export async function withFreshIndexes(
  state: State,
  sink: PageSink,
  isNew: boolean,
  pacer: Pacer,
): Promise<State> {
  let fresh = state;
  for (const name of await unsettledIndexes(state)) {
    const index = await buildIndex(state, state.derived[name], { sink, isNew }, pacer);
    fresh = await relieve({ ...fresh, derived: { ...fresh.derived, [name]: index } }, sink, pacer);
  }
  return fresh;
}
