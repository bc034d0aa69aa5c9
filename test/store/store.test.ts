import { setImmediate } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { open, type Pattern, quad, type Store } from '../../src/index.ts';
import { WatchedBackend } from '../backend/places.ts';
import {
  codeOf,
  collect,
  contentOf,
  ex,
  failureOf,
  gate,
  linesOf,
  numbered,
  tempFolder,
  tinyStore,
} from '../support.ts';

const [one, two, three] = numbered(3);

const WRITES: ((store: Store) => Promise<unknown>)[] = [
  (store) => store.add(two),
  (store) => store.delete(one),
  (store) => store.deleteMatches({ subject: one.subject }),
  (store) => store.deleteNode(one.subject),
  (store) => store.clear(),
  (store) => store.load(''),
  (store) => store.transaction(() => {}),
];

describe('writing', () => {
  test.each([
    ['add', 'add', 'delete'],
    ['add', 'delete', 'add', 'delete'],
    ['add', 'delete'],
  ] as const)('a quad that is deleted last leaves no quad and no node (%#)', async (...calls) => {
    const [plain, transacted] = [await open(), await open()];
    for (const call of calls) await plain[call](one);
    await transacted.transaction(async (tx) => {
      for (const call of calls) await tx[call](one);
    });
    for (const store of [plain, transacted]) {
      expect(await store.stats()).toMatchObject({ quads: 0, predicates: 0 });
      expect(await store.from().toArray()).toEqual([]);
    }
  });

  test('stats count what is stored, and a write that changes nothing is no commit', async () => {
    await using store = await open(tempFolder());
    await store.add([one, quad(ex('s0'), ex('q'), 0, ex('g'))]);
    await store.add(one);
    await store.delete(two);
    const stats = await store.stats();
    expect(stats).toMatchObject({
      quads: 2,
      graphs: 1,
      predicates: 2,
      values: 5,
      version: 1,
      formatVersion: 2,
    });
    expect(stats.diskBytes).toBeGreaterThan(0);
  });

  test("a store's own results can be its input", async () => {
    const store = await tinyStore();
    await store.add(numbered(200));
    expect(await store.delete(store.match())).toEqual({ added: 0, deleted: 200 });
  });

  test('commits that wait together share a sync, and none shows before it is durable', async () => {
    const backend = new WatchedBackend();
    const store = await tinyStore(backend);
    const [disk, queued] = [gate(), gate()];
    backend.writes = 0;
    backend.aroundWrite = (write) => disk.opened.then(write);
    const acknowledged = vi.fn();
    const writes = [...numbered(50), one].map((added) => store.add(added).then(acknowledged));
    writes.push(store.transaction(queued.open).then(acknowledged));
    await queued.opened;
    await setImmediate();
    expect(await store.count()).toBe(0);
    expect(acknowledged).not.toHaveBeenCalled();
    disk.open();
    await Promise.all(writes);
    expect(backend.writes).toBeLessThanOrEqual(2);
    expect(await (await tinyStore(backend)).count()).toBe(50);
  });
});

describe('patterns', () => {
  test.each([
    [{ subject: undefined, predicate: ex('p') }, 'subject is undefined'],
    [{ object: null }, 'object is null'],
    [{ subjct: ex('s'), predicate: ex('p') }, 'no part "subjct"'],
    [[ex('s')], 'an array'],
    [ex('s'), 'no part "kind"'],
  ])('%j is refused', async (pattern, problem) => {
    const store = await open();
    await store.add(one);
    for (const call of ['match', 'count', 'deleteMatches'] as const) {
      expect(await failureOf(() => store[call](pattern as Pattern))).toMatchObject({
        code: 'INVALID_ARGUMENT',
        message: expect.stringContaining(problem),
      });
    }
    expect(await store.count()).toBe(1);
  });

  test('an empty pattern deletes nothing, and points to clear', async () => {
    expect((await failureOf((await open()).deleteMatches({}))).message).toContain('clear()');
  });

  test('zero, false and the empty string are values, not wildcards', async () => {
    const store = await open();
    const objects = [0, false, '', new Uint8Array(0)];
    await store.add(objects.map((object) => quad(ex('s'), ex('p'), object)));
    for (const object of objects) expect((await store.deleteMatches({ object })).deleted).toBe(1);
  });
});

