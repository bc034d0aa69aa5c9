import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyWords, hashWords, sameWords, skipWordsWithout, viewOf } from '../../src/value/words.ts';
import { holds } from '../support.ts';

const anyByte = fc.oneof(
  { weight: 12, arbitrary: fc.integer({ min: 0x20, max: 0xff }) },
  fc.constantFrom(0, 0x0a, 0x1f, 0x22, 0x5c),
);
const anyBytes = fc.array(anyByte, { maxLength: 40, size: 'max' }).map((bytes) => Uint8Array.from(bytes));

test('bytes that are copied to another place are the same and hash alike, until one of them changes', () =>
  holds(
    fc.property(anyBytes, fc.nat(7), fc.nat(), (bytes, offset, changed) => {
      const copy = new Uint8Array(offset + bytes.length + 3);
      const [from, to] = [viewOf(bytes), viewOf(copy)];
      copyWords(from, 0, to, offset, bytes.length);
      expect([...copy]).toEqual([...Array(offset).fill(0), ...bytes, 0, 0, 0]);
      expect(hashWords(to, offset, offset + bytes.length)).toBe(hashWords(from, 0, bytes.length));
      expect(sameWords(from, 0, to, offset, bytes.length)).toBe(true);
      copy[offset + (changed % Math.max(bytes.length, 1))] ^= 1;
      expect(sameWords(from, 0, to, offset, bytes.length)).toBe(bytes.length === 0);
    }),
    300,
  ));

test('skipping words stops within a word before the first byte that a loop stops at', () =>
  holds(
    fc.property(anyBytes, (bytes) => {
      const stop = [...bytes, 0].findIndex((byte) => byte < 0x20 || byte === 0x22 || byte === 0x5c);
      expect(skipWordsWithout(viewOf(bytes), 0, bytes.length, 0x22, 0x5c)).toBe(stop - (stop % 4));
    }),
    1000,
  ));
