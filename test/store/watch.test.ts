import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { type Change, open, quad } from '../../src/index.ts';
import { codeOf, collect, contentOf, ex, holds, lineOf, linesOf, numbered, tinyStore } from '../support.ts';

const [first, second] = numbered(2);

test('a watcher sees the commits after its call, in order, and ends with the store', async () => {
  const store = await open();
  await store.add(first);
  const changes = store.watch();
  await Promise.all([store.add(second), store.add(second), store.delete(first)]);
  expect((await changes.next()).value).toEqual({ version: 2, added: [second], deleted: [] });
  expect((await changes.next()).value).toEqual({ version: 3, added: [], deleted: [first] });
  const rest = collect(changes);
  await store.close();
  expect(await rest).toEqual([]);
});

test('a pattern selects changes, even by a value that the store does not have yet', async () => {
  const store = await open();
  const changes = store.watch({ subject: second.subject });
  await store.add(first);
  await store.add(numbered(3));
  expect((await changes.next()).value).toEqual({ version: 2, added: [second], deleted: [] });
});

test('a waiting watcher can be left or aborted', async () => {
  const store = await open();
  const left = store.watch();
  const waiting = left.next();
  await left.return?.();
  expect((await waiting).done).toBe(true);
  const controller = new AbortController();
  const aborted = store.watch({}, { signal: controller.signal }).next();
  controller.abort();
  expect(await codeOf(aborted)).toBe('ABORTED');
});

test('a large commit comes in parts', async () => {
  const store = await open();
  const changes = store.watch();
  await store.add(numbered(80_000));
  const sizes: number[] = [];
  for await (const { added } of changes) {
    sizes.push(added.length);
    if (sizes.reduce((sum, size) => sum + size) === 80_000) break;
  }
  expect(sizes.length).toBeGreaterThan(1);
});

const quads = fc
  .array(fc.nat(40), { maxLength: 30 })
  .map((numbers) => numbers.map((number) => quad(ex(`s${number % 7}`), ex('p'), number)));
const edit = fc.record({ action: fc.constantFrom('add', 'add', 'delete', 'delete', 'clear'), quads });

test('a watcher that reads late gets exactly the difference that each commit made', async () => {
  await holds(
    fc.asyncProperty(fc.array(fc.array(edit, { maxLength: 3 }), { maxLength: 12 }), async (transactions) => {
      const store = await tinyStore(undefined, { logBytes: 300, logRecords: 3, cacheBytes: 0, runQuads: 20 });
      const changes = store.watch();
      const expected: string[] = [];
      const marker = quad(ex('end'), ex('p'), 0);
      for (const edits of [...transactions, [{ action: 'add', quads: [marker] }]]) {
        const before = await contentOf(store);
        await store.transaction(async (tx) => {
          for (const { action, quads } of edits) await (action === 'clear' ? tx.clear() : tx[action](quads));
        });
        const [after, { version }] = [await contentOf(store), await store.stats()];
        expected.push(
          ...after.filter((line) => !before.includes(line)).map((line) => `${version} + ${line}`),
        );
        expected.push(
          ...before.filter((line) => !after.includes(line)).map((line) => `${version} - ${line}`),
        );
      }
      const seen: Change[] = [];
      for await (const change of changes) {
        seen.push(change);
        if (change.added.some(({ subject }) => subject.value === marker.subject.value)) break;
      }
      const lines = seen.flatMap(({ version, added, deleted }) => [
        ...added.map((each) => `${version} + ${lineOf(each)}`),
        ...deleted.map((each) => `${version} - ${lineOf(each)}`),
      ]);
      expect(lines.sort()).toEqual(expected.sort());
    }),
  );
});

test('small additions that wait together are each a commit, with its own count, in the log and to a watcher', async () => {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  const changes = store.watch();
  const [a, b, c] = numbered(3);
  const writes = [
    store.add([a, a]),
    store.add(a),
    store.add([a, b]),
    store.delete(a),
    store.add([c, a]),
    store.add(c),
  ];
  expect((await Promise.all(writes)).map(({ added, deleted }) => added - deleted)).toEqual([
    1, 0, 1, -1, 2, 0,
  ]);
  for (const [at, added] of [[a], [b], [], [a, c]].entries()) {
    const { value } = await changes.next();
    expect([value.version, linesOf(value.added)]).toEqual([at + 1, linesOf(added)]);
  }
  expect(await contentOf(await tinyStore(backend))).toEqual(linesOf([a, b, c]));
});
