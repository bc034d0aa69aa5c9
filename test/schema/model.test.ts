/** Random conditions, orders, selections and cursors against plain arrays, while the data changes. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { iri, lang, open, quad, type Reader, type Store, type Transaction } from '../../src/index.ts';
import { collection, entity, field } from '../../src/schema/index.ts';
import { ex, holds, tinyStore } from '../support.ts';
import { Arrays, anyOrder, anyRow, anySelection, anyWhere, IDS, type Order, type Row } from './arrays.ts';

const RUNS = Number(process.env.MODEL_RUNS ?? 4);

const Item = entity(ex('Item'), {
  name: field.string(ex('name')),
  score: field.int(ex('score')),
  age: field.int(ex('age')).optional(),
  rank: field.int(ex('rank')).default(1),
  seen: field.time(ex('seen')).optional(),
  open: field.bool(ex('open')).default(true),
  label: field.text(ex('label')).optional(),
  tags: field.string(ex('tag')).set(),
  steps: field.int(ex('steps')).list(),
  home: field.embed(ex('home'), entity(null, { zip: field.string(ex('zip')) })).optional(),
  get peer() {
    return field.link(ex('peer'), Item).optional();
  },
  get friends() {
    return field.link(ex('friend'), Item).set();
  },
  get fans() {
    return field.link(ex('friend'), Item).set().inverse();
  },
});

type Graph = ReturnType<typeof iri> | undefined;
const itemsIn = (source: Reader, graph: Graph) =>
  collection(source as Store, Item, { graph, languages: ['en'] });

/** A row to put, or the id of one to remove with its own quads. Half the defaults are left unstored. */
async function write(
  target: Store | Transaction,
  graph: Graph,
  changes: readonly (Row | string)[],
  arrays?: Arrays,
) {
  await target.transaction(async (transaction) => {
    const place = graph ?? { kind: 'default' as const };
    for (const change of changes) {
      const subject = iri(typeof change === 'string' ? change : change.id);
      await transaction.deleteMatches({ subject, graph: place });
      arrays?.rows.delete(subject.value);
      if (typeof change === 'string') continue;
      const { labels, peer, friends, ...own } = change;
      await itemsIn(transaction, graph).save({
        ...own,
        peer: peer ? { id: peer } : undefined,
        friends: friends.map((id) => ({ id })),
      });
      await transaction.add(
        Object.entries(labels).map(([tag, text]) =>
          quad(subject, ex('label'), tag ? lang(text, tag) : text, place),
        ),
      );
      if (own.score % 2)
        await transaction.delete([
          quad(subject, ex('rank'), 1, place),
          quad(subject, ex('open'), true, place),
        ]);
      arrays?.rows.set(change.id, change);
    }
  });
}

const anyChanges = fc.array(fc.oneof(anyRow, fc.constantFrom(...IDS)), { minLength: 1, maxLength: 3 });
const anyQuery = fc.record({
  where: fc.oneof(fc.constant({}), anyWhere(0), anyWhere()),
  order: anyOrder,
  select: anySelection(),
  limit: fc.integer({ min: 1, max: 6 }),
  offset: fc.nat(4),
  changes: fc.array(anyChanges, { maxLength: 3 }),
});
type Query = typeof anyQuery extends fc.Arbitrary<infer T> ? T : never;
const anyRows = fc.array(anyRow, { minLength: 40, maxLength: 70 });

const orderBy = (order: Order) => order.map(([name, direction]) => ({ [name]: direction }));
const optionsOf = ({ where, order, select, limit }: Query) =>
  ({ where, orderBy: orderBy(order), select, limit, depth: 0 }) as object;

async function compareOnce(source: Reader, graph: Graph, arrays: Arrays, query: Query) {
  const [items, ids] = [itemsIn(source, graph), arrays.find(query.where, query.order)];
  const { where, select, offset, limit } = query;
  const expected = ids.slice(offset, offset + limit).map((id) => arrays.select(id, select));
  expect(await items.find({ ...optionsOf(query), offset }).toArray()).toEqual(expected);
  const all = await items.find({ ...optionsOf(query), select: {}, limit: undefined }).toArray();
  expect(all.map(({ id }) => id)).toEqual(ids);
  expect(await items.count({ where })).toBe(ids.length);
}

