// @ts-expect-error The package has no types.
import jsonld from 'jsonld';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/format/formats.ts';
import { readJsonLd } from '../../src/format/jsonld/read.ts';
import { bytes, iri, quad, triple, typed } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import { collect, ex, linesOf, numbered } from '../support.ts';
import { cut, failure, read, write } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const format = 'jsonld';
const base = 'http://h/a/b';

/** JSON about `urn:s`, with single quotes for double ones. Its entries are on line 2. */
const about = (entries: string, context = ''): string =>
  `{'@id': 'urn:s',\r\n${entries},\n'@context': [{'@vocab': 'urn:'}, {${context}}]}`.replaceAll("'", '"');

test.each([
  ["'@type': ['A', '_:t'], 'p': [1, 5.0, 5.3, true, null, [{'q': {}}]], '__proto__': 'x'", ''],
  ["'@graph': {'@id': '../c', 'p': {'@list': ['a', ['b'], [], {'@list': [{'q': 1}]}]}}", ''],
  [
    "'p': ['a', ['b']], 'q': [], 'r': {'@list': [1]}",
    "'p': {'@container': '@list'}, 'q': {'@container': '@list'}, 'r': {'@container': '@list'}",
  ],
  [
    "'p': 'x', 'q': 'y', 'r': '7', 'e:f': {'@id': 'e:g'}",
    "'p': {'@type': '@id'}, 'q': {'@type': '@vocab'}, 'r': {'@type': 'e:t'}, 'e': 'http://e/', '@base': 'c/'",
  ],
  [
    "'p': 'x', 'q': 'y', 'r': {'en': ['a', null], '@none': 'b'}",
    "'@language': 'de', 'q': {'@language': null}, 'r': {'@container': '@language'}",
  ],
  [
    "'p': {'@id': 'o'}, '@reverse': {'q': {'r': 1}, 'p': {'@id': 'u'}}, 'gone': 1",
    "'p': {'@reverse': 'urn:r'}, 'gone': null",
  ],
  [
    "'n': {'p': 1, '@nest': [{'kind': 'T'}]}, '@included': [{'id': 'i', 'p': {'@set': [2]}}]",
    "'n': '@nest', 'kind': '@type', 'id': '@id'",
  ],
  ["'p': {'a': {'q': 1}, 'b': {'@id': 'c'}, '@none': {'q': 2}}", "'p': {'@container': '@id'}"],
  ["'p': {'T': {'q': 1}, 'U': 'o'}", "'p': {'@container': '@type'}, 'T': {'@context': {'q': 'urn:t'}}"],
  [
    "'p': {'a': ['x', {'q': 1}]}, 'r': {'b': {'@id': 'o'}}",
    "'p': {'@container': '@index'}, 'r': {'@container': '@index', '@index': 'i'}",
  ],
  [
    "'p': [{'q': 1}, {'q': 2}], 'r': {'g': {'q': 3}, 'h': {'@graph': {'q': 4}}}",
    "'p': {'@container': '@graph'}, 'r': {'@container': ['@graph', '@id']}",
  ],
  [
    "'p': {'p': 1}, 'q': {'@id': 'o'}, '@type': 'T'",
    "'T': {'@context': {'p': 'urn:t', '@base': 'http://t/'}}",
  ],
  ["'p': {'p': 1}, '@type': 'T'", "'T': {'@context': {'@propagate': true, 'p': 'urn:t'}}"],
  ["'p': {'q': {'q': 1}}, 'r': {'@context': null, 'urn:x': 1}", "'p': {'@context': {'q': 'urn:scoped'}}"],
  ["'p': {'b': [1.50, null], 'a': 'é'}, 'q': {'@value': [1e2], '@type': '@json'}", "'p': {'@type': '@json'}"],
])('%s is read as the jsonld package reads it, even a byte at a time', async (entries, context) => {
  const text = about(entries, context);
  const expected = await jsonld.toRDF(JSON.parse(text.replace('__proto__', 'urn:__proto__')), {
    base,
    format: 'application/n-quads',
  });
  expectSameDataset(await read(cut(Buffer.from(text), [1]), { format, base }), await read(expected));
});

test.each([
  ['9007199254740993', '9007199254740993'],
  ['123456789012345678901234567890', '123456789012345678901234567890'],
  ['0.30000000000000004', '3.0000000000000004E-1'],
  ['0.12345678901234567890123', '"0.12345678901234567890123"^^xsd:double'],
  ['1e400', '1e400'],
  ["{'@value': 1.10, '@type': 'http://www.w3.org/2001/XMLSchema#decimal'}", '1.10'],
  ["{'@value': [9007199254740993], '@type': '@json'}", '"[9007199254740993]"^^rdf:JSON'],
  [
    "{'@context': {'@language': 'ar', '@direction': 'rtl'}, 'q': {'@context': {}, 'r': 'x'}}",
    '[ :q [ :r "x"@ar--rtl ] ]',
  ],
  ["{'@id': '_:a b', 'q': {'@id': '_:a b'}}", '_:a . _:a :q _:a'],
])('the value %s loses nothing', async (value, expected) => {
  expectSameDataset(await read(about(`'p': ${value}`), { format }), await trig(`:s :p ${expected} .`));
});

