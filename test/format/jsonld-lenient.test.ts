import fc from 'fast-check';
// @ts-expect-error The package has no types.
import jsonld from 'jsonld';
import { expect, test } from 'vitest';
import type { ReadOptions } from '../../src/format/read.ts';
import type { SkippedLine } from '../../src/format/reader.ts';
import { open, type Quad, QuadratError } from '../../src/index.ts';
import { failure, lineOf, read, SEED } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const format = 'jsonld';

async function leniently(text: string, options: Partial<ReadOptions> = {}): Promise<[Quad[], SkippedLine[]]> {
  const skipped: SkippedLine[] = [];
  const quads = await read(text, { format, lenient: true, onSkip: (part) => skipped.push(part), ...options });
  return [quads, skipped];
}

const json = (text: string): string => text.replaceAll("'", '"');
const textOf = ({ bytes }: SkippedLine): string => Buffer.from(bytes).toString();

/** JSON about `urn:s`, with single quotes for double ones. Its entries are on line 2. */
const about = (entries: string): string =>
  json(`{'@context': {'p': 'urn:p', 'q': 'urn:q', 'id': '@id'}, '@id': 'urn:s',\n${entries}}`);

test.each([
  ["'p': 1, 'note': {'@id': 'urn:o', 'q': 1.50}", ':s :p 1 .', "'note':{'@id':'urn:o','q':1.50}"],
  [
    "'p': [1, {'@id': 'a b', 'q': {'@id': 'urn:o', 'p': 2}}]",
    ':s :p 1 . :o :p 2 .',
    "{'@id':'a b','q':{'@id':'urn:o','p':2}}",
  ],
  ["'p': [1, {'@id': null, 'q': 2}]", ':s :p 1 .', "{'@id':null,'q':2}"],
  ["'p': [1, {'@id': 'urn:a', 'id': 'urn:b'}]", ':s :p 1 .', "{'@id':'urn:a','id':'urn:b'}"],
  ["'p': [1, {'@value': 'x', '@language': 'en_US'}]", ':s :p 1 .', "{'@value':'x','@language':'en_US'}"],
  ["'p': [1, {'@value': 'x', '@type': 'T'}]", ':s :p 1 .', "{'@value':'x','@type':'T'}"],
  ["'p': [1, '\\ud800']", ':s :p 1 .', "'\\ud800'"],
  ["'@type': ['urn:T', 'T']", ':s a :T .', "'T'"],
  ["'p': 1, 'p': 2", ':s :p 2 .', "'p':1"],
  ["'p': 1, '@language': 'en'", ':s :p 1 .', "'@language':'en'"],
  ["'p': 1, '@reverse': {'q': {'@list': [1]}}", ':s :p 1 .', "{'@list':[1]}"],
  ["'p': 1, 'urn:a b': {'@list': [1]}", ':s :p 1 .', "'urn:a b':{'@list':[1]}"],
  ["'p': {'@list': [{'@id': 'o'}, 2]}", ':s :p [ rdf:rest (2) ] .', "{'@id':'o'}"],
  ["'p': [1, {'@id': 'g', '@graph': {'q': 2}}]", ':s :p 1 .', "{'@id':'g','@graph':{'q':2}}"],
  ["'p': [1, {'@context': 'http://c/', 'q': 2}]", ':s :p 1 .', "{'@context':'http://c/','q':2}"],
  [
    "'p': [1, {'@nest': {'@context': 7, '@id': 'urn:o'}}]",
    ':s :p 1 .',
    "{'@nest':{'@context':7,'@id':'urn:o'}}",
  ],
])(
  'of %s, one part is skipped and reported, and a strict load points to that',
  async (entries, kept, part) => {
    const [quads, skipped] = await leniently(about(entries), { name: 'a.jsonld' });
    expectSameDataset(quads, await trig(kept));
    expect(skipped.map((one) => [one.name, one.line, textOf(one)])).toEqual([['a.jsonld', 2, json(part)]]);
    const { message } = await failure(read(about(entries), { format }));
    expect(message).toContain(`Line 2: ${skipped[0].reason} With --lenient`);
  },
);

test.each([
  "'note': null, 'notes': [null, []], 'more': {}, '@comment': null",
  "'@type': null, '@reverse': null, '@nest': null",
  "'id': 'urn:s', '@id': 'urn:s'",
  "'q': null, 'q': [], '@type': [], '@type': []",
  "'@included': {'@context': {'@note': 'x', 'u': {'@id': 'urn:u', '@context': 'http://unused/'}}}",
])('%s loses nothing, and so is no fault', async (entries) => {
  const text = about(`'p': {'q': 1, 'p': []}, ${entries}, 'p': {'p': [], 'q': 1}`);
  expectSameDataset(await read(text, { format }), await trig(':s :p [ :q 1 ] .'));
});

test.each([
  ["{'@context': 'http://c/', 'urn:p': 1}", 'is remote'],
  ["{'@context': {'p': 7}, 'urn:p': 1}", 'context is not valid'],
  ["{'@context': {'p': {'@id': 'urn:p', '@context': {'q': 7}}}}", 'In the context of "p"'],
  ["[{'urn:p': 1}, {'urn:p': }]", 'not valid JSON'],
])('%s ends even a lenient load', async (text, cause) => {
  const { message } = await failure(leniently(json(text)));
  expect(message).toContain(cause);
  expect(message).not.toContain('lenient');
});

