import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { blank, bool, bytes, float, int, iri, lang, time, typed } from '../../src/value/construct.ts';
import { quad, toQuad, toValue, triple, type ValueInput } from '../../src/value/convert.ts';
import { checkEncodedLength } from '../../src/value/encoding.ts';
import { defaultGraph, MAX_TRIPLE_DEPTH, MAX_VALUE_BYTES, type Value } from '../../src/value/value.ts';
import { rdf } from '../../vocab/index.ts';
import { refusalOf } from './support.ts';

const x = iri('urn:x');

test.each<[ValueInput, Value]>([
  ['urn:x', { kind: 'string', value: 'urn:x' }],
  [7, { kind: 'int', value: 7n }],
  [Number.MAX_SAFE_INTEGER, { kind: 'int', value: 2n ** 53n - 1n }],
  [2 ** 53, { kind: 'float', value: 2 ** 53 }],
  [-0, { kind: 'float', value: -0 }],
  [1.5, { kind: 'float', value: 1.5 }],
  [Number.NaN, { kind: 'float', value: Number.NaN }],
  [2n ** 70n, { kind: 'int', value: 2n ** 70n }],
  [false, { kind: 'bool', value: false }],
  [new Date(5), { kind: 'time', value: new Date(5) }],
  [Buffer.from([1, 2, 3]).subarray(1), { kind: 'bytes', value: Uint8Array.of(2, 3) }],
  [new URL('https://t.example/a'), { kind: 'iri', value: 'https://t.example/a' }],
  [runInNewContext('Uint8Array.of(4)'), { kind: 'bytes', value: Uint8Array.of(4) }],
  [runInNewContext('new Date(6)'), { kind: 'time', value: new Date(6) }],
])('the JavaScript value %o has its kind', (input, expected) => {
  expect(toValue(input)).toStrictEqual(expected);
});

test('bytes and dates are copied', () => {
  const [buffer, date] = [Buffer.of(1), new Date(1)];
  const copies = [toValue(buffer), toValue({ kind: 'bytes', value: buffer }), toValue(date)];
  buffer[0] = 2;
  date.setTime(2);
  expect(copies.map(({ value }) => value)).toEqual([Uint8Array.of(1), Uint8Array.of(1), new Date(1)]);
});

test('a quad always has a graph', () => {
  expect(quad(x, x, 1).graph).toBe(defaultGraph);
  expect(toQuad({ subject: x, predicate: x, object: 1 }).graph).toBe(defaultGraph);
});

test('each new blank node is valid and equals no other', () => {
  const labels = Array.from({ length: 100 }, () => toValue(blank()).value);
  expect(new Set(labels).size).toBe(100);
});

test.each(['a:', 'http://t.example/%zz', 'http://[/ø#a#b', 'HTTP://T.example/../a'])(
  'the imperfect IRI %s is kept as written',
  (text) => expect(iri(text).value).toBe(text),
);

test.each<[string, () => unknown, string]>([
  ['a relative IRI', () => iri('/en/speed'), 'relative'],
  ['an IRI that would read back as two', () => iri('http://t.example/a> <http://t.example/b'), '%3E'],
  ['an IRI with a space', () => iri('urn:red barn'), 'a space'],
  ['an IRI with a control character', () => iri('urn:\x1b'), '\\u001B'],
  ['an IRI with a lone surrogate', () => iri('urn:\ud800'), 'surrogate'],
  ['text with a lone surrogate', () => toValue('a\udc00'), 'surrogate'],
  ['a lexical form with a lone surrogate', () => typed('\ud800', x), 'surrogate'],
  ['a relative datatype', () => typed('a', 'int'), 'relative'],
  ['rdf:langString without a tag', () => typed('a', rdf.langString), 'language tag'],
  ['rdf:dirLangString without a tag', () => typed('a', rdf.nil.value.replace('nil', 'dirLangString')), 'tag'],
  ['an unknown direction', () => lang('a', 'en', 'up' as never), 'ltr or rtl'],
  ['an invalid Date', () => time(new Date(Number.NaN)), 'Invalid Date'],
  ['a fraction as an int', () => int(1.5), 'safe integer'],
  ['an unsafe number as an int', () => int(2 ** 53), 'safe integer'],
  ['a string as a float', () => float('1' as never), 'a number'],
  ['a number as a bool', () => bool(1 as never), 'true or false'],
  ['an array as bytes', () => bytes([1] as never), 'an array'],
  ['a string as subject', () => quad('urn:x', x, x), 'iri()'],
  ['a triple term as subject', () => quad(triple(x, x, x), x, x), 'A subject'],
  ['a blank node as predicate', () => quad(x, blank(), x), 'A predicate'],
  ['a literal as graph', () => quad(x, x, x, 1), 'A graph name'],
  ['the default graph as object', () => quad(x, x, defaultGraph as never), 'default graph'],
  ['a literal as the subject of a triple term', () => triple(1, x, x), 'A subject'],
  ['a value as a quad', () => toQuad(x as never), 'quad()'],
])('%s is refused, with the reason', (_, call, reason) => {
  expect(refusalOf(call)).toMatchObject({ code: 'INVALID_VALUE', message: expect.stringContaining(reason) });
});

test.each([...'<>"{}|^`\\\0\n'])('an IRI may not hold %j', (character) => {
  expect(refusalOf(() => iri(`urn:a${character}`)).code).toBe('INVALID_VALUE');
});

test.each(['', 'a b', '-a', '.a', 'a.', 'a:b', '_:a', 'a\n'])('%j is not a label', (label) => {
  expect(refusalOf(() => blank(label)).code).toBe('INVALID_VALUE');
});

test.each(['', '1', 'en-', '-en', 'en_GB', 'en--ltr', 'en\n', 'abcdefghi'])('%j is not a tag', (tag) => {
  expect(refusalOf(() => lang('a', tag)).code).toBe('INVALID_VALUE');
});

test.each<[unknown]>([
  [undefined],
  [null],
  [{}],
  [[1]],
  [Symbol('x')],
  [() => 1],
  [new Uint16Array(1)],
  [new ArrayBuffer(1)],
  [{ kind: 'unknown' }],
  [{ kind: 'blank' }],
  [{ kind: 'triple' }],
  [{ kind: 'iri', value: 1 }],
])('%o is not a value', (input) => {
  expect(refusalOf(() => toValue(input as never)).code).toBe('INVALID_VALUE');
});

test('triple terms nest up to the limit, and a cycle is refused', () => {
  let nested: Value = x;
  for (let depth = 0; depth < MAX_TRIPLE_DEPTH; depth++) nested = triple(x, x, nested);
  expect(refusalOf(() => triple(x, x, nested)).code).toBe('LIMIT');

  const cycle = { kind: 'triple' as const, value: { subject: x, predicate: x, object: x as Value } };
  cycle.value.object = cycle;
  expect(refusalOf(() => toValue(cycle)).code).toBe('LIMIT');
});

test('a payload may be as long as the limit, and no longer', () => {
  checkEncodedLength(1 + MAX_VALUE_BYTES);
  expect(refusalOf(() => checkEncodedLength(2 + MAX_VALUE_BYTES)).code).toBe('LIMIT');
});
