import type { Soon } from '../../soon.ts';
import { Cursor } from './cursor.ts';
import type { Tree } from './tree.ts';

const LEAVES_AHEAD = 32;

/** Above this many integers, a native copy is quicker. */
const LONG_COPY = 64;

/** Copies rows of a tree, by their ranks, to the start of one array. */
export class RowCopier {
  readonly #cursor: Cursor;
  readonly #width: number;
  readonly #target: Uint32Array;

  constructor(tree: Tree, target: Uint32Array) {
    this.#cursor = new Cursor(tree);
    this.#width = tree.width;
    this.#target = target;
  }

  /** As part of a scan, for which it reads ahead. */
  copyRange(first: number, count: number, done = 0): Soon<void> {
    const [cursor, width] = [this.#cursor, this.#width];
    for (let at = done; at < count; ) {
      if (!cursor.seekRank(first + at))
        return cursor
          .fetch(cursor.siblingsBefore(Infinity, LEAVES_AHEAD))
          .then(() => this.copyRange(first, count, at));
      const rows = cursor.rows.subarray(cursor.at, cursor.at + (count - at) * width);
      this.#target.set(rows, at * width);
      at += rows.length / width;
    }
  }

  /** The ranks must ascend. */
  copyEach(ranks: Uint32Array, done = 0): Soon<void> {
    if (ranks.length > LEAVES_AHEAD && ranks[ranks.length - 1] - ranks[0] === ranks.length - 1)
      return this.copyRange(ranks[0], ranks.length);
    const cursor = this.#cursor;
    for (let at = done; at < ranks.length; at = this.#copyFromLeaf(ranks, at))
      if (!cursor.seekRank(ranks[at]))
        return cursor.fetch(this.#missingAfter(ranks, at)).then(() => this.copyEach(ranks, at));
  }

  /** The cursor is at the row of `ranks[from]`. Gives the place of the first rank beyond its leaf. */
  #copyFromLeaf(ranks: Uint32Array, from: number): number {
    const { rows, at: offset } = this.#cursor;
    const width = this.#width;
    const target = this.#target;
    let at = from;
    for (; at < ranks.length; at++) {
      const start = offset + (ranks[at] - ranks[from]) * width;
      if (start >= rows.length) break;
      if (width > LONG_COPY) target.set(rows.subarray(start, start + width), at * width);
      else for (let word = start, to = at * width; word < start + width; ) target[to++] = rows[word++];
    }
    return at;
  }

  #missingAfter(ranks: Uint32Array, from: number): Set<number> {
    const [scout, ids] = [this.#cursor.scout(), new Set<number>()];
    for (let at = from; at < ranks.length && ids.size < LEAVES_AHEAD; at++)
      if (!scout.seekRank(ranks[at])) ids.add(scout.missingId);
    return ids;
  }
}
