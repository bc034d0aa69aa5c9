import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PackedSet } from '../../src/value/packed.ts';
import { holds } from './support.ts';

function expectAgreesWithMap(strings: readonly string[]): void {
  const set = new PackedSet();
  const model = new Map<string, number>();
  const misnumbered = strings.filter((text) => {
    if (!model.has(text)) model.set(text, model.size);
    const padded = Buffer.from(`[${text}]`);
    return set.intern(padded, 1, padded.length - 1) !== model.get(text);
  });
  expect(misnumbered).toEqual([]);
  const { count, bytes, offsets } = set.list;
  const all = Buffer.from(bytes);
  const listed = Array.from({ length: count }, (_, at) => all.toString('utf8', offsets[at], offsets[at + 1]));
  expect(listed).toEqual([...model.keys()]);
}

test('a packed set numbers byte strings as a Map does', () => {
  const text = fc.string({ unit: fc.constantFrom('\0', 'a', 'ø'), maxLength: 4 });
  holds(fc.property(fc.array(text, { maxLength: 200, size: 'max' }), expectAgreesWithMap), 100);
});

test('it still does with enough strings for their 32-bit hashes to collide', () => {
  const scattered = (at: number): string => Math.imul(at % 250_000, 0x9e3779b1).toString(36);
  expectAgreesWithMap(Array.from({ length: 300_000 }, (_, at) => scattered(at)));
});
