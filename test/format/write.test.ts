import fc from 'fast-check';
import { expect, test } from 'vitest';
import { holdsGraphs } from '../../src/format/formats.ts';
import { writeDocument } from '../../src/format/write.ts';
import { blank, iri } from '../../src/value/construct.ts';
import { quad } from '../../src/value/convert.ts';
import { defaultGraph } from '../../src/value/value.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { anyQuad } from '../arbitraries.ts';
import { chunkOf, collect, cut, failure, lineOf, read, SEED, write } from './documents.ts';

const FORMATS = ['nquads', 'ntriples', 'turtle', 'trig'] as const;
const [s, p] = [iri('http://t.example/s'), iri('http://t.example/p')];
const prefixes = { ex: 'http://t.example/', urn: 'urn:x:', xsd: XSD };

test('N-Quads is written as formatValue writes terms', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(anyQuad), async (quads) => {
      expect(await write(quads, { format: 'nquads' })).toBe(quads.map(lineOf).join(''));
    }),
    { seed: SEED, numRuns: 400 },
  );
});

test.each(FORMATS)('any quads come back unchanged from %s', async (format) => {
  await fc.assert(
    fc.asyncProperty(fc.array(anyQuad), fc.integer({ min: 1, max: 99 }), async (all, size) => {
      const quads = holdsGraphs(format) ? all : all.map((one) => ({ ...one, graph: defaultGraph }));
      const bytes = Buffer.from(await write(quads, { format, prefixes }));
      expect(await read(cut(bytes, [size]), { format })).toEqual(quads);
    }),
    { seed: SEED, numRuns: 200 },
  );
});

test.each(FORMATS)('long %s comes in bounded pieces that may be kept', async (format) => {
  const quads = Array.from({ length: 20_000 }, (_, row) => quad(s, p, `the text of row ${row}`));
  const pieces = await collect(writeDocument([chunkOf(quads)], { format }));
  expect(pieces.length).toBeGreaterThan(2);
  expect((await read(pieces, { format })).map(lineOf).join() === quads.map(lineOf).join()).toBe(true);
});

test.each(FORMATS)('no quads are no bytes of %s', async (format) => {
  expect(await write([], { format })).toBe('');
});

test.each(['ntriples', 'turtle'] as const)('%s refuses a named graph', async (format) => {
  const error = await failure(write([quad(s, p, 1), quad(s, p, 1, iri('urn:g'))], { format }));
  expect(error.code).toBe('UNSUPPORTED');
  expect(error.message).toContain('cannot hold the named graph <urn:g>');
});

test('Turtle uses its prefixes, but not for an IRI that only looks prefixed', async () => {
  const text = await write([quad(s, p, 1), quad(s, p, iri('ex:foo'))], { format: 'turtle', prefixes });
  expect(text).toContain('ex:s ex:p 1, <ex:foo>.');
});

test('labels with two dots in a row come back from Turtle unchanged', async () => {
  const quads = ['a..b', 'a._d..b', 'a....b', 'a..b'].map((label) => quad(s, p, blank(label)));
  const back = await read(await write(quads, { format: 'turtle' }), { format: 'turtle' });
  expect(back).toEqual(quads);
});

test.each([{ 'a b': 'urn:a' }, { 'a:': 'urn:a' }, { _: 'urn:a' }, { a: 'urn:a> <urn:b' }, { a: 'relative' }])(
  'the prefix %j is refused',
  async (bad) => {
    const error = await failure(
      write([], { format: 'trig', prefixes: bad as unknown as Record<string, string> }),
    );
    expect(error.code).toBe('INVALID_ARGUMENT');
  },
);
