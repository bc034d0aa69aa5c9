import { HASH_WORDS } from '../../value/hash.ts';
import { withRoom } from '../../value/packed.ts';
import { compareRows, NO_ROWS } from '../tree/rows.ts';

// Segments, because doubling one huge array would briefly need three times its memory.
const SEGMENT_BITS = 16;
const SEGMENT_MASK = (1 << SEGMENT_BITS) - 1;

/** Whole SHA-256 hashes, numbered from 0 as they are added. Each costs 40 to 48 bytes. */
export class HashSet {
  count = 0;
  readonly #segments: Uint32Array[] = [];
  /** Open addressing. The low bits of a slot are number + 1, and the rest are those of the hash's first word. */
  #slots = new Uint32Array(8);

  /** The number of the hash at `hashes[at]`, or -1. */
  find(hashes: Uint32Array, at: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let slot = hashes[at] & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (((slots[slot] ^ hashes[at]) & ~mask) !== 0) continue;
      const number = (slots[slot] & mask) - 1;
      const segment = this.#segments[number >>> SEGMENT_BITS];
      if (compareRows(segment, (number & SEGMENT_MASK) * HASH_WORDS, hashes, at, HASH_WORDS) === 0)
        return number;
    }
    return -1;
  }

  /** Adds the hash at `hashes[at]`, which must be new, and gives its number. */
  add(hashes: Uint32Array, at: number): number {
    const number = this.count++;
    const offset = (number & SEGMENT_MASK) * HASH_WORDS;
    const room = number <= SEGMENT_MASK ? offset + HASH_WORDS : HASH_WORDS << SEGMENT_BITS;
    const segment = withRoom(this.#segments[number >>> SEGMENT_BITS] ?? NO_ROWS, room);
    this.#segments[number >>> SEGMENT_BITS] = segment;
    for (let word = 0; word < HASH_WORDS; word++) segment[offset + word] = hashes[at + word];
    if (this.count * 2 > this.#slots.length) {
      this.#slots = new Uint32Array(this.#slots.length * 2);
      for (let earlier = 0; earlier < number; earlier++) this.#place(earlier);
    }
    this.#place(number);
    return number;
  }

  firstWord(number: number): number {
    return this.#segments[number >>> SEGMENT_BITS][(number & SEGMENT_MASK) * HASH_WORDS];
  }

  #place(number: number): void {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = this.firstWord(number) & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = (this.firstWord(number) & ~mask) | (number + 1);
  }
}