async function comparePages(store: Store, graph: Graph, arrays: Arrays, query: Query) {
  const { where, order, select, limit, changes } = query;
  let [after, key]: [string | undefined, unknown[] | undefined] = [undefined, undefined];
  for (let number = 0; number === 0 || after; number++) {
    const ids = arrays.find(where, order, key);
    const { items, next } = await itemsIn(store, graph).page({ ...optionsOf(query), after });
    expect([items, next !== undefined]).toEqual([
      ids.slice(0, limit).map((id) => arrays.select(id, select)),
      ids.length > limit,
    ]);
    [after, key] = [next, arrays.keyOf(ids[limit - 1] ?? '', order)];
    if (changes[number]) await write(store, graph, changes[number], arrays);
  }
}

describe.each<[string, () => Promise<Store>, Graph]>([
  ['tiny pages', () => tinyStore(), undefined],
  ['a named graph beside other data', () => tinyStore(undefined, { logRecords: 3 }), ex('graph')],
  ['no room for a ranking', () => tinyStore(undefined, { cacheBytes: 1000 }), undefined],
])('with %s', (_, openStore, graph) => {
  test('finds, counts and pages as arrays do, also in the past and in a transaction that is undone', async () => {
    await holds(
      fc.asyncProperty(
        anyRows,
        anyRows,
        fc.array(anyQuery, { minLength: 8, maxLength: 8 }),
        async (rows, others, queries) => {
          const [store, arrays, past] = [await openStore(), new Arrays(), new Arrays()];
          if (graph) await write(store, undefined, others);
          await write(store, graph, rows, arrays);
          for (const [id, row] of arrays.rows) past.rows.set(id, row);
          await store.tag('start');
          for (const query of queries) {
            await compareOnce(store, graph, arrays, query);
            const undone = store.transaction(async (transaction) => {
              const own = new Arrays();
              for (const [id, row] of arrays.rows) own.rows.set(id, row);
              await write(
                transaction,
                graph,
                others.slice(0, 2).map((row) => ({ ...row, name: `Undone ${row.score}` })),
                own,
              );
              await compareOnce(transaction, graph, own, query);
              throw 'undone';
            });
            await undone.catch((error) => (error === 'undone' ? undefined : Promise.reject(error)));
            await comparePages(store, graph, arrays, query);
            if (query.offset === 0) await store.compact();
            await using snapshot = await store.snapshot({ at: 'start' });
            await compareOnce(snapshot, graph, past, query);
          }
          await store.close();
        },
      ),
      RUNS,
    );
  });
});

test('countBy tallies as arrays do', async () => {
  const names = fc.constantFrom(
    'name',
    'age',
    'rank',
    'open',
    'seen',
    'label',
    'tags',
    'steps',
    'peer',
    'fans',
  );
  await holds(
    fc.asyncProperty(
      anyRows,
      fc.array(fc.tuple(names, anyWhere(1)), { minLength: 8 }),
      async (rows, calls) => {
        const [store, arrays] = [await open(), new Arrays()];
        await write(store, undefined, rows, arrays);
        for (const [name, where] of calls) {
          const counts = new Map<string | undefined, number>();
          for (const id of arrays.find(where, [])) {
            const items = arrays.itemsOf(id, name);
            const keys =
              items.length > 0 || ['tags', 'steps', 'fans'].includes(name)
                ? items.map((item) => JSON.stringify(item))
                : [undefined];
            for (const key of new Set(keys)) counts.set(key, (counts.get(key) ?? 0) + 1);
          }
          const tally = await itemsIn(store, undefined).countBy(name, { where });
          expect(new Map(tally.map(({ value, count }) => [JSON.stringify(value), count]))).toEqual(counts);
          expect(tally.map(({ count }) => count)).toEqual([...counts.values()].sort((a, b) => b - a));
        }
      },
    ),
    RUNS,
  );
});

test('a live query gives each answer that differs from the last, and no other', async () => {
  await holds(
    fc.asyncProperty(
      anyRows,
      anyQuery,
      fc.array(anyChanges, { minLength: 12 }),
      async (rows, query, commits) => {
        const [store, arrays] = [await tinyStore(), new Arrays()];
        const { where, order, select, limit } = query;
        const offset = query.offset % 2;
        const answer = () =>
          arrays
            .find(where, order)
            .slice(offset, offset + limit)
            .map((id) => arrays.select(id, select));
        await write(store, undefined, rows, arrays);
        const live = itemsIn(store, undefined).watch({ ...optionsOf(query), offset, timeoutMs: 20_000 });
        let [last, pending] = ['', live.next()];
        for (const changes of [[], ...commits]) {
          await write(store, undefined, changes, arrays);
          if (JSON.stringify(answer()) === last) continue;
          expect((await pending).value).toEqual(answer());
          [last, pending] = [JSON.stringify(answer()), live.next()];
        }
        await store.close();
        expect(await pending).toEqual({ done: true, value: undefined });
      },
    ),
    RUNS * 4,
  );
});
