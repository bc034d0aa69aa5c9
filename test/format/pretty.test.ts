import fc from 'fast-check';
import { Store as Oxigraph } from 'oxigraph';
import { expect, test } from 'vitest';
import { RDF_FIRST, RDF_NIL, RDF_REST } from '../../src/format/jsonld/vocabulary.ts';
import { type WriteOptions, writeDocument } from '../../src/format/write.ts';
import { blank, type DumpOptions, iri, open, type Quad, quad } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { codeOf, collect, ex, failureOf, holds, numbered, textOf } from '../support.ts';
import { chunkOf, read, write } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';
import { readOutside } from './knots.ts';

const PRETTY_FORMATS = ['turtle', 'jsonld'] as const;

async function dumped(text: string, options: DumpOptions): Promise<string> {
  const store = await open();
  await store.load(text, { format: 'trig' });
  return textOf(store.dump(options)).finally(() => store.close());
}

const SOUP = `
  @prefix ex: <https://example.org/> . @prefix unused: <https://example.org/unused#> .
  ex:soup ex:steps ( "chop" ( 1 2 ) () ) ; ex:author [ ex:name "Ada" ], _:cook ; a ex:Recipe ;
    ex:note "Say \\"stir\\",\\nthen \\"taste\\"" ; ex:serves 10, 4, 04, 1.50 ;
    ex:part [ ex:name "salt"@en ; ex:grams 2 ] ; <http://www.w3.org/2000/01/rdf-schema#label> "Soup" .
  _:cook ex:name "Bo" .
  ex:item10 ex:by _:cook . ex:item9 ex:by [] . [] ex:about ex:soup .
  ex:g { ex:a ex:b "c"@ar--rtl }`;

test('pretty TriG nests, orders, and declares the prefixes that it uses', async () => {
  expect(await dumped(SOUP, { format: 'trig', pretty: true })).toMatchInlineSnapshot(`
    "@prefix ex: <https://example.org/> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

    ex:item9 ex:by [] .

    ex:item10 ex:by _:b1 .

    ex:soup a ex:Recipe ;
        rdfs:label "Soup" ;
        ex:author [ ex:name "Ada" ], _:b1 ;
        ex:note """Say "stir",
    then "taste\\"""" ;
        ex:part [
            ex:grams 2 ;
            ex:name "salt"@en
        ] ;
        ex:serves 1.50, "04"^^xsd:integer, 4, 10 ;
        ex:steps ( "chop" ( 1 2 ) () ) .

    [] ex:about ex:soup .

    _:b1 ex:name "Bo" .

    ex:g {
        ex:a ex:b "c"@ar--rtl .
    }
    "
  `);
});

test('pretty JSON-LD does the same', async () => {
  expect(await dumped(SOUP, { format: 'jsonld', pretty: true })).toMatchInlineSnapshot(`
    "{
      "@context": {
        "ex": "https://example.org/",
        "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
        "xsd": "http://www.w3.org/2001/XMLSchema#"
      },
      "@graph": [
        {
          "@id": "ex:item9",
          "ex:by": {}
        },
        {
          "@id": "ex:item10",
          "ex:by": { "@id": "_:b1" }
        },
        {
          "@id": "ex:soup",
          "@type": "ex:Recipe",
          "rdfs:label": "Soup",
          "ex:author": [
            {
              "ex:name": "Ada"
            },
            { "@id": "_:b1" }
          ],
          "ex:note": "Say \\"stir\\",\\nthen \\"taste\\"",
          "ex:part": {
            "ex:grams": 2,
            "ex:name": { "@value": "salt", "@language": "en" }
          },
          "ex:serves": [
            { "@value": "1.50", "@type": "xsd:decimal" },
            { "@value": "04", "@type": "xsd:integer" },
            4,
            10
          ],
          "ex:steps": { "@list": ["chop", { "@list": [1, 2] }, { "@list": [] }] }
        },
        {
          "ex:about": { "@id": "ex:soup" }
        },
        {
          "@id": "_:b1",
          "ex:name": "Bo"
        },
        {
          "@id": "ex:g",
          "@graph": [
            {
              "@id": "ex:a",
              "ex:b": { "@value": "c", "@language": "ar", "@direction": "rtl" }
            }
          ]
        }
      ]
    }
    "
  `);
});

