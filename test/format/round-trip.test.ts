import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/format/formats.ts';
import { defaultGraph, quad } from '../../src/index.ts';
import { anyQuad } from '../arbitraries.ts';
import { ex, holds, linesOf, textOf, tinyStore } from '../support.ts';
import { cut, read, write } from './documents.ts';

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

test.each(['nquads', 'ntriples', 'turtle', 'trig', 'jsonld'] as const)(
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
