import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { define } from '../../src/format/jsonld/library.ts';
import { TermTable } from '../../src/format/jsonld/term-table.ts';
import { open } from '../../src/index.ts';
import { read, SEED } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

vi.mock('../../src/format/jsonld/library.ts', { spy: true });

const format = 'jsonld';
const SCHEMA = 'https://schema.org';

test("schema.org's terms are processed once, for any number of documents, bases and added terms", async () => {
  for (let at = 0; at < 300; at++) {
    const contexts = [SCHEMA, [SCHEMA, { [`t${at}`]: 'urn:t' }], [{ '@base': `http://h/${at}/` }, SCHEMA]];
    const nodes = contexts.map((context) => ({ '@context': context, name: 'A' }));
    expect(await read(JSON.stringify(nodes), { format, base: `http://h/${at}` })).toHaveLength(3);
  }
  const large = vi.mocked(define).mock.calls.filter(([, local]) => Object.keys(local).length > 100);
  // Once on nothing, and once on what is left of the context with a base.
  expect(large).toHaveLength(2);
});

test("of a built-in context's prefixes only its own is taken, beside the document's", async () => {
  const store = await open();
  await store.setPrefixes({ dc: 'urn:dc:' });
  const nodes = [
    { '@context': [SCHEMA, { own: 'urn:own:' }], name: 'A' },
    { '@context': { '@import': SCHEMA, more: 'urn:more:' }, name: 'B' },
    { '@context': 'https://www.w3.org/2018/credentials/v1', type: 'VerifiableCredential' },
  ];
  await store.load(JSON.stringify(nodes), { format });
  expect(await store.prefixes()).toEqual({
    dc: 'urn:dc:',
    schema: 'http://schema.org/',
    own: 'urn:own:',
    more: 'urn:more:',
  });
});

test('a context that two documents share takes the base of each', async () => {
  const text = '{"@context": {"@vocab": "#"}, "@id": "s", "p": 1}';
  for (const host of ['a', 'b']) {
    const quads = await read(text, { format, base: `http://${host}/` });
    expectSameDataset(quads, await trig(`<http://${host}/s> <http://${host}/#p> 1 .`));
  }
});

test.each([
  [{}, ['s']],
  [{ '@base': 'sub/' }, ['s']],
  [{ '@base': 'http://own/', '@vocab': '#' }, []],
  [{ '@vocab': '#' }, ['#', 's']],
  [['c', { '@base': 'http://own/' }], []],
])(
  "under the context %j, the references that depend on the reader's base are %j",
  async (context, expected) => {
    const references: string[] = [];
    await read(JSON.stringify({ '@context': context, '@id': 's', 'urn:p': { '@id': 'urn:o' } }), {
      format,
      base: 'http://h/',
      documentLoader: () => ({ '@context': {} }),
      onRelative: (reference) => references.push(reference),
    });
    expect(references).toEqual(expected);
  },
);

test('a table of terms in layers holds what copies of a map would', () => {
  const change = fc.tuple(fc.nat(80).map(String), fc.option(fc.nat(), { nil: undefined }));
  const changes = fc.array(fc.array(change, { maxLength: 90, size: 'max' }), {
    minLength: 40,
    maxLength: 50,
  });
  const property = fc.property(changes, (rounds) => {
    const versions = [{ table: new TermTable<number>(), model: new Map<string, number | undefined>() }];
    for (const [at, round] of rounds.entries()) {
      const [table, model] = [versions[at].table.copy(), new Map(versions[at].model)];
      for (const [name, term] of round) {
        model.set(name, term);
        if (term === undefined) table.delete(name);
        else table.set(name, term);
      }
      versions.push({ table: table.compacted(), model });
    }
    const names = Array.from({ length: 81 }, (_, at) => String(at));
    for (const { table, model } of versions)
      expect(names.map((name) => table.get(name))).toEqual(names.map((name) => model.get(name)));
  });
  fc.assert(property, { seed: SEED, numRuns: 20 });
});
