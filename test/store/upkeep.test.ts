import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { open, quad } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import type { Draft } from '../../src/storage/commit/draft.ts';
import { deleteRecord, listRecords, putRecord } from '../../src/storage/pages/records.ts';
import type { State } from '../../src/storage/state.ts';
import { editTree } from '../../src/storage/tree/edit.ts';
import { Tree } from '../../src/storage/tree/tree.ts';
import { salvage } from '../../src/storage/upkeep/salvage.ts';
import { Store } from '../../src/store/store.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import { writeTo } from '../backend/places.ts';
import { newPager } from '../storage/support.ts';
import {
  codeOf,
  collect,
  contentOf,
  ex,
  linesOf,
  numbered,
  openDatabase,
  tempFolder,
  tinyStore,
} from '../support.ts';

const QUADS = [...numbered(70), quad(ex('s'), ex('large'), 'z'.repeat(3000), ex('g'))];

/** A store with a checkpoint at commit 1, and two commits in its log. */
async function stored(): Promise<{ backend: MemoryBackend; content: string[] }> {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend, { runQuads: 16 });
  await store.add(QUADS);
  await store.delete(numbered(1));
  await store.add(numbered(1, 100));
  return { backend, content: await contentOf(store) };
}

async function salvaged(backend: MemoryBackend) {
  const losses = { savedQuads: 0, incompleteQuads: 0, lostQuads: 0, lostCommits: 0 };
  const chunks = await collect(salvage(newPager({}, backend), new Pacer(), losses));
  return { lines: linesOf(chunks.flatMap(decodeChunk)), ...losses };
}

describe('check', () => {
  test('names any page that is lost, even one in the cache, and salvage gets out what is left', async () => {
    const { backend, content } = await stored();
    const store = await tinyStore(backend, { logRecords: 0 });
    await store.add(numbered(1, 101));
    const expected = await contentOf(store);
    expect(await store.check()).toMatchObject({ ok: true, problems: [], quads: content.length + 1 });
    const pages = await listRecords(backend, 'page');
    let whole = 0;
    for (const id of pages) {
      const { key } = deleteRecord('page', id);
      const [value] = await backend.read([key]);
      await writeTo(backend, [{ key, value: undefined }]);
      expect(await store.check()).toMatchObject({
        ok: false,
        problems: [expect.stringContaining(`page ${id} `)],
      });
      const { lines: all, incompleteQuads, lostQuads } = await salvaged(backend);
      const lines = all.filter((line) => !line.includes('<urn:quadrat:lost:'));
      expect(expected).toEqual(expect.arrayContaining(lines));
      expect([new Set(all).size, lines.length + incompleteQuads, lostQuads]).toEqual([
        expected.length,
        expected.length,
        0,
      ]);
      if (incompleteQuads === 0) whole++;
      await writeTo(backend, [{ key, value }]);
    }
    // Only the seven pages of the dictionary have no copy.
    expect(pages.length - whole).toBe(7);
  });

  const edit =
    (name: 'psog' | 'gspo' | 'hashes', action: 'insert' | 'remove', row: number[]) =>
    async (state: State) => ({
      [name]: await editTree(state[name], action, Uint32Array.from(row), new Pacer()),
    });

  const withOrder =
    (spoil: (tree: Tree) => Promise<Tree>) =>
    async ({ derived: { order } }: State) => ({
      derived: { order: { ...order, trees: [await spoil(order.trees[0])] } },
    });

  test.each<[string, (state: State) => Promise<Partial<State>>]>([
    ['psog: its quads are not', edit('psog', 'remove', [3, 2, 4, 1])],
    ['gspo: its quads are not', edit('gspo', 'insert', [2, 2, 3, 4])],
    ['the dictionary lacks', edit('psog', 'insert', [3, 2, 9999, 1])],
    [
      'order: it has an object',
      withOrder((tree) => editTree(tree, 'insert', Uint32Array.of(3, 0, 0, 2), new Pacer())),
    ],
    ['order: it lacks', withOrder(async ({ pager }) => new Tree(pager, 4))],
    ['do not fit', edit('hashes', 'insert', [1, 2])],
    [
      'are counted',
      async ({ ospg: { pager, root, height } }) => ({ ospg: new Tree(pager, 4, root, height, 5) }),
    ],
    [
      'out of order',
      async ({ gspo }) => ({
        gspo: await editTree(
          new Tree(gspo.pager, 4),
          'insert',
          Uint32Array.of(3, 2, 2, 2, 2, 2, 2, 2),
          new Pacer(),
        ),
      }),
    ],
  ])('finds what no checksum can: %s', async (problem, spoil) => {
    const database = await openDatabase(new MemoryBackend());
    const store = new Store(database);
    await store.add(QUADS);
    await database.write(new Pacer(), async (draft: Draft) => {
      // That makes the commit a checkpoint.
      draft.replacePrefixes({ ex: 'urn:' });
      draft.state = { ...draft.state, ...(await spoil(draft.state)) };
    });
    expect((await store.check()).problems).toContainEqual(expect.stringContaining(problem));
  });

  test('finds a page that has leaked', async () => {
    const { backend } = await stored();
    await writeTo(backend, [putRecord('page', 0, (writer) => writer.byte(0))]);
    expect((await (await tinyStore(backend)).check()).problems).toEqual([
      expect.stringContaining('page 0 has leaked'),
    ]);
  });

  test('is clean while others write', async () => {
    const store = await tinyStore(new MemoryBackend(), { logRecords: 5 });
    const writing = (async () => {
      for (const added of numbered(200)) await store.add(added);
    })();
    for (let round = 0; round < 10; round++) expect((await store.check()).problems).toEqual([]);
    await writing;
  });
});

