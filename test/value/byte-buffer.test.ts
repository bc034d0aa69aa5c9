import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader, ByteWriter, decodeUtf8 } from '../../src/value/byte-buffer.ts';
import { holds } from './support.ts';

function varintOf(number: number): Uint8Array {
  const writer = new ByteWriter(0);
  writer.varint(number);
  return writer.view();
}

test('a varint is unsigned LEB128', () => {
  expect([0, 127, 128, 624_485].map((number) => [...varintOf(number)])).toEqual([
    [0],
    [0x7f],
    [0x80, 0x01],
    [0xe5, 0x8e, 0x26],
  ]);
});

test('a varint is exact and as short as it can be on both sides of every power of two', () => {
  for (let bits = 1; bits <= 53; bits++) {
    for (const number of [2 ** (bits - 1), 2 ** bits - 1]) {
      expect(varintOf(number)).toHaveLength(Math.ceil(bits / 7));
      expect(new ByteReader(varintOf(number)).varint()).toBe(number);
    }
  }
});

test('any run of numbers and byte strings is read back', () => {
  const records = fc.array(fc.tuple(fc.maxSafeNat(), fc.uint8Array({ maxLength: 200, size: 'max' })));
  holds(
    fc.property(records, (written) => {
      const writer = new ByteWriter(1);
      for (const [number, bytes] of written) {
        writer.varint(number);
        writer.sized(bytes);
      }
      const reader = new ByteReader(writer.view());
      expect(written.map(() => [reader.varint(), reader.sized()])).toEqual(written);
      expect(reader.at).toBe(reader.end);
    }),
    100,
  );
});

test('text of any length is written as UTF-8', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'aaaaaa\0\x7f\x80ø€\ufeff𝄞'),
    maxLength: 150,
    size: 'max',
  });
  holds(
    fc.property(text, text, (first, second) => {
      const writer = new ByteWriter(0);
      writer.text(first);
      writer.text(second);
      return (
        Buffer.from(first + second).equals(writer.view()) && decodeUtf8(writer.view()) === first + second
      );
    }),
  );
});

test('reading past the end, or an endless number, throws', () => {
  expect(() => new ByteReader(Uint8Array.of(0x80, 1), 0, 1).varint()).toThrow(RangeError);
  expect(() => new ByteReader(Uint8Array.of(2, 0, 0), 0, 2).sized()).toThrow(RangeError);
  expect(() => new ByteReader(new Uint8Array(20).fill(0xff)).varint()).toThrow('too long');
});
