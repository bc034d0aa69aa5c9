import { compareRows, NO_ROWS, passingArray } from '../../ids/rows.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import { Cursor, type Range } from './cursor.ts';
import type { Tree } from './tree.ts';

const MOST_ROWS = 4096;

/** Finds, for each of many keys, the rows of a tree that start with it. */
export class Probe {
  /** After `next`: the rows found, and for each the number of its key. Both are reused. */
  rows: Uint32Array = NO_ROWS;
  sources: Uint32Array = NO_ROWS;
  readonly #tree: Tree;
  readonly #cursor: Cursor;
  readonly #length: number;
  readonly #firstOnly: boolean;
  #keys = NO_ROWS;
  #keyCount = 0;
  #key = 0;
  /** Whether the cursor is among the rows of the current key. */
  #isPlaced = false;
  #found = 0;
  /** Starts small and doubles, so that a caller who wants a few rows pays for a few. */
  #batchRows = 64;
  #readAhead = 2;

  /** Keys have `length` columns. With `firstOnly`, each finds at most one row. */
  constructor(tree: Tree, length: number, firstOnly = false) {
    this.#tree = tree;
    this.#cursor = new Cursor(tree);
    this.#length = length;
    this.#firstOnly = firstOnly;
  }

  /** Starts on `count` keys that lie one after another, in any order. */
  start(keys: Uint32Array, count: number): this {
    this.#keys = keys;
    this.#keyCount = count;
    this.#key = 0;
    this.#isPlaced = false;
    this.#batchRows = Math.min(Math.max(this.#batchRows, count * 4), MOST_ROWS);
    return this;
  }

  get isDone(): boolean {
    return this.#key === this.#keyCount;
  }

  /** Finds the next rows, in the order of the keys, and gives their number: 0 at the end. */
  async next(): Promise<number> {
    this.#found = 0;
    while (!this.#collect()) await this.#fetch();
    if (this.#found === this.#batchRows) this.#batchRows = Math.min(this.#batchRows * 4, MOST_ROWS);
    return this.#found;
  }

  /** Works until the batch is full or the keys are done. Gives `false` if a page is missing. */
  #collect(): boolean {
    const cursor = this.#cursor;
    while (this.#key < this.#keyCount && this.#found < this.#batchRows) {
      if (!this.#isPlaced && !cursor.seek(this.#keys, this.#key * this.#length, this.#length)) return false;
      this.#isPlaced = true;
      if (
        cursor.at === cursor.rows.length &&
        cursor.rank < this.#tree.count &&
        !cursor.seekRank(cursor.rank)
      ) {
        return false;
      }
      if (cursor.at === cursor.rows.length || this.#copyMatches()) {
        this.#key++;
        this.#isPlaced = false;
      }
    }
    return true;
  }

  /** Copies the key's rows from the current leaf. Gives whether the key is done. */
  #copyMatches(): boolean {
    const cursor = this.#cursor;
    const { rows: leaf, at: start } = cursor;
    const { width } = this.#tree;
    const keys = this.#keys;
    const key = this.#key;
    const length = this.#length;
    const limit = Math.min(
      leaf.length,
      start + (this.#firstOnly ? 1 : this.#batchRows - this.#found) * width,
    );
    let end = start;
    while (end < limit && compareRows(leaf, end, keys, key * length, length) === 0) end += width;
    const total = this.#found + (((end - start) / width) | 0);
    if (total > this.sources.length) this.#makeRoom(total);
    const { rows, sources } = this;
    for (let from = start, to = this.#found * width; from < end; ) rows[to++] = leaf[from++];
    for (let row = this.#found; row < total; row++) sources[row] = key;
    this.#found = total;
    cursor.at = end;
    return end < limit || this.#firstOnly;
  }

  #makeRoom(rowCount: number): void {
    const { rows, sources } = this;
    this.sources = passingArray(Math.min(Math.max(rowCount, this.#keyCount, sources.length * 4), MOST_ROWS));
    this.rows = passingArray(this.sources.length * this.#tree.width);
    if (this.#found === 0) return;
    this.sources.set(sources);
    this.rows.set(rows);
  }

  /** Fetches the missing page together with those that this key and the next ones will miss. */
  #fetch(): Promise<void> {
    const length = this.#length;
    const ahead = this.#firstOnly ? 0 : this.#readAhead;
    const wanted = new Set(this.#cursor.siblingsWithin(this.#keys, this.#key * length, length, ahead));
    if (wanted.size === ahead) this.#readAhead = Math.min(ahead * 4, FETCH_PAGES);
    const scout = this.#cursor.scout();
    for (let key = this.#key + 1; key < this.#keyCount && wanted.size < FETCH_PAGES; key++) {
      if (!scout.seek(this.#keys, key * length, length)) wanted.add(scout.missingId);
    }
    return this.#cursor.fetch(wanted);
  }
}

/** The rows that start with the prefix, in order and in batches that the caller may keep. */
export async function* scanPrefix(tree: Tree, prefix: Uint32Array): AsyncGenerator<Uint32Array> {
  const probe = new Probe(tree, prefix.length).start(prefix, 1);
  for (let count = await probe.next(); count > 0; count = await probe.next()) {
    yield probe.rows.slice(0, count * tree.width);
  }
}

/** The rows of a range, a leaf at a time. The arrays must not be changed. */
export async function* scanRange(tree: Tree, { start, end }: Range): AsyncGenerator<Uint32Array> {
  const cursor = new Cursor(tree);
  for (let rank = start; rank < end; ) {
    const leavesLeft = Math.min(Math.floor((end - rank) / tree.pager.tuning.leafRows), FETCH_PAGES);
    while (!cursor.seekRank(rank)) await cursor.fetch(cursor.siblingsWithin(NO_ROWS, 0, 0, leavesLeft));
    const rows = cursor.rows.subarray(cursor.at, cursor.at + (end - rank) * tree.width);
    rank += rows.length / tree.width;
    yield rows;
  }
}

/** For each of `count` keys of `length` columns, 1 if some row starts with it. */
export async function containsKeys(tree: Tree, keys: Uint32Array, length: number): Promise<Uint8Array> {
  const found = new Uint8Array(keys.length / length);
  const probe = new Probe(tree, length, true).start(keys, found.length);
  for (let count = await probe.next(); count > 0; count = await probe.next()) {
    for (let row = 0; row < count; row++) found[probe.sources[row]] = 1;
  }
  return found;
}

/** For each id, 1 if it is the first column of some row of one of the trees. */
export async function startsSomeRow(trees: readonly Tree[], ids: Uint32Array): Promise<Uint8Array> {
  const flags = new Uint8Array(ids.length);
  for (const tree of trees) {
    if (!flags.includes(0)) break;
    const found = await containsKeys(tree, ids, 1);
    for (let at = 0; at < ids.length; at++) flags[at] |= found[at];
  }
  return flags;
}
