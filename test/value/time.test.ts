import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareValues, toNative, typed } from '../../src/index.ts';
import { FAMILY, magnitudeOf } from '../../src/storage/derived/order-key.ts';
import { isIllFormed } from '../../src/value/datum.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { holds, refusalOf } from './support.ts';

const literal = (type: string, text: string) => typed(text, XSD + type);

/** For each type, forms that it allows and forms that it forbids. */
const FORMS: [type: string, valid: string[], invalid: string[]][] = [
  [
    'time',
    ['00:00:00', '24:00:00', '24:00:00.00Z', '23:59:59.1234567890123456789012-14:00'],
    ['', '10:00', '24:00:01', '24:00:00.1', '25:00:00', '10:00:60', '10:00:00.', '10:00:00ZZ', '1:00:00'],
  ],
  [
    'gYear',
    ['2020', '0000', '-0044', '2020Z', '2020-05:00', '-13800000000'],
    ['', 'Z', '20', '02020', '+2020', '2020-05', '2020-01-01', '2020+15:00', ' 2020', '2020\n'],
  ],
  ['gYearMonth', ['2020-02', '-0001-12+14:00'], ['2020', '2020-13', '2020-00', '2020-05:00', '2020-02-01']],
  ['gMonthDay', ['--02-29', '--12-31-05:00'], ['--02-30', '--04-31', '02-29', '--02', '--02-05:00']],
  ['gMonth', ['--01', '--12Z', '--12-05:00'], ['--13', '--00', '--01--', '-01', '--01-01']],
  ['gDay', ['---01', '---31+01:00'], ['---32', '---00', '--01', '---1']],
  [
    'duration',
    ['P1Y2M3DT4H5M6.7S', '-P0D', 'PT1M', 'P1M', `P${'9'.repeat(40)}Y`],
    ['', 'P', 'PT', 'P1DT', '+P1D', 'P-1D', 'P1W', 'P1.5D', 'P1M1Y', 'P1S', 'PT1.S', 'PT.5S', 'p1d'],
  ],
  ['dayTimeDuration', ['P400D', 'PT90M'], ['P1M', 'P0Y1D']],
  ['yearMonthDuration', ['P14M', '-P1Y'], ['P1D', 'P1YT0S']],
];

describe.each(FORMS)('xsd:%s', (type, valid, invalid) => {
  test('only the forms that XSD forbids are ill-formed', () => {
    expect([...valid, ...invalid].filter((text) => isIllFormed(literal(type, text)))).toEqual(invalid);
  });

  test('any form is kept as written, is text to JavaScript, and stays out of the order index', () => {
    for (const text of [...valid, ...invalid]) {
      const value = literal(type, text);
      expect(value).toEqual({ kind: 'typed', value: text, datatype: XSD + type });
      expect([toNative(value), magnitudeOf(value)]).toEqual([text, undefined]);
    }
  });
});

describe('long years', () => {
  test.each([
    ['dateTime', '100000000-01-01T00:00:00Z'],
    ['dateTime', '-100000000-12-31T24:00:00Z'],
    ['dateTimeStamp', '100000000-01-01T00:00:00+14:00'],
    ['date', '-4000000000-02-29'],
    ['date', `1${'0'.repeat(400)}-01-01`],
  ])('an xsd:%s with more than eight digits is valid, but has no Date and no order key', (type, text) => {
    const value = literal(type, text);
    expect([value.kind, isIllFormed(value), magnitudeOf(value)]).toEqual(['typed', false, undefined]);
    expect(refusalOf(() => toNative(value)).code).toBe('INVALID_VALUE');
  });

  test.each([
    ['dateTime', '99999999-12-31T24:00:00Z', 3_155_633_032_780_800_000],
    ['dateTime', '-99999999-01-01T00:00:00Z', -3_155_757_335_596_800_000],
    ['date', '99999999-12-31', 3_155_633_032_694_400_000],
  ] as const)('the xsd:%s %s has the order key that stores hold', (type, text, amount) => {
    expect(magnitudeOf(literal(type, text))).toEqual({ family: FAMILY[type], amount });
  });

  test('millions of digits are judged like a few', () => {
    const digits = '1'.repeat(17_000_000);
    const values = [
      literal('date', digits),
      literal('gYear', `${digits}x`),
      literal('duration', `P${digits}`),
    ];
    expect(values.map(isIllFormed)).toEqual([true, true, true]);
  });

  test('leap years are known at any length', () => {
    const hasLeapDay = (end: string) => !isIllFormed(literal('date', `-${'7'.repeat(30)}${end}-02-29`));
    expect(['2000', '1900', '2024', '2023'].map(hasLeapDay)).toEqual([true, false, true, false]);
  });

  test('the dates that have a native kind are those of Date', () => {
    const kindOf = (day: string) => literal('dateTime', `${day}T00:00:00Z`).kind;
    const days = ['-271821-04-19', '-271821-04-20', '275760-09-13', '275760-09-14'];
    expect(days.map(kindOf)).toEqual(['typed', 'time', 'time', 'typed']);
  });
});

test('times sort by type, then by meaning', () => {
  const ascending = [
    literal('dateTime', '-13800000000-01-01T00:00:00Z'),
    literal('dateTime', '-4000000000-01-01T00:00:00Z'),
    new Date(0),
    literal('dateTime', '100000000-01-01T00:00:00+01:00'),
    literal('dateTime', '99999999-12-31T23:30:00Z'),
    literal('dateTime', `${'9'.repeat(30)}-01-01T00:00:01Z`),
    literal('dateTimeStamp', `${'9'.repeat(30)}-01-01T00:00:01.5Z`),
    literal('date', '2020-01-01'),
    'text',
    Uint8Array.of(1),
    literal('yearMonthDuration', '-P1Y'),
    literal('dayTimeDuration', 'PT90M'),
    literal('duration', 'PT2H'),
    literal('dayTimeDuration', 'P27D'),
    literal('yearMonthDuration', 'P1M'),
    literal('duration', 'P100D'),
    literal('gDay', '---02'),
    literal('gMonth', '--01'),
    literal('gMonthDay', '--01-01'),
    literal('gYear', '-0500'),
    literal('gYear', '-0044'),
    literal('gYear', '9999'),
    literal('gYear', '10000'),
    literal('gYearMonth', '0001-01'),
    literal('time', '24:00:00'),
    literal('time', '10:00:00+05:00'),
    literal('time', '06:00:00'),
    literal('duration', 'soon'),
  ];
  holds(
    fc.property(fc.shuffledSubarray(ascending, { minLength: ascending.length }), (shuffled) => {
      expect(shuffled.toSorted(compareValues)).toEqual(ascending);
    }),
    50,
  );
});