test.each([
  ['an array', "[{'@context': 'http://c/', 'urn:p': 1},\n{'@id': 'urn:s', 'urn:p': 2}]"],
  ['a file of lines', "{'@context': 'http://c/', 'urn:p': 1}\n{'@id': 'urn:s', 'urn:p': 2}"],
])('in %s, a missing context costs only its object', async (_, text) => {
  const [quads, skipped] = await leniently(json(text));
  expectSameDataset(quads, await trig(':s :p 2 .'));
  expect(skipped.map(({ line }) => line)).toEqual([1]);
});

test.each([new Error('Stop.'), new QuadratError('INVALID_VALUE', 'Stop.')])(
  'what onSkip throws ends the load as it is, and nothing is loaded',
  async (error) => {
    const store = await open();
    let calls = 0;
    const onSkip = (): never => {
      calls++;
      throw error;
    };
    await expect(
      store.load(about("'p': [1, {'q': {'x': 1}}]"), { format, lenient: true, onSkip }),
    ).rejects.toBe(error);
    expect([calls, await read(store.dump())]).toEqual([1, []]);
  },
);

/** Each bad term is made from a good one that is marked by this, so the model needs no leniency. */
const MARK = 'faulty';

const CONTEXT = {
  p: 'urn:p',
  link: { '@id': 'urn:link', '@type': '@id' },
  list: { '@id': 'urn:list', '@container': '@list' },
  back: { '@reverse': 'urn:back' },
  graph: { '@id': 'urn:graph', '@container': '@graph' },
  byId: { '@id': 'urn:byId', '@container': '@id' },
  byType: { '@id': 'urn:byType', '@container': '@type' },
  texts: { '@id': 'urn:texts', '@container': '@language' },
};

const name = fc.constantFrom('urn:a', 'urn:b', '_:c', `urn:${MARK}`);
const tag = fc.constantFrom('en', `x-${MARK}`);
const few = <Item>(item: fc.Arbitrary<Item>): fc.Arbitrary<Item[]> =>
  fc.array(item, { minLength: 1, maxLength: 2 });

function nodes(depth: number): fc.Arbitrary<object> {
  const own = {
    '@id': name,
    '@type': few(name),
    link: few(name),
    texts: fc.dictionary(tag, fc.constant('t')),
  };
  if (depth === 0) return fc.record(own, { requiredKeys: ['link'] });
  const node = nodes(depth - 1);
  const item = fc.oneof(
    node,
    fc.nat(3),
    fc.record({ '@value': fc.constant('v'), '@language': tag }),
    fc.record({ '@value': fc.constant('v'), '@type': fc.constantFrom('urn:t', `urn:${MARK}`) }),
  );
  const values = few(fc.oneof(item, fc.record({ '@list': few(item) })));
  const map = fc.dictionary(name, node, { maxKeys: 2 });
  const members = {
    p: values,
    list: values,
    [`urn:${MARK}`]: values,
    unmapped: values,
    '@unknown': values,
    byId: map,
    byType: map,
  };
  const linked = { back: node, graph: node, '@graph': few(node), '@included': few(node) };
  const some = fc.oneof(
    ...Object.entries({ ...members, ...linked }).map(([key, value]) => fc.record({ [key]: value })),
  );
  return fc.tuple(nodes(0), some, some).map((all) => Object.assign({}, ...all));
}

/** The quads that hold no marked term, less the lists that then hang from nothing. */
function withoutMarked(quads: readonly Quad[]): Quad[] {
  const isLink = ({ predicate }: Quad): boolean => /#(?:first|rest)$/.test(predicate.value);
  let kept = quads.filter((one) => !lineOf(one).includes(MARK));
  for (let count = -1; count !== kept.length; ) {
    count = kept.length;
    const objects = new Set(kept.map(({ object }) => object.kind === 'blank' && object.value));
    kept = kept.filter((one) => !isLink(one) || objects.has(one.subject.value));
  }
  return kept;
}

/** Canonical N-Quads, as telling isomorphism by search can take long among so many like nodes. */
function canonical(quads: readonly Quad[]): Promise<string> {
  const format = 'application/n-quads';
  const text = [...new Set(quads.map(lineOf))].join('');
  return jsonld.canonize(text, { inputFormat: format, format, canonizeOptions: { maxWorkFactor: 3 } });
}

test('a lenient load gives what the jsonld package gives, less just the quads that hold a bad term', async () => {
  const property = fc.asyncProperty(few(nodes(3)), async (graph) => {
    const marked = JSON.stringify({ '@context': CONTEXT, '@graph': graph });
    const model = await read(await jsonld.toRDF(JSON.parse(marked), { format: 'application/n-quads' }));
    const text = marked.replaceAll(MARK, 'not valid');
    const [quads, skipped] = await leniently(text);
    expect(await canonical(quads)).toBe(await canonical(withoutMarked(model)));
    for (const part of skipped) expect(text).toContain(textOf(part));
    const isRefused = await read(text, { format }).then(
      () => false,
      () => true,
    );
    expect(isRefused).toBe(skipped.length > 0);
  });
  await fc.assert(property, { seed: SEED, numRuns: 120 });
});

test.each([
  '{"@value": "1", "@Type": "urn:d"}',
  '{"@value": "x", "@lang": "en"}',
  '{"@vaule": "x", "@type": "urn:d"}',
  '{"@vlue": "x", "@language": "en"}',
  '{"@List": [1, 2]}',
  '{"@ID": "urn:g", "@graph": [{"@id": "urn:a", "urn:p": 1}]}',
])('a misspelt keyword costs its whole object: %s', async (object) => {
  const store = await open();
  const text = `{"@id": "urn:s", "urn:p": [${object}, "kept"]}`;
  expect(await store.load(text, { format: 'jsonld', lenient: true })).toMatchObject({ added: 1, skipped: 1 });
});
