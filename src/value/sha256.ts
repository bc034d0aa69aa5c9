/**
 * SHA-256 that allocates nothing. A load hashes every distinct value, most of them a few dozen bytes
 * long, and at that size a call into `node:crypto` costs several times the hashing itself.
 */
import { nodeModule } from '../platform.ts';

/** From this length on, native code is quicker. */
const NATIVE_FROM = 384;

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes;
}

// FIPS 180-4 defines the constants as the first 32 bits of the fractions of these roots.
const fractionBits = (root: number): number => (root % 1) * 2 ** 32;
export const INITIAL = Int32Array.from(firstPrimes(8), (prime) => fractionBits(Math.sqrt(prime)));
export const ROUND = Int32Array.from(firstPrimes(64), (prime) => fractionBits(Math.cbrt(prime)));

const state = new Int32Array(8);
const schedule = new Int32Array(64);

/** Mixes the block in the first 16 words of `schedule` into `state`. */
function compress(): void {
  for (let at = 16; at < 64; at++) {
    const x = schedule[at - 15];
    const y = schedule[at - 2];
    const sigma0 = ((x >>> 7) | (x << 25)) ^ ((x >>> 18) | (x << 14)) ^ (x >>> 3);
    const sigma1 = ((y >>> 17) | (y << 15)) ^ ((y >>> 19) | (y << 13)) ^ (y >>> 10);
    schedule[at] = (schedule[at - 16] + sigma0 + schedule[at - 7] + sigma1) | 0;
  }
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  let e = state[4];
  let f = state[5];
  let g = state[6];
  let h = state[7];
  for (let at = 0; at < 64; at++) {
    const sum1 = ((e >>> 6) | (e << 26)) ^ ((e >>> 11) | (e << 21)) ^ ((e >>> 25) | (e << 7));
    const sum0 = ((a >>> 2) | (a << 30)) ^ ((a >>> 13) | (a << 19)) ^ ((a >>> 22) | (a << 10));
    const first = (h + sum1 + (g ^ (e & (f ^ g))) + ROUND[at] + schedule[at]) | 0;
    const second = (sum0 + ((a & b) | (c & (a | b)))) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + first) | 0;
    d = c;
    c = b;
    b = a;
    a = (first + second) | 0;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
  state[4] += e;
  state[5] += f;
  state[6] += g;
  state[7] += h;
}

function wordAt(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

/** The word at `at` of the padded message: its bytes, then a set bit, then zeros. The length is not in it. */
function paddedWordAt(bytes: Uint8Array, at: number, end: number): number {
  let word = 0;
  for (let from = at; from < at + 4; from++)
    word = (word << 8) | (from < end ? bytes[from] : from === end ? 0x80 : 0);
  return word;
}

/** Short and long messages take the same path, so that the compiler sees all of it from the first. */
function hashIntoState(bytes: Uint8Array, start: number, end: number): void {
  for (let word = 0; word < 8; word++) state[word] = INITIAL[word];
  for (let at = start, blocks = (end - start + 72) >>> 6; blocks > 0; blocks--) {
    for (let word = 0; word < 16; word++, at += 4) {
      schedule[word] = at + 4 <= end ? wordAt(bytes, at) : at > end ? 0 : paddedWordAt(bytes, at, end);
    }
    if (blocks === 1) {
      schedule[14] = (end - start) >>> 29;
      schedule[15] = (end - start) << 3;
    }
    compress();
  }
}

/** Writes the hash of `bytes[start, end)` to `words` from `offset`, as eight big-endian words. */
export function sha256(
  bytes: Uint8Array,
  start: number,
  end: number,
  words: Uint32Array,
  offset: number,
): void {
  const crypto = end - start >= NATIVE_FROM ? nodeModule('node:crypto') : undefined;
  if (crypto) {
    const digest = crypto.createHash('sha256').update(bytes.subarray(start, end)).digest();
    for (let word = 0; word < 8; word++) state[word] = wordAt(digest, word * 4);
  } else {
    hashIntoState(bytes, start, end);
  }
  for (let word = 0; word < 8; word++) words[offset + word] = state[word];
}
