import { NO_ROWS } from '../../ids/rows.ts';
import { HASH_WORDS } from '../../value/hash.ts';
import { withRoom } from '../../value/packed.ts';

// Segments, because doubling one huge array would briefly need three times its memory.
const SEGMENT_BITS = 16;
const SEGMENT_SIZE = 1 << SEGMENT_BITS;
const SEGMENT_MASK = SEGMENT_SIZE - 1;

const ROOMY_COUNT = 2 ** 19;
const WARMED_HASHES = 256;

/** Puts the first `count` hashes of a segment, numbered from `first`, into a table that lacks them. */
function placeAll(slots: Int32Array, segment: Uint32Array, first: number, count: number): void {
  const mask = slots.length - 1;
  for (let at = 0; at < count; at++) {
    const word = segment[at * HASH_WORDS] | 0;
    let slot = word & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = (word & ~mask) | (first + at + 1);
  }
}

function isSameHash(a: Uint32Array, aAt: number, b: Uint32Array, bAt: number): boolean {
  let difference = 0;
  for (let word = 0; word < HASH_WORDS; word++) difference |= a[aAt + word] ^ b[bAt + word];
  return difference === 0;
}

/** Whole SHA-256 hashes, numbered from 0 as they are added. Each costs 40 to 48 bytes. */
export class HashSet {
  count = 0;
  /** Of no meaning. It keeps the compiler from dropping the reads of `warmAhead`. */
  warmed = 0;
  readonly #segments: Uint32Array[] = [];
  /** Open addressing. The low bits of a slot are number + 1, and the rest are those of the hash's first word. */
  #slots = new Int32Array(8);

  /** Makes room for `add` to add so many more. */
  reserve(extra: number): void {
    const total = this.count + extra;
    for (let at = this.count >>> SEGMENT_BITS; at * SEGMENT_SIZE < total; at++) {
      const held = this.#segments[at] ?? NO_ROWS;
      // Only a set that stays tiny has less than whole segments.
      const room = total <= SEGMENT_SIZE / 8 ? total : SEGMENT_SIZE;
      this.#segments[at] = withRoom(held, room * HASH_WORDS);
    }
    if (total * 2 <= this.#slots.length) return;
    // While memory is no concern, a long write leaps ahead, since placing all the hashes again is slow.
    const room = total > SEGMENT_SIZE / 8 ? Math.max(total, Math.min(total * 8, ROOMY_COUNT)) : total;
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(room * 2)));
    for (let first = 0; first < this.count; first += SEGMENT_SIZE) {
      placeAll(
        this.#slots,
        this.#segments[first >>> SEGMENT_BITS],
        first,
        Math.min(SEGMENT_SIZE, this.count - first),
      );
    }
  }

  /**
   * To be called for each of `count` hashes in turn. Now and then it reads the slots of the next ones, so that
   * the processor waits for their memory together.
   */
  warmAhead(hashes: Uint32Array, at: number, count: number): void {
    if (at % WARMED_HASHES === 0) this.#warm(hashes, at, Math.min(at + WARMED_HASHES, count));
  }

  #warm(hashes: Uint32Array, from: number, to: number): void {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let sum = 0;
    for (let at = from; at < to; at++) {
      const word = hashes[at * HASH_WORDS];
      const slot = slots[word & mask];
      if (slot !== 0 && ((slot ^ word) & ~mask) === 0) sum ^= this.firstWord((slot & mask) - 1);
    }
    this.warmed = sum;
  }

  /** The number of the hash at `hashes[at]`, or -1. */
  find(hashes: Uint32Array, at: number): number {
    return (this.#slots[this.#slotOf(hashes, at)] & (this.#slots.length - 1)) - 1;
  }

  /** The number of the hash at `hashes[at]`, which is added if it is new. */
  add(hashes: Uint32Array, at: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    const slot = this.#slotOf(hashes, at);
    if (slots[slot] !== 0) return (slots[slot] & mask) - 1;
    const number = this.count++;
    const segment = this.#segments[number >>> SEGMENT_BITS];
    const offset = (number & SEGMENT_MASK) * HASH_WORDS;
    for (let word = 0; word < HASH_WORDS; word++) segment[offset + word] = hashes[at + word];
    slots[slot] = (hashes[at] & ~mask) | (number + 1);
    return number;
  }

  /** Empties the set, and keeps its room. */
  clear(): void {
    this.count = 0;
    this.#slots.fill(0);
  }

  copyHash(number: number, target: Uint32Array, at: number): void {
    const segment = this.#segments[number >>> SEGMENT_BITS];
    const offset = (number & SEGMENT_MASK) * HASH_WORDS;
    for (let word = 0; word < HASH_WORDS; word++) target[at + word] = segment[offset + word];
  }

  firstWord(number: number): number {
    return this.#segments[number >>> SEGMENT_BITS][(number & SEGMENT_MASK) * HASH_WORDS];
  }

  /** The slot that has the hash, or else the empty one where it belongs. */
  #slotOf(hashes: Uint32Array, at: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    const word = hashes[at] | 0;
    let slot = word & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (((slots[slot] ^ word) & ~mask) !== 0) continue;
      const number = (slots[slot] & mask) - 1;
      const segment = this.#segments[number >>> SEGMENT_BITS];
      if (isSameHash(segment, (number & SEGMENT_MASK) * HASH_WORDS, hashes, at)) break;
    }
    return slot;
  }
}
