import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { blank, hashValue, open, quad, type Store, triple } from '../../src/index.ts';
import { inSharedMemory, WatchedBackend } from '../backend/places.ts';
import {
  codeOf,
  contentOf,
  ex,
  failureOf,
  linesOf,
  numbered,
  tempFolder,
  textOf,
  tinyStore,
} from '../support.ts';

async function withHistory(opening: Promise<Store> = open()): Promise<Store> {
  const store = await opening;
  await store.setHistory({ keep: 'all' });
  return store;
}

const versionsOf = async (store: Store) => (await store.history().toArray()).map(({ version }) => version);

describe('the log', () => {
  test('has the message and author of every kind of write, newest first', async () => {
    const store = await withHistory();
    const note = (message: string) => ({ message, author: 'field team' });
    await store.add(numbered(5), note('add'));
    await store.delete(numbered(1), note('delete'));
    await store.deleteMatches({ subject: ex('s1') }, note('deleteMatches'));
    await store.deleteNode(ex('s2'), note('deleteNode'));
    await store.load('<urn:a> <urn:b> 1 .', { format: 'turtle', ...note('load') });
    await store.update('DELETE WHERE { <urn:a> ?p ?o }', note('update'));
    await store.putBytes({ subject: ex('s'), predicate: ex('p') }, 'text', note('putBytes'));
    await store.setPrefixes({ ex: 'urn:' }, note('setPrefixes'));
    await store.transaction((tx) => tx.add(numbered(2, 8)), note('transaction'));
    await store.clear(note('clear'));
    await store.restore(1, note('restore'));
    await store.compact(note('compact'));
    const log = await store.history().toArray();
    expect(log.map(({ message, added, deleted }) => `${message} ${added} ${deleted}`).reverse()).toEqual([
      'add 5 0',
      'delete 0 1',
      'deleteMatches 0 1',
      'deleteNode 0 1',
      'load 1 0',
      'update 0 1',
      'putBytes 1 0',
      'setPrefixes 0 0',
      'transaction 2 0',
      'clear 0 5',
      'restore 5 0',
      'compact 0 0',
    ]);
    expect(log[0]).toMatchObject({ version: 12, author: 'field team', time: expect.any(Date) });
  });

  test('is empty by default, and a past version then says how to keep one', async () => {
    const store = await open();
    await store.add(numbered(1), { message: 'unheard' });
    expect(await versionsOf(store)).toEqual([]);
    expect(await failureOf(store.snapshot({ at: 0 }))).toMatchObject({
      code: 'EXPIRED',
      message: expect.stringContaining('setHistory'),
    });
    expect((await store.snapshot({ at: 1 })).version).toBe(1);
    expect(await store.stats()).not.toHaveProperty('history');
  });

  test('stays in order when the clock is set back', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: 5000 });
    onTestFinished(() => void vi.useRealTimers());
    const store = await withHistory();
    vi.setSystemTime(1000);
    await store.add(numbered(1));
    expect(await store.history().first()).toMatchObject({ time: new Date(5000) });
  });

  test('has a commit for each of many small additions that wait together', async () => {
    const store = await withHistory();
    await Promise.all([...numbered(300), ...numbered(300)].map((each) => store.add(each)));
    expect(await versionsOf(store)).toHaveLength(300);
    expect(await contentOf(await store.snapshot({ at: 120 }))).toEqual(linesOf(numbered(120)));
  });
});

