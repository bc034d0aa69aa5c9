/** `signal` and `timeoutMs`. Vitest fails the run on any unhandled rejection. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hashValue, open, quad, type Transaction } from '../../src/index.ts';
import { keyTree } from '../../src/keys/index.ts';
import { collection, entity, field } from '../../src/schema/index.ts';
import { codeOf, collect, contentOf, ex, gate, linesOf, numbered, tempFolder } from '../support.ts';

const [one, two, three] = numbered(3);
const never = new Promise<never>(() => {});
const nextTask = () => new Promise((resolve) => setImmediate(resolve));
const Tree = entity(ex('Tree'), { name: field.string(ex('name')) });

async function* stalled<T>(first: T, onStall = () => {}): AsyncGenerator<T> {
  yield first;
  onStall();
  await never;
}

describe('a stopped transaction', () => {
  test('is undone by its timeout while its callback waits, and lets the next writer in', async () => {
    const store = await open();
    const stuck = store.transaction(
      async (tx) => {
        await tx.add(one);
        await never;
      },
      { timeoutMs: 20 },
    );
    const next = store.add(two);
    expect(await codeOf(stuck)).toBe('TIMEOUT');
    await next;
    expect(await contentOf(store)).toEqual(linesOf([two]));
    await store.close();
  });

  function* endless(onStart: () => void) {
    for (let at = 0; ; at++) {
      if (at === 100) onStart();
      yield quad(ex(at), ex('p'), at);
    }
  }

  const writes: [string, (tx: Transaction, stop: () => void) => Promise<unknown>][] = [
    ['an add from a source that has stalled', (tx, stop) => tx.add(stalled(two, stop))],
    ['an add that never ends', (tx, stop) => tx.add(endless(stop))],
    [
      'a load',
      (tx, stop) => tx.load(stalled('<urn:a> <urn:b> <urn:c> .\n'.repeat(200), stop), { format: 'nquads' }),
    ],
    ['an inner transaction', (tx, stop) => tx.transaction((inner) => inner.add(stalled(two, stop)))],
    [
      'an inner callback',
      (tx, stop) =>
        tx.transaction((inner) =>
          inner
            .add(two)
            .then(stop)
            .then(() => never),
        ),
    ],
  ];

  describe.each([
    ['awaits it', (write: Promise<unknown>) => write],
    ['waits for something else', () => never],
    ['has returned', () => {}],
  ])('whose callback %s', (_, after) => {
    test.each(writes)('stops %s, and the write behind it', async (_, write) => {
      const store = await open();
      const controller = new AbortController();
      const stop = () => void setImmediate(() => controller.abort());
      const stopped = store.transaction(
        async (tx) => {
          await tx.add(one);
          const writing = write(tx, stop);
          tx.clear();
          await after(writing);
        },
        { signal: controller.signal },
      );
      expect(await codeOf(stopped)).toBe('ABORTED');
      await store.add(three);
      await nextTask();
      expect(await contentOf(store)).toEqual(linesOf([three]));
      expect((await store.check()).problems).toEqual([]);
    });
  });

  test('refuses later use, and drops what its callback throws', async () => {
    const store = await open();
    const [controller, resumed] = [new AbortController(), gate()];
    let kept!: Transaction;
    const stopped = store.transaction(
      async (tx) => {
        kept = tx;
        controller.abort();
        await resumed.opened;
        tx.add(one);
        await tx.add(two);
      },
      { signal: controller.signal },
    );
    expect(await codeOf(stopped)).toBe('ABORTED');
    resumed.open();
    const uses = [kept.add(one), kept.count(), kept.match().toArray(), kept.transaction(() => {})];
    expect(await Promise.all(uses.map(codeOf))).toEqual(uses.map(() => 'CLOSED'));
    await nextTask();
    expect(await store.count()).toBe(0);
  });

  test('within another undoes only its own writes', async () => {
    const store = await open();
    await store.transaction(async (tx) => {
      await tx.add(one);
      const inner = tx.transaction((own) => own.add(two).then(() => never), { timeoutMs: 10 });
      expect(await codeOf(inner)).toBe('TIMEOUT');
      await tx.add(three);
    });
    expect(await contentOf(store)).toEqual(linesOf([one, three]));
  });
});

const ALL = 'SELECT * { ?s ?p ?o }';

const CALLS = {
  match: (store, options) => store.match({ subject: ex('absent') }, options).toArray(),
  toArray: (store, options) => store.match().toArray(options),
  count: (store, options) => store.count({}, options),
  has: (store, options) => store.has(one, options),
  valueByHash: (store, options) => store.valueByHash(hashValue(one.subject), options),
  prefixes: (store, options) => store.prefixes(options),
  from: (store, options) => store.from().count(options),
  select: (store, options) => store.select(ALL, options).first(),
  ask: (store, options) => store.ask('ASK {}', options),
  query: (store, options) => store.query('ASK {}', options),
  explain: (store, options) => store.explain(ALL, options),
  gizmo: (store, options) => store.gizmo('g.V().all()', options).toArray(),
  dump: (store, options) => collect(store.dump(options)),
  dumpFile: (store, options, place) => store.dumpFile(place, options),
  add: (store, options) => store.add(two, options),
  delete: (store, options) => store.delete(one, options),
  deleteMatches: (store, options) => store.deleteMatches({ subject: one.subject }, options),
  deleteNode: (store, options) => store.deleteNode(one.subject, options),
  clear: (store, options) => store.clear(options),
  load: (store, options) => store.load('<urn:a> <urn:b> <urn:c> .', options),
  update: (store, options) => store.update('CLEAR ALL', options),
  setPrefixes: (store, options) => store.setPrefixes({ a: 'urn:a' }, options),
  transaction: (store, options) => store.transaction((tx) => tx.clear(), options),
  snapshot: (store, options) => store.snapshot(options),
  watch: (store, options) => store.watch({}, options).next(),
  stats: (store, options) => store.stats(options),
  check: (store, options) => store.check(options),
  compact: (store, options) => store.compact(options),
  backup: (store, options, place) => store.backup(place, options),
  'save of a collection': (store, options) => collection(store, Tree).save({ name: 'oak' }, options),
  'get of a collection': (store, options) => collection(store, Tree).get('urn:a', options),
  'find of a collection': (store, options) =>
    collection(store, Tree)
      .find({ limit: 0, ...options })
      .toArray({ signal: new AbortController().signal, timeoutMs: undefined }),
};

test.each(Object.entries(CALLS))('%s heeds its options, and leaves nothing behind', async (_, call) => {
  const [store, place] = [await open(), join(tempFolder(), 'out.nq')];
  await store.add(one);
  const codes = [];
  for (const options of [{ signal: AbortSignal.abort() }, { timeoutMs: 0 }, { misspelt: 1 }])
    codes.push(await codeOf(() => call(store, options, place)));
  expect(codes).toEqual(['ABORTED', 'TIMEOUT', 'INVALID_ARGUMENT']);
  expect([await contentOf(store), existsSync(place)]).toEqual([linesOf([one]), false]);
});

test('stats stops once it is under way', async () => {
  const store = await open();
  await store.add(numbered(50));
  const controller = new AbortController();
  const counting = store.stats({ signal: controller.signal });
  queueMicrotask(() => controller.abort());
  expect(await codeOf(counting)).toBe('ABORTED');
});

test('a call on a working copy of keys stops while it waits, and those after it keep their order', async () => {
  const store = await open();
  const copy = await keyTree(store).checkout('user:/app');
  const [held, controller] = [gate(), new AbortController()];
  const holding = store.transaction(() => held.opened);
  const committing = copy.commit();
  const stopped = copy.set('user:/app/a', 1, { signal: controller.signal });
  const later = copy.set('user:/app/b', 2);
  controller.abort();
  expect(await codeOf(stopped)).toBe('ABORTED');
  held.open();
  await Promise.all([holding, committing, later]);
  expect([await copy.children('user:/app'), await store.count()]).toEqual([['user:/app/b'], 0]);
});
