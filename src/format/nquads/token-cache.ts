import { sameBytes } from '../../value/byte-buffer.ts';

const SLOT_BITS = 11;
const SLOTS = 1 << SLOT_BITS;

/** Longer tokens seldom repeat, and are not remembered. */
const SLOT_BYTES = 128;

const HASHED_BYTES = 8;

/** The slot of a token, from its length and the few bytes before `varying`, where tokens differ most. */
export function slotOf(bytes: Uint8Array, start: number, varying: number): number {
  let hash = varying - start;
  for (let at = Math.max(start, varying - HASHED_BYTES); at < varying; at++)
    hash = (hash * 31 + bytes[at]) | 0;
  return Math.imul(hash, 0x9e3779b1) >>> (32 - SLOT_BITS);
}

/**
 * The references of recent tokens. A token replaces the one in its slot, so the cache never grows
 * and stays near the processor; a full table of tokens costs more to fill than its extra hits save.
 */
export class TokenCache {
  readonly #tokens = new Uint8Array(SLOTS * SLOT_BYTES);
  readonly #lengths = new Uint8Array(SLOTS);
  readonly #references = new Int32Array(SLOTS);

  /** The reference of the token in `bytes[start, end)`, or 0 if the slot does not hold it. */
  get(slot: number, bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    const isHit =
      this.#lengths[slot] === length && sameBytes(this.#tokens, slot * SLOT_BYTES, bytes, start, length);
    return isHit ? this.#references[slot] : 0;
  }

  set(slot: number, bytes: Uint8Array, start: number, end: number, reference: number): void {
    if (end - start > SLOT_BYTES) return;
    const tokens = this.#tokens;
    for (let from = start, to = slot * SLOT_BYTES; from < end; ) tokens[to++] = bytes[from++];
    this.#lengths[slot] = end - start;
    this.#references[slot] = reference;
  }

  clear(): void {
    this.#lengths.fill(0);
  }
}
