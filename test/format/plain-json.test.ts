import { expect, test } from 'vitest';
import { type JsonLdContext, open } from '../../src/index.ts';
import { cut, failure, read } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const format = 'jsonld';
const ADA = '{"name":"Ada","age":36}';
const vocabulary = { '@vocab': 'urn:' };

test.each<JsonLdContext>([
  vocabulary,
  { '@context': vocabulary },
  [{ name: 'urn:name' }, { age: 'urn:age' }],
  `\ufeff\n${JSON.stringify({ '@context': [vocabulary] })}`,
  'https://c.example/',
  new URL('https://c.example/'),
])('plain JSON loads with the context %j', async (context) => {
  const quads = await read(ADA, { format, context, documentLoader: () => ({ '@context': vocabulary }) });
  expectSameDataset(quads, await trig('[ :name "Ada"; :age 36 ] .'));
});

test("the option applies before the document's own context", async () => {
  const quads = await read('{"@context": {"age": "urn:years"}, "name": "Ada", "age": 36}', {
    format,
    context: vocabulary,
  });
  expectSameDataset(quads, await trig('[ :name "Ada"; :years 36 ] .'));
});

test('a context that the caller changes between two loads is read anew', async () => {
  const context = { '@vocab': 'urn:', name: 'urn:first' };
  for (const options of [
    { context },
    { context: 'urn:c', documentLoader: () => ({ '@context': context }) },
  ]) {
    for (const name of ['first', 'second']) {
      context.name = `urn:${name}`;
      expectSameDataset(await read(ADA, { format, ...options }), await trig(`[ :${name} "Ada"; :age 36 ] .`));
    }
  }
});

const cyclic: Record<string, unknown> = {};
cyclic.self = cyclic;

test.each([
  [7, 'must be an object'],
  [null, 'must be an object'],
  [new Map(), 'must be an object'],
  ['context.json', 'must be an object'],
  ['{"name":\n}', 'Line 2'],
  [{ name: 7 }, 'context is not valid'],
  [cyclic, 'must be JSON'],
  ['https://c.example/', 'is remote'],
])('the bad context number %# is a bad argument, even in a lenient load', async (context, cause) => {
  const error = await failure(read(ADA, { format, lenient: true, context: context as JsonLdContext }));
  expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringContaining(cause) });
});

const PLAIN = /is plain JSON,? with no @context.*--context FILE or the context option/;

test.each([
  [ADA, PLAIN],
  [`[${ADA}]`, PLAIN],
  [`${ADA}\n${ADA}`, PLAIN],
  [`{"@graph": [${ADA}]}`, PLAIN],
  [`{"https://a.example/": ${ADA}}`, PLAIN],
  ['{"@type": "Person", "name": "Ada", "og:title": "A"}', PLAIN],
  ['{"data": {"@context": {}, "urn:p": 1}}', PLAIN],
  ['{"name": null}', PLAIN],
  ['[[1, 2]]', PLAIN],
  ['null', PLAIN],
  ['{"head": {"vars": []}, "results": {"bindings": []}}', /SPARQL results/],
  ['{"urn:s": {"urn:p": [{"type": "literal", "value": "x"}]}}', /RDF\/JSON/],
  ['{"$schema": "https://json-schema.org/draft/2020-12/schema"}', /JSON Schema/],
  ['{"type": "FeatureCollection", "features": []}', /GeoJSON/],
])('without a context, %s is refused by name, even in a lenient load', async (text, message) => {
  for (const lenient of [false, true]) {
    const error = await failure(read(text, { format, lenient, base: 'file:///a.json' }));
    expect(error).toMatchObject({ code: 'SYNTAX', message: expect.stringMatching(message) });
  }
});

test('among JSON-LD, a plain object is one bad part', async () => {
  const store = await open();
  const text = `[{"@id": "urn:s", "urn:p": 1, "note": 2}, ${ADA}]`;
  expect(await store.load(text, { format, lenient: true })).toMatchObject({ added: 1, skipped: 2 });
});

test.each(['\n', '\r\n', '\r'])(
  'each line, ended by %j, is a document with blank nodes of its own',
  async (end) => {
    const lines = [
      '{"@id": "_:a", "p": 1}',
      '',
      '[{"@id": "_:a", "p": 2}, {"@id": "_:a", "p": 3}]',
      '{"@graph": {"p": 4}}',
    ];
    const text = Buffer.from(lines.join(end));
    const options = { format, context: vocabulary, keepBlankLabels: false } as const;
    expectSameDataset(await read(cut(text, [3]), options), await trig('[ :p 1 ] . [ :p 2, 3 ] . [ :p 4 ] .'));
    expectSameDataset(
      await read(text, { ...options, keepBlankLabels: true }),
      await trig('[ :p 1, 2, 3 ] . [ :p 4 ] .'),
    );
    expect((await failure(read(`${text}${end}{"p": 5} {}`, options))).line).toBe(5);
  },
);
