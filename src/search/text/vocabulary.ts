const FNV_PRIME = 0x01000193;

/** The columns of a word's entry: where its bytes end, its hash, and its class. */
const ENTRY = 3;

/**
 * Numbers distinct words from 0. A word is some bytes and a class, which is any integer. It does the work of a
 * `PackedSet` in one short function, since most of a build is over before a longer one has been compiled.
 */
export class Vocabulary {
  count = 0;
  /** The bytes of the words, one after another. */
  bytes: Uint8Array;
  /** After one of zeros, the entry of each word. */
  #entries: Uint32Array;
  /** Open addressing over the offsets of entries. */
  #slots: Uint32Array;

  /** `expected` must be a power of two. */
  constructor(expected: number) {
    this.bytes = new Uint8Array(8 * expected);
    this.#entries = new Uint32Array(ENTRY * (expected + 1));
    this.#slots = new Uint32Array(2 * expected);
  }

  startOf(word: number): number {
    return this.#entries[ENTRY * word];
  }

  classOf(word: number): number {
    return this.#entries[ENTRY * word + ENTRY + 2];
  }

  /** The number of a word whose bytes are those of the source, each with the bits of `set`. */
  numberOf(kind: number, source: Uint8Array, start: number, end: number, set: number): number {
    const length = end - start;
    const next = ENTRY * (this.count + 1);
    const used = this.#entries[next - ENTRY];
    if (next === this.#entries.length || used + length > this.bytes.length) this.#grow(used + length);
    const { bytes } = this;
    const entries = this.#entries;
    const slots = this.#slots;
    let hash = kind;
    for (let at = 0; at < length; at++) {
      bytes[used + at] = source[start + at] | set;
      hash = Math.imul(hash ^ bytes[used + at], FNV_PRIME);
    }
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    let slot = hash & (slots.length - 1);
    for (let entry = slots[slot]; entry !== 0; entry = slots[slot]) {
      if (entries[entry + 1] === hash && entries[entry + 2] === kind) {
        const from = entries[entry - ENTRY];
        let at = entries[entry] - from === length ? 0 : length + 1;
        while (at < length && bytes[from + at] === bytes[used + at]) at++;
        if (at === length) return entry / ENTRY - 1;
      }
      slot = (slot + 1) & (slots.length - 1);
    }
    slots[slot] = next;
    entries[next] = used + length;
    entries[next + 1] = hash;
    entries[next + 2] = kind;
    return this.count++;
  }

  #grow(byteCount: number): void {
    if (byteCount > this.bytes.length) {
      const bytes = new Uint8Array(2 * byteCount);
      bytes.set(this.bytes);
      this.bytes = bytes;
    }
    const end = ENTRY * (this.count + 1);
    if (end < this.#entries.length) return;
    const entries = new Uint32Array(ENTRY * (2 * this.count + 1));
    const slots = new Uint32Array(4 * this.count);
    entries.set(this.#entries);
    for (let entry = ENTRY; entry < end; entry += ENTRY) {
      let slot = entries[entry + 1] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = entry;
    }
    [this.#entries, this.#slots] = [entries, slots];
  }
}
