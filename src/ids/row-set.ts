import type { Pacer } from '../pacer.ts';
import { REHASH_STEP, rehash, withRoom, withRoomPaced } from '../value/packed.ts';
import { compareRows } from './rows.ts';

/** Different rows of one column have different hashes, so those need no comparing. */
function hashRow(source: Uint32Array, at: number, width: number): number {
  let hash = 0;
  for (let column = 0; column < width; column++) {
    hash = Math.imul(hash ^ source[at + column], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** The length of the slots for so many rows, which then fill at most five eighths of them. */
function slotsFor(rows: number): number {
  return 2 << (32 - Math.clz32(rows * 1.6));
}

const NO_TABLE = new Int32Array(0);

/** A list may be so many times as long as the slots that it replaces. */
const DENSE_FACTOR = 8;

/** A hash set of rows of `width` integers, numbered from 0 in the order in which they were added. */
export class RowSet {
  readonly width: number;
  /** The rows, one after another. */
  rows: Uint32Array;
  count = 0;
  /** Open addressing over pairs of (hash, number + 1). */
  #slots: Int32Array;
  #hashed = 0;
  readonly #denseBelow: number;
  /** By integer, its number + 1. Neighbours stay neighbours here, which hashing would scatter over all the caches. */
  #dense = NO_TABLE;

  /** A set of single integers that comes to hold many of those below `denseBelow` lists them, and hashes only the others. */
  constructor(width: number, expectedRows = 4, denseBelow = 0) {
    this.#denseBelow = width === 1 ? denseBelow : 0;
    this.width = width;
    this.rows = new Uint32Array(Math.ceil(expectedRows) * width);
    this.#slots = new Int32Array(slotsFor(Math.max(expectedRows, 1)));
  }

  get bytes(): number {
    return this.rows.byteLength + this.#slots.byteLength + this.#dense.byteLength;
  }

  /** What `bytes` would be with room for more rows. */
  bytesWith(extra: number): number {
    const total = this.count + extra;
    const length =
      total * this.width <= this.rows.length ? 0 : Math.max(total * this.width, this.rows.length * 2);
    const slots = Math.max(slotsFor(this.#hashed + extra), this.#slots.length);
    return (
      4 *
      (Math.max(length, this.rows.length) +
        slots +
        (this.#turnsDense(slots) ? this.#denseBelow : this.#dense.length))
    );
  }

  /** The number of the row at `source[at]`, or -1. */
  find(source: Uint32Array, at: number): number {
    if (source[at] < this.#dense.length) return this.#dense[source[at]] - 1;
    return this.#slots[this.#slotOf(source, at, hashRow(source, at, this.width)) + 1] - 1;
  }

  /** The number of the row at `source[at]`, which is added if it is new. */
  add(source: Uint32Array, at: number): number {
    const dense = this.#dense;
    if (!(source[at] < dense.length)) return this.#addHashed(source, at);
    if (dense[source[at]] !== 0) return dense[source[at]] - 1;
    if (this.count === this.rows.length) this.rows = withRoom(this.rows, this.count + 1);
    this.rows[this.count] = source[at];
    dense[source[at]] = ++this.count;
    return this.count - 1;
  }

  #addHashed(source: Uint32Array, at: number): number {
    const { width } = this;
    const slots = this.#slots;
    const hash = hashRow(source, at, width);
    const slot = this.#slotOf(source, at, hash);
    if (slots[slot + 1] !== 0) return slots[slot + 1] - 1;
    const number = this.count++;
    if (this.count * width > this.rows.length) this.rows = withRoom(this.rows, this.count * width);
    const { rows } = this;
    for (let column = 0; column < width; column++) rows[number * width + column] = source[at + column];
    slots[slot] = hash;
    slots[slot + 1] = this.count;
    if (++this.#hashed * 3 > slots.length) this.#grow();
    return number;
  }

  /** Makes room for more rows, with pauses, so that adding them takes no long step. */
  async reserve(extra: number, pacer: Pacer): Promise<void> {
    const total = this.count + extra;
    if (total * this.width > this.rows.length)
      this.rows = await withRoomPaced(this.rows, total * this.width, pacer);
    const old = this.#slots;
    const length = slotsFor(this.#hashed + extra);
    if (length <= old.length) return;
    if (this.#turnsDense(length)) return this.#turnDense(extra, pacer);
    const slots = new Int32Array(length);
    await pacer.inSteps(old.length, REHASH_STEP * 8, (from, to) => rehash(old, from, to, slots));
    this.#slots = slots;
  }

  #turnsDense(slots: number): boolean {
    return this.#dense.length < this.#denseBelow && slots * DENSE_FACTOR >= this.#denseBelow;
  }

  async #turnDense(extra: number, pacer: Pacer): Promise<void> {
    const { count, rows } = this;
    this.#dense = new Int32Array(this.#denseBelow);
    let others = extra;
    for (let at = 0; at < count; at++) if (rows[at] >= this.#denseBelow) others++;
    this.#slots = new Int32Array(slotsFor(others));
    this.count = this.#hashed = 0;
    await pacer.inSteps(count, REHASH_STEP, (from, to) => {
      for (let at = from; at < to; at++) this.add(rows, at);
    });
  }

  #slotOf(source: Uint32Array, at: number, hash: number): number {
    const { rows, width } = this;
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      if (width === 1 || compareRows(rows, (slots[slot + 1] - 1) * width, source, at, width) === 0) break;
    }
    return slot;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 4);
    rehash(old, 0, old.length, this.#slots);
  }
}
