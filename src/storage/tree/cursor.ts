import { compareRows, gallop, NO_ROWS, searchRows } from '../../ids/rows.ts';
import type { Soon } from '../../soon.ts';
import type { Branch, Page, Ref } from '../pages/page.ts';
import { PAGES_AT_ONCE } from '../pages/pager.ts';
import { damaged } from '../pages/records.ts';
import type { Tree } from './tree.ts';

/**
 * A position in a tree. No move waits: one that would have to, for a page, gives `false` and
 * leaves the position as it was, and succeeds after enough calls of `fetch`.
 *
 * ```ts
 * while (!cursor.seek(key, 0, 2)) await cursor.fetch();
 * ```
 */
export class Cursor {
  /** The rows of the current leaf. */
  rows = NO_ROWS;
  /** The offset of the current row in `rows`. It is `rows.length` between two leaves and at the end. */
  at = 0;
  readonly #tree: Tree;
  /** The number of rows before the current leaf. */
  #base = 0;
  /** The last pages fetched at each height. Holding them ensures progress however small the cache is. */
  readonly #held: (Map<number, Page> | undefined)[] = [];
  #root: Page | undefined;
  #readsLeft = PAGES_AT_ONCE;
  #missingId = 0;
  #missingHeight = 0;
  #missingParent: Branch | undefined;
  /** The place among its parent's children of the page that the last move came to. */
  #child = 0;
  /** The rows before that parent, if the move was by rank. */
  #parentBase = 0;

  constructor(tree: Tree) {
    this.#tree = tree;
  }

  /** The number of rows before the current one. */
  get rank(): number {
    return this.#base + this.at / this.#tree.width;
  }

  /** The page for want of which the last move failed. */
  get missingId(): number {
    return this.#missingId;
  }

