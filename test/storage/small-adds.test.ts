import { deepStrictEqual, strictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { defaultGraph, type Quad, quad, type Snapshot } from '../../src/index.ts';
import { listRecords, recordKey } from '../../src/storage/pages/records.ts';
import { writeTo } from '../backend/places.ts';
import { contentOf, ex, holds, lineOf, linesOf, numbered, tinyStore } from '../support.ts';

const anyNode = fc.nat(30).map((number) => ex(`n${number}`));
const anyQuad = fc
  .tuple(
    anyNode,
    fc.constantFrom(ex('n0'), ex('p')),
    fc.oneof(anyNode, fc.nat(30), fc.constantFrom('text', new Date(0))),
    fc.constantFrom(defaultGraph, ex('g')),
  )
  .map((parts) => quad(...parts));

const anyStep = fc.record({
  adds: fc.array(fc.array(anyQuad, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 }),
  // Mostly nothing reads between two steps, so additions pile up.
  meanwhile: fc.constantFrom('wait', 'wait', 'wait', 'go on', 'go on', 'snapshot', 'delete'),
});

const anyTuning = fc.record({
  cacheBytes: fc.constantFrom(1e9, 0),
  dirtyBytes: fc.constantFrom(1e9, 20_000, 2000),
  logRecords: fc.constantFrom(1000, 7),
});

test('runs of small additions agree with a set, for their callers, snapshots, a watcher and a replay', () =>
  holds(
    fc.asyncProperty(anyTuning, fc.array(anyStep, { maxLength: 30, size: 'max' }), async (tuning, steps) => {
      const backend = new MemoryBackend();
      const store = await tinyStore(backend, tuning);
      const changes = store.watch();
      const model = new Set<string>();
      const versions = [''];
      const commits: string[][] = [];
      const calls: Promise<void>[] = [];
      const snapshots: Promise<Snapshot>[] = [];
      const commit = (added: string[]) => {
        commits.push(added);
        versions.push([...model].sort().join(''));
      };
      for (const { adds, meanwhile } of steps) {
        for (const quads of adds) {
          const fresh = [...new Set(linesOf(quads))].filter((line) => !model.has(line));
          for (const line of fresh) model.add(line);
          if (fresh.length > 0) commit(fresh);
          calls.push(store.add(quads).then(({ added }) => strictEqual(added, fresh.length)));
        }
        if (meanwhile === 'delete') {
          model.delete(lineOf(adds[0][0]));
          commit([]);
          calls.push(store.delete(adds[0][0]).then(({ deleted }) => strictEqual(deleted, 1)));
        }
        await (meanwhile === 'wait' ? Promise.all(calls) : calls.at(-3));
        if (meanwhile === 'snapshot') snapshots.push(store.snapshot());
      }
      await Promise.all(calls);
      deepStrictEqual(await contentOf(await tinyStore(backend)), [...model].sort());
      for (const added of commits) deepStrictEqual(linesOf((await changes.next()).value.added), added);
      for (const snapshot of snapshots)
        expect(versions).toContain((await contentOf(await snapshot)).join(''));
      deepStrictEqual(await contentOf(store), [...model].sort());
      deepStrictEqual((await store.check()).problems, []);
    }),
  ));

test('an addition that a damaged page would keep from being applied is refused, and not logged', async () => {
  const stored = numbered(20).map(({ subject }, at) => quad(subject, ex('size'), at, ex('g')));
  const addition: Quad = quad(stored[9].subject, ex('size'), 9.5, ex('g'));
  const refusals = [];
  for (let page = 0, pages = 1; page < pages; page++) {
    const backend = new MemoryBackend();
    const first = await tinyStore(backend);
    await first.add(stored);
    await first.close();
    const ids = await listRecords(backend, 'page');
    pages = ids.length;
    await writeTo(backend, [{ key: recordKey('page', ids[page]), value: Uint8Array.of(1, 2, 3, 4, 5) }]);
    const store = await tinyStore(backend);
    const code = await store.add(addition).then(
      () => undefined,
      (error) => error.code,
    );
    if (code) refusals.push(code);
    expect(await store.count()).toBe(code ? 20 : 21);
    expect(await (await tinyStore(backend)).count()).toBe(code ? 20 : 21);
  }
  // At least a leaf in each of the seven trees.
  expect(refusals.length).toBeGreaterThan(7);
  expect(new Set(refusals)).toEqual(new Set(['CORRUPT']));
});
