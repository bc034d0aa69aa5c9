import { copyWords, hashWords, sameWords } from '../../value/words.ts';

const SLOTS = 2048;

/** Longer tokens seldom repeat, and are not remembered. */
const SLOT_BYTES = 128;

const HASHED_BYTES = 8;

/** The slot of a token, from its length and the few bytes before `varying`, where tokens differ most. */
export function slotOf(view: DataView, start: number, varying: number): number {
  return (hashWords(view, Math.max(start, varying - HASHED_BYTES), varying) + varying - start) & (SLOTS - 1);
}

/**
 * The references of recent tokens. A token replaces the one in its slot, so the cache never grows
 * and stays near the processor; a full table of tokens costs more to fill than its extra hits save.
 */
export class TokenCache {
  readonly #tokens = new DataView(new ArrayBuffer(SLOTS * SLOT_BYTES));
  readonly #lengths = new Uint8Array(SLOTS);
  readonly #references = new Int32Array(SLOTS);

  /** The reference of the token in `view[start, end)`, or 0 if the slot does not hold it. */
  get(slot: number, view: DataView, start: number, end: number): number {
    const length = end - start;
    const isHit =
      this.#lengths[slot] === length && sameWords(this.#tokens, slot * SLOT_BYTES, view, start, length);
    return isHit ? this.#references[slot] : 0;
  }

  set(slot: number, view: DataView, start: number, end: number, reference: number): void {
    if (end - start > SLOT_BYTES) return;
    copyWords(view, start, this.#tokens, slot * SLOT_BYTES, end - start);
    this.#lengths[slot] = end - start;
    this.#references[slot] = reference;
  }

  clear(): void {
    this.#lengths.fill(0);
  }
}
