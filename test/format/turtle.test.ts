import { expect, test } from 'vitest';
import { iri, lang } from '../../src/value/construct.ts';
import { quad } from '../../src/value/convert.ts';
import { failure, lineOf, read, readChunks } from './documents.ts';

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
  ['<urn:s> <urn:p> <urn:red barn> .', 'Unexpected "<urn:red"'],
  ['<urn:s> <urn:p> "a"@abcdefghi .', 'anguage tag'],
  ['ex:s <urn:p> 1 .', 'Undefined prefix "ex:"'],
  ['<urn:g> { <urn:s> <urn:p> 1 }', 'not valid Turtle'],
  ['<urn:s> <urn:p> ?variable .', 'not valid Turtle'],
  ['<urn:s> <urn:p>', 'end of the file'],
  ['<urn:s> <urn:p> """open', 'not valid Turtle'],
])('the error in %j names the file, line and cause', async (text, cause) => {
  const error = await failure(read(`<urn:s> <urn:p> """a\r\nb""" .\r${text}`, { format, name: 'a.ttl' }));
  expect(error).toMatchObject({ code: 'SYNTAX', line: 3 });
  expect(error.message).toMatch(/^a\.ttl:3: /);
  expect(error.message).toContain(cause);
});
