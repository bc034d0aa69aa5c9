import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatOfPath, isDocumentName, resolveFormat } from '../../src/format/formats.ts';
import { quad } from '../../src/index.ts';
import { ex, failureOf, tempFolder, tinyStore } from '../support.ts';

test.each([
  ['nquads', 'nquads'],
  ['N-Triples', 'ntriples'],
  ['Text/Turtle ; charset=utf-8', 'turtle'],
  ['application/trig', 'trig'],
  ['application/ld+json', 'jsonld'],
  ['RDF/XML', 'rdfxml'],
])('%s names the format %s', (spelling, format) => {
  expect(resolveFormat(spelling)).toBe(format);
});

test.each(['', 'xls', 'constructor'])('the format %j is refused with a list of the known ones', (name) => {
  expect(() => resolveFormat(name)).toThrow('one of nquads, ntriples, turtle, trig');
});

test.each([
  ['a/films.nq', 'nquads'],
  ['FILMS.NT.GZ', 'ntriples'],
  ['a.json', 'jsonld'],
  ['a.OWL', 'rdfxml'],
  ['a.gv', 'dot'],
  ['a.nq.ttl', 'turtle'],
  ['a.trig/b', undefined],
  ['a.gz', undefined],
  ['nq', undefined],
])('the format of the path %s is %s', (path, format) => {
  expect(formatOfPath(path)).toBe(format);
});

test('in a folder, only the endings that surely mean RDF count', () => {
  const names = ['a.jsonld', 'a.rdf.gz', 'package.json', 'pom.xml', 'a.dot'];
  expect(names.filter(isDocumentName)).toEqual(['a.jsonld', 'a.rdf.gz']);
});

test('DOT is not read and CSV is not written, and no file is left', async () => {
  const [store, folder] = [await tinyStore(), tempFolder()];
  await store.add(quad(ex('s'), ex('p'), 1, ex('g')));
  expect(await failureOf(store.load('digraph {}', { format: 'dot' }))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('does not read Graphviz DOT'),
  });
  expect(await failureOf(store.dumpFile(join(folder, 'a.csv')))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('does not write CSV'),
  });
  expect(readdirSync(folder)).toEqual([]);
});
