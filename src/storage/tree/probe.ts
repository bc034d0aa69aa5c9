import { compareRows, gallop, NO_ROWS, passingArray } from '../../ids/rows.ts';
import type { Soon } from '../../soon.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import { Cursor } from './cursor.ts';
import type { Tree } from './tree.ts';

const MOST_ROWS = 4096;

/** Above this many integers, a native copy is quicker. */
const LONG_COPY = 96;

/** In one sorted column of rows of four, the first offset after `from` whose id is `id` or more. There must be one. */
function seekInColumn(rows: Uint32Array, from: number, id: number): number {
  const { length } = rows;
  let low = from;
  let step = 4;
  for (; low + step < length && rows[low + step] < id; step *= 2) low += step;
  for (step >>= 1; step >= 4; step >>= 1) if (low + step < length && rows[low + step] < id) low += step;
  return low + 4;
}

/** In rows of four, where those end, `end` at the latest, that agree with the one at `from` in 1 to 3 columns. */
function endOfRun(rows: Uint32Array, from: number, end: number, span: number): number {
  const last = span - 1;
  for (let at = from + 4; at < end; at += 4) {
    if (
      rows[at + last] !== rows[from + last] ||
      (last > 0 && (rows[at] !== rows[from] || rows[at + 1] !== rows[from + 1]))
    )
      return at;
    if (at - from > 48) return gallop(rows, 4, at, rows, from, span, 1);
  }
  return end;
}

/** Finds, for each of many keys, the rows of a tree that start with it. */
export class Probe {
  /** After `next`: the rows found, and for each the number of its key. They are reused. */
  rows: Uint32Array = NO_ROWS;
  sources: Uint32Array = NO_ROWS;
  /** With `isCounted`, how many rows each stands for. */
  counts: Uint32Array = NO_ROWS;
  readonly #tree: Tree;
  readonly #cursor: Cursor;
  readonly #length: number;
  readonly #span: number;
  readonly #isCounted: boolean;
  #keys = NO_ROWS;
  #keyCount = 0;
  #key = 0;
  /** Whether the cursor is among the rows of the current key. */
  #isPlaced = false;
  #found = 0;
  /** Starts small and doubles, so that a caller who wants a few rows pays for a few. */
  #batchRows = 64;
  #readAhead = 2;

