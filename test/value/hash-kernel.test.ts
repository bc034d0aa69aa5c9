import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashValue, iri, triple } from '../../src/index.ts';
import { encodeValue } from '../../src/value/encoding.ts';
import { hashAt } from '../../src/value/hash.ts';
import { type Hasher, kernelHasher } from '../../src/value/hash-kernel.ts';
import { PackedList } from '../../src/value/packed.ts';
import { holds } from '../support.ts';

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
const messageOf = (length: number, at: number) =>
  new Uint8Array(length).map((_, place) => (place === 0 ? 0 : place * 7 + at));

async function hashesOf(messages: readonly Uint8Array[]): Promise<string[]> {
  const list = new PackedList();
  for (const message of messages) list.push(message, 0, message.length);
  const hashes = ((await kernelHasher()) as Hasher)(list, new Uint32Array(8 * list.count));
  return messages.map((_, at) => hex(hashAt(list, at, hashes)));
}

async function expectAsNode(lengths: readonly number[]): Promise<void> {
  const messages = lengths.map(messageOf);
  expect(await hashesOf(messages)).toEqual(
    messages.map((message) => createHash('sha256').update(message).digest('hex')),
  );
}

test('the kernel hashes messages of every length as Node does, also more than it takes at once', () =>
  expectAsNode([...Array.from({ length: 2100 }, (_, at) => at + 1), ...Array(9000).fill(3)]));

test('its lanes stay apart however short and long messages are mixed', () => {
  const anyLength = fc.oneof(
    { weight: 9, arbitrary: fc.integer({ min: 1, max: 200 }) },
    fc.constantFrom(2047, 2048, 262_143, 300_000),
  );
  return holds(fc.asyncProperty(fc.array(anyLength), expectAsNode));
});

test('a triple term is hashed by its parts', async () => {
  const term = triple(iri('urn:s'), iri('urn:p'), 1);
  expect(await hashesOf([encodeValue(term)])).toEqual([hex(hashValue(term))]);
});
