/** The leaves that hold a stretch of a tree. A leaf never changes, so two lists of them tell where versions differ. */
import { gallop, searchRows } from '../../ids/rows.ts';
import type { Branch, Leaf, Ref } from '../pages/page.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import type { Tree } from './tree.ts';

/** Those that may have rows which start with the prefix. */
export async function childrenOf(
  { pager, width }: Tree,
  refs: readonly Ref[],
  prefix: Uint32Array,
): Promise<Ref[]> {
  return (await pager.load<Branch>(refs)).flatMap(({ children, keys }) => {
    const place = (past: 0 | 1): number =>
      searchRows(keys, width, 1, children.length, prefix, 0, prefix.length, past);
    return children.slice(place(0) - 1, place(1));
  });
}

/** In order, the leaves that may have rows which start with the prefix. It reads only branches. */
export async function leavesWithin(tree: Tree, prefix: Uint32Array): Promise<Ref[]> {
  let refs = tree.root === undefined ? [] : [tree.root];
  for (let level = tree.height; level > 0; level--) refs = await childrenOf(tree, refs, prefix);
  return refs;
}

/** For each leaf, its rows that start with the prefix. They must not be changed. */
export async function rowsWithin(
  { width, pager }: Tree,
  leaves: readonly Ref[],
  prefix: Uint32Array,
): Promise<Uint32Array[]> {
  const found: Uint32Array[] = [];
  for (let from = 0; from < leaves.length; from += FETCH_PAGES) {
    for (const { rows } of await pager.load<Leaf>(leaves.slice(from, from + FETCH_PAGES))) {
      const start = gallop(rows, width, 0, prefix, 0, prefix.length);
      found.push(rows.subarray(start, gallop(rows, width, start, prefix, 0, prefix.length, 1)));
    }
  }
  return found;
}
