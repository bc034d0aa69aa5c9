import { expect, test } from 'vitest';
import { iri, lang, typed } from '../../src/value/construct.ts';
import { toNative } from '../../src/value/native.ts';
import { xsd } from '../../vocab/index.ts';
import { refusalOf } from './support.ts';

type Datatype = keyof typeof xsd;

test.each<[string, Datatype, unknown]>([
  ['007', 'short', 7],
  ['-0', 'integer', 0],
  ['9007199254740991', 'integer', Number.MAX_SAFE_INTEGER],
  ['9007199254740992', 'integer', 2n ** 53n],
  ['+18446744073709551615', 'unsignedLong', 2n ** 64n - 1n],
  ['-128', 'byte', -128],
  ['1.50', 'decimal', 1.5],
  ['-.5', 'decimal', -0.5],
  ['1.5E0', 'double', 1.5],
  ['-0', 'double', -0],
  ['+INF', 'double', Infinity],
  ['NaN', 'float', Number.NaN],
  ['0.1', 'float', Math.fround(0.1)],
  ['1', 'boolean', true],
  ['false', 'boolean', false],
  ['2030-01-02T05:04:05.123456+02:00', 'dateTime', new Date('2030-01-02T03:04:05.123Z')],
  ['2030-01-02T03:04:05', 'dateTime', new Date('2030-01-02T03:04:05Z')],
  ['2031-03-04+09:00', 'date', new Date('2031-03-03T15:00:00Z')],
  ['/wD+gA==', 'base64Binary', Uint8Array.of(0xff, 0, 0xfe, 0x80)],
  ['/wD+ gA=\r\n=', 'base64Binary', Uint8Array.of(0xff, 0, 0xfe, 0x80)],
  ['', 'base64Binary', Uint8Array.of()],
  ['000102fF', 'hexBinary', Uint8Array.of(0, 1, 2, 0xff)],
  ['P1D', 'duration', 'P1D'],
])('%j of xsd:%s is %o', (lexical, datatype, expected) => {
  expect(toNative(typed(lexical, xsd[datatype]))).toStrictEqual(expected);
});

test.each<[string, Datatype]>([
  ['12.50', 'integer'],
  ['', 'integer'],
  ['0x10', 'integer'],
  ['128', 'byte'],
  ['-1', 'unsignedInt'],
  ['0', 'positiveInteger'],
  ['1e3', 'decimal'],
  ['.', 'decimal'],
  ['Infinity', 'double'],
  ['', 'double'],
  ['maybe', 'boolean'],
  ['2030-02-29', 'date'],
  ['2030-01-02T03:04:05', 'dateTimeStamp'],
  ['300000-01-01T00:00:00Z', 'dateTime'],
  ['@@@', 'base64Binary'],
  ['AB==', 'base64Binary'],
  ['aGk', 'base64Binary'],
  ['aGk=aGk=', 'base64Binary'],
  ['_-_-', 'base64Binary'],
  ['#0F', 'hexBinary'],
  ['0F0', 'hexBinary'],
])('%j of xsd:%s is kept as written, but has no native value', (lexical, datatype) => {
  const value = typed(lexical, xsd[datatype]);
  expect(value).toEqual({ kind: 'typed', value: lexical, datatype: xsd[datatype].value });
  expect(refusalOf(() => toNative(value)).code).toBe('INVALID_VALUE');
});

test('IRIs and language strings give their text', () => {
  expect([iri('urn:x'), lang('chat', 'fr')].map(toNative)).toEqual(['urn:x', 'chat']);
});
