import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { open, type Quad, type Store } from '../../src/index.ts';
import { listRecords } from '../../src/storage/pages/records.ts';
import { LazyResults } from '../../src/storage/results.ts';
import { WatchedBackend } from '../backend/places.ts';
import { codeOf, collect, contentOf, linesOf, numbered, tinyStore } from '../support.ts';

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

const QUADS = numbered(100);

/** A store whose quads are all in stored pages, and whose every read goes to the backend. */
async function filled(backend = new MemoryBackend()): Promise<Store> {
  const store = await tinyStore(backend, { logRecords: 0, cacheBytes: 0 });
  await store.add(QUADS);
  return store;
}

const iterate = (store: Store): AsyncIterator<Quad> => store.match()[Symbol.asyncIterator]();

test('results read nothing until they are pulled, and run anew each time', async () => {
  const backend = new WatchedBackend();
  const store = await filled(backend);
  backend.reads = 0;
  const results = store.match();
  const unstarted = results[Symbol.asyncIterator]();
  await setImmediate();
  expect(backend.reads).toBe(0);
  expect(await results.toArray()).toHaveLength(100);
  await store.clear();
  expect(await results.first()).toBeUndefined();
  expect((await unstarted.next()).done).toBe(true);
});

test('an iteration sees the store as it was at its first pull', async () => {
  const store = await filled();
  const seen: Quad[] = [];
  for await (const item of store.match()) {
    if (seen.push(item) === 1) await store.clear();
  }
  expect(linesOf(seen)).toEqual(linesOf(QUADS));
});

test('items, batches and pulls made side by side all give the same answer', async () => {
  const store = await filled();
  const all = await store.match().toArray();
  expect((await collect(store.match().batches())).flat()).toEqual(all);
  const iterator = iterate(store);
  const pulls = await Promise.all(Array.from({ length: 101 }, () => iterator.next()));
  expect(pulls.map(({ value }) => value)).toEqual([...all, undefined]);
});

test('an iteration stops at the next item once it is aborted, or its store or snapshot is closed', async () => {
  const store = await filled();
  const [snapshot, controller] = [await store.snapshot(), new AbortController()];
  for (const [results, stop, code] of [
    [store.match({}, controller), () => controller.abort(), 'ABORTED'],
    [snapshot.match(), () => snapshot.close(), 'CLOSED'],
    [store.match(), () => store.close(), 'CLOSED'],
  ] as const) {
    const iterator = results[Symbol.asyncIterator]();
    await iterator.next();
    await stop();
    expect(await codeOf(iterator.next())).toBe(code);
  }
});

describe('pages are given back', () => {
  async function pagesLeft(store: Store, backend: MemoryBackend): Promise<number> {
    await store.clear();
    return (await listRecords(backend, 'page')).length;
  }

  test.each<[string, (store: Store) => Promise<unknown>]>([
    ['ends', (store) => collect(store.match())],
    ['takes the first item', (store) => store.match().first()],
    [
      'is left',
      async (store) => {
        for await (const _ of store.match()) break;
      },
    ],
    [
      'is left between batches',
      async (store) => {
        for await (const _ of store.match().batches()) break;
      },
    ],
    [
      'is left before its first pull is answered',
      async (store) => {
        const iterator = iterate(store);
        await Promise.all([iterator.next(), iterator.return?.()]);
        expect((await iterator.next()).done).toBe(true);
      },
    ],
  ])('when an iteration %s', async (_, read) => {
    const backend = new MemoryBackend();
    const store = await filled(backend);
    await read(store);
    expect(await pagesLeft(store, backend)).toBe(0);
  });

  test('when a snapshot is closed, and not before', async () => {
    const backend = new MemoryBackend();
    const store = await filled(backend);
    const [snapshot, other] = [await store.snapshot(), await store.snapshot()];
    await other.close();
    await other.close();
    expect(await pagesLeft(store, backend)).toBeGreaterThan(0);
    expect(await contentOf(snapshot)).toEqual(linesOf(QUADS));
    await snapshot.close();
    expect(await pagesLeft(store, backend)).toBe(0);
  });

  test('when a forgotten iterator or snapshot is collected', async () => {
    const backend = new MemoryBackend();
    const store = await filled(backend);
    await (async () =>
      void (await Promise.all([iterate(store).next(), store.match().batches().next(), store.snapshot()])))();
    await vi.waitFor(
      async () => {
        collectGarbage();
        expect(await pagesLeft(store, backend)).toBe(0);
      },
      { timeout: 30_000 },
    );
  });
});

test('a producer that fails at once has its lease released', async () => {
  const release = vi.fn();
  const leaser = { lease: async () => ({ state: undefined as never, ended: () => undefined, release }) };
  const results = new LazyResults(leaser, () => {
    throw new Error('no plan');
  });
  await expect(results.toArray()).rejects.toThrow('no plan');
  expect(release).toHaveBeenCalled();
});

test('an empty answer has no batch', async () => {
  expect(await collect((await open()).match().batches())).toEqual([]);
});
