import assert from 'node:assert/strict';
import {
  compareValues,
  equals,
  type Native,
  toNative,
  toTerm,
  typed,
  type Value,
} from '../../../src/index.ts';
import { XSD } from '../../../src/value/xsd/datatypes.ts';
import { attempt, isRefusal, type Target, wordsOf } from '../target.ts';
import { MODELS } from './lexical-model.ts';

interface Reading {
  readonly value: Value;
  readonly native: Native | undefined;
}

async function readAs(datatype: string, text: string): Promise<Reading> {
  const value = typed(text, XSD + datatype);
  const term = toTerm(value);
  assert.deepEqual([term.value, 'datatype' in term && term.datatype.value], [text, XSD + datatype]);
  const native = MODELS.get(datatype)?.(text);
  const found = await attempt(() => toNative(value));
  assert.deepEqual({ datatype, native: isRefusal(found) ? undefined : found }, { datatype, native });
  return { value, native };
}

/** The order of two values as far as their nearest JavaScript values tell it, or else 0. */
function nativeOrder({ native: a, value: left }: Reading, { native: b, value: right }: Reading): number {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  const isNumber = (native: unknown): boolean => typeof native === 'number' || typeof native === 'bigint';
  const hasClock = (value: Value): boolean => toTerm(value).value.includes('T');
  const areAlike = a instanceof Date && b instanceof Date && hasClock(left) === hasClock(right);
  return areAlike || (isNumber(a) && isNumber(b)) ? Math.sign(Number(a) - Number(b)) || 0 : 0;
}

/** An input is up to three lexical forms, with bars between. Each is read as every datatype. */
export const lexicalTarget = (): Target => ({
  samples: [
    '0|-0|+007',
    '127|-128|1',
    '9007199254740993|9007199254740992.5|9.007199254740993e15',
    '18446744073709551615|1e+21|.1',
    '0.1|0.10000000000000001|1.E-1',
    'INF|-INF|NaN',
    '5e-324|1.7976931348623157e+308|3.4028235e38',
    'true|false|1',
    '2024-02-29T23:59:59.999Z|2024-03-01T13:59:59.9991+14:00|2024-02-29T24:00:00',
    '-0001-12-31T00:00:00Z|0000-01-01T00:00:00.5-00:30|275760-09-13T00:00:00Z',
    '1900-02-28|2000-02-29+09:00|-271821-04-20Z',
    '/wD+gA==|/wD+ gAE=|ff00FE80',
  ],
  words: wordsOf('0 1 2 9 00 24 29 31 60 - + . e E e-400 T Z : +14:00 = == A Q / f INF NaN 0x _ | ٣'),
  async check(input) {
    const readings: Reading[] = [];
    for (const text of input.toString().split('|', 3))
      for (const datatype of MODELS.keys()) readings.push(await readAs(datatype, text));
    const valid = readings.filter(({ native }) => native !== undefined);
    const sorted = [...new Set([...valid, readings[0]])].sort((a, b) => compareValues(a.value, b.value));
    for (const [at, a] of sorted.entries()) {
      for (const b of sorted.slice(at + 1)) {
        const isSame = toTerm(a.value).equals(toTerm(b.value));
        const found = [
          compareValues(a.value, b.value),
          compareValues(b.value, a.value),
          equals(a.value, b.value),
        ];
        assert.deepEqual(found, isSame ? [0, 0, true] : [-1, 1, false]);
        assert.ok(nativeOrder(a, b) <= 0, 'The order is not that of the values.');
      }
    }
    return valid.length > 1;
  },
});
