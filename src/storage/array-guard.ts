import { heapUse } from '../platform.ts';

/** A look at the heap would slow a small query, so a shorter array gets one only after time enough to fill megabytes. */
const FEW_ITEMS = 4096;
const LOOK_EVERY_MS = 1;

/** A shorter array is a danger only if its items are large. */
const MANY_ITEMS = 65_536;

/** Not far above this, growing an array ends the process. */
const MOST_ITEMS = 50_000_000;

/** A full array is copied, in one step, to one with half as many slots again, of 8 bytes each. */
const GROWTH_BYTES_PER_ITEM = 12;

/** Watches one array as it is filled, so that it can be given up before the runtime ends the process. */
export class ArrayGuard {
  #length = 0;
  #lookedAt = performance.now();
  /** The look that found the heap emptiest. What it has gained since is put down to the array. */
  #least = { used: Number.POSITIVE_INFINITY, length: 0 };

  /** To be asked after each batch. */
  mayGrow(length: number): boolean {
    const batchLength = length - this.#length;
    this.#length = length;
    const now = performance.now();
    if (length < FEW_ITEMS && now - this.#lookedAt < LOOK_EVERY_MS) return true;
    this.#lookedAt = now;
    if (length >= MOST_ITEMS) return false;
    const heap = heapUse();
    if (!heap) return true;
    if (heap.used < this.#least.used) this.#least = { used: heap.used, length };
    const gained = heap.used - this.#least.used;
    // Garbage counts as used, so a small array is not refused for what it found there.
    if (length < MANY_ITEMS && gained < heap.room / 4) return true;
    // Batches are bounded, so a gain that says otherwise is another's work.
    const itemBytes = gained / Math.max(length - this.#least.length, 1);
    const nextBatch = Math.min(itemBytes * batchLength, heap.room / 10);
    return heap.used + nextBatch + length * GROWTH_BYTES_PER_ITEM <= heap.room * 0.9;
  }
}
