import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/format/formats.ts';
import type { WriteOptions } from '../../src/format/write.ts';
import { defaultGraph, type Quad, quad } from '../../src/index.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { anyQuad } from '../arbitraries.ts';
import { ex, holds, lineOf, linesOf, textOf, tinyStore } from '../support.ts';
import { cut, read, write } from './documents.ts';
import { anyKnots, expectSameKnots, readOutside } from './knots.ts';

/** Some of them are also the schemes of generated IRIs. */
const anyPrefixes = fc
  .subarray(
    Object.entries({
      '': 'http://t.example/a',
      t: 'http://t.example/',
      ex: 'http://other.example/',
      x: 'urn:x:',
      urn: 'ex:',
      http: 'http:',
      xsd: 'http://www.w3.org/2001/XMLSchema#',
    }),
  )
  .map((entries) => Object.fromEntries(entries));

test.each(['nquads', 'ntriples', 'turtle', 'trig', 'jsonld', 'patch'] as const)(
  'every dataset that %s can hold comes back the same, however the bytes are cut',
  async (format) => {
    const quads = anyQuad
      .filter(({ object }) => format !== 'jsonld' || object.kind !== 'triple')
      .map((one) => (FORMATS[format].holdsGraphs ? one : { ...one, graph: defaultGraph }));
    const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
    await holds(
      fc.asyncProperty(
        fc.array(quads, { maxLength: 20 }),
        anyPrefixes,
        sizes,
        async (dataset, prefixes, cuts) => {
          const text = await write(dataset, { format, prefixes });
          expect(linesOf(await read(cut(Buffer.from(text), cuts), { format }))).toEqual(linesOf(dataset));
        },
      ),
      150,
    );
  },
);

test.each(['turtle', 'trig', 'jsonld'] as const)(
  'a dump in %s names each subject once in a graph, with the prefixes that were loaded',
  async (format) => {
    const store = await tinyStore();
    await store.load('@prefix t: <http://t.example/> .', { format: 'turtle' });
    const graphs = format === 'turtle' ? [defaultGraph] : [defaultGraph, ex('g'), ex('h')];
    await store.add(
      Array.from({ length: 210 }, (_, at) =>
        quad(ex(`s${at % 7}`), ex(`p${at % 5}`), at, graphs[at % graphs.length]),
      ),
    );
    const text = await textOf(store.dump({ format }));
    expect(text.match(/t:s\d/g)).toHaveLength(7 * graphs.length);
    expect(text.match(/t:p\d/g)).toHaveLength(35 * graphs.length);
    expect(text.match(/t\.example/g)).toHaveLength(1);
  },
);

const RUNS = Number(process.env.QUADRAT_ROUND_TRIPS ?? 150);

async function expectBothToReadBack(quads: readonly Quad[], options: WriteOptions): Promise<void> {
  const text = await write(quads, options);
  expectSameKnots(await read(text, { format: options.format }), quads);
  expectSameKnots(await readOutside(text, options.format), quads);
}

test.each<WriteOptions>([
  { format: 'nquads' },
  { format: 'ntriples' },
  { format: 'nquads', canonical: true },
  { format: 'ntriples', canonical: true },
  { format: 'turtle' },
  { format: 'turtle', pretty: true },
  { format: 'trig' },
  { format: 'trig', pretty: true },
  { format: 'jsonld' },
  { format: 'jsonld', pretty: true },
  { format: 'rdfxml' },
])('Quadrat and an outside parser read back cycles and broken lists from %j', async (options) => {
  // Canonical labels are not defined within triple terms.
  const knots = anyKnots(options.format).map((quads) =>
    quads.filter(({ object }) => !options.canonical || object.kind !== 'triple'),
  );
  await holds(
    fc.asyncProperty(knots, anyPrefixes, (quads, prefixes) =>
      expectBothToReadBack(quads, { ...options, prefixes }),
    ),
    RUNS,
  );
});

test.each(['trig', 'jsonld'] as const)('any terms come back from pretty %s', async (format) => {
  const quads = anyQuad.filter(({ object }) => format !== 'jsonld' || object.kind !== 'triple');
  await holds(
    fc.asyncProperty(fc.uniqueArray(quads, { selector: lineOf }), anyPrefixes, async (dataset, prefixes) => {
      expectSameKnots(
        await read(await write(dataset, { format, prefixes, pretty: true }), { format }),
        dataset,
      );
    }),
    RUNS,
  );
});

const T = 'http://t.example/';

const anyCoercion = fc.constantFrom(
  {},
  { '@type': '@id' },
  { '@type': '@vocab' },
  { '@type': '@json' },
  { '@type': `${XSD}integer` },
  { '@type': `${XSD}double` },
  { '@type': `${XSD}string` },
  { '@language': 'EN' },
  { '@language': null },
  { '@direction': 'rtl' },
);

function anyContext(depth: number): fc.Arbitrary<object> {
  const container = fc.constantFrom('@list', '@set', '@language', ['@language', '@set'], '@index', '@graph');
  const term = fc
    .tuple(
      fc.constantFrom('p', 'p', 'q', 'A', 'B').map((name) => ({ '@id': T + name })),
      anyCoercion,
      fc.record({ '@container': container }, { requiredKeys: [] }),
      depth > 0
        ? fc.option(fc.record({ '@context': anyContext(depth - 1) }), { freq: 2 })
        : fc.constant(null),
    )
    .map((parts) => Object.assign({}, ...parts));
  const keywords = ['@id', '@type', '@value', '@language', '@list', '@graph'];
  const others = fc.constantFrom<unknown>(...keywords, null, T, { '@reverse': `${T}p` });
  const settings = fc.record(
    {
      '@vocab': fc.constantFrom(T, null),
      '@language': fc.constantFrom('en', null),
      '@base': fc.constantFrom(T, `${T}f/g`),
    },
    { requiredKeys: [] },
  );
  const names = fc.constantFrom('p', 'q', 'r', 'a', 'A', 'B', 't', 'id', 'type', 'en');
  return fc
    .tuple(settings, fc.dictionary(names, fc.oneof({ weight: 2, arbitrary: term }, others), { maxKeys: 7 }))
    .map((parts) => Object.assign({}, ...parts));
}

test.each([false, true])('both read back JSON-LD in any context, with pretty %s', async (pretty) => {
  // jsonld.js forgets the default direction in a scoped context.
  const contexts = fc.oneof(
    { weight: 5, arbitrary: anyContext(2) },
    anyContext(0).map((context) => ({ ...context, '@direction': 'rtl' })),
  );
  await holds(
    fc.asyncProperty(anyKnots('jsonld'), contexts, (quads, context) =>
      expectBothToReadBack(quads, { format: 'jsonld', context, pretty }),
    ),
    2 * RUNS,
  );
});
