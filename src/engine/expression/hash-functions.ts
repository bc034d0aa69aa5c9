/** The digest functions. This module is loaded on first use. */
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { nodeModule } from '../../platform.ts';
import type { Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import { BYTES_NAMESPACE, onBytes } from './bytes-functions.ts';
import { type Library, plain, type Result } from './function.ts';

const ALGORITHMS = { md5, sha1, sha256, sha384, sha512 };

/** From this length on, native code is quicker. */
const NATIVE_FROM = 1024;

function digest(algorithm: keyof typeof ALGORITHMS, bytes: Uint8Array): Uint8Array {
  const crypto = bytes.length >= NATIVE_FROM ? nodeModule('node:crypto') : undefined;
  return crypto
    ? new Uint8Array(crypto.createHash(algorithm).update(bytes).digest())
    : ALGORITHMS[algorithm](bytes);
}

const encoder = new TextEncoder();

function ofText(algorithm: keyof typeof ALGORITHMS): (text: Value) => Result {
  return (text) =>
    text.kind === 'string' ? plain(encodeHex(digest(algorithm, encoder.encode(text.value)))) : undefined;
}

export const HASH_FUNCTIONS: Library = {
  md5: ofText('md5'),
  sha1: ofText('sha1'),
  sha256: ofText('sha256'),
  sha384: ofText('sha384'),
  sha512: ofText('sha512'),
  [`${BYTES_NAMESPACE}sha256`]: onBytes((bytes) => ({ kind: 'bytes', value: digest('sha256', bytes) })),
};