test('salvage applies the log up to its first gap', async () => {
  const { backend, content } = await stored();
  expect(await salvaged(backend)).toMatchObject({ lines: content, lostQuads: 0, lostCommits: 0 });
  await writeTo(backend, [deleteRecord('log record', 2)]);
  expect(await salvaged(backend)).toMatchObject({ lines: linesOf(QUADS), lostCommits: 2 });
});

describe('compact', () => {
  test.each([40, 400_000])('takes a deleted value of %i bytes out of the files', async (size) => {
    const [folder, secret] = [tempFolder(), randomBytes(size)];
    const isInFiles = () =>
      readdirSync(join(folder, 'level')).some((name) =>
        readFileSync(join(folder, 'level', name)).includes(secret.subarray(8, 32)),
      );
    const store = await open(folder);
    await store.add([...numbered(100), quad(ex('s'), ex('secret'), secret)]);
    await store.deleteMatches({ predicate: ex('secret') });
    expect(isInFiles()).toBe(true);
    await store.compact();
    expect(isInFiles()).toBe(false);
    expect(await contentOf(store)).toEqual(linesOf(numbered(100)));
    expect(await store.stats({ space: true })).toMatchObject({
      values: 201,
      space: { largeValues: 0, replaced: 0, log: 0 },
    });
    await store.close();
  });

  test('leaves a long reader its snapshot, tells a watcher nothing, and an abandoned iterator lets the store close', async () => {
    const folder = tempFolder();
    const store = await open(folder, { cacheBytes: 0 });
    await store.add(numbered(6000));
    await store.compact();
    const [reader, abandoned] = [
      store.match()[Symbol.asyncIterator](),
      store.match()[Symbol.asyncIterator](),
    ];
    const [{ value: first }] = [await reader.next(), await abandoned.next()];
    await store.delete(numbered(5000));
    const changes = store.watch();
    await store.compact();
    await store.add(numbered(1, 7000));
    expect((await changes.next()).value).toMatchObject({ added: numbered(1, 7000), deleted: [] });
    expect(linesOf([first, ...(await collect({ [Symbol.asyncIterator]: () => reader }))])).toEqual(
      linesOf(numbered(6000)),
    );
    await store.close();
    expect(await codeOf(abandoned.next())).toBe('CLOSED');
  });
});
