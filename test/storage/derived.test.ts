import { expect, test } from 'vitest';
import type { Backend } from '../../src/backend/backend.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import type { Reader } from '../../src/index.ts';
import { putHead, readHead } from '../../src/storage/commit/head.ts';
import type { DerivedIndex } from '../../src/storage/state.ts';
import { Tree } from '../../src/storage/tree/tree.ts';
import { writeTo } from '../backend/places.ts';
import { numbered, tinyStore } from '../support.ts';
import { expectNoLeak, newPager } from './support.ts';

const QUERY = 'SELECT ?o { ?s <http://t.example/p> ?o FILTER (?o > 296) }';
const rowsOf = async (reader: Reader) => (await reader.select(QUERY).toArray()).length;
const derivedOf = async (backend: Backend) => (await readHead(newPager({}, backend))).state.derived;

/** A store as other code might have left it, with the order index's rows where this code does not look. */
async function leftByOtherCode(): Promise<Backend> {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.add(numbered(300));
  expect(await store.explain(QUERY)).toMatch(/ordered index/);
  await store.close();
  const head = await readHead(newPager({}, backend));
  const { order } = head.state.derived;
  const derived: Record<string, DerivedIndex> = {
    order: { ...order, codeVersion: 99, trees: [new Tree(head.state.spog.pager, 4)] },
    future: { ...order, kind: 'unknown', definition: { size: 3 } },
  };
  await writeTo(backend, [putHead({ ...head, state: { ...head.state, derived } })]);
  return backend;
}

test('a stale index is not read, and reading leaves it as it is', async () => {
  const backend = await leftByOtherCode();
  const store = await tinyStore(backend);
  expect([await rowsOf(store), (await store.check()).problems]).toEqual([3, []]);
  await store.close();
  expect((await derivedOf(backend)).order.codeVersion).toBe(99);
});

test('the first write builds a stale index anew, and keeps only the definition of an unknown one', async () => {
  const backend = await leftByOtherCode();
  const store = await tinyStore(backend, { runQuads: 16 });
  await store.add(numbered(1, 300));
  expect(await store.explain(QUERY)).toMatch(/ordered index/);
  await store.compact();
  expect([await rowsOf(store), (await store.check()).problems]).toEqual([4, []]);
  await store.close();
  expect(await derivedOf(backend)).toMatchObject({
    order: { codeVersion: 1, trees: [{ count: 301 }] },
    future: { kind: 'unknown', definition: { size: 3 }, codeVersion: 0, trees: [] },
  });
  await expectNoLeak(backend);
});