describe('opening and closing', () => {
  test('close finishes the writes that were asked for, and every later call fails', async () => {
    const backend = new MemoryBackend();
    const store = await tinyStore(backend);
    const snapshot = await store.snapshot();
    await Promise.all([
      store.add(one),
      store.transaction((tx) => tx.add(three)),
      store.close(),
      store.close(),
    ]);
    for (const write of WRITES) expect(await codeOf(write(store))).toBe('CLOSED');
    for (const reader of [store, snapshot]) {
      expect(await codeOf(reader.count())).toBe('CLOSED');
      expect(await codeOf(reader.match().first())).toBe('CLOSED');
      expect(await codeOf(collect(reader.dump()))).toBe('CLOSED');
    }
    expect(await codeOf(store.snapshot())).toBe('CLOSED');
    expect(await codeOf(store.stats())).toBe('CLOSED');
    expect(await contentOf(await tinyStore(backend))).toEqual(linesOf([one, three]));
  });

  test('a store opened with readOnly reads, and refuses every write', async () => {
    const folder = tempFolder();
    const first = await open(folder);
    await Promise.all([first.add(one), first.close()]);
    await using store = await open(folder, { readOnly: true });
    for (const write of WRITES) expect(await codeOf(write(store))).toBe('READ_ONLY');
    expect(await store.has(one)).toBe(true);
  });

  test('a wrong location or option is refused', async () => {
    for (const location of ['', null, 7, {}])
      expect(await codeOf(open(location as string))).toBe('INVALID_ARGUMENT');
    for (const cacheBytes of [-1, Number.NaN])
      expect(await codeOf(open(undefined, { cacheBytes }))).toBe('INVALID_ARGUMENT');
  });
});

describe('transactions', () => {
  test('they are serial, so no increment is lost', async () => {
    const store = await open();
    const increment = () => store.transaction(async (tx) => tx.add(numbered(1, await tx.count())));
    await Promise.all(Array.from({ length: 20 }, increment));
    expect(await contentOf(store)).toEqual(linesOf(numbered(20)));
  });

  test("one's writes are hidden until it ends, and its result is passed on", async () => {
    const store = await open();
    const seen = await store.transaction(async (tx) => {
      await tx.add(one);
      return [await tx.has(one), await store.has(one)];
    });
    expect(seen).toEqual([true, false]);
  });

  test('a write that is not awaited is still part of its transaction', async () => {
    const store = await open();
    await store.transaction((tx) => void tx.add(numbered(100)));
    expect(await store.count()).toBe(100);
  });

  test('one that has ended refuses calls, and so do its results', async () => {
    const [tx, results] = await (await open()).transaction((tx) => [tx, tx.match()] as const);
    for (const call of [() => tx.add(one), () => tx.count(), () => results.toArray()]) {
      expect(await codeOf(call)).toBe('CLOSED');
    }
  });

  test('a write on the store from inside its own transaction times out, and is told why', async () => {
    const store = await open(undefined, { writeTimeoutMs: 20 });
    expect(await failureOf(store.transaction((tx) => tx.add(one).then(() => store.add(two))))).toMatchObject({
      code: 'TIMEOUT',
      message: expect.stringMatching(/20 ms.*inside its own transaction/),
    });
    await store.add(three);
    expect(await contentOf(store)).toEqual(linesOf([three]));
  });

  test('a long queue that moves is no timeout', async ({ onTestFinished }) => {
    const store = await open(undefined, { writeTimeoutMs: 100 });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const slowly = () => store.transaction(() => vi.advanceTimersByTimeAsync(60).then(() => 'done'));
    expect(await Promise.all([slowly(), slowly(), slowly(), slowly()])).toEqual(Array(4).fill('done'));
  });
});

describe('signals', () => {
  test('a call whose signal has fired does nothing', async () => {
    const store = await open();
    const options = { signal: AbortSignal.abort() };
    for (const call of [
      () => store.add(one, options),
      () => store.load('<urn:s> <urn:p> "o" .', options),
      () => store.transaction(() => expect.unreachable(), options),
      () => store.count({}, options),
      () => store.match({}, options).first(),
      () => store.match().toArray(options),
      () => collect(store.dump(options)),
    ]) {
      expect(await failureOf(call)).toMatchObject({ code: 'ABORTED', name: 'AbortError' });
    }
    expect(await store.count()).toBe(0);
  });

  test('a waiting write leaves the queue on its signal or timeout, and the others go on', async () => {
    const store = await open();
    const [turn, controller] = [gate(), new AbortController()];
    const holder = store.transaction(() => turn.opened);
    const codes = [codeOf(store.add(one, controller)), codeOf(store.add(two, { timeoutMs: 1 }))];
    const patient = store.add(three);
    controller.abort();
    expect(await Promise.all(codes)).toEqual(['ABORTED', 'TIMEOUT']);
    turn.open();
    await Promise.all([holder, patient]);
    expect(await contentOf(store)).toEqual(linesOf([three]));
  });

  test('a transaction that is aborted while it runs is undone', async () => {
    const store = await open();
    const controller = new AbortController();
    const work = store.transaction((tx) => tx.add(one).then(() => controller.abort()), controller);
    expect(await codeOf(work)).toBe('ABORTED');
    expect(await store.count()).toBe(0);
  });

  test('an add whose source has stalled stops on its signal', async () => {
    const store = await open();
    const controller = new AbortController();
    async function* stalling() {
      yield one;
      controller.abort();
      await gate().opened;
    }
    const adding = codeOf(store.add(stalling(), controller));
    await expect.poll(() => Promise.race([adding, 'running']), { timeout: 200 }).toBe('ABORTED');
  });
});