  /** Moves to the first row whose first `length` columns are not below the key; with `past`, are above it. */
  seek(key: Uint32Array, keyAt: number, length: number, past: 0 | 1 = 0): boolean {
    const { root, height, width } = this.#tree;
    if (root === undefined || (past === 0 && this.#seekInLeaf(key, keyAt, length))) return true;
    let node = this.#rootPage(root);
    let base = 0;
    for (let level = height; node !== undefined && level > 0; level--) {
      const branch = node as Branch;
      const child = searchRows(branch.keys, width, 1, branch.children.length, key, keyAt, length, past) - 1;
      base += branch.startOf(child);
      this.#child = child;
      node = this.#resolve(branch.children[child], level - 1, branch);
    }
    if (node === undefined) return false;
    const rows = this.#rowsOf(node, 0);
    this.rows = rows;
    this.#base = base;
    this.at = searchRows(rows, width, 0, (rows.length / width) | 0, key, keyAt, length, past) * width;
    return true;
  }

  /** Moves to the row with `rank` rows before it, which must exist. */
  seekRank(rank: number): boolean {
    const { root, height, width } = this.#tree;
    let node = this.#rootPage(root as Ref);
    let base = 0;
    for (let level = height; node !== undefined && level > 0; level--) {
      const branch = node as Branch;
      let child = 0;
      for (let high = branch.children.length - 1; child < high; ) {
        const middle = (child + high) >>> 1;
        if (base + branch.ends[middle] <= rank) child = middle + 1;
        else high = middle;
      }
      this.#child = child;
      this.#parentBase = base;
      base += branch.startOf(child);
      node = this.#resolve(branch.children[child], level - 1, branch);
    }
    if (node === undefined) return false;
    this.rows = this.#rowsOf(node, rank - base);
    this.#base = base;
    // As a double, it would slow every loop that starts from it.
    this.at = ((rank - base) * width) | 0;
    return true;
  }

  /** After a `seek` that has failed: whether one for this key would surely miss the same page. */
  missesAgain(key: Uint32Array, keyAt: number, length: number): boolean {
    const parent = this.#missingParent;
    if (!parent || this.#child + 1 >= parent.children.length) return false;
    const { keys, width } = parent;
    return (
      compareRows(keys, this.#child * width, key, keyAt, length) < 0 &&
      compareRows(keys, (this.#child + 1) * width, key, keyAt, length) >= 0
    );
  }

  /** Up to `most` of the pages after the missing one that start with the same `length` columns as the key. */
  siblingsWithin(key: Uint32Array, keyAt: number, length: number, most: number): number[] {
    const parent = this.#missingParent;
    if (!parent) return [];
    const { children, keys, width } = parent;
    const first = children.indexOf(this.#missingId) + 1;
    const end = searchRows(
      keys,
      width,
      first,
      Math.min(first + most, children.length),
      key,
      keyAt,
      length,
      1,
    );
    return children.slice(first, end).filter((child) => typeof child === 'number');
  }

  /** After a `seekRank` that has failed: up to `most` of the pages after the missing one that start before a rank. */
  siblingsBefore(rank: number, most: number): number[] {
    const parent = this.#missingParent;
    if (!parent || this.#missingHeight > 0) return [];
    const [first, end] = [this.#child + 1, rank - this.#parentBase];
    return parent.children
      .slice(first, first + most)
      .filter((child, at): child is number => typeof child === 'number' && parent.startOf(first + at) < end);
  }

  /** A second cursor that holds the pages above the missing one, to find what later moves will miss. */
  scout(): Cursor {
    const scout = new Cursor(this.#tree);
    scout.#readsLeft = 0;
    for (let height = this.#missingHeight + 1; height <= this.#tree.height; height++) {
      scout.#held[height] = this.#held[height];
    }
    return scout;
  }

  /** Reads the page that the last move missed, and the `others` in the same round trip. */
  async fetch(others: Iterable<number> = []): Promise<void> {
    const height = this.#missingHeight;
    const ids = [this.#missingId, ...others];
    const pages = await this.#tree.pager.load(ids);
    this.#held[height] = new Map(ids.map((id, at) => [id, pages[at]]));
  }

  /** Keys that come in order mostly land in the leaf of the key before, which makes probing a merge join. */
  #seekInLeaf(key: Uint32Array, keyAt: number, length: number): boolean {
    const { rows, at } = this;
    const { width } = this.#tree;
    if (rows.length === 0 || compareRows(rows, rows.length - width, key, keyAt, length) < 0) return false;
    if (at > 0 && compareRows(rows, at - width, key, keyAt, length) < 0) {
      this.at = gallop(rows, width, at, key, keyAt, length);
      return true;
    }
    if (compareRows(rows, 0, key, keyAt, length) >= 0) return false;
    this.at = searchRows(rows, width, 1, (rows.length / width) | 0, key, keyAt, length) * width;
    return true;
  }

  /** A leaf that lacks the row which its parents promise would keep a reader in one place for ever. */
  #rowsOf(page: Page, row: number): Uint32Array {
    const { width, pager } = this.#tree;
    if (page.kind === 'leaf' && page.width === width && row * width < page.rows.length) return page.rows;
    throw damaged(pager.backend, 'a leaf of a tree does not fit the branches above it');
  }

  #rootPage(root: Ref): Page | undefined {
    this.#root ??= this.#resolve(root, this.#tree.height, undefined);
    return this.#root;
  }

  #resolve(ref: Ref, height: number, parent: Branch | undefined): Page | undefined {
    if (typeof ref !== 'number') return ref;
    const page =
      this.#tree.pager.cache.get(ref) ??
      this.#held[height]?.get(ref) ??
      (this.#readsLeft-- > 0 ? this.#tree.pager.readAtOnce(ref) : undefined);
    if (page === undefined) {
      this.#missingId = ref;
      this.#missingHeight = height;
      this.#missingParent = parent;
    }
    return page;
  }
}

/** The ranks, from `start` up to `end`, of some consecutive rows. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The rows from the first that starts with `low` or more to the last that starts with `high` or less. */
export async function rangeOf(tree: Tree, low: Uint32Array, high = low): Promise<Range> {
  if (low.length === 0 && high.length === 0) return { start: 0, end: tree.count };
  const cursor = new Cursor(tree);
  while (!cursor.seek(low, 0, low.length)) await cursor.fetch();
  const start = cursor.rank;
  while (!cursor.seek(high, 0, high.length, 1)) await cursor.fetch();
  return { start, end: Math.max(start, cursor.rank) };
}

/** The exact number of rows that start with the prefix, in logarithmic time. */
export function countPrefix(tree: Tree, prefix: Uint32Array): Soon<number> {
  const cursor = new Cursor(tree);
  if (prefix.length > 0 && cursor.seek(prefix, 0, prefix.length)) {
    const { rows, at } = cursor;
    const end = gallop(rows, tree.width, at, prefix, 0, prefix.length, 1);
    if (end < rows.length) return (end - at) / tree.width;
  }
  return rangeOf(tree, prefix).then(({ start, end }) => end - start);
}
