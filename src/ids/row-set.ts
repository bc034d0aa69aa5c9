import type { Pacer } from '../pacer.ts';
import { REHASH_STEP, withRoom, withRoomPaced } from '../value/packed.ts';
import { compareRows } from './rows.ts';

function hashRow(source: Uint32Array, at: number, width: number): number {
  let hash = 0;
  for (let column = 0; column < width; column++) {
    hash = Math.imul(hash ^ source[at + column], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** A hash set of rows of `width` integers, numbered from 0 in the order in which they were added. */
export class RowSet {
  readonly width: number;
  /** The rows, one after another. */
  rows: Uint32Array;
  count = 0;
  /** Open addressing over number + 1. */
  #slots: Int32Array;

  constructor(width: number, expectedRows = 4) {
    this.width = width;
    this.rows = new Uint32Array(Math.ceil(expectedRows) * width);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(expectedRows + 1) + 1));
  }

  get bytes(): number {
    return this.rows.byteLength + this.#slots.byteLength;
  }

  /** The number of the row at `source[at]`, or -1. */
  find(source: Uint32Array, at: number): number {
    return this.#slots[this.#slotOf(source, at)] - 1;
  }

  /** The number of the row at `source[at]`, which is added if it is new. */
  add(source: Uint32Array, at: number): number {
    const slot = this.#slotOf(source, at);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;
    const { width } = this;
    const number = this.count++;
    this.rows = withRoom(this.rows, this.count * width);
    for (let column = 0; column < width; column++) this.rows[number * width + column] = source[at + column];
    this.#slots[slot] = this.count;
    if (this.count * 2 > this.#slots.length) this.#grow();
    return number;
  }

  /** Makes room for more rows, with pauses, so that adding them takes no long step. */
  async reserve(extra: number, pacer: Pacer): Promise<void> {
    const total = this.count + extra;
    this.rows = await withRoomPaced(this.rows, total * this.width, pacer);
    if (total * 2 <= this.#slots.length) return;
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(total * 2)));
    await pacer.inSteps(this.count, REHASH_STEP, (from, to) => this.#place(from, to, slots));
    this.#slots = slots;
  }

  #slotOf(source: Uint32Array, at: number): number {
    const { rows, width } = this;
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = hashRow(source, at, width) & mask;
    while (slots[slot] !== 0 && compareRows(rows, (slots[slot] - 1) * width, source, at, width) !== 0) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  #grow(): void {
    this.#slots = new Int32Array(this.#slots.length * 4);
    this.#place(0, this.count, this.#slots);
  }

  #place(from: number, to: number, slots: Int32Array): void {
    const mask = slots.length - 1;
    for (let number = from; number < to; number++) {
      let slot = hashRow(this.rows, number * this.width, this.width) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = number + 1;
    }
  }
}
