import type { Pacer } from '../pacer.ts';
import { ByteWriter } from './byte-buffer.ts';
import { copyWords, hashWords, sameWords, viewOf } from './words.ts';

/** Byte strings laid end to end: number `i` is `bytes[offsets[i], offsets[i + 1])`. */
export interface Packed {
  readonly count: number;
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
}

/** The same array if it has room for `length` entries, or else a larger copy. */
export function withRoom(array: Uint32Array, length: number): Uint32Array {
  if (length <= array.length) return array;
  const grown = new Uint32Array(Math.max(length, array.length * 2));
  grown.set(array);
  return grown;
}

/** How many entries to copy, or to move to a larger hash table, between two looks at the clock. */
export const COPY_STEP = 65_536;
export const REHASH_STEP = 512;

/** `withRoom` with pauses: merely touching a hundred megabytes of new memory can take a third of a second. */
export async function withRoomPaced(array: Uint32Array, length: number, pacer: Pacer): Promise<Uint32Array> {
  if (length <= array.length || array.length <= COPY_STEP) return withRoom(array, length);
  const grown = new Uint32Array(Math.max(length, array.length * 2));
  await pacer.inSteps(array.length, COPY_STEP, (from, to) => grown.set(array.subarray(from, to), from));
  return grown;
}

/** Builds a `Packed`: write a string to `writer`, then call `end`. */
export class PackedList implements Packed {
  readonly writer: ByteWriter;
  count = 0;
  offsets: Uint32Array;

  /** It starts with room for about so many short strings. */
  constructor(expected = 2) {
    this.writer = new ByteWriter(32 * expected);
    this.offsets = new Uint32Array(expected + 6);
  }

  get bytes(): Uint8Array {
    return this.writer.bytes;
  }

  /** Ends the string that is being written, and gives its number. */
  end(): number {
    this.offsets = withRoom(this.offsets, this.count + 2);
    this.offsets[this.count + 1] = this.writer.length;
    return this.count++;
  }

  push(source: Uint8Array, start: number, end: number): number {
    this.writer.append(source, start, end);
    return this.end();
  }
}

const NO_BYTES: Uint8Array = new Uint8Array(0);
const NO_VIEW = viewOf(NO_BYTES);

/** Above this many bytes, a native copy is quicker. */
const LONG_STRING = 256;

/** A set of byte strings, numbered from 0 in the order in which they were first seen. */
export class PackedSet {
  readonly list: PackedList;
  /** Open addressing over pairs of (hash, number + 1). */
  #slots: Int32Array;
  /** The last source and the list's bytes, with their views. Callers mostly reuse one source. */
  #source = NO_BYTES;
  #sourceView = NO_VIEW;
  #own = NO_BYTES;
  #ownView = NO_VIEW;

  /** It starts with room for about so many short strings, which must be a power of two. */
  constructor(expected = 2) {
    this.list = new PackedList(expected);
    this.#slots = new Int32Array(Math.max(4 * expected, 16));
  }

  /** Roughly the memory that it holds. */
  get bytes(): number {
    return this.list.bytes.length + this.list.offsets.byteLength + this.#slots.byteLength;
  }

  /** The number of `source[start, end)`, or -1. */
  find(source: Uint8Array, start: number, end: number): number {
    return this.#slots[this.#slotOf(this.#hashOf(source, start, end), start, end) + 1] - 1;
  }

  /** The number of `source[start, end)`, which is added if it is new. */
  intern(source: Uint8Array, start: number, end: number): number {
    const hash = this.#hashOf(source, start, end);
    const slot = this.#slotOf(hash, start, end);
    const slots = this.#slots;
    if (slots[slot + 1] !== 0) return slots[slot + 1] - 1;
    const number = this.#push(start, end);
    slots[slot] = hash;
    slots[slot + 1] = number + 1;
    if (this.list.count * 4 > slots.length) this.#grow();
    return number;
  }

  #hashOf(source: Uint8Array, start: number, end: number): number {
    if (source !== this.#source) {
      this.#source = source;
      this.#sourceView = viewOf(source);
    }
    return hashWords(this.#sourceView, start, end);
  }

  /** The slot of a string of the last source, or the free one where it belongs. */
  #slotOf(hash: number, start: number, end: number): number {
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const { offsets } = this.list;
      const number = slots[slot + 1] - 1;
      const length = offsets[number + 1] - offsets[number];
      if (
        length === end - start &&
        sameWords(this.#ownView, offsets[number], this.#sourceView, start, length)
      )
        break;
    }
    return slot;
  }

  /** Empties the set and its list, and keeps their room. */
  clear(): this {
    this.#slots.fill(0);
    this.list.count = this.list.writer.length = 0;
    return this;
  }

  #push(start: number, end: number): number {
    const { writer } = this.list;
    writer.reserve(end - start);
    if (writer.bytes !== this.#own) {
      this.#own = writer.bytes;
      this.#ownView = viewOf(writer.bytes);
    }
    if (end - start > LONG_STRING) return this.list.push(this.#source, start, end);
    copyWords(this.#sourceView, start, this.#ownView, writer.length, end - start);
    writer.length += end - start;
    return this.list.end();
  }

  /** Makes room for more strings, with pauses, so that interning them takes no long step. */
  async reserve(extra: number, pacer: Pacer): Promise<void> {
    const old = this.#slots;
    if (old.length <= COPY_STEP || (this.list.count + extra) * 4 <= old.length) return;
    const slots = new Int32Array(old.length * 2);
    await pacer.inSteps(old.length, REHASH_STEP * 4, (from, to) => rehash(old, from, to, slots));
    this.#slots = slots;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 4);
    rehash(old, 0, old.length, this.#slots);
  }
}

/** Moves some of the pairs of (hash, number + 1) of an open table to a larger one. */
export function rehash(old: Int32Array, start: number, end: number, slots: Int32Array): void {
  const mask = slots.length - 2;
  for (let from = start; from < end; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = (old[from] << 1) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
}
