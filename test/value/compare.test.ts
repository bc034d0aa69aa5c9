import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareValues, equals } from '../../src/value/compare.ts';
import { blank, float, int, iri, lang, typed } from '../../src/value/construct.ts';
import { triple, type ValueInput } from '../../src/value/convert.ts';
import { hashValue } from '../../src/value/hash.ts';
import { toTerm } from '../../src/value/rdfjs.ts';
import { formatValue } from '../../src/value/term-syntax.ts';
import { defaultGraph } from '../../src/value/value.ts';
import { xsd } from '../../vocab/index.ts';
import { anyValue } from '../arbitraries.ts';
import { holds } from './support.ts';

const x = iri('urn:x');

const ASCENDING: ValueInput[] = [
  blank('z'),
  iri('a:a'),
  x,
  -Infinity,
  -(10n ** 400n),
  -1,
  typed('0.1', xsd.decimal),
  0.1,
  typed('0.1', xsd.float),
  typed('007', xsd.short),
  10,
  float(2 ** 53),
  2n ** 53n + 1n,
  typed('9007199254740993.5', xsd.decimal),
  float(2 ** 53 + 2),
  10n ** 400n,
  Infinity,
  Number.NaN,
  false,
  typed('1', xsd.boolean),
  new Date(-1),
  typed('2030-01-02T05:00:00+05:00', xsd.dateTime),
  typed('2030-01-02T00:00:00.0001Z', xsd.dateTime),
  new Date('2030-01-02T00:00:00.001Z'),
  typed('2031-03-04+09:00', xsd.date),
  typed('2031-03-04Z', xsd.date),
  '',
  'a',
  lang('a', 'en'),
  lang('a', 'en', 'ltr'),
  'a\0',
  '\uffff',
  '𝄞',
  Uint8Array.of(),
  Uint8Array.of(0),
  Uint8Array.of(0, 0),
  typed('7F', xsd.hexBinary),
  Uint8Array.of(0xff),
  typed('12.50', xsd.integer),
  typed('a', 'urn:t'),
  triple(x, x, 2),
  triple(x, x, 10),
];

/** Spellings that mean the same or nearly so, where an order is most likely to contradict itself. */
const nearTies = fc.oneof(
  fc.constantFrom(...ASCENDING, 0, -0, float(0), typed('+INF', xsd.double), typed('NaN', xsd.float)),
  fc
    .tuple(
      fc.constantFrom('0', '-0', '1', '01', '1.0', '0.1', '9007199254740992', '9007199254740993'),
      fc.constantFrom(xsd.integer, xsd.long, xsd.decimal, xsd.double, xsd.float, xsd.boolean, xsd.hexBinary),
    )
    .map(([lexical, datatype]) => typed(lexical, datatype)),
);

function expectAscending(values: readonly ValueInput[], isSame: (a: number, b: number) => boolean): void {
  for (const [row, a] of values.entries()) {
    const expected = values.map((_, column) => (isSame(row, column) ? 0 : Math.sign(row - column)));
    const found = values.map((b) => compareValues(a, b));
    expect(found, formatValue(a)).toEqual(expected);
  }
}

test('values sort by kind, then by meaning', () => {
  expectAscending(ASCENDING, (a, b) => a === b);
});

test('the order is total, and only a term and itself tie', () => {
  holds(
    fc.property(fc.array(fc.oneof(anyValue, nearTies), { minLength: 20, maxLength: 30 }), (values) => {
      const sorted = values.toSorted(compareValues);
      const terms = sorted.map(formatValue);
      expectAscending(sorted, (a, b) => terms[a] === terms[b]);
    }),
    100,
  );
});

test('equals agrees with the order, the hash and RDF/JS', () => {
  const pair = fc.oneof(
    fc.tuple(nearTies, nearTies),
    fc.tuple(anyValue, anyValue),
    anyValue.map((value) => [value, toTerm(value)]),
  );
  holds(
    fc.property(pair, ([a, b]) => {
      const isSame = toTerm(a).equals(toTerm(b));
      expect(equals(a, b)).toBe(isSame);
      expect(compareValues(a, b) === 0).toBe(isSame);
      expect(Buffer.compare(hashValue(a), hashValue(b)) === 0).toBe(isSame);
    }),
    2000,
  );
});

test('equals is the identity of terms, not of meanings', () => {
  expect(equals(7, typed('007', xsd.integer))).toBe(false);
  expect(equals(int(7), float(7))).toBe(false);
  expect(equals(float(0), float(-0))).toBe(false);
  expect(equals(Number.NaN, Number.NaN)).toBe(true);
  expect(equals(defaultGraph, toTerm(defaultGraph))).toBe(true);
  expect(equals(defaultGraph, x)).toBe(false);
});

test('bytes sort bytewise, and text by code point', () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\0', 'ø', '\ue000', '\uffff', '𝄞', '𝄟') });
  holds(
    fc.property(fc.uint8Array(), fc.uint8Array(), (a, b) => compareValues(a, b) === Buffer.compare(a, b)),
  );
  holds(fc.property(text, text, (a, b) => compareValues(a, b) === Buffer.from(a).compare(Buffer.from(b))));
});
