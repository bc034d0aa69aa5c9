/** Making, listing and keeping indexes. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { MemoryLevel } from 'memory-level';
import { describe, expect, test } from 'vitest';
import type { Backend } from '../../src/backend/backend.ts';
import { openFolder } from '../../src/backend/folder.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { type IndexChanges, open, quad, vector } from '../../src/index.ts';
import { putHead, readHead } from '../../src/storage/commit/head.ts';
import type { DerivedIndex } from '../../src/storage/state.ts';
import { Tree } from '../../src/storage/tree/tree.ts';
import { WatchedBackend, writeTo } from '../backend/places.ts';
import { expectNoLeak, newPager } from '../storage/support.ts';
import { codeOf, contentOf, ex, failureOf, tempFolder, tinyStore } from '../support.ts';
import { subjectsOf } from './support.ts';

const BOTH = {
  text: { names: { predicates: [ex('name')], language: 'en' } },
  vectors: { meaning: { predicate: ex('v'), dimensions: 2, metric: 'dot' } },
} as const;

const documents = (count: number) =>
  Array.from({ length: count }, (_, at) => [
    quad(ex(at), ex('name'), `tea n${at}`),
    quad(ex(at), ex('v'), vector([at, 1])),
  ]).flat();

test('indexes are built, listed as they can be given, replaced and dropped, each in one commit', async () => {
  const store = await open();
  await store.add(documents(3));
  expect(await store.indexes()).toEqual({ text: {}, vectors: {} });
  await store.setIndexes(BOTH);
  expect([await store.indexes(), (await store.stats()).version]).toEqual([BOTH, 2]);
  await store.setIndexes(await store.indexes());
  await store.setIndexes({ text: { absent: null } });
  expect((await store.stats()).version).toBe(2);
  const before = await store.snapshot();
  await store.setIndexes({
    text: { names: {}, order: { predicates: [ex('other')] } },
    vectors: { meaning: null },
  });
  expect(await store.indexes()).toEqual({
    text: { names: {}, order: { predicates: [ex('other')] } },
    vectors: {},
  });
  expect([
    await subjectsOf(before.search('teas n1')),
    await subjectsOf(store.search('teas n1', { index: 'names' })),
  ]).toEqual([['1'], []]);
  expect((await store.stats({ space: true })).space?.searchIndexes).toBeGreaterThan(0);
});

test('a missing index is an error that says how to make one, and several ask for a choice', async () => {
  const store = await open();
  expect(await failureOf(store.search('').toArray())).toMatchObject({
    code: 'NOT_FOUND',
    message: expect.stringMatching(/no text index.*setIndexes\(\{ text.*quadrat index/),
  });
  expect((await failureOf(store.nearest([1]).first())).message).toMatch(
    /no vector index.*setIndexes\(\{ vectors/,
  );
  await store.setIndexes({
    text: { a: { predicates: [ex('name')], language: 'en' }, b: { predicates: [ex('note'), ex('name')] } },
  });
  await store.add(documents(1));
  expect(await failureOf(store.search('tea').first())).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining('"a", "b"'),
  });
  expect(await subjectsOf(store.search('teas', { predicate: ex('name') }))).toEqual(['0']);
  expect((await failureOf(store.search('tea', { index: 'c' }).first())).message).toContain(
    '"c", only "a", "b"',
  );
  expect((await failureOf(store.search('tea', { predicate: ex('x') }).first())).message).toContain(
    'covers <http://t.example/x>',
  );
});

test.each<[unknown, string]>([
  [undefined, 'takes { text, vectors }'],
  [{ vector: {} }, 'no option "vector"'],
  [{ text: [] }, 'an object of indexes by name'],
  [{ text: { predicates: [ex('p')] } }, 'text index "predicates": It must be an object'],
  [{ text: { a: undefined } }, 'null to drop it'],
  [{ text: { 'a\nb': {} } }, 'Its name'],
  [{ text: { a: { predicate: ex('p') } } }, 'no option "predicate"'],
  [{ text: { a: { predicates: [] } } }, 'one IRI or more'],
  [{ text: { a: { predicates: ['name'] } } }, 'iri()'],
  [{ text: { a: { language: 'english' } } }, 'such as en'],
  [{ vectors: { a: { dimensions: 2 } } }, 'predicate must be an IRI'],
  [{ vectors: { a: { predicate: ex('v'), dimensions: 1.5 } } }, 'dimensions must be'],
  [{ vectors: { a: { predicate: ex('v'), dimensions: 16_385 } } }, '16384 dimensions'],
  [{ vectors: { a: { predicate: ex('v'), dimensions: 2, metric: 'l2' } } }, 'cosine, dot or euclidean'],
  [{ text: Object.fromEntries(Array.from({ length: 65 }, (_, at) => [at, {}])) }, 'at most 64'],
])('the definition %j is refused', async (changes, words) => {
  const store = await open();
  expect((await failureOf(store.setIndexes(changes as IndexChanges))).message).toContain(words);
  expect((await store.stats()).version).toBe(0);
});

test.each([
  { limit: -1 },
  { limit: '5' },
  { match: 'some' },
  { among: 'a' },
  { among: null },
  { exact: true },
  { language: 7 },
])('the options %j are refused', async (options) => {
  const store = await open();
  expect(await codeOf(() => store.search('tea', options as never))).toBe('INVALID_ARGUMENT');
});

test('a backup to a store with a past of its own brings the indexes too', async () => {
  const [store, level] = [await open(), new MemoryLevel()];
  await store.setIndexes(BOTH);
  await store.add(documents(3));
  const target = await open(level);
  await target.setHistory({ keep: 'all' });
  await target.setIndexes({ text: { own: {} } });
  await target.close();
  await store.backup(level);
  const copy = await open(level);
  expect([await copy.indexes(), await subjectsOf(copy.search('n2'))]).toEqual([BOTH, ['2']]);
});

test('a commit of few quads and many words leaves a base, so that the version before it is found without analysing them', async () => {
  const basesAfter = async (text: string) => {
    const backend = new MemoryBackend();
    const store = await tinyStore(backend, { dirtyBytes: 20_000, logBytes: 1000 });
    await store.setIndexes(BOTH);
    await store.setHistory({ keep: 'all' });
    await store.add(quad(ex('s'), ex('name'), text));
    return (await readHead(newPager({}, backend))).history.bases.count;
  };
  expect([await basesAfter('a'.repeat(2000)), await basesAfter('a '.repeat(1000))]).toEqual([0, 1]);
});

async function amend(
  backend: Backend,
  name: string,
  change: (index: DerivedIndex) => Partial<DerivedIndex>,
): Promise<void> {
  const head = await readHead(newPager({}, backend));
  const index = head.state.derived[name];
  const derived = { ...head.state.derived, [name]: { ...index, ...change(index) } };
  await writeTo(backend, [putHead({ ...head, state: { ...head.state, derived } })]);
}

const indexOf = async (backend: Backend, name: string) =>
  (await readHead(newPager({}, backend))).state.derived[name];

async function closedStore(texts: string[] = []): Promise<Backend> {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.add([...documents(20), ...texts.map((text) => quad(ex('extra'), ex('name'), text))]);
  await store.setIndexes(BOTH);
  await store.close();
  return backend;
}

describe('an index that something else has analysed', () => {
  /** Its rows of stems are in the place of those of starts, and the reverse, so that trusting it would show. */
  const analysedBy = (tools: object) => (index: DerivedIndex) => ({
    tools: { ...index.tools, ...tools },
    trees: [index.trees[1], index.trees[0], ...index.trees.slice(2)],
  });

  test.each([
    ['another stemmer', { stemmers: 'other 1.0' }, []],
    ['another runtime, with Japanese in it', { runtime: 'ICU 1' }, ['緑茶']],
  ])('by %s is not read, and the first write builds it anew', async (_, tools, texts) => {
    const backend = await closedStore(texts);
    const { tools: own } = await indexOf(backend, 'text:names');
    await amend(backend, 'text:names', analysedBy(tools));
    const store = await tinyStore(backend);
    expect(await subjectsOf(store.search('teas n7'))).toEqual(['7']);
    expect((await indexOf(backend, 'text:names')).tools).toMatchObject(tools);
    await store.deleteMatches({ subject: ex(7) });
    expect([await subjectsOf(store.search('n7')), (await store.check()).problems]).toEqual([[], []]);
    await store.close();
    expect((await indexOf(backend, 'text:names')).tools).toEqual(own);
    await expectNoLeak(backend);
  });

  test('by another runtime stays, if every runtime would find the same words', async () => {
    const backend = await closedStore(['Crème, книга, ἀρχή 🍵']);
    await amend(backend, 'text:names', analysedBy({ runtime: 'ICU 1' }));
    expect((await (await tinyStore(backend)).check()).problems).toEqual([
      'text:names: it lacks a row of some quad',
    ]);
  });
});

