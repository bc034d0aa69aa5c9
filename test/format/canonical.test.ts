import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blank, defaultGraph, iri, lang, open, type Quad, quad, triple } from '../../src/index.ts';
import { anyQuad } from '../arbitraries.ts';
import { codeOf, ex, failureOf, holds, numbered, textOf } from '../support.ts';
import { lineOf, read, write } from './documents.ts';
import { expectSameDataset } from './graphs.ts';

/** Where two nodes are linked in several graphs it can miss a permutation, so another seed may find it wrong. */
const model: { canonize(text: string, options: object): Promise<string> } = createRequire(import.meta.url)(
  'rdf-canonize',
);

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

const canonical = (quads: readonly Quad[]): Promise<string> =>
  write(quads, { format: 'nquads', canonical: true });

function byModel(quads: readonly Quad[]): Promise<string> {
  const options = { algorithm: 'RDFC-1.0', inputFormat: 'application/n-quads', maxWorkFactor: Infinity };
  return model.canonize([...new Set(quads.map(lineOf))].join(''), options);
}

const node = (name: string | number) => blank(`n${name}`);
const range = (length: number): number[] => Array.from({ length }, (_, at) => at);

/** The same dataset with other labels, in another order. */
function disguised(quads: readonly Quad[], keys: readonly number[]): Quad[] {
  const rename = <Term extends Quad[keyof Quad]>(term: Term) =>
    term.kind === 'blank' ? blank(`c14n${term.value}`) : term;
  return range(quads.length)
    .sort((a, b) => keys[a % keys.length] - keys[b % keys.length] || b - a)
    .map((at) => quads[at])
    .map((one) => quad(rename(one.subject), one.predicate, rename(one.object), rename(one.graph)));
}

function listOf(length: number, name = ''): Quad[] {
  return range(length).flatMap((at) => [
    quad(node(`${name}${at}`), iri(`${RDF}first`), 0),
    quad(
      node(`${name}${at}`),
      iri(`${RDF}rest`),
      at + 1 < length ? node(`${name}${at + 1}`) : iri(`${RDF}nil`),
    ),
  ]);
}

function cliqueOf(size: number): Quad[] {
  return range(size).flatMap((from) => range(size).map((to) => quad(node(from), ex('p'), node(to))));
}

const anyKeys = fc.array(fc.nat(1000), { minLength: 30, maxLength: 30 });

/** Copies of a forest with a few more links, so that many nodes look alike. Each link is in some of `graphs`. */
function lookAlikes(graphs: readonly Quad['graph'][][]): fc.Arbitrary<Quad[]> {
  const link = fc.record({
    to: fc.nat(20),
    name: fc.constantFrom('p', 'p', 'p', 'q'),
    within: fc.constantFrom(...graphs),
  });
  const extra = fc.tuple(fc.nat(20), link, fc.boolean());
  return fc
    .tuple(
      fc.array(link, { minLength: 1, maxLength: 13, size: 'max' }),
      fc.array(extra, { maxLength: 4 }),
      fc.integer({ min: 1, max: 2 }),
    )
    .map(([tree, extras, copies]) =>
      range(copies).flatMap((copy) => {
        const at = (number: number, shift = 0) =>
          node(`${(copy + shift) % copies}_${number % (tree.length + 1)}`);
        return [
          ...tree.flatMap(({ to, name, within }, child) =>
            within.map((graph) =>
              quad(at(Math.max(to % (child + 1), child >> 2)), ex(name), at(child + 1), graph),
            ),
          ),
          ...extras.flatMap(([from, { to, name, within }, crosses]) =>
            within.map((graph) => quad(at(from), ex(name), at(to, Number(crosses)), graph)),
          ),
        ];
      }),
    );
}

test.each([
  ['one graph', [[defaultGraph]]],
  ['two graphs that are the same', [[defaultGraph, ex('g')]]],
  ['a graph that a blank node names', [[node('g')]]],
])('blank nodes that look alike in %s get the labels of the standard', async (_, graphs) => {
  await holds(
    fc.asyncProperty(lookAlikes(graphs), async (quads) => {
      expect(await canonical(quads)).toBe(await byModel(quads));
    }),
    60,
  );
});

