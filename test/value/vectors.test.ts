import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeValue, tripleParts } from '../../src/value/encoding.ts';
import { hashEncoded, hashValue } from '../../src/value/hash.ts';
import { parseValue } from '../../src/value/parse-value.ts';
import { toTerm } from '../../src/value/rdfjs.ts';
import { formatValue } from '../../src/value/term-syntax.ts';
import type { Value } from '../../src/value/value.ts';

interface Vector {
  readonly term: string;
  readonly kind: Value['kind'];
  readonly payloadHex: string;
  readonly sha256: string;
}

const vectors: Vector[] = JSON.parse(readFileSync(new URL('values.json', import.meta.url), 'utf8'));

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

function hashedPayload(value: Value): Uint8Array {
  const encoded = encodeValue(value);
  if (value.kind !== 'triple') return encoded.subarray(1);
  return Buffer.concat(tripleParts(encoded, 0, encoded.length).map(hashEncoded));
}

test.each(vectors)('$term has its kind, payload and hash', ({ term, kind, payloadHex, sha256 }) => {
  const value = parseValue(term);
  expect(value.kind).toBe(kind);
  expect(hex(hashedPayload(value))).toBe(payloadHex);
  for (const same of [value, toTerm(value), parseValue(formatValue(value))]) {
    expect(hex(hashValue(same))).toBe(sha256);
  }
});