test.each([
  ["'p': {'@context': null, 'name': 1}", 'The key "name" is not an IRI'],
  ["'p': {'@id': 'o'}", 'Give a base'],
  ["'p': {'@id': 'urn:a b'}", 'holds a space'],
  ["'p': 1, 'p': 2", 'is repeated'],
  ["'p': '\\ud800x'", 'lone surrogate'],
  ["'p': 01", 'found "01"'],
  ["'p': [1,]", 'found "]". Remove the comma'],
  ["'p': 1 // one", 'JSON has no comments'],
  ["'p': {'@id': 'http://h/?q={q}'}", 'is a URL template'],
  ["'p': {'@context': {'@base': 'http://h/'}, '@id': 'CC BY'}", '"CC BY" stands where an IRI is expected'],
  ["'p': {'@context': {'@vocab': '_:'}, 'q': 1}", 'does not define the key "q"'],
  ["'p': {'@context': [null, {'@vocab': '#'}], 'q': 1}", 'Give a base'],
  ["'p': {'@value': 'x', '@index': true}", '@index must be a string'],
  ["'@base': 'http://h/'", 'belongs in a @context'],
  ["'@tpye': 'T'", '"@tpye" is no keyword'],
  ["'_:p': 1", 'must be an IRI'],
  ["'@graph': ['x']", 'only a node object can'],
  ["'@reverse': {'p': 'x'}", 'would be a subject'],
  ["'p': {'@value': 'x', 'q': 1}", 'cannot have the key "q"'],
  ["'p': {'@value': 'x', '@direction': 'rtl'}", 'direction but no language'],
  ["'p': {'@value': 'x', '@language': 'en_US'}", 'not a language tag'],
  ["'p': {'@context': {'a': 'b:x', 'b': 'a:x'}}", 'context is not valid'],
  ["'p': {'@context': [{'@protected': true, 'a': 'urn:a'}, {'a': 'urn:b'}]}", 'protected'],
  [
    "'p': {'@context': 'https://c.example/'}",
    '--context https://c.example/=FILE or the documentLoader option',
  ],
  ["'p': {'@context': {'@import': 'https://c.example/'}}", 'fetches nothing'],
])('the error in %s names the file, line and cause', async (entries, cause) => {
  const error = await failure(read(about(entries), { format, name: 'a.jsonld' }));
  expect(error.code).toBe('SYNTAX');
  expect(error.message).toMatch(/^a\.jsonld:2: /);
  expect(error.message).toContain(cause);
});

test('a file that is cut anywhere says that it may be truncated', async () => {
  const text = about("'p': [true, -1.5, 'a\\u0041']");
  for (let length = 0; length < text.length; length++) {
    expect((await failure(read(text.slice(0, length), { format }))).message).toContain('truncated');
  }
});

test('a context that is loaded as data gets a warning', async () => {
  const warnings: string[] = [];
  expect(await read('{"@context": {}}', { format, warn: (message) => warnings.push(message) })).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining('only a @context')]);
});

test('keys without a value do not make a top-level @graph a named one', async () => {
  const text = '{"urn:q": null, "@type": null, "@graph": {"@id": "urn:s", "urn:p": 1}}';
  expectSameDataset(await read(text, { format }), await trig(':s :p 1 .'));
});

test('nesting is read up to its limit', async () => {
  const nested = (depth: number): string => `${'{"urn:p":'.repeat(depth)}1${'}'.repeat(depth)}`;
  expect(await read(nested(500), { format })).toHaveLength(500);
  expect((await failure(read(nested(501), { format }))).code).toBe('LIMIT');
});

test('a long document is read in parts, or is refused if its shape does not allow that', async () => {
  const context = {
    format: FORMATS.jsonld,
    graph: undefined,
    labelPrefix: '',
    onPrefix() {},
    pacer: new Pacer(),
  };
  const readInParts = async (document: unknown): Promise<string[]> => {
    async function* pieces(): AsyncIterable<Uint8Array> {
      yield* cut(Buffer.from(JSON.stringify(document)), [17]);
    }
    const chunks = await collect(readJsonLd(pieces(), context, { streamFrom: 100, maxHeld: 300 }));
    return linesOf(chunks.flatMap(decodeChunk));
  };
  const nodes = Array.from({ length: 30 }, (_, at) => ({ '@id': ex(`s${at}`).value, [ex('p').value]: [at] }));
  const named = numbered(30).map((one) => ({ ...one, graph: iri('urn:g') }));
  expect(await readInParts(nodes)).toEqual(linesOf(numbered(30)));
  expect(await readInParts({ '@context': {}, '@graph': nodes })).toEqual(linesOf(numbered(30)));
  expect(await readInParts({ '@context': {}, '@id': 'urn:g', '@graph': nodes })).toEqual(linesOf(named));
  await expect(readInParts({ '@context': {}, '@graph': nodes, '@id': 'urn:g' })).rejects.toThrow(
    'no key may follow',
  );
  await expect(readInParts({ '@graph': nodes, '@context': {} })).rejects.toThrow('may be 300 characters');
});

test('what is written means the same to the jsonld package', async () => {
  const quads = await trig(`:s a :T, "odd", _:b; :p 01, 1.50, "x"@en, <ex:a>; a :U .
    :g { :s :p "y"^^<ex:t> . :g :p :o } <ex:g> { <http://t.example/s> :p true }`);
  const text = await write(quads, { format, prefixes: { ex: 'http://t.example/', u: 'urn:' } });
  expectSameDataset(
    await read(await jsonld.toRDF(JSON.parse(text), { format: 'application/n-quads' })),
    quads,
  );
});

test('bytes and rdf:JSON come back exactly, even if the JSON is ill-formed', async () => {
  const json = ['{ "b":1.0, "a":2 }', '{oops'].map((text) =>
    typed(text, 'http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON'),
  );
  const quads = [...json, bytes(Uint8Array.of(255, 0))].map((object) => quad(ex('s'), ex('p'), object));
  expect(await read(await write(quads, { format }), { format })).toEqual(quads);
});

test('a triple term is refused', async () => {
  const quads = [quad(ex('s'), ex('p'), triple(ex('s'), ex('p'), 1))];
  expect((await failure(write(quads, { format }))).code).toBe('UNSUPPORTED');
});
