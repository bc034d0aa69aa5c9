import { MemoryLevel } from 'memory-level';
import { expect, test, vi } from 'vitest';
import { open, quad, type Store } from '../../src/index.ts';
import { type Collection, collection, encode, entity, field } from '../../src/schema/index.ts';
import { codeOf, ex } from '../support.ts';
import { id } from './entities.ts';

/** Large enough to stand out from the pages that any write reads. */
const LARGE = 500_000;

const Page = entity(null, { label: field.string(ex('label')), scan: field.bytes(ex('scan')).optional() });
const File = entity(null, {
  name: field.string(ex('name')),
  data: field.bytes(ex('data')).optional(),
  text: field.string(ex('text')).optional(),
  notes: field.json(ex('notes')).optional(),
  versions: field.string(ex('version')).set(),
  chunks: field.bytes(ex('chunks')).list(),
  cover: field.embed(ex('cover'), Page).optional(),
  pages: field.embed(ex('pages'), Page).list(),
});
const Shelf = entity(ex('Shelf'), { label: field.string(ex('label')), file: field.link(ex('file'), File) });

const file = id('file');
const bytes = (first: number): Uint8Array => new Uint8Array(LARGE).fill(first);
const FILE = {
  id: file,
  name: 'a',
  data: bytes(1),
  text: 't'.repeat(LARGE),
  notes: ['n'.repeat(LARGE)],
  versions: ['small', 'v'.repeat(LARGE)],
  chunks: [Uint8Array.of(1), bytes(2)],
  cover: { label: 'cover', scan: bytes(3) },
  pages: [...Array.from({ length: 20 }, (_, at) => ({ label: `p${at}` })), { label: 'last', scan: bytes(4) }],
};

/** A store with nothing in its cache, and the bytes that its database has handed out since the last call. */
async function storeWithFile(): Promise<[Store, () => Promise<number>]> {
  const db = new MemoryLevel<Uint8Array, Uint8Array>({ storeEncoding: 'view' });
  const first = await open(db);
  await collection(first, Shelf).save({ id: id('shelf'), label: 'A', file: FILE });
  await first.add(quad(ex('file'), ex('unmapped'), bytes(5)));
  await first.close();
  await db.open();
  const store = await open(db);
  const spies = (['_get', '_getSync', '_getMany'] as const).map((name) =>
    vi.spyOn(db as unknown as Record<typeof name, () => Uint8Array>, name),
  );
  const bytesRead = async (): Promise<number> => {
    const results = spies.flatMap(({ mock }) => mock.results.splice(0).map(({ value }) => value));
    const values: (Uint8Array | undefined)[] = (await Promise.all(results)).flat();
    return values.reduce((sum, value) => sum + (value?.length ?? 0), 0);
  };
  return [store, bytesRead];
}

test('the count of bytes sees a load', async () => {
  const [store, bytesRead] = await storeWithFile();
  await collection(store, File).get(file);
  expect(await bytesRead()).toBeGreaterThan(7 * LARGE);
});

const EMPTIED = { data: undefined, text: undefined, notes: undefined, cover: undefined };

test.each<[string, Parameters<Collection<typeof File>['update']>[1]]>([
  ['leaves', { name: 'b' }],
  ['empties', { ...EMPTIED, versions: [], chunks: [], pages: [] }],
  [
    'replaces',
    {
      data: bytes(9),
      text: 'short',
      notes: null,
      versions: ['other', 'small'],
      chunks: [Uint8Array.of(2), Uint8Array.of(1)],
      cover: { label: 'cover', scan: Uint8Array.of(3) },
      pages: [{ label: 'last' }, { label: 'p1' }],
    },
  ],
])('an update does not read the large fields that it %s', async (_, patch) => {
  const [store, bytesRead] = await storeWithFile();
  const files = collection(store, File);
  await files.update(file, patch);
  expect(await bytesRead()).toBeLessThan(LARGE / 2);
  const fresh = await open();
  await collection(fresh, File).save({ ...FILE, ...patch });
  const text = async (source: Store) =>
    encode(File, (await collection(source, File).get(file)) as never, 'json');
  expect((await text(store)) === (await text(fresh))).toBe(true);
  expect(await store.count()).toBe((await fresh.count()) + 4);
});

test('a delete reads no large field, mapped or not, and neither does a test of existence', async () => {
  const [store, bytesRead] = await storeWithFile();
  const others = collection(store, File.extend(ex('Other'), {}));
  expect([await others.delete(file), await codeOf(others.update(file, { text: 'x' }))]).toEqual([
    false,
    'NOT_FOUND',
  ]);
  expect([await collection(store, File).count(), await collection(store, File).delete(file)]).toEqual([
    1,
    true,
  ]);
  expect(await bytesRead()).toBeLessThan(LARGE / 2);
  expect(await store.count()).toBe(3);
});

test('a save reads no large field that came with a load, or that it only links to', async () => {
  const [store, bytesRead] = await storeWithFile();
  const shelves = collection(store, Shelf);
  const shelf = (await shelves.get(id('shelf'))) ?? expect.unreachable();
  await bytesRead();
  await shelves.save([
    { ...shelf, label: 'B' },
    { label: 'C', file: { id: file } },
  ]);
  await collection(store, File).update(file, { ...shelf.file, name: 'b' });
  shelf.file.pages[20].label = 'end';
  shelf.file.pages.reverse();
  shelf.file.versions.push('new');
  await shelves.save(shelf);
  expect(await bytesRead()).toBeLessThan(LARGE / 2);
  const { name, pages, versions } = (await collection(store, File).get(file)) ?? expect.unreachable();
  expect([name, pages[0].label, pages[0].scan?.length, versions.length]).toEqual(['b', 'end', LARGE, 3]);
});

test('a load reads no large field that is not selected, even under a predicate that is, and no blob', async () => {
  const [store, bytesRead] = await storeWithFile();
  const select = { name: true, cover: { label: true }, pages: { label: true } } as const;
  expect((await collection(store, File).page({ select })).items).toMatchObject([
    { cover: { label: 'cover' } },
  ]);
  const Blobs = entity(null, {
    data: field.blob(ex('data')),
    cover: field.embed(ex('cover'), entity(null, { text: field.string(ex('text')).optional() })),
  });
  const blobs = collection(store, Blobs);
  const loaded = (await blobs.get(file)) ?? expect.unreachable();
  expect(loaded).toMatchObject({ data: { size: LARGE }, cover: {} });
  await blobs.save({ id: file, data: Uint8Array.of(1), cover: loaded.cover });
  expect(await bytesRead()).toBeLessThan(LARGE / 2);
});
