import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open, type Quad } from '../../src/index.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import { iri, lang } from '../../src/value/construct.ts';
import { quad } from '../../src/value/convert.ts';
import { holds } from '../support.ts';
import { cut, failure, lineOf, read, readChunks } from './documents.ts';
import { anyTrig, BASE, readByN3, sameQuads } from './turtle-model.ts';

const format = 'turtle';

test('prefixes, bases and abbreviations are read, and lexical forms kept', async () => {
  const text = 'BASE <b/> @prefix : <c#> . :s :p 01, "x"@EN--rtl . @base <../d/> . <> :p "7"^^<t> .';
  expect((await read(text, { format, base: 'http://h/a/' })).map(lineOf)).toEqual([
    '<http://h/a/b/c#s> <http://h/a/b/c#p> "01"^^<http://www.w3.org/2001/XMLSchema#integer> .\n',
    lineOf(quad(iri('http://h/a/b/c#s'), iri('http://h/a/b/c#p'), lang('x', 'en', 'rtl'))),
    '<http://h/a/d/> <http://h/a/b/c#p> "7"^^<http://h/a/d/t> .\n',
  ]);
});

test('a relative IRI resolves as it does in N-Triples', async () => {
  const text = '<x> </y> <#z> .';
  for (const base of ['urn:a:b', 'http://h', 'http://h/a/b?q']) {
    expect(await read(text, { format, base })).toEqual(await read(text, { format: 'ntriples', base }));
  }
});

test.each(['', '\ufeff', '# nothing'])('the document %j ends, with no quads', async (text) => {
  expect(await readChunks(text, { format })).toEqual([]);
});

test.each([true, false])(
  'anonymous nodes meet no others, with keepBlankLabels %s',
  async (keepBlankLabels) => {
    const text = '[] <urn:p> _:n3-0, _:n3-1, _:0, _:1, [] .';
    const load = () => read(text, { format, keepBlankLabels });
    const quads = [...(await load()), ...(await load())];
    const labels = new Set(quads.flatMap(({ subject, object }) => [subject.value, object.value]));
    expect(labels.size).toBe(keepBlankLabels ? 8 : 12);
  },
);

test.each(['trig', 'nquads'] as const)(
  'in %s, the graph option takes only the default graph',
  async (name) => {
    const named =
      name === 'trig' ? '<urn:g> { <urn:s> <urn:p> <urn:o> }' : '<urn:s> <urn:p> <urn:o> <urn:g> .';
    const quads = await read(`<urn:s> <urn:p> <urn:o> .\n${named}`, { format: name, graph: iri('urn:to') });
    expect(quads.map(({ graph }) => graph)).toEqual([iri('urn:to'), iri('urn:g')]);
  },
);

test('a long document comes in bounded chunks', async () => {
  const chunks = await readChunks(`<urn:s> <urn:p> ${'1,'.repeat(70_000)}2 .`, { format });
  expect(chunks.map(({ quads }) => quads.length / 4)).toEqual([16_384, 16_384, 16_384, 16_384, 4465]);
});