test.each<[string, string, (store: Store) => Promise<unknown>]>([
  ['no settings', 'INVALID_ARGUMENT', (store) => store.setHistory(undefined as never)],
  ['no versions', 'INVALID_ARGUMENT', (store) => store.setHistory({ keep: { versions: 0 } })],
  ['two limits', 'INVALID_ARGUMENT', (store) => store.setHistory({ keep: { versions: 1, ms: 1 } })],
  ['a bare version', 'INVALID_ARGUMENT', (store) => store.snapshot(0 as never)],
  ['a fraction', 'INVALID_ARGUMENT', (store) => store.snapshot({ at: 0.5 })],
  ['an invalid date', 'INVALID_ARGUMENT', (store) => store.restore(new Date(Number.NaN))],
  ['a date before the history', 'EXPIRED', (store) => store.snapshot({ at: new Date(0) })],
  ['an unknown tag', 'NOT_FOUND', (store) => store.diff('constructor').toArray()],
  ['a version to come', 'NOT_FOUND', (store) => store.watch({}, { since: 9 }).next()],
  ['a tag with a line break', 'INVALID_ARGUMENT', (store) => store.tag('a\nb')],
  ['a long tag', 'LIMIT', (store) => store.tag('t'.repeat(256))],
  ['a long message', 'LIMIT', (store) => store.add(numbered(1), { message: 'm'.repeat(65_537) })],
  ['half a character', 'INVALID_ARGUMENT', (store) => store.add(numbered(1), { author: '\ud800' })],
  [
    'a message within a transaction',
    'INVALID_ARGUMENT',
    (store) => store.transaction((tx) => tx.clear({ message: 'm' })),
  ],
])('%s is refused with %s, and nothing is written', async (_, code, call) => {
  const store = await withHistory();
  expect(await codeOf(() => call(store))).toBe(code);
  expect([(await store.stats()).version, await store.tags()]).toEqual([0, {}]);
});

test('any name is a tag, and keeps its version without a history', async () => {
  const store = await open();
  await store.add(numbered(3));
  expect(await store.tag('__proto__')).toBe(1);
  await store.clear();
  await store.compact();
  expect(Object.entries(await store.tags())).toEqual([['__proto__', 1]]);
  expect(await store.restore('__proto__')).toEqual({ added: 3, deleted: 0 });
});

test('every kind of read works on a past version, which outlasts its retention while it is open', async () => {
  const store = await withHistory(tinyStore(new MemoryBackend(), { cacheBytes: 0, logBytes: 200 }));
  await store.add([...numbered(50), quad(ex('s'), ex('bytes'), new Uint8Array(3000))]);
  await store.clear();
  const past = await store.snapshot({ at: 1 });
  await store.setHistory({ keep: 'none' });
  await store.compact();
  expect(await past.count()).toBe(51);
  expect(await past.ask('ASK { ?s ?p 49 }')).toBe(true);
  expect(await past.from(ex('s7')).out(ex('p')).toArray()).toHaveLength(1);
  expect((await past.openBytes({ predicate: ex('bytes') }))?.size).toBe(3000);
  expect((await textOf(past.dump())).split('\n')).toHaveLength(52);
  await past.close();
});

test('a diff as RDF Patch takes another store from the one version to the other', async () => {
  const [store, other] = [await withHistory(), await open()];
  await store.add([...numbered(3), quad(blank('b'), ex('p'), Uint8Array.of(0), ex('g'))]);
  await other.load(await textOf(store.dumpDiff(0)), { format: 'patch' });
  await store.transaction(async (tx) => [await tx.deleteNode(blank('b')), await tx.add(numbered(2, 2))]);
  expect(await other.load(store.dumpDiff(1, 2), { format: 'patch' })).toMatchObject({ added: 1, deleted: 1 });
  expect(await contentOf(other)).toEqual(await contentOf(store));
});

test('the commits of one subject are found without reading a large commit whole', async () => {
  const backend = new WatchedBackend();
  const store = await withHistory(tinyStore(backend, { cacheBytes: 0, logBytes: 200 }));
  await store.add(numbered(4000));
  backend.reads = 0;
  expect(await store.history({ subject: ex('s77') }).toArray()).toMatchObject([{ version: 1, added: 1 }]);
  expect(backend.reads).toBeLessThan(50);
});

