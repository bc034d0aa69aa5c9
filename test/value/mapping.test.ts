import type * as RDF from '@rdfjs/types';
import fc from 'fast-check';
import { DataFactory as n3, Parser } from 'n3';
import { DataFactory } from 'rdf-data-factory';
import { describe, expect, test } from 'vitest';
import { ChunkBuilder, decodeChunk } from '../../src/value/chunk.ts';
import { lang, typed } from '../../src/value/construct.ts';
import { toQuad, toValue } from '../../src/value/convert.ts';
import { decodeValue, encodeValue } from '../../src/value/encoding.ts';
import { hashValue } from '../../src/value/hash.ts';
import { parseValue } from '../../src/value/parse-value.ts';
import { toRdfQuad, toTerm } from '../../src/value/rdfjs.ts';
import { formatValue } from '../../src/value/term-syntax.ts';
import { defaultGraph, type Value } from '../../src/value/value.ts';
import { xsd } from '../../vocab/index.ts';
import { anyQuad, anyValue } from '../arbitraries.ts';
import { holds } from './support.ts';

const factory = new DataFactory();

function readByN3(term: string): RDF.Term {
  const parser = new Parser({ format: 'N-Quads', blankNodePrefix: '' });
  return parser.parse(`<urn:s> <urn:p> ${term} .`)[0].object;
}

function readWithinLargerArray(value: Value): Value {
  const padded = Uint8Array.of(0, 7, ...encodeValue(value), 0, 7);
  return decodeValue(padded, 2, padded.length - 2);
}

test.each<[string, (value: Value) => Value]>([
  ['toValue', toValue],
  ['an RDF/JS term', (value) => toValue(toTerm(value))],
  ['N-Quads syntax', (value) => parseValue(formatValue(value))],
  ['the parser of n3', (value) => toValue(readByN3(formatValue(value)))],
  ['its encoding', readWithinLargerArray],
  ['structuredClone', (value) => toValue(structuredClone(value))],
])('any value comes back unchanged through %s', (_, roundTrip) => {
  holds(fc.property(anyValue, (value) => void expect(roundTrip(value)).toEqual(value)));
});

test('the term of any value equals the one that n3 reads, from either side', () => {
  holds(
    fc.property(anyValue, (value) => {
      const [ours, theirs] = [toTerm(value), readByN3(formatValue(value))];
      return ours.equals(theirs) && theirs.equals(ours);
    }),
  );
});

test('a literal keeps its spelling and datatype, whichever kind it gets', () => {
  const lexical = fc.oneof(
    fc.stringMatching(/^[+-]?0?\d{0,2}(\.\d?0?)?([eE][+-]?\d{1,3})?$/),
    fc.stringMatching(/^[AQgw/ ]{0,8}={0,2}$/),
    fc.stringMatching(/^-?0?\d{4}-[01]\d-[0-3]\dT(00|23|24):00:00(\.[05]{1,4})?(Z|\+00:00)?$/),
    fc.constantFrom('true', 'TRUE', '1', 'INF', '+INF', 'Infinity', 'NaN', '-0', '7\n', ' 7'),
  );
  const datatype = fc.constantFrom(xsd.integer, xsd.double, xsd.boolean, xsd.dateTime, xsd.base64Binary);
  holds(
    fc.property(lexical, datatype, (text, type) => {
      const term = factory.literal(text, factory.namedNode(type.value));
      return toTerm(decodeValue(encodeValue(toValue(term)))).equals(term);
    }),
    5000,
  );
});

test('any quads come back unchanged through RDF/JS and through a chunk', () => {
  holds(
    fc.property(fc.array(anyQuad), (quads) => {
      expect(quads.map(toRdfQuad).map(toQuad)).toEqual(quads);
      const builder = new ChunkBuilder();
      for (const quad of quads) builder.add(quad);
      expect(decodeChunk(builder.take())).toEqual(quads);
      expect(builder.isEmpty).toBe(true);
    }),
    100,
  );
});

test('the default graph has a term', () => {
  expect(toTerm(defaultGraph).equals(n3.defaultGraph())).toBe(true);
});

test('a byte order mark at the start of a value survives its encoding', () => {
  for (const value of [toValue('\ufeffa'), lang('\ufeff\0', 'en'), typed('\ufeff\0', 'urn:t')]) {
    expect(decodeValue(encodeValue(value))).toEqual(value);
  }
});

test('decoded bytes share no memory with their encoding', () => {
  const encoded = Buffer.from(encodeValue(toValue(Uint8Array.of(1, 2))));
  const decoded = decodeValue(encoded);
  encoded.fill(9);
  expect(decoded.value).toEqual(Uint8Array.of(1, 2));
});

describe('RDF/JS terms', () => {
  test('a direction survives, inside a triple term too', () => {
    const text = factory.literal('x', { language: 'ar', direction: 'rtl' });
    const term = factory.quad(factory.namedNode('urn:s'), factory.namedNode('urn:p'), text);
    expect(formatValue(term)).toBe('<<( <urn:s> <urn:p> "x"@ar--rtl )>>');
    expect(toTerm(term).equals(term)).toBe(true);
  });

  test('a direction in upper case is the same direction', () => {
    const term = factory.literal('x', { language: 'AR', direction: 'RTL' as 'rtl' });
    expect(toValue(term)).toEqual(lang('x', 'ar', 'rtl'));
  });

  test.each<[string, unknown]>([
    ['a literal with an empty language', factory.literal('x', '')],
    ['an n3 literal with an empty language', n3.literal('x', '')],
    ['an n3 term that structuredClone has emptied', structuredClone(n3.namedNode('urn:x'))],
    ['a variable', factory.variable('x')],
    ['the default graph', factory.defaultGraph()],
    [
      'a quad in a named graph',
      n3.quad(n3.blankNode(), n3.namedNode('urn:p'), n3.blankNode(), n3.blankNode()),
    ],
  ])('%s is not a value', (_, term) => {
    expect(() => toValue(term as RDF.Term)).toThrow(expect.objectContaining({ code: 'INVALID_VALUE' }));
  });
});

test.each<[Value, Value]>([
  [{ kind: 'typed', value: '7', datatype: xsd.integer.value }, toValue(7)],
  [{ kind: 'typed', value: 'a', datatype: xsd.string.value }, toValue('a')],
  [{ kind: 'typed', value: 'AA==', datatype: xsd.base64Binary.value }, toValue(Uint8Array.of(0))],
  [{ kind: 'lang', value: 'a', language: 'EN-gb' }, lang('a', 'en-gb')],
])('the hand-built %j is normalised, so one term has one hash', (built, normal) => {
  expect(toValue(built)).toEqual(normal);
  expect(hashValue(built)).toEqual(hashValue(normal));
});