test.each(['trig', 'jsonld'] as const)(
  'pretty %s does not depend on the order or labels of the quads',
  async (format) => {
    const quads = await trig(`
    :s :p [ :q 2 ; :r ( [ :q 1 ] ) ], [ :q 2 ; :r ( [ :q 0 ] ) ], [ :q 1 ], ( 2 ), ( 1 2 ), ( 1 ), _:x, _:y .
    :t :p _:x, _:y, _:z . :u :p _:z . _:x :q 1 . _:y :q 2 . _:z :q 3 . [] :q 2 . [] :q 1 .`);
    const expected = await write(quads, { format, pretty: true });
    await holds(
      fc.asyncProperty(fc.shuffledSubarray(quads, { minLength: quads.length }), async (shuffled) => {
        const labels = shuffled.flatMap(({ subject, object }) => [subject.value, object.value]);
        const relabelled = <Term extends Quad['object']>(term: Term) =>
          term.kind === 'blank' ? blank(`n${labels.indexOf(term.value)}`) : term;
        const others = shuffled.map((one) =>
          quad(relabelled(one.subject), one.predicate, relabelled(one.object)),
        );
        expect(await write([...others, others[0]], { format, pretty: true })).toBe(expected);
      }),
      30,
    );
  },
);

const node = (at: number) => blank(`n${at}`);

const DEEP: Record<string, (at: number, isLast: boolean) => Quad[]> = {
  nodes: (at) => [quad(node(at), ex('p'), node(at + 1)), quad(node(at), ex('p'), at)],
  'lists in lists': (at) => [quad(node(at), RDF_FIRST, node(at + 1)), quad(node(at), RDF_REST, RDF_NIL)],
  'a long list': (at, isLast) => [
    quad(node(at), RDF_FIRST, at),
    quad(node(at), RDF_REST, isLast ? RDF_NIL : node(at + 1)),
  ],
  'a long cycle': (at, isLast) => [quad(node(at + 1), ex('p'), node(isLast ? 1 : at + 2))],
};

test.each(PRETTY_FORMATS.flatMap((format) => Object.keys(DEEP).map((shape) => [format, shape] as const)))(
  'pretty %s holds 10,000 links of %s',
  async (format, shape) => {
    const links = Array.from({ length: 10_000 }, (_, at) => DEEP[shape](at, at === 9_999)).flat();
    const quads = [quad(ex('s'), ex('p'), node(0)), ...links];
    const text = await write(quads, { format, pretty: true });
    const back = await read(text, { format });
    const blanksOf = (all: Quad[]) =>
      new Set(
        all
          .flatMap((one) => [one.subject, one.object])
          .filter(({ kind }) => kind === 'blank')
          .map(({ value }) => value),
      ).size;
    expect([back.length, blanksOf(back)]).toEqual([quads.length, blanksOf(quads)]);
    expect(text.includes('_:')).toBe(shape !== 'a long list');
  },
);

test.each([false, true])(
  'no output declares a prefix that a strict reader refuses, with pretty %s',
  async (pretty) => {
    const bad = ['other##', 'a%', 'a[b]/', '\u00a0/', '\ue000/'].map((end) => `https://example.org/${end}`);
    const prefixes = {
      t: 'http://t.example/',
      port: 'http://t.example:x/',
      true: 'urn:',
      ...Object.fromEntries(bad.map((namespace, at) => [`bad${at}`, namespace])),
    };
    const quads = [quad(ex('s'), ex('p'), ex('o'))];
    for (const format of PRETTY_FORMATS) {
      const text = await write(quads, { format, prefixes, pretty });
      expect(text).not.toMatch(/bad|port|true/);
      expect(await readOutside(text, format)).toEqual(quads);
      new Oxigraph().load(text, { format: format === 'turtle' ? 'text/turtle' : 'application/ld+json' });
    }
  },
);