describe('a feed', () => {
  test('goes from the past into the present with no gap and no repeat', async () => {
    const store = await withHistory(tinyStore(new MemoryBackend(), { logRecords: 7 }));
    const writing = (async () => {
      for (const each of numbered(60)) await store.add(each);
    })();
    while ((await store.count()) < 20);
    const seen: number[] = [];
    for await (const { version } of store.watch({}, { since: 5 })) if (seen.push(version) === 55) break;
    await writing;
    expect(seen).toEqual(Array.from({ length: 55 }, (_, at) => at + 6));
  });

  test('resumes from the present without a history, and from no earlier version', async () => {
    const store = await open();
    await store.add(numbered(1));
    const feed = store.watch({}, { since: 1 });
    await store.add(numbered(1, 1));
    expect((await feed.next()).value).toEqual({ version: 2, added: numbered(1, 1), deleted: [] });
    await feed.return?.();
    expect(await codeOf(store.watch({}, { since: 1 }).next())).toBe('EXPIRED');
  });

  test('marks every part of a large commit but the last', async () => {
    const store = await withHistory();
    await store.add(numbered(70_000));
    const marks: (true | undefined)[] = [];
    for await (const { more } of store.watch({}, { since: 0 })) if (marks.push(more) && !more) break;
    expect(marks.length).toBeGreaterThan(1);
    expect(marks.indexOf(undefined)).toBe(marks.length - 1);
  });

  test('and the settings reach another process of a shared store', async () => {
    const place = inSharedMemory();
    const [writer, reader] = [await tinyStore(await place()), await tinyStore(await place())];
    await writer.setHistory({ keep: 'all' });
    await reader.add(numbered(1), { message: 'first' });
    await writer.tag('one');
    const feed = reader.watch({}, { since: 0 });
    expect((await feed.next()).value).toMatchObject({ version: 1 });
    await writer.add(numbered(1, 1));
    expect((await feed.next()).value).toMatchObject({ version: 2 });
    expect([await reader.tags(), await versionsOf(reader)]).toEqual([{ one: 1 }, [2, 1]]);
    await Promise.all([writer.close(), reader.close()]);
  });
});

describe('erasing', () => {
  const secrets = [40, 400_000].map((size) => [size, randomBytes(size)] as const);

  async function withDeleted(secret: Buffer) {
    const folder = tempFolder();
    const store = await withHistory(open(folder));
    await store.add([
      ...numbered(50),
      quad(ex('s'), ex('secret'), secret),
      quad(ex('s'), ex('said'), triple(ex('s'), ex('secret'), secret)),
    ]);
    await store.tag('before');
    await store.deleteMatches({ subject: ex('s') });
    await store.compact();
    const isInFiles = () =>
      readdirSync(join(folder, 'level')).some((name) =>
        readFileSync(join(folder, 'level', name)).includes(secret.subarray(8, 32)),
      );
    expect(isInFiles()).toBe(true);
    return { store, isInFiles };
  }

  test.each(secrets)(
    'takes a value of %i bytes out of the files, and leaves the rest of the past',
    async (_, secret) => {
      const { store, isInFiles } = await withDeleted(secret);
      const erase = secret.length > 100 ? { hash: hashValue(secret) } : secret;
      expect(await store.compact({ erase: ['absent', erase] })).toEqual({ notFound: [0] });
      expect(isInFiles()).toBe(false);
      expect(await contentOf(await store.snapshot({ at: 'before' }))).toEqual(linesOf(numbered(50)));
      expect((await store.check()).problems).toEqual([]);
      await store.close();
    },
  );

  test.each(secrets)(
    'is not needed for a value of %i bytes whose versions have expired',
    async (_, secret) => {
      const { store, isInFiles } = await withDeleted(secret);
      await store.untag('before');
      await store.setHistory({ keep: { versions: 3 } });
      await store.compact();
      expect(isInFiles()).toBe(false);
      await store.close();
    },
  );
});

test('a backup leaves the history behind unless asked, and with it needs a new store', async () => {
  const store = await withHistory();
  await store.add(numbered(2));
  await store.delete(numbered(1));
  const [plain, used] = [tempFolder(), tempFolder()];
  await store.backup(plain);
  await using copy = await open(plain);
  expect([await versionsOf(copy), (await copy.stats()).values]).toEqual([[], 3]);

  const target = await withHistory(open(used));
  await target.add(numbered(1, 9));
  await target.clear();
  await target.close();
  expect(await codeOf(store.backup(used, { history: true }))).toBe('CONFLICT');
  await store.backup(used);
  await using filled = await open(used);
  expect(await contentOf(filled)).toEqual(await contentOf(store));
  expect(await contentOf(await filled.snapshot({ at: 1 }))).toEqual(linesOf(numbered(1, 9)));
});