test('neither labels nor order change the bytes, whichever graphs the links are in', async () => {
  const graphs = [[defaultGraph], [ex('g')], [defaultGraph, ex('g')], [node('0_1')]];
  await holds(
    fc.asyncProperty(lookAlikes(graphs), anyKeys, async (quads, keys) => {
      expect(await canonical(disguised(quads, keys))).toBe(await canonical(quads));
    }),
  );
});

test("where the standard's hashes tie for different documents, the order of the input does not decide", async () => {
  const links = [0, 1].flatMap((from) =>
    [0, 1].map((to) => quad(node(`s${from}`), ex('p'), node(`o${to}`), ex(from === to ? 'g' : 'h'))),
  );
  const texts = new Set<string>();
  for (const keys of fc.sample(anyKeys, { seed: 1, numRuns: 20 }))
    texts.add(await canonical(disguised(links, keys)));
  expect(texts.size).toBe(1);
});

test('any dataset is written whole, each quad once, in the order of code points', async () => {
  const writable = anyQuad.filter(
    ({ object }) => object.kind !== 'triple' || !lineOf(quad(ex('s'), ex('p'), object)).includes('_:'),
  );
  await holds(
    fc.asyncProperty(fc.uniqueArray(writable, { selector: lineOf, maxLength: 20 }), async (quads) => {
      const text = await canonical([...quads, ...quads]);
      const lines = text
        .split('\n')
        .slice(0, -1)
        .map((line) => Buffer.from(line));
      expect(lines).toHaveLength(quads.length);
      expect(lines).toEqual(lines.toSorted(Buffer.compare));
      expectSameDataset(await read(text), quads);
    }),
  );
});

test('thousands of quads and labels are in the order of the standard', async () => {
  const quads = [
    ...numbered(3000),
    ...range(2500).map((at) => quad(node(at), ex('p'), at % 2000)),
    ...listOf(30, 'l'),
  ];
  expect(await canonical(quads)).toBe(await byModel(quads));
});

test('directions tell nodes apart, and stay', async () => {
  const quads = (['ltr', 'rtl'] as const).map((direction) =>
    quad(node(direction), ex('p'), lang('a', 'ar', direction)),
  );
  const text = await canonical(quads);
  expect(text).toMatch(/@ar--ltr/);
  expect(text).toMatch(/@ar--rtl/);
  expect(await canonical(quads.toReversed())).toBe(text);
});

test('a blank node within a triple term is refused by name', async () => {
  const inner = triple(ex('s'), ex('p'), triple(node(1), ex('p'), 1));
  expect(await failureOf(canonical([quad(ex('s'), ex('p'), inner)]))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('_:n1'),
  });
});

test('a list of equal items and wide trees of look-alikes are labelled', async () => {
  const trees = ['a', 'b'].flatMap((root) =>
    range(40).flatMap((at) => [
      quad(node(root), ex('item'), node(`${root}${at}`)),
      quad(node(`${root}${at}`), ex('product'), node(`${root}${at}p`)),
      quad(node(`${root}${at}p`), ex('price'), at % 7),
    ]),
  );
  const quads = [...listOf(200), ...trees];
  const text = await canonical(quads);
  expect(new Set(text.match(/_:\w+/g)).size).toBe(200 + 2 * 81);
  expect(await canonical(disguised(quads, [3, 1, 2]))).toBe(text);
});

test.each([
  ['a clique', cliqueOf(10)],
  ['a very long list of equal items', listOf(20_000)],
])('%s gets LIMIT', async (_, quads) => {
  expect(await failureOf(canonical(quads))).toMatchObject({
    code: 'LIMIT',
    message: expect.stringContaining('look alike'),
  });
});

test('a timeout stops the labelling', async () => {
  await using store = await open();
  await store.add(listOf(4000));
  expect(await codeOf(textOf(store.dump({ canonical: true, timeoutMs: 300 })))).toBe('TIMEOUT');
});
