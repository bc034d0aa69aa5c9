import { expect, test } from 'vitest';
import { formatValue, iri, type LoadOptions, open, toValue, typed } from '../../src/index.ts';
import { rdf, xsd } from '../../vocab/index.ts';
import { contentOf, failureOf } from '../support.ts';

async function storeOf(text: string, options: LoadOptions = {}) {
  const store = await open();
  await store.load(text, { dialect: 'cayley', keepBlankLabels: true, ...options });
  return store;
}

test.each([
  ['<mia>', iri('urn:cayley:mia')],
  ['</en/tea>', iri('urn:cayley:/en/tea')],
  ['<rdf:type>', rdf.type],
  ['<schema:Person>', iri('http://schema.org/Person')],
  ['<ex:thing>', iri('ex:thing')],
  ['<http://t.example/a b{c}>', iri('http://t.example/a%20b%7Bc%7D')],
  ['<a%20b c>', iri('urn:cayley:a%2520b%20c')],
  ['<a>b>', iri('urn:cayley:a%3Eb')],
  ['"7"^^<xsd:integer>', 7],
  ['"7"^^<schema:Integer>', 7],
  ['"True"^^<xsd:boolean>', true],
  ['"False"^^<http://schema.org/Boolean>', false],
  ['"1.5E+02"^^<xsd:double>', typed('150', xsd.double.value)],
  ['"1.50"^^<xsd:double>', typed('1.50', xsd.double.value)],
  ['"+Inf"^^<xsd:double>', Infinity],
  ['"-Inf"^^<schema:Float>', -Infinity],
  ['"NaN"^^<xsd:double>', Number.NaN],
  ['"2020-01-02T03:04:05Z"^^<xsd:dateTime>', new Date('2020-01-02T03:04:05Z')],
  ['"a \\"b\\" \x01 . # c"', 'a "b" \x01 . # c'],
  ['"thé"@fr', { kind: 'lang', value: 'thé', language: 'fr' } as const],
  ['tea', 'tea'],
  ['42', '42'],
  ['a.b\\tc', 'a.b\tc'],
])('the object %s is read', async (written, expected) => {
  for (const end of [' .', '.', '\t<diary> . # note']) {
    const [{ object }] = await (await storeOf(`<s> <p> ${written}${end}`)).match().toArray();
    expect(formatValue(object)).toBe(formatValue(toValue(expected)));
  }
});

test('a base resolves relative IRIs', async () => {
  const store = await storeOf('<mia> <likes> </en/tea> .', { base: 'http://t.example/' });
  expect(await contentOf(store)).toEqual([
    '<http://t.example/mia> <http://t.example/likes> <http://t.example/en/tea> .\n',
  ]);
});

test('a literal subject becomes an IRI, also where an earlier line has it as its object', async () => {
  const store = await storeOf(
    'mia likes "green tea" diary .\n"green tea" is hot .\n"7"^^<xsd:integer> _:p _:a/b .',
  );
  const node = (text: string) => iri(`urn:cayley-string:${text}`);
  expect(await store.from(node('mia')).out(node('likes')).out(node('is')).toArray()).toEqual([
    toValue('hot'),
  ]);
  expect(await store.count({ graph: node('diary'), object: node('green%20tea') })).toBe(1);
  expect(await store.count({ predicate: iri('urn:cayley-term:_%3Ap') })).toBe(1);
  expect(await store.count()).toBe(3);
});

test('a line with the empty IRI is left out, and counted', async () => {
  const result = await (await open()).load('<a> <p> <> .\n<a> <p> <b> <> .\n', { dialect: 'cayley' });
  expect(result).toMatchObject({ added: 1, skipped: 1 });
});

test.each(['a b .', 'a b c', 'a b c d e .', 'a b "c .', 'a b c"d .', 'a b "c"^^x .', 'a b "\\q" .'])(
  '%s is an error on its line, or a skipped line',
  async (line) => {
    const text = `a b c .\n${line}\n`;
    expect(await failureOf(storeOf(text))).toMatchObject({ code: 'SYNTAX', line: 2 });
    expect(await (await storeOf(text, { lenient: true })).count()).toBe(1);
  },
);