test('a common prefix is offered only where its name and namespace are free', async () => {
  const quads = await trig(':s rdf:value "1"^^xsd:byte ; <http://www.w3.org/2002/07/owl#sameAs> :o .');
  const prefixes = { rdf: 'urn:', x: 'http://www.w3.org/2001/XMLSchema#' };
  const text = await write(quads, { format: 'turtle', prefixes, pretty: true });
  expect(text.match(/(?<=@prefix )\w+/g)).toEqual(['owl', 'rdf', 'x']);
  expect(await read(text, { format: 'turtle' })).toEqual(quads);
});

test('pretty is ignored by a format without that style, and auto streams what is large', async () => {
  const few = await trig(':s :p [ :q 1 ] .');
  expect(await write(few, { format: 'nquads', pretty: true })).toBe(await write(few, { format: 'nquads' }));
  expect(await write(few, { format: 'turtle', pretty: 'auto' })).toContain('[ <urn:q> 1 ]');
  const chunk = chunkOf([...few, ...numbered(10_000)]);
  let pulled = 0;
  function* endless() {
    for (; ; pulled++) yield chunk;
  }
  for (const options of [{ pretty: 'auto' }, { pretty: 'auto', context: {} }, { context: {} }] as const) {
    pulled = 0;
    for await (const piece of writeDocument(endless(), { format: 'jsonld', ...options })) {
      expect(piece.length).toBeGreaterThan(0);
      break;
    }
    expect(pulled).toBe(9);
  }
});

test('pretty output refuses too many quads, and stops when it is told to', async () => {
  const { values } = chunkOf(numbered(1));
  const chunks = [{ values, quads: new Uint32Array(4 * 10_000_001) }];
  const error = await failureOf(collect(writeDocument(chunks, { format: 'trig', pretty: true })));
  expect(error).toMatchObject({ code: 'LIMIT', message: expect.stringContaining('Leave out --pretty') });
  const pacer = new Pacer({ timeoutMs: 0 });
  expect(await codeOf(write(numbered(5), { format: 'trig', pretty: true, pacer }))).toBe('TIMEOUT');
});

test.each<[object, string]>([
  [{ format: 'turtle', canonical: true }, 'Canonical output is N-Quads or N-Triples'],
  [{ canonical: true, pretty: true }, 'both canonical and pretty'],
  [{ format: 'turtle', context: {} }, 'A context is for JSON-LD'],
  [{ format: 'turtle', pretty: 'yes' }, 'pretty must be'],
  [{ canonical: 1 }, 'canonical must be'],
  [{ format: 'jsonld', context: 7 }, 'must be an object'],
  [{ format: 'jsonld', context: '{"a": ' }, 'not valid JSON'],
  [{ format: 'jsonld', context: { a: { '@id': 7 } } }, 'context is not valid'],
  [{ format: 'jsonld', context: 'https://example.org/context' }, 'example.org/context'],
])('a dump refuses %j', async (options, message) => {
  const error = await failureOf(dumped('', options));
  expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringContaining(message) });
});

const CONTEXT = {
  '@vocab': 'urn:',
  '@language': 'en',
  id: '@id',
  type: '@type',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  knows: { '@type': '@id' },
  born: { '@type': 'xsd:date' },
  steps: { '@container': '@list' },
  tags: { '@id': 'urn:tag', '@container': '@set', '@language': null },
  label: { '@container': '@language' },
};

const ADA = `:ada a :Person ; :knows :bo ; :born "1815-12-10"^^xsd:date ; :steps ( "a"@en 2 ) ; :tag "x" ;
  :label "Ada"@en, "Adda"@de ; :name "Ada"@en, "plain" ; :age 36, "036"^^xsd:integer`;

