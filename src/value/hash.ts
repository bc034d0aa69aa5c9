import { nodeModule } from '../platform.ts';
import { toValue, type ValueInput } from './convert.ts';
import { encodeValue, tripleParts } from './encoding.ts';
import type { Packed } from './packed.ts';
import { sha256 } from './sha256.ts';
import { TYPE_ID } from './value.ts';

/** The length of a hash in 32-bit words. */
export const HASH_WORDS = 8;

/** Writes the hash of the value encoded in `bytes[start, end)` to `words`, from `offset`. */
export function hashInto(
  bytes: Uint8Array,
  start: number,
  end: number,
  words: Uint32Array,
  offset: number,
): void {
  if (bytes[start] === TYPE_ID.triple) {
    const hashes = tripleParts(bytes, start, end).flatMap((part) => [...hashEncoded(part)]);
    const message = Uint8Array.of(TYPE_ID.triple, ...hashes);
    sha256(message, 0, message.length, words, offset);
  } else {
    sha256(bytes, start, end, words, offset);
  }
}

/** The hashes of the values, one after another. */
export function hashAll(
  { count, bytes, offsets }: Packed,
  hashes: Uint32Array = new Uint32Array(count * HASH_WORDS),
): Uint32Array {
  for (let at = 0; at < count; at++) hashInto(bytes, offsets[at], offsets[at + 1], hashes, at * HASH_WORDS);
  return hashes;
}

export function hashEncoded(encoded: Uint8Array): Uint8Array {
  const words = new Uint32Array(HASH_WORDS);
  hashInto(encoded, 0, encoded.length, words, 0);
  return hashBytes(words, 0);
}

function hashBytes(hashes: Uint32Array, index: number): Uint8Array {
  return new Uint8Array(HASH_WORDS * 4).map(
    (_, at) => hashes[index * HASH_WORDS + (at >> 2)] >>> (24 - 8 * (at & 3)),
  );
}

/** The hash of one of some values, taken from what `hashAll` gave for them, if the caller has that. */
export function hashAt(
  { bytes, offsets }: Packed,
  index: number,
  hashes: Uint32Array | undefined,
): Uint8Array {
  return hashes ? hashBytes(hashes, index) : hashEncoded(bytes.subarray(offsets[index], offsets[index + 1]));
}

/** What the hash tree sorts a value by. */
export function firstWordOf(hash: Uint8Array): number {
  return new DataView(hash.buffer, hash.byteOffset).getUint32(0);
}

/** SHA-256 of a message that comes in pieces. */
export async function startHash(): Promise<{ update(bytes: Uint8Array): unknown; digest(): Uint8Array }> {
  return (
    nodeModule('node:crypto')?.createHash('sha256') ?? (await import('@noble/hashes/sha2.js')).sha256.create()
  );
}

/** The 32 bytes of SHA-256(type ID, payload), which identify a value in any store. */
export function hashValue(input: ValueInput): Uint8Array {
  return hashEncoded(encodeValue(toValue(input)));
}
