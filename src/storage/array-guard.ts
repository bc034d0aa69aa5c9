import { heapUse } from '../platform.ts';

/** Shorter arrays are not worth a look at the heap. */
const FEWEST_WATCHED_ITEMS = 4096;

/** A shorter array is a danger only if its items are large. */
const MANY_ITEMS = 65_536;

/** Not far above this, growing an array ends the process. */
const MOST_ITEMS = 50_000_000;

/** A full array is copied, in one step, to one with half as many slots again, of 8 bytes each. */
const GROWTH_BYTES_PER_ITEM = 12;

/** Watches one array as it is filled, so that it can be given up before the runtime ends the process. */
export class ArrayGuard {
  #leastUsed = Number.POSITIVE_INFINITY;

  /** To be asked after each batch. */
  mayGrow(length: number): boolean {
    if (length < FEWEST_WATCHED_ITEMS) return true;
    if (length >= MOST_ITEMS) return false;
    const heap = heapUse();
    if (!heap) return true;
    this.#leastUsed = Math.min(this.#leastUsed, heap.used);
    // Garbage counts as used, so a small array is not refused for what it found there.
    const isSmall = length < MANY_ITEMS && heap.used - this.#leastUsed < heap.room / 4;
    return isSmall || heap.used + length * GROWTH_BYTES_PER_ITEM <= heap.room * 0.9;
  }
}
