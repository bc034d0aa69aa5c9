import { describe, expect, test } from 'vitest';
import { defaultGraph, iri, type Path, type Quad, quad, steps, typed } from '../../src/index.ts';
import { xsd } from '../../vocab/index.ts';
import { expectToCompile } from '../compiler.ts';
import { codeOf, collect, failureOf } from '../support.ts';
import { inOrder, linesOf, org, short, sorted, storeOf } from './support.ts';

const [a, b, c, d, e, knows, name, age, role, work, club] = 'a b c d e knows name age role work club'
  .split(' ')
  .map(org);

/** `n0 → n1 → …` */
const line = (length: number): Quad[] =>
  Array.from({ length }, (_, at) => quad(org(`n${at}`), knows, org(`n${at + 1}`)));

describe('a path', () => {
  test('is immutable and lazy, and runs anew each time', async () => {
    const store = await storeOf();
    const friends = store.from(e).out(knows);
    friends.out(name);
    expect(await sorted(friends)).toBe('a');
    await store.add(quad(e, knows, d));
    expect([
      (await collect(friends)).length,
      (await collect(friends.batches())).flat().length,
      await friends.count(),
    ]).toEqual([2, 2, 2]);
    expect([await friends.order().first(), await friends.is(b).first()]).toEqual([a, undefined]);
  });

  test('sees the writes of its transaction, and none after its snapshot', async () => {
    const store = await storeOf();
    const snapshot = await store.snapshot();
    await store.transaction(async (tx) => {
      await tx.add(quad(e, knows, d));
      expect(await sorted(tx.from(e).out(knows))).toBe('a d');
    });
    expect(await sorted(snapshot.from(e).out(knows))).toBe('a');
    await snapshot.close();
    expect(await codeOf(snapshot.from(e).count())).toBe('CLOSED');
  });

  test('starts at no node whose last quad is gone', async () => {
    const store = await storeOf(line(1));
    await store.delete(line(1));
    expect([await store.from().count(), await store.from(knows).count()]).toEqual([0, 0]);
  });

  test('explains itself', async () => {
    expect(await (await storeOf()).from(a).out(knows).explain({ analyze: true })).toContain('knows');
  });
});

describe('unlike in Cayley', () => {
  test('values may come in arrays, an empty one matches nothing, and no argument matches all', async () => {
    const store = await storeOf();
    const start = store.from([a, b], c);
    expect([await sorted(start), await sorted(start.is()), await sorted(start.is([a], c))]).toEqual([
      'a b c',
      'a b c',
      'a c',
    ]);
    const empty = [
      store.from([]),
      start.is([]),
      start.out([]),
      start.has(knows, []),
      start.inGraph([]).out(),
      start.repeat([]),
    ];
    expect(await Promise.all(empty.map((path) => path.count()))).toEqual([0, 0, 0, 0, 0, 0]);
  });

  test('has never repeats a row, even for a triple in two graphs', async () => {
    const store = await storeOf();
    for (const path of [
      store.from(a).has(knows),
      store.from(a).has(knows, b),
      store.from().has(knows, b).is(a),
      store.from(b).hasIn(knows, a),
    ])
      expect(await path.count()).toBe(1);
  });

  test('numbers compare and sort by value across datatypes', async () => {
    const numbers = [100, typed('007', xsd.short), 9.5, typed('8.25', xsd.decimal), 10n ** 30n];
    const all = (await storeOf([...numbers, '8'].map((number) => quad(a, age, number)))).from(a).out(age);
    expect(await inOrder(all.filter({ gte: 7, lt: 1e3 }).order())).toBe('007 8.25 9.5 100');
    expect(await inOrder(all.filter({ eq: 7 }))).toBe('007');
    expect(await inOrder(all.filter({ gt: 0, ne: 100 }).order({ descending: true }).skip(1))).toBe(
      '9.5 8.25 007',
    );
  });

  test('bytes are never text, in any spelling', async () => {
    const spellings = [
      new TextEncoder().encode('ab'),
      typed('6162', xsd.hexBinary),
      typed('YW I=', xsd.base64Binary),
    ];
    const all = (await storeOf(spellings.map((bytes) => quad(a, name, bytes)))).from(a).out(name);
    for (const condition of [{ regex: '', includeIds: true }, { like: '?%' }, { gte: '' }])
      expect(await all.filter(condition).count()).toBe(0);
    expect(await all.filter({ eq: spellings[0] }).count()).toBe(3);
  });

  test('follow and repeat inherit the graphs, and the default graph can be chosen', async () => {
    const store = await storeOf();
    expect(await sorted(store.from(a).inGraph(work).follow(steps().out(knows)))).toBe('b');
    expect(await sorted(store.from(a).inGraph(defaultGraph).repeat(knows))).toBe('b c d');
    const tagged = store.from(a).inGraph([defaultGraph, work], 'graph').out(knows).is(b);
    expect((await linesOf(tagged.rows())).sort()).toEqual(['b', 'b graph=work']);
  });

  test('repeat has no depth limit unless given one, and limit(0) gives nothing', async () => {
    const start = (await storeOf(line(300))).from(org('n0'));
    const paths = [
      start.repeat(knows),
      start.repeat(knows, 60),
      start.repeat(knows, { maxDepth: 0 }),
      start.limit(0),
      start.skip(Infinity),
    ];
    expect(await Promise.all(paths.map((path) => path.count()))).toEqual([300, 60, 0, 0, 0]);
  });
});

