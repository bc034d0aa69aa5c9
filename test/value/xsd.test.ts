import fc from 'fast-check';
import { afterAll, describe, expect, test, vi } from 'vitest';
import {
  epochMilliseconds,
  formatDateTime,
  parseDate,
  parseDateTime,
} from '../../src/value/xsd/date-time.ts';
import { decimalToNumber, exactDecimal, formatDecimal, parseDecimal } from '../../src/value/xsd/decimal.ts';
import { formatDouble, parseDouble } from '../../src/value/xsd/double.ts';
import { holds } from './support.ts';

function instantOf(text: string): number | undefined {
  const parsed = parseDateTime(text);
  return parsed && epochMilliseconds(parsed);
}

describe('dates', () => {
  test('any Date is read back from its lexical form', () => {
    const anyDate = fc.date({ noInvalidDate: true });
    holds(
      fc.property(anyDate, (date) => instantOf(formatDateTime(date)) === date.getTime()),
      5000,
    );
  });

  test('a time in any zone is the instant that Date reads', () => {
    const date = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
    const zone = fc.stringMatching(/^(Z|[+-](0\d|1[0-3]):[0-5]\d|[+-]14:00)$/);
    const text = fc.tuple(date, zone).map(([local, offset]) => local.toISOString().replace('Z', offset));
    holds(
      fc.property(text, (lexical) => instantOf(lexical) === Date.parse(lexical)),
      5000,
    );
  });

  test.each([1900, 2000, 2023, 2024])('the days of %i are those of the calendar', (year) => {
    const twoDigits = (number: number): string => String(number).padStart(2, '0');
    for (let month = 0; month <= 13; month++) {
      for (let day = 0; day <= 32; day++) {
        const text = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
        const exists = new Date(Date.UTC(year, month - 1, day)).toISOString().startsWith(text);
        expect(parseDate(text) !== undefined, text).toBe(exists);
      }
    }
  });

  test.each([
    ['0000-01-01T00:00:00.000Z', '0000-01-01T00:00:00Z'],
    ['-000001-12-31T23:59:59.010Z', '-0001-12-31T23:59:59.01Z'],
    ['+275760-09-13T00:00:00.000Z', '275760-09-13T00:00:00Z'],
  ])('%s is written as %s', (iso, lexical) => {
    expect(formatDateTime(new Date(iso))).toBe(lexical);
  });

  test('24:00:00 is the start of the next day', () => {
    expect(instantOf('2030-12-31T24:00:00Z')).toBe(Date.UTC(2031, 0, 1));
  });

  test.each([
    '2030-01-02',
    '2030-01-02T03:04Z',
    '2030-01-02 03:04:05Z',
    '2030-01-02T24:00:00.1Z',
    '2030-01-02T25:00:00Z',
    '2030-01-02T03:04:60Z',
    '2030-01-02T03:04:05.Z',
    '2030-01-02T03:04:05+14:01',
    '02030-01-02T03:04:05Z',
    '+2030-01-02T03:04:05Z',
  ])('%s is not a dateTime', (text) => expect(parseDateTime(text)).toBeUndefined());
});

describe('numbers', () => {
  test('any double is read back from its lexical form', () => {
    holds(fc.property(fc.double(), (number) => Object.is(parseDouble(formatDouble(number)), number)));
  });

  test('the exact decimal of a double rounds back to it', () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    holds(fc.property(finite, (number) => decimalToNumber(exactDecimal(number)) === number));
  });

  test.each([
    ['+001.500', '1.5'],
    ['-.05', '-0.05'],
    ['-0.0', '0'],
    ['100.', '100'],
    ['123456789012345678901234.000000001', '123456789012345678901234.000000001'],
  ])('the decimal %s is written as %s', (text, canonical) => {
    const decimal = parseDecimal(text);
    expect(decimal && formatDecimal(decimal)).toBe(canonical);
  });
});

describe.each(['with', 'without'])('bytes as text, %s Buffer', (platform) => {
  async function importBinary() {
    vi.resetModules();
    if (platform === 'without') vi.doMock('../../src/platform.ts', () => ({ nodeModule: () => undefined }));
    return import('../../src/value/xsd/binary.ts');
  }
  afterAll(() => void vi.doUnmock('../../src/platform.ts'));

  test('any bytes are written as Node writes them, and read back', async () => {
    const { decodeBase64, decodeHex, encodeBase64, encodeHex } = await importBinary();
    const long = Uint8Array.from({ length: 20_000 }, (_, at) => at * 7).subarray(1);
    const check = (bytes: Uint8Array): void => {
      const [base64, hex] = [Buffer.from(bytes).toString('base64'), Buffer.from(bytes).toString('hex')];
      expect([encodeBase64(bytes), encodeHex(bytes)]).toEqual([base64, hex]);
      expect([decodeBase64(base64), decodeHex(hex.toUpperCase())]).toEqual([bytes, bytes]);
    };
    check(long);
    holds(fc.property(fc.uint8Array(), check));
  });

  test('base64 is read only if it would be written the same way', async () => {
    const { decodeBase64 } = await importBinary();
    const text = fc.stringMatching(/^([ABQ/= -]{4}){0,2}A?$/);
    const isCanonical = (base64: string) => Buffer.from(base64, 'base64').toString('base64') === base64;
    holds(
      fc.property(text, (base64) => (decodeBase64(base64) !== undefined) === isCanonical(base64)),
      3000,
    );
  });
});
