/** Kernels that take bytes four at a time, which in a hot loop is two to three times as fast. */

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether `length` bytes are the same from `aStart` in `a` and from `bStart` in `b`. */
export function sameWords(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  // From the end, because IRIs mostly differ there.
  let at = length;
  for (; at >= 4; at -= 4)
    if (a.getInt32(aStart + at - 4, true) !== b.getInt32(bStart + at - 4, true)) return false;
  for (; at > 0; at--) if (a.getUint8(aStart + at - 1) !== b.getUint8(bStart + at - 1)) return false;
  return true;
}

export function copyWords(
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  length: number,
): void {
  let at = 0;
  for (; at + 4 <= length; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  for (; at < length; at++) target.setUint8(to + at, source.getUint8(from + at));
}

// Random, so that no file can be written to collide in a table.
const [SEED, SALT] = [Math.random(), Math.random()].map((fraction) => Math.floor(fraction * 2 ** 32) | 1);

/** A hash for tables in memory. It differs from one thread to the next. */
export function hashWords(view: DataView, start: number, end: number): number {
  let hash = SEED ^ (end - start);
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = Math.imul(view.getInt32(at, true), SALT);
    hash = Math.imul(hash ^ word ^ (word >>> 15), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

const ONES = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;

/** The top bit of some byte is set exactly if a byte of the word is below `limit`, which is at most 128. */
function below(word: number, limit: number): number {
  return (word - Math.imul(limit, ONES)) & ~word;
}

/** Moves on from `start`, a word at a time, but never past a control character or either of two ASCII bytes. */
export function skipWordsWithout(
  view: DataView,
  start: number,
  length: number,
  first: number,
  second: number,
): number {
  const firsts = Math.imul(first, ONES);
  const seconds = Math.imul(second, ONES);
  let at = start;
  for (; at + 4 <= length; at += 4) {
    const word = view.getInt32(at, true);
    if (((below(word, 0x20) | below(word ^ firsts, 1) | below(word ^ seconds, 1)) & HIGH_BITS) !== 0) break;
  }
  return at;
}