describe('the steps', () => {
  test.each<[like: string, expected: string]>([
    ['a.c', 'a.c'],
    ['a?c', 'a\nc a.c a𝄞c'],
    ['%c', 'a\nc a.c a𝄞c'],
    ['%.%', 'a.c'],
    ['(%)', '(x)'],
    ['a', ''],
    ['', ''],
    ['%', ' (x) 1 a\nc a.c a𝄞c'],
  ])('like %j matches whole values', async (like, expected) => {
    const store = await storeOf(['', 'a.c', 'a\nc', 'a𝄞c', '(x)', 1].map((text) => quad(a, name, text)));
    const found = store.from(a).out(name).filter({ like });
    expect([await sorted(found), (await found.count()) > 0]).toEqual([expected, expected !== '']);
  });

  test('a RegExp keeps its flags and its escapes', async () => {
    expect(await sorted((await storeOf()).from().filter({ regex: /^\u0061D/i }))).toBe('Ada');
  });

  test('saves within optional are each optional alone, and leave an earlier tag that they miss', async () => {
    const store = await storeOf();
    expect(await linesOf(store.from(e).optional(steps().save(name, 'n').save(age, 'y')).rows())).toEqual([
      'e y=40.5',
    ]);
    expect(
      await inOrder(store.from(d, e).tag('n').save(name, 'n', { optional: true }).back('n').order()),
    ).toBe('e Dmitri');
  });

  test('repeat keeps the rows of the start, and the tags of the last hop', async () => {
    const path = (await storeOf(line(2))).from(org('n0'), org('n0')).tag('start');
    const rows = path.repeat(steps().tag('last').out(knows), { depthTag: 'hops' }).rows();
    const [near, far] = ['n1 hops=1 last=n0 start=n0', 'n2 hops=2 last=n1 start=n0'];
    expect(await linesOf(rows)).toEqual([near, near, far, far]);
  });

  test('followBack keeps each step in its own graphs', async () => {
    const chain = steps().inGraph(work).out(knows).inGraph(defaultGraph).out(name);
    expect(await sorted((await storeOf()).from('Bruno', 'Cleo').followBack(chain))).toBe('a');
  });

  test('unique keeps the first row of an order, and union gives its left side first', async () => {
    const store = await storeOf();
    const path = store.from(a, b).save(role, 'r').order({ by: 'r', descending: true }).unique();
    expect(await linesOf(path.rows())).toEqual(['a r=treasurer', 'b r=dev']);
    expect(await inOrder(store.from(e).union(store.from(a, b).order()))).toBe('e a b');
  });
});

describe('an order', () => {
  const count = 3000;
  const node = (at: number) => org(`n${String((at * 7) % count).padStart(4, '0')}`);
  const quads = Array.from({ length: count }, (_, at) => [
    quad(node(at), age, at),
    ...(at % 9 ? [] : [quad(node(at), role, 'dev')]),
  ]).flat();
  const few = [9, 900, 18, 2700, 27, 450].map(node);

  test.each<[string, (path: Path, from: (...values: typeof few) => Path) => Path]>([
    ['filter', (path) => path.filter({ like: '%1%' })],
    ['is', (path) => path.is(few)],
    ['has', (path) => path.has(role)],
    ['has with a value', (path) => path.has(role, 'dev')],
    ['has with a condition', (path) => path.has(age, { lt: 50 })],
    ['hasPath', (path) => path.hasPath(steps().out(role))],
    ['save', (path) => path.save(role, 'r')],
    ['an optional save', (path) => path.save(role, 'r', { optional: true })],
    ['a move and back', (path) => path.tag('x').out(role).back('x')],
    ['except', (path, from) => path.except(from(...few))],
    ['intersect', (path, from) => path.intersect(from(...few))],
    ['unique', (path) => path.unique()],
  ])('is kept through %s', async (_, later) => {
    const store = await storeOf(quads);
    const [start, from] = [store.from().has(age), (...values: typeof few) => store.from(values)];
    const expected = (await sorted(later(start, from))).split(' ').reverse();
    const found = later(start.order({ descending: true }), from);
    expect(await inOrder(found)).toBe(expected.join(' '));
    expect(await inOrder(found.skip(1).limit(3))).toBe(expected.slice(1, 4).join(' '));
  });
});