test.each([
  ['text:names', 0],
  ['text:names', 2],
  ['vectors:meaning', 1],
])('check finds missing and surplus rows of %s, in its tree %i', async (name, place) => {
  const problemsWith = async (backend: Backend, tree: (own: Tree) => Tree) => {
    await amend(backend, name, ({ trees }) => ({ trees: trees.with(place, tree(trees[place])) }));
    return (await (await tinyStore(backend)).check()).problems;
  };
  expect(await problemsWith(await closedStore(), ({ pager, width }) => new Tree(pager, width))).toContain(
    `${name}: it lacks a row of some quad`,
  );
  const backend = Object.assign(await closedStore(), { retentionMs: 1e9 });
  const [old, store] = [
    (await indexOf(backend, name)).trees[place],
    await tinyStore(backend, { logRecords: 0 }),
  ];
  await store.deleteMatches({ subject: ex(7) });
  await store.close();
  expect(await problemsWith(backend, () => old)).toContain(`${name}: it has rows that no quad needs`);
});

test('a build that fails at any write, or is stopped, leaves the store as it was', async () => {
  const backend = new WatchedBackend();
  const tuning = { runQuads: 64, dirtyBytes: 4000 };
  let store = await tinyStore(backend, tuning);
  await store.add(documents(100));
  const controller = new AbortController();
  backend.aroundWrite = (write) => write().then(() => controller.abort());
  expect(await codeOf(store.setIndexes(BOTH, { signal: controller.signal }))).toBe('ABORTED');
  let failures = 0;
  for (; Object.keys((await store.indexes()).text).length === 0; failures++) {
    expect((await store.check()).problems).toEqual([]);
    let writesLeft = failures;
    backend.aroundWrite = (write) => (writesLeft-- > 0 ? write() : Promise.reject(new Error('No room.')));
    await store.setIndexes(BOTH).catch(() => {});
    await store.close().catch(() => {});
    store = await tinyStore(backend, tuning);
  }
  expect(failures).toBeGreaterThan(5);
  expect([
    await store.indexes(),
    await subjectsOf(store.search('n7')),
    (await store.check()).problems,
  ]).toEqual([BOTH, ['7'], []]);
});

test.each([1, 4, 9])(
  'a process that is killed after write %i of a build leaves the store as it was',
  async (writes) => {
    const folder = tempFolder();
    const first = await open(folder);
    await first.add(documents(2000));
    const content = await contentOf(first);
    await first.close();
    const child = spawn(
      process.execPath,
      [fileURLToPath(new URL('killed-builder.js', import.meta.url)), folder, String(writes)],
      { stdio: 'inherit' },
    );
    expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
    const store = await open(folder);
    expect([await store.indexes(), await contentOf(store), (await store.check()).problems]).toEqual([
      { text: {}, vectors: {} },
      content,
      [],
    ]);
    await store.setIndexes(BOTH);
    expect(await subjectsOf(store.search('n7'))).toEqual(['7']);
    await store.close();
    const backend = await openFolder(folder, false);
    await expectNoLeak(backend).finally(() => backend.close());
  },
);
