import type * as RDF from '@rdfjs/types';
import fc from 'fast-check';
import { DataFactory } from 'rdf-data-factory';
import { expect, test, vi } from 'vitest';
import { defaultGraph, open, quad, type RdfjsDataset, toTerm } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { heapUse } from '../../src/platform.ts';
import { datasetOf } from '../../src/store/rdfjs/dataset.ts';
import { anyQuad } from '../arbitraries.ts';
import { codeOf, contentOf, ex, failureOf, holds, linesOf, numbered, tinyStore } from '../support.ts';

vi.mock('../../src/platform.ts', { spy: true });

const f = new DataFactory();
const PARTS = ['subject', 'predicate', 'object', 'graph'] as const;
const X = f.namedNode('x');
const LONG = 'x'.repeat(16_000);

/** Terms that a dataset would confuse if it joined their parts into a key without care. */
const LOOKALIKES: RDF.Term[] = [
  ...['x', '', '_:x', '?x', '"x"', '0,0,0,1', '__proto__'].map((name) => f.namedNode(name)),
  f.blankNode('x'),
  f.variable('x'),
  f.defaultGraph(),
  ...['x', '', 'x"@ar', '0,1', LONG, `${LONG}x`, `${LONG}y`].map((text) => f.literal(text)),
  ...['ar', 'ar--rtl'].map((tag) => f.literal('x', tag)),
  ...(['ltr', 'rtl'] as const).map((direction) => f.literal('x', { language: 'ar', direction })),
  ...['ar', 'a"b'].map((datatype) => f.literal('x', f.namedNode(datatype))),
  ...[X, f.literal('x'), f.quad(X, X, X)].map((object) => f.quad(X, X, object)),
  f.quad(X, X, X, X),
];

const few = fc.constantFrom<RDF.Term>(X, f.blankNode('x'), f.defaultGraph());
const anyTerm = fc.oneof(few, fc.constantFrom(...LOOKALIKES));
const anyRdfQuad = fc
  .tuple(few, few, anyTerm, few)
  .map((parts) => f.quad(...(parts as Parameters<typeof f.quad>)));

const anyStep = fc.record({
  action: fc.constantFrom('add', 'add', 'add', 'delete', 'delete one', 'match', 'iterate'),
  target: fc.oneof(fc.constant(0), fc.nat()),
  pick: fc.nat(),
  item: anyRdfQuad,
  isBound: fc.tuple(fc.boolean(), fc.boolean(), fc.boolean(), fc.boolean()),
});

function expectSame(found: RDF.Quad[], wanted: RDF.Quad[]): void {
  expect(found.length).toBe(wanted.length);
  expect(wanted.filter((item) => !found.some((other) => other.equals(item)))).toEqual([]);
}

test('datasets, their matches and their iterations behave as separate lists of distinct quads', async () => {
  const store = await open();
  await holds(
    fc.asyncProperty(fc.array(anyStep, { maxLength: 120, size: 'max' }), async (steps) => {
      const pairs: { dataset: RdfjsDataset; list: RDF.Quad[] }[] = [
        { dataset: await store.dataset(), list: [] },
      ];
      const iterations: [begun: RDF.Quad[], rest: Iterable<RDF.Quad>, wanted: RDF.Quad[]][] = [];
      for (const step of steps) {
        const pair = pairs[step.target % pairs.length];
        const { dataset, list } = pair;
        const item = (step.action === 'delete one' && list[step.pick % list.length]) || step.item;
        const others = list.filter((other) => !other.equals(item));
        expect([dataset.has(item), dataset.size]).toEqual([others.length < list.length, list.length]);
        if (step.action === 'match') {
          const pattern = PARTS.map((name, at) => (step.isBound[at] ? item[name] : null));
          const fits = (other: RDF.Quad) =>
            PARTS.every((name, at) => pattern[at]?.equals(other[name]) ?? true);
          pairs.push({ dataset: dataset.match(...pattern), list: list.filter(fits) });
        } else if (step.action === 'iterate') {
          const iterator = dataset[Symbol.iterator]();
          iterations.push([list.length > 0 ? [iterator.next().value] : [], iterator, list]);
        } else {
          expect(step.action === 'add' ? dataset.add(item) : dataset.delete(item)).toBe(dataset);
          pair.list = step.action === 'add' ? [...others, item] : others;
        }
      }
      for (const { dataset, list } of pairs) expectSame([...dataset], list);
      for (const [begun, rest, wanted] of iterations) expectSame([...begun, ...rest], wanted);
    }),
    200,
  );
});