  /**
   * Keys have `length` columns. Of the rows that agree in their first `span` columns, only the first is given,
   * and leaves that hold no others are not read.
   */
  constructor(tree: Tree, length: number, span = tree.width, isCounted = false) {
    this.#tree = tree;
    this.#cursor = new Cursor(tree);
    this.#length = length;
    this.#span = span;
    this.#isCounted = isCounted;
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
  next(): Soon<number> {
    this.#found = 0;
    return this.#collect() ? this.#endBatch() : this.#fetchAndCollect();
  }

  async #fetchAndCollect(): Promise<number> {
    do await this.#fetch();
    while (!this.#collect());
    return this.#endBatch();
  }

  #endBatch(): number {
    if (this.#found === this.#batchRows) this.#batchRows = Math.min(this.#batchRows * 4, MOST_ROWS);
    return this.#found;
  }

  /** Works until the batch is full or the keys are done. Gives `false` if a page is missing. */
  #collect(): boolean {
    const cursor = this.#cursor;
    const isWhole = this.#span === this.#tree.width && !this.#isCounted;
    const isShort = this.#keyCount >= 8 && this.#tree.width === 4 && this.#length > 0 && this.#length < 4;
    while (this.#key < this.#keyCount && this.#found < this.#batchRows) {
      if (isShort && !this.#isPlaced && this.#takeWithinLeaf()) continue;
      if (!this.#isPlaced && !cursor.seek(this.#keys, this.#key * this.#length, this.#length)) return false;
      this.#isPlaced = true;
      if (cursor.at === cursor.rows.length) {
        if (cursor.rank >= this.#tree.count) this.#endKey();
        else if (!cursor.seekRank(cursor.rank)) return false;
      } else if (isWhole) this.#takeRows();
      else if (!this.#takeRuns()) return false;
    }
    return true;
  }

  /**
   * Serves keys for as long as they lie well inside the current leaf, if its rows differ only from the keys' last
   * column on. This is the inner loop of a merge join. Gives whether there was such a key.
   */
  #takeWithinLeaf(): boolean {
    const leaf = this.#cursor.rows;
    const length = this.#length;
    const column = length - 1;
    if (leaf.length === 0 || compareRows(leaf, 0, leaf, leaf.length - 4, column) !== 0) return false;
    if (this.sources.length < this.#batchRows) this.#makeRoom(this.#batchRows);
    const { rows, sources, counts } = this;
    const keys = this.#keys;
    const keyCount = this.#keyCount;
    const span = this.#span;
    const room = this.#batchRows;
    const isCounted = this.#isCounted;
    const a = leaf[0];
    const b = leaf[1];
    const least = leaf[column];
    const most = leaf[leaf.length - 4 + column];
    let start = Math.max(this.#cursor.at, 4) + column;
    let end = start;
    let found = this.#found;
    let key = this.#key;
    for (; key < keyCount; key++) {
      const id = keys[key * length + column];
      if (id <= least || id >= most) break;
      if (column > 0 && (keys[key * length] !== a || (column > 1 && keys[key * length + 1] !== b))) break;
      if (leaf[end - 4] < id) start = end;
      else if (leaf[start - 4] >= id) start = column;
      if (leaf[start] < id) start = leaf[start + 4] < id ? seekInColumn(leaf, start + 4, id) : start + 4;
      end = start;
      if (leaf[start] !== id) continue;
      end =
        leaf[start + 4] > id
          ? start + 4
          : leaf[start + 8] > id
            ? start + 8
            : seekInColumn(leaf, start + 8, id + 1);
      if (found + (span === length ? 1 : (end - start) >> 2) > room) break;
      for (let from = start - column, last = end - column; from < last; found++) {
        const next = span === length ? last : span === 4 ? from + 4 : endOfRun(leaf, from, last, span);
        rows[found * 4] = leaf[from];
        rows[found * 4 + 1] = leaf[from + 1];
        rows[found * 4 + 2] = leaf[from + 2];
        rows[found * 4 + 3] = leaf[from + 3];
        sources[found] = key;
        if (isCounted) counts[found] = (next - from) >> 2;
        from = next;
      }
    }
    if (key === this.#key) return false;
    this.#cursor.at = start - column;
    this.#found = found;
    this.#key = key;
    return true;
  }

  #endKey(): void {
    this.#key++;
    this.#isPlaced = false;
  }

  /** Copies the key's rows from the current leaf. */
  #takeRows(): void {
    const cursor = this.#cursor;
    const { rows: leaf, at: start } = cursor;
    const { width } = this.#tree;
    const key = this.#key;
    const found = this.#found;
    const past = gallop(leaf, width, start, this.#keys, key * this.#length, this.#length, 1);
    const end = Math.min(past, start + (this.#batchRows - found) * width);
    if (end === past && past < leaf.length) this.#endKey();
    if (end === start) return;
    const total = found + (((end - start) / width) | 0);
    if (total > this.sources.length) this.#makeRoom(total);
    const { rows, sources } = this;
    if (end - start > LONG_COPY) rows.set(leaf.subarray(start, end), found * width);
    else for (let from = start, to = found * width; from < end; ) rows[to++] = leaf[from++];
    for (let row = found; row < total; row++) sources[row] = key;
    this.#found = total;
    cursor.at = end;
  }

  /** Copies the first row of each of the key's runs that start in the current leaf. Gives `false` if a page is missing. */
  #takeRuns(): boolean {
    const cursor = this.#cursor;
    const { rows: leaf } = cursor;
    const { width } = this.#tree;
    const length = this.#length;
    const span = this.#span;
    const key = this.#key;
    if (width === 4 && span > length && span < 4) this.#takeInnerRuns();
    while (this.#found < this.#batchRows && cursor.rows === leaf && cursor.at < leaf.length) {
      const start = cursor.at;
      if (compareRows(leaf, start, this.#keys, key * length, length) !== 0) {
        this.#endKey();
        break;
      }
      let count = 1;
      if (span > length || this.#isCounted) {
        const end = gallop(leaf, width, start + width, leaf, start, span, 1);
        count = ((end - start) / width) | 0;
        if (end < leaf.length) cursor.at = end;
        else count = this.#leaveRun(leaf, start);
        if (count === 0) return false;
      }
      const found = this.#found++;
      if (found === this.sources.length) this.#makeRoom(found + 1);
      for (let column = 0; column < width; column++) this.rows[found * width + column] = leaf[start + column];
      this.sources[found] = key;
      if (this.#isCounted) this.counts[found] = count;
      if (span > length) continue;
      this.#endKey();
      break;
    }
    return true;
  }

  /** The quick part of `takeRuns`: the runs in rows of four that end before the leaf does. */
  #takeInnerRuns(): void {
    const leaf = this.#cursor.rows;
    const span = this.#span;
    const key = this.#key;
    let at = this.#cursor.at | 0;
    const end = gallop(leaf, 4, at, this.#keys, key * this.#length, this.#length, 1) | 0;
    const room = Math.min(this.#batchRows, this.#found + ((end - at) >> 2));
    if (room > this.sources.length) this.#makeRoom(room);
    const { rows, counts } = this;
    const isCounted = this.#isCounted;
    let found = this.#found;
    for (; at < end && found < room; found++) {
      const isAlone = at + 4 < end && leaf[at + 3 + span] !== leaf[at + span - 1];
      const next = isAlone ? at + 4 : endOfRun(leaf, at, end, span);
      if (next === leaf.length) break;
      const to = found << 2;
      rows[to] = leaf[at];
      rows[to + 1] = leaf[at + 1];
      rows[to + 2] = leaf[at + 2];
      rows[to + 3] = leaf[at + 3];
      if (isCounted) counts[found] = (next - at) >> 2;
      at = next | 0;
    }
    this.sources.fill(key, this.#found, found);
    this.#cursor.at = at;
    this.#found = found;
  }

  /** Moves past a run that reaches the end of its leaf, and gives its length, or 0 if a page is missing. */
  #leaveRun(leaf: Uint32Array, start: number): number {
    const cursor = this.#cursor;
    const { rank } = cursor;
    if (!cursor.seek(leaf, start, this.#span, 1)) return 0;
    if (cursor.rank - rank > this.#tree.pager.tuning.leafRows) this.#readAhead = 0;
    return cursor.rank - rank;
  }

  #makeRoom(rowCount: number): void {
    const { rows, sources, counts } = this;
    this.sources = passingArray(Math.min(Math.max(rowCount, this.#keyCount, sources.length * 4), MOST_ROWS));
    this.rows = passingArray(this.sources.length * this.#tree.width);
    if (this.#isCounted) this.counts = passingArray(this.sources.length);
    if (sources.length === 0) return;
    this.sources.set(sources);
    this.rows.set(rows);
    this.counts.set(counts);
  }

  /** Fetches the missing page together with those that this key and the next ones will miss. */
  #fetch(): Promise<void> {
    const length = this.#length;
    const ahead = this.#span === length ? 0 : this.#readAhead;
    const wanted = new Set(this.#cursor.siblingsWithin(this.#keys, this.#key * length, length, ahead));
    if (wanted.size === ahead) this.#readAhead = Math.min(Math.max(ahead * 4, 1), FETCH_PAGES);
    if (this.#key + 1 === this.#keyCount) return this.#cursor.fetch(wanted);
    const scout = this.#cursor.scout();
    for (let key = this.#key + 1; key < this.#keyCount && wanted.size < FETCH_PAGES; key++) {
      if (scout.seek(this.#keys, key * length, length)) continue;
      wanted.add(scout.missingId);
      // Keys that lie between two in one page are mostly in it too. One that is not will be fetched later.
      for (let step = 64; step > 0; step >>= 3)
        while (key + step < this.#keyCount && scout.missesAgain(this.#keys, (key + step) * length, length))
          key += step;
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

/** For each of `count` keys of `length` columns, 1 if some row starts with it. */
export async function containsKeys(tree: Tree, keys: Uint32Array, length: number): Promise<Uint8Array> {
  const found = new Uint8Array(keys.length / length);
  const probe = new Probe(tree, length, length).start(keys, found.length);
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
