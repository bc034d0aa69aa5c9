/** What the fuzzer has found, each as the smallest store that shows it. */
import { expect, test } from 'vitest';
import type { Change } from '../../src/backend/backend.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { quad, type Store } from '../../src/index.ts';
import { putFreeList } from '../../src/storage/commit/free-list.ts';
import { readHead } from '../../src/storage/commit/head.ts';
import { objectsIn } from '../../src/storage/derived/order-range.ts';
import { writePage } from '../../src/storage/pages/codec.ts';
import { Branch, ChunkPage, Leaf, type Page, ValuePage } from '../../src/storage/pages/page.ts';
import { putRecord } from '../../src/storage/pages/records.ts';
import type { State } from '../../src/storage/state.ts';
import { Tree } from '../../src/storage/tree/tree.ts';
import { PackedList } from '../../src/value/packed.ts';
import { TYPE_ID } from '../../src/value/value.ts';
import { writeTo } from '../backend/places.ts';
import { collect } from '../format/documents.ts';
import { newPager } from '../storage/support.ts';
import { codeOf, ex, numbered, tinyStore } from '../support.ts';

const CUT_TRIPLE = Uint8Array.of(TYPE_ID.triple, 9);

const putPage = (id: number, page: Page): Change =>
  putRecord('page', id, (writer) => writePage(writer, page));

/** Opens a store of two commits, the second in its log, once a record has been replaced. */
async function openWith(replacement: (state: State, firstValuePage: number) => Change): Promise<Store> {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.transaction(async (tx) => {
    await tx.add(numbered(100));
    await tx.setPrefixes({ checkpoint: 'urn:now' });
  });
  await store.add(quad(ex('new'), ex('p'), ex('new')));
  const pager = newPager({}, backend);
  const { state } = await readHead(pager);
  const [root] = await pager.load<Branch>([state.values.root as number]);
  const [below] = await pager.load<Branch>([root.children[0]]);
  await writeTo(backend, [replacement(state, below.children[0] as number)]);
  return tinyStore(backend);
}

const branchOver = (child: number, keys: number[]): Branch =>
  new Branch(4, [child, child], Uint32Array.from(keys), Float64Array.of(1, 2));

test.each<[string, Parameters<typeof openWith>[0]]>([
  ['a branch without keys', ({ spog }) => putPage(spog.root as number, branchOver(1, []))],
  [
    'a branch that is its own child',
    ({ spog }) => putPage(spog.root as number, branchOver(spog.root as number, [2, 2, 2, 1, 3, 3, 3, 1])),
  ],
  [
    'a leaf of another width',
    ({ spog }) => putPage(spog.root as number, new Leaf(1, Uint32Array.of(2, 11, 13))),
  ],
  ['a page of the wrong type', (_, first) => putPage(first + 1, new ChunkPage(Uint8Array.of(1)))],
  [
    'a logged triple term without parts',
    () => putRecord('log record', 2, (to) => to.append(Uint8Array.of(1, 2, ...CUT_TRIPLE))),
  ],
])('%s under a correct checksum is CORRUPT when the log is replayed', async (_, replacement) => {
  expect(await codeOf(openWith(replacement))).toBe('CORRUPT');
});

test('a stored triple term without parts is reported by check', async () => {
  const entries = new PackedList();
  while (entries.count < 128) entries.push(CUT_TRIPLE, 0, CUT_TRIPLE.length);
  const store = await openWith((_, first) => putPage(first, new ValuePage(entries)));
  expect(await store.check()).toMatchObject({
    ok: false,
    problems: [expect.stringContaining('triple term')],
  });
});

test('a free list that names more log records than there can be is damage', async () => {
  const store = await openWith(() =>
    putFreeList({ id: 1, version: 1, time: 0, logRecords: 2 ** 28, pages: [] }),
  );
  expect((await store.check()).problems).toEqual([expect.stringContaining('free list 1')]);
});

test.each([
  ['is cut short', [0xff, TYPE_ID.string, 0x90]],
  ['is longer than any value', [0xff, TYPE_ID.string, 0xff, 0xff, 0xff, 0xff, 0x7f, 0]],
  ['names chunks that are not there', [0xff, TYPE_ID.string, 0x90, 0x20, 5]],
])('the entry of a large value that %s is CORRUPT, and reported by check', async (_, entry) => {
  const entries = new PackedList();
  while (entries.count < 128) entries.push(Uint8Array.from(entry), 0, entry.length);
  const store = await openWith((_, first) => putPage(first, new ValuePage(entries)));
  expect(await codeOf(store.match().toArray())).toBe('CORRUPT');
  expect((await store.check()).ok).toBe(false);
});

test('a stored integer without digits is reported by check', async () => {
  const entries = new PackedList();
  while (entries.count < 128) entries.push(Uint8Array.of(TYPE_ID.int, 0x2e), 0, 2);
  const store = await openWith((_, first) => putPage(first, new ValuePage(entries)));
  expect((await store.check()).problems).toContain('values: value 2 is not valid');
});

test('a wrong child of a page that the log has replaced is reported by check', async () => {
  const store = await openWith(({ values }, first) => {
    const root = values.root as number;
    return putPage(root, new Branch(0, [root - 1, first], new Uint32Array(), Float64Array.of(2, 3)));
  });
  expect((await store.check()).ok).toBe(false);
});

test('a leaf that is narrower than its tree, or shorter than it is counted, ends a read', async () => {
  for (const leaf of [new Leaf(1, Uint32Array.of(2, 11, 13)), new Leaf(4, Uint32Array.of(2, 2, 2, 1))]) {
    const tree = new Tree(newPager(), 4, leaf, 0, 3);
    expect(await codeOf(collect(objectsIn(tree, [{ start: 0, end: 3 }])))).toBe('CORRUPT');
  }
});
