/** Words and their places as the integers of an index's rows. `docs/format.md` describes them. */

/** A text may have so many words, as a place has 22 bits for the position. */
export const MAX_WORDS = 1 << 22;

/** What the place of the next word is higher by. */
export const NEXT_WORD = 1 << 10;

/** The bytes of a word that its start key has. */
const START_BYTES = 8;

const EXACT_LENGTHS = 512;

/** The place of a text's first word, which holds its number of words: exactly up to 511, and then in 6 bits. */
export function firstPlace(length: number): number {
  if (length < EXACT_LENGTHS) return length;
  const shift = 26 - Math.clz32(length);
  return EXACT_LENGTHS + (shift - 4) * 32 + ((length >>> shift) & 31);
}

/** About the number of words of the text that a place is in. */
export function lengthAt(place: number): number {
  const code = place & (NEXT_WORD - 1);
  return code < EXACT_LENGTHS ? code : (32 + (code & 31)) << (((code - EXACT_LENGTHS) >> 5) + 4);
}

function scrambled(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Writes the two words of a 64-bit hash of a stem and its stemmer. */
export function writeStemKey(stem: string, stemmer: number, target: Uint32Array, to: number): void {
  let high = stem.length;
  let low = scrambled(stemmer + 1);
  for (let at = 0; at < stem.length; at++) {
    const mixed = high ^ scrambled(low + stem.charCodeAt(at));
    high = low;
    low = mixed;
  }
  high ^= scrambled(low + 1);
  target[to] = high;
  target[to + 1] = low ^ scrambled(high + 2);
}

const encoder = new TextEncoder();

/** With room for a character that starts within the key and ends after it. */
const start = new Uint8Array(START_BYTES + 3);
const startWords = new DataView(start.buffer);

/** Writes the two words of a folded word's first bytes, with `padding` for those that it lacks. */
export function writeStartKey(word: string, padding: 0 | 0xff, target: Uint32Array, to: number): void {
  let bits = 0;
  for (let at = 0; at < START_BYTES; at++) {
    bits |= at < word.length ? word.charCodeAt(at) : 0;
    start[at] = at < word.length ? word.charCodeAt(at) : padding;
  }
  if (bits > 0x7f) encoder.encodeInto(word, start.fill(padding));
  target[to] = startWords.getUint32(0);
  target[to + 1] = startWords.getUint32(4);
}

/** Whether a folded word has more bytes than its start key. */
export function outgrowsKey(word: string): boolean {
  const { read, written } = encoder.encodeInto(word, start);
  return read < word.length || written > START_BYTES;
}