const compacted = async (quads: Quad[], options: Partial<WriteOptions>) =>
  JSON.parse(await write(quads, { format: 'jsonld', ...options }));

test.each([
  ['an object', CONTEXT, CONTEXT],
  ['a document', { '@context': CONTEXT }, CONTEXT],
  ['JSON text', JSON.stringify({ '@context': CONTEXT }), CONTEXT],
  ['an array', [{}, CONTEXT], [{}, CONTEXT]],
  ['a URL', 'https://example.org/c', 'https://example.org/c'],
])('JSON-LD is compacted with a context that is %s', async (_, context, written) => {
  const documentLoader = () => ({ '@context': CONTEXT });
  for (const pretty of [false, true]) {
    expect(await compacted(await trig(`${ADA} .`), { context, documentLoader, pretty })).toEqual({
      '@context': written,
      id: 'urn:ada',
      type: 'Person',
      age: [{ '@value': '036', type: 'xsd:integer' }, 36],
      born: '1815-12-10',
      knows: 'urn:bo',
      label: { de: 'Adda', en: 'Ada' },
      name: [{ '@value': 'plain' }, 'Ada'],
      steps: ['a', 2],
      tags: ['x'],
    });
  }
});

test('only pretty output nests nodes under a context', async () => {
  const quads = await trig(':ada :knows _:bo . _:bo :age 1 .');
  expect((await compacted(quads, { context: CONTEXT, pretty: true })).knows).toEqual({ age: 1 });
  expect((await compacted(quads, { context: CONTEXT }))['@graph']).toEqual([
    { id: 'urn:ada', knows: '_:bo' },
    { id: '_:bo', age: 1 },
  ]);
});

test('a credential comes back in the terms of its scoped contexts', async () => {
  const credential = {
    '@context': ['https://www.w3.org/ns/credentials/v2', { '@vocab': 'https://example.org/' }],
    id: 'urn:credential',
    type: 'VerifiableCredential',
    issuer: 'did:example:1',
    validFrom: '2031-03-04T05:06:07Z',
    credentialSubject: { degree: { type: 'Bachelor', name: 'Arts' } },
  };
  const quads = await read(JSON.stringify(credential), { format: 'jsonld' });
  expect(await compacted(quads, { context: credential['@context'], pretty: true })).toEqual(credential);
});

test('large data under a context is written a batch at a time', async () => {
  const quads = await trig(`${ADA} . :g { _:x :steps ( _:x ) }`);
  const padding = chunkOf(Array.from({ length: 100_001 }, () => quads[0]));
  const chunks = [chunkOf(quads.slice(0, 5)), padding, chunkOf(quads.slice(5))];
  const text = await textOf(writeDocument(chunks, { format: 'jsonld', context: CONTEXT }));
  const back = await read(text, { format: 'jsonld' });
  expectSameDataset(back, quads);
});

test('an IRI that the context would misread is refused, and one that a prefix would is written in full', async () => {
  const quads = [quad(iri('t:s'), ex('p'), 1)];
  const prefixes = { t: 'http://t.example/' };
  const error = await failureOf(compacted(quads, { context: prefixes }));
  expect(error).toMatchObject({ code: 'UNSUPPORTED', message: expect.stringContaining('<t:s>') });
  expect(await compacted(quads, { prefixes, pretty: true })).toEqual({
    '@context': {},
    '@id': 't:s',
    'http://t.example/p': 1,
  });
});

test('a prefix that stands alone for a predicate is declared', async () => {
  const quads = [quad(iri('urn:s'), ex(''), 1)];
  const text = await write(quads, { format: 'jsonld', prefixes: { t: 'http://t.example/' }, pretty: true });
  expect(await read(text, { format: 'jsonld' })).toEqual(quads);
});
