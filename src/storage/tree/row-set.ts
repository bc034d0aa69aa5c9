import { withRoom } from '../../value/packed.ts';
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
    const slots = new Int32Array(this.#slots.length * (this.count < 65_536 ? 4 : 2));
    const mask = slots.length - 1;
    for (let number = 0; number < this.count; number++) {
      let slot = hashRow(this.rows, number * this.width, this.width) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = number + 1;
    }
    this.#slots = slots;
  }
}
