import type { Prefixes } from '../value/prefix.ts';
import { type ChunkPage, dirtyBytes, type ValuePage } from './pages/page.ts';
import { PageList } from './pages/page-list.ts';
import type { PageWriter } from './pages/page-writer.ts';
import type { Pager } from './pages/pager.ts';
import { Tree } from './tree/tree.ts';

/**
 * The whole content of a store at one moment. It is immutable, so a snapshot is just a `State`.
 * Ids mean something only within one state and those derived from it.
 */
export interface State {
  readonly spog: Tree;
  readonly psog: Tree;
  readonly posg: Tree;
  readonly ospg: Tree;
  /** Only the quads in named graphs. */
  readonly gspo: Tree;
  /** (predicate, order key, object), for the objects that are numbers or dates. */
  readonly order: Tree;
  /** (first word of the hash, id), for every value. */
  readonly hashes: Tree;
  readonly values: PageList<ValuePage>;
  readonly chunks: PageList<ChunkPage>;
  readonly valueCount: number;
  readonly prefixes: Prefixes;
  /** Rises when the ids start afresh, so states with the same number give each value the same id. */
  readonly idSpace: number;
}

/** The fields of a state that are made of pages. */
export const PARTS = ['spog', 'psog', 'posg', 'ospg', 'gspo', 'order', 'hashes', 'values', 'chunks'] as const;

export type PartName = (typeof PARTS)[number];

/** Where a stored part starts: the id of its root (0 if it is empty), its height, and its count. */
export type PartRoot = readonly [id: number, height: number, count: number];

/** The state with the given stored roots, or the empty state. */
export function stateAt(pager: Pager, roots?: Readonly<Record<PartName, PartRoot>>, valueCount = 0): State {
  const tree = (name: PartName, width: number): Tree => {
    const [id, height, count] = roots?.[name] ?? [];
    return new Tree(pager, width, id || undefined, height, count);
  };
  return {
    spog: tree('spog', 4),
    psog: tree('psog', 4),
    posg: tree('posg', 4),
    ospg: tree('ospg', 4),
    gspo: tree('gspo', 4),
    order: tree('order', 4),
    hashes: tree('hashes', 2),
    values: new PageList(pager, roots?.values[0] || undefined, roots?.values[2]),
    chunks: new PageList(pager, roots?.chunks[0] || undefined, roots?.chunks[2]),
    valueCount,
    prefixes: {},
    idSpace: 0,
  };
}

/** The state after this one that has its prefixes and nothing else. */
export function emptied({ spog, prefixes, idSpace }: State): State {
  return { ...stateAt(spog.pager), prefixes, idSpace: idSpace + 1 };
}

export function dirtyBytesOf(state: State): number {
  let bytes = 0;
  for (const name of PARTS) bytes += dirtyBytes(state[name].root);
  return bytes;
}

/** Whether the state holds so much in dirty pages that they should be written. */
export function isTooDirty(state: State): boolean {
  return dirtyBytesOf(state) > state.spog.pager.tuning.dirtyBytes;
}

/** The same content with no dirty page. It can be read once the writer has finished. */
export async function storeState(state: State, writer: PageWriter): Promise<State> {
  let stored = state;
  for (const name of PARTS) {
    const { root } = state[name];
    if (typeof root === 'object')
      stored = { ...stored, [name]: state[name].withRoot(await writer.store(root)) };
  }
  return stored;
}