test('terms that look alike stay apart in every position', async () => {
  for (const name of PARTS) {
    const dataset = await (await open()).dataset();
    for (const term of LOOKALIKES)
      dataset.add({ subject: X, predicate: X, object: X, graph: X, [name]: term });
    expect([...dataset].map((item) => item[name])).toEqual(LOOKALIKES);
  }
});

test('a dataset has exactly the quads that fit, and a store takes them back', async () => {
  await holds(
    fc.asyncProperty(fc.array(anyQuad, { maxLength: 30 }), async (quads) => {
      const [store, copy] = [await tinyStore(), await open()];
      await store.add(quads);
      const dataset = await store.dataset();
      expect(quads.filter((item) => !dataset.has(item))).toEqual([]);
      expect(await copy.add(dataset)).toEqual({ added: dataset.size, deleted: 0 });
      expect(await contentOf(copy)).toEqual(await contentOf(store));
      const unnamed = [...(await store.dataset({ graph: defaultGraph }))].map((item) => quad(item));
      expect(linesOf(unnamed)).toEqual(linesOf(await store.match({ graph: defaultGraph }).toArray()));
    }),
    30,
  );
});

test('a dataset is a copy, which outlives the snapshot or transaction that it came from', async () => {
  const store = await open();
  await store.add(numbered(3));
  const snapshot = await store.snapshot();
  const ofTransaction = await store.transaction(async (tx) => {
    await tx.add(numbered(5));
    return tx.dataset();
  });
  const [ofSnapshot, ofStore] = [await snapshot.dataset(), await store.dataset()];
  await snapshot.close();
  for (const item of ofStore) ofStore.delete(item);
  expect([ofSnapshot.size, ofTransaction.size, ofStore.size, await store.count()]).toEqual([3, 5, 0, 5]);
  expect(await codeOf(snapshot.dataset())).toBe('CLOSED');
  await store.close();
  expect([...ofSnapshot.match(ex('s2'))]).toEqual([toTerm(numbered(3)[2])]);
});

test('slips are refused, and change nothing', async () => {
  const store = await open();
  const dataset = await store.dataset();
  const endless: RDF.Quad = f.quad(X, X, X);
  endless.object = endless;
  const slips: [() => unknown, string][] = [
    [() => store.dataset({ verb: X } as object), 'INVALID_ARGUMENT'],
    [() => store.dataset({}, { timeout: 1 } as object), 'INVALID_ARGUMENT'],
    [() => dataset.add([endless] as never), 'INVALID_VALUE'],
    [() => dataset.add({ subject: X, predicate: X } as never), 'INVALID_VALUE'],
    [() => dataset.add({ subject: X, predicate: X, object: X, grpah: X } as never), 'INVALID_VALUE'],
    [() => dataset.match('urn:s'), 'INVALID_VALUE'],
    [() => dataset.add(endless), 'LIMIT'],
  ];
  for (const [slip, code] of slips) expect(await codeOf(slip)).toBe(code);
  expect(dataset.size).toBe(0);
});

test('making a dataset is stopped by a signal or a timeout', async () => {
  const store = await open();
  await store.add(numbered(10));
  const stop = new AbortController();
  const making = store.dataset({}, { signal: stop.signal });
  stop.abort();
  expect(await codeOf(making)).toBe('ABORTED');
  expect(await codeOf(store.dataset({}, { timeoutMs: 0 }))).toBe('TIMEOUT');
});

test('too many quads are refused before one is read', async () => {
  const unread = { [Symbol.asyncIterator]: () => expect.unreachable() };
  expect(await failureOf(datasetOf(10_000_001, unread, new Pacer()))).toMatchObject({
    code: 'LIMIT',
    message: expect.stringContaining('10,000,000 quads'),
  });
});

test('terms past 1 GiB are refused, and the dataset stays usable', async () => {
  const dataset = await (await open()).dataset();
  const fill = () => {
    for (;;) dataset.add(f.quad(X, X, f.literal(LONG, f.namedNode(`urn:type${dataset.size}`))));
  };
  expect(await codeOf(fill)).toBe('LIMIT');
  expect(dataset.size * LONG.length).toBeGreaterThan(1e9);
  expect(dataset.add(f.quad(X, X, X)).has(f.quad(X, X, X))).toBe(true);
});

test('a few large values are refused if the heap has no room for them', async () => {
  const store = await open();
  await store.add([1, 2, 3].map((at) => quad(ex(at), ex('p'), String(at).repeat(1_000_000))));
  vi.mocked(heapUse).mockReturnValueOnce({ used: 250_000_000, room: 256_000_000 });
  expect(await codeOf(store.dataset())).toBe('LIMIT');
  expect((await store.dataset()).size).toBe(3);
});