describe('shortestPath', () => {
  const spelt = (route: Quad[] | undefined) =>
    route?.map(({ subject, predicate, object, graph }) =>
      [subject, predicate, object, ...(graph.kind === 'default' ? [] : [graph])].map(short).join(' '),
    );

  test('gives the quads of a shortest route, in order', async () => {
    const store = await storeOf();
    expect(spelt(await store.from(b).shortestPath(a, knows))).toEqual([
      'b knows c',
      'c knows e club',
      'e knows a',
    ]);
    expect(spelt(await store.from(a).shortestPath('Dmitri'))).toEqual(['a manages d work', 'd name Dmitri']);
    expect(spelt(await store.from(b, e).shortestPath(a, [knows]))).toEqual(['e knows a']);
  });

  test('is empty at a start, and undefined without a route', async () => {
    const store = await storeOf();
    expect(await store.from(a).shortestPath(a)).toEqual([]);
    const none = [
      store.from(a).shortestPath(club),
      store.from(a).shortestPath(org('nobody')),
      store.from([]).shortestPath(a),
      store.from(b).inGraph(defaultGraph).shortestPath(a),
    ];
    expect(await Promise.all(none)).toEqual([undefined, undefined, undefined, undefined]);
  });

  test('goes any distance, whatever tags the path has', async () => {
    const start = (await storeOf(line(2000))).from(org('n0')).tag('graph', 'subject');
    expect(await start.shortestPath(org('n2000'))).toEqual(line(2000));
  });
});

describe('a fault', () => {
  test.each<[string, (path: Path) => unknown]>([
    ['not undefined', (path) => path.out(undefined)],
    ['"id"', (path) => path.tag('id')],
    ['whole number', (path) => path.limit(-1)],
    ['whole number', (path) => path.repeat(knows, 1.5)],
    ['no option "depth"', (path) => path.repeat(knows, { depth: 1 } as never)],
    ['not null', (path) => path.order(null as never)],
    ['no condition "over"', (path) => path.filter({ over: 1 } as never)],
    ['not a path', (path) => path.follow(path as never)],
    ['not a chain with no start', (path) => path.union(steps() as never)],
    ['cannot reverse', (path) => path.followBack(steps().graphs())],
    ['No earlier step', (path) => path.back('x' as never).count()],
    [
      'may lack',
      (path) =>
        path
          .save(name, 'n', { optional: true })
          .back('n' as never)
          .count(),
    ],
  ])('in an argument says "%s"', async (message, misuse) => {
    const path = (await storeOf()).from(a);
    expect(await failureOf(() => misuse(path))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(message),
    });
  });

  test('in a value or a pattern has its own code', async () => {
    const store = await storeOf();
    expect(await codeOf(() => store.from(undefined as never))).toBe('INVALID_VALUE');
    expect(await codeOf(() => store.from().is({ ...iri('urn:a'), value: 'relative' }))).toBe('INVALID_VALUE');
    expect(await codeOf(store.from().filter({ regex: '(' }).count())).toBe('SYNTAX');
  });

  test('of size is LIMIT', async () => {
    const store = await storeOf(line(5000));
    let doubled = store.from(a);
    for (let times = 0; times < 50; times++) doubled = doubled.union(doubled);
    expect(await codeOf(doubled.count())).toBe('LIMIT');
    expect(await codeOf(store.from().order().toArray({ memoryBytes: 1000 }))).toBe('LIMIT');
  });
});

describe.each<
  [string, (path: Path, options: { signal?: AbortSignal; timeoutMs?: number }) => Promise<unknown>]
>([
  ['toArray', (path, options) => path.toArray(options)],
  ['first', (path, options) => path.first(options)],
  ['batches', (path, options) => collect(path.batches(options))],
  ['count', (path, options) => path.count(options)],
  ['rows', (path, options) => path.rows(options).toArray()],
  ['shortestPath', (path, options) => path.shortestPath(club, null, options)],
  ['explain', (path, options) => path.explain({ ...options, analyze: true })],
])('%s', (_, run) => {
  test('is stopped by a timeout and by a signal', async () => {
    let path = (await storeOf()).from();
    for (let hops = 0; hops < 25; hops++) path = path.both();
    const endless = path.skip(1e15);
    expect(await codeOf(run(path, { signal: AbortSignal.abort() }))).toBe('ABORTED');
    expect(await codeOf(run(endless, { timeoutMs: 20 }))).toBe('TIMEOUT');
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 20);
    expect(await codeOf(run(endless, { signal: controller.signal }))).toBe('ABORTED');
  });
});

test('the compiler knows the tags of each row', () => {
  expectToCompile('-p', 'test/path');
});