test.each([
  ['</en/speed>\n<urn:p> 1 .', '</en/speed> is a relative IRI'],
  ['<> <urn:p> 1 .', 'Give a base'],
  ['<urn:s> <urn:p> <urn:red barn> .', 'holds a space'],
  ['<urn:s> <urn:p> "a"@abcdefghi .', 'anguage tag'],
  ['ex:s <urn:p> 1 .', 'The prefix ex: is not declared'],
  ['<urn:g> { <urn:s> <urn:p> 1 }', 'give the format trig'],
  ['<urn:s> <urn:p> <urn:o> <urn:g> .', 'give the format nquads'],
  ['<urn:s> <urn:p> 1 <urn:q> 2 ;', 'A dot or a semicolon may be missing'],
  ['@prefix ex: <urn:>\nex:s ex:p 1 .', 'must end in a dot'],
  ['PREFIX ex: <urn:> .', 'PREFIX and BASE take no dot'],
  ['PREFIX ex: <urn:> ex:s ex:p ex:a/b .', 'write \\/, or the whole IRI'],
  ['PREFIX ex: <urn:> ex:s ex:p ex:a%zz .', 'a prefixed name may not'],
  ['PREFIX ex: <urn:a b> ex:s ex:p 1 .', 'stands for <urn:a b>, which holds a space'],
  ['<urn:s> <urn:p>\u00a0"a" .', 'U+00A0'],
  ['<urn:s> <urn:p> “a” .', 'straight quotes'],
  ['<urn:s> <urn:p> "a\nb" .', 'For several lines'],
  ['<<<<<<< HEAD', 'merge conflict'],
  ['<urn:s> <urn:p> ?variable .', 'Notation3'],
  ['<urn:s> <urn:p>', 'end of the file'],
  ['<urn:s> <urn:p> """open', 'has no closing """'],
])('the error in %j names the file, line and cause', async (text, cause) => {
  const error = await failure(read(`<urn:s> <urn:p> """a\r\nb""" .\r${text}`, { format, name: 'a.ttl' }));
  expect(error).toMatchObject({ code: 'SYNTAX', line: 3 });
  expect(error.message).toMatch(/^a\.ttl:3: /);
  expect(error.message).toContain(cause);
});

test('any document gives the quads that n3 reads, however its bytes are cut', async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(anyTrig, sizes, async (text, sizes) => {
    const quads = await read(cut(Buffer.from(text), sizes), { format: 'trig', base: BASE });
    expect(sameQuads(quads, readByN3(text))).toBe(true);
  });
  await holds(property, 400);
});

test('what is open when a chunk fills goes on in the next', async () => {
  const items = Array.from({ length: 9000 }, (_, at) => `[ :n ${at} {| :at ${at} |} ]`);
  const text = `PREFIX : <urn:x:> :g { :s :p [ :list ( ${items.join('\n')} ) ; :after 1 ] ~ :r {| :q 2 |} , 3 }`;
  const chunks = await readChunks(text, { format: 'trig' });
  expect(chunks.length).toBeGreaterThan(2);
  const withoutLabels = (quads: Quad[]) => quads.map((each) => lineOf(each).replace(/_:\S+/g, '_')).sort();
  expect(withoutLabels(chunks.flatMap(decodeChunk))).toEqual(withoutLabels(readByN3(text)));
  const store = await open();
  await store.load(text, { format: 'trig' });
  const cells = 'GRAPH :g { :s :p [ :after 1 ; :list/rdf:rest*/rdf:first ?item ] . ?item :n ?n }';
  const prefixes = { '': 'urn:x:', rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#' };
  expect(await store.select(`SELECT ?n { ${cells} }`, { prefixes }).toArray()).toHaveLength(9000);
});

test('a list with a triple term stays in its graph', async () => {
  const quads = await read('<urn:g> { <urn:s> <urn:p> ( 1 <<( <urn:a> <urn:b> 2 )>> ) }', { format: 'trig' });
  expect(quads.map(({ graph }) => graph)).toEqual(Array(5).fill(iri('urn:g')));
});

test('a name means what its prefix and the base meant where it stands', async () => {
  const part = (at: number) =>
    `@prefix t: <urn:${at}:> . @base <http://h/${at}/> . t:s <p> "x"^^t:t, "y"^^<t> .`;
  expect((await read(part(1) + part(2), { format })).map(lineOf)).toEqual(
    [1, 2].flatMap((at) => [
      `<urn:${at}:s> <http://h/${at}/p> "x"^^<urn:${at}:t> .\n`,
      `<urn:${at}:s> <http://h/${at}/p> "y"^^<http://h/${at}/t> .\n`,
    ]),
  );
});

test.each(['turtle', 'trig', 'nquads'] as const)(
  '%s takes the tags and labels of the others',
  async (name) => {
    const text = '_:a..b <urn:p> "Hill"@zh-classical .\n';
    expect((await read(text, { format: name })).map(lineOf)).toEqual([text]);
  },
);
