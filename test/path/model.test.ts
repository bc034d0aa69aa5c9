import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  blank,
  defaultGraph,
  formatValue,
  type Path,
  type Quad,
  quad,
  type Store,
  steps,
  toValue,
  type Value,
} from '../../src/index.ts';
import { ex, holds, lineOf, tinyStore } from '../support.ts';
import { Model, type Move, type Route, type Some, Undecided } from './model.ts';

const [PREDICATES, GRAPHS] = [['p', 'q'].map(ex), ['g', 'h'].map(ex)];
const SUBJECTS = [...['a', 'b', 'c'].map(ex), blank('n')];
const OBJECTS = [...SUBJECTS, ...SUBJECTS, PREDICATES[0], GRAPHS[0], ...[1, 2.5, 'text'].map(toValue)];

const among = <T>(items: readonly T[]) => fc.constantFrom(...items);
const step = <const Name extends string>(...names: Name[]) => among(names);
const record = <T>(fields: { [Key in keyof T]: fc.Arbitrary<T[Key]> }) =>
  fc.record(fields, { noNullPrototype: true });
const listOf = <T>(items: readonly T[]) =>
  fc.oneof(
    { weight: 20, arbitrary: fc.array(among(items), { minLength: 1, maxLength: 3 }) },
    { weight: 1, arbitrary: fc.constant<T[]>([]) },
  );

const graphsOfQuads = fc
  .array(fc.tuple(among(SUBJECTS), among(PREDICATES), among(OBJECTS), among([defaultGraph, ...GRAPHS])), {
    minLength: 8,
    maxLength: 30,
    size: 'max',
  })
  .map((list): Quad[] => [
    ...new Map(list.map((parts) => quad(...parts)).map((each) => [lineOf(each), each])).values(),
  ]);

const values = listOf<Value>([...OBJECTS, ex('absent')]);
const tag = among(['x', 'y', 'z']);
const tags = fc.array(tag, { maxLength: 1 });
const rarely = <T>(arbitrary: fc.Arbitrary<T>) => fc.oneof(fc.constant(null), fc.constant(null), arbitrary);

function someOf<T>(items: readonly T[], depth: number): fc.Arbitrary<Some<T>> {
  const plain = [fc.constant(null), listOf(items), listOf(items)];
  return depth > 0 ? fc.oneof(...plain, ...plain, routes(0)) : fc.oneof(...plain);
}

/** The steps that can be reversed, and that treat each row alone. */
function plainMoves(depth: number): fc.Arbitrary<Move>[] {
  const via = someOf(PREDICATES, depth);
  const move = record({ step: step('out', 'in', 'both'), via, tags });
  return [
    move,
    move,
    move,
    record({ step: step('save', 'saveIn'), via, tag, optional: fc.boolean() }),
    record({ step: step('has', 'hasIn'), via, values: rarely(values), atLeast: rarely(rarely(fc.nat(2))) }),
    fc.oneof(
      record({ step: step('is'), values }),
      record({ step: step('filter'), atLeast: fc.nat(2) }),
      record({ step: step('tag'), tag }),
    ),
    record({ step: step('tag'), tag }),
  ];
}

const sequenceOf = (moves: fc.Arbitrary<Move>[], maxLength: number) =>
  fc.array(fc.oneof(...moves), { maxLength, size: 'max' });

function anyMoves(depth: number): fc.Arbitrary<Move>[] {
  const flat = [
    ...plainMoves(depth),
    record({ step: step('outPredicates', 'inPredicates', 'graphs', 'unique', 'unique') }),
    record({ step: step('inGraph'), graphs: someOf([defaultGraph, ...GRAPHS], depth), tags }),
    record({ step: step('page'), descending: fc.boolean(), skip: fc.nat(1), limit: fc.nat(8) }),
  ];
  if (depth === 0) return flat;
  const moves = sequenceOf(anyMoves(depth - 1), 3);
  const nested = record({ step: step('follow', 'hasPath', 'optional', 'optional'), moves });
  return [
    ...flat,
    nested,
    nested,
    record({ step: step('followBack'), moves: sequenceOf(plainMoves(0), 3) }),
    record({ step: step('detour'), tag: fc.constant(`mark${depth}`), moves }),
    record({ step: step('repeat'), moves, maxDepth: among([1, 2, Infinity]), tags }),
    record({ step: step('intersect', 'intersect', 'except'), route: routes(depth - 1) }),
  ];
}

function routes(depth: number): fc.Arbitrary<Route> {
  const union = depth > 0 ? [record({ step: step('union'), route: routes(depth - 1) })] : [];
  return record({
    from: fc.oneof(fc.constant(null), values),
    moves: sequenceOf([...anyMoves(depth), ...union], 2 + depth),
  });
}

/** The compiler cannot follow tags that are chosen at random. */
type AnyPath = Path<Record<string, Value>>;

function pathOf(store: Store, { from, moves }: Route): AnyPath {
  const some = <T>(choice: Some<T>) =>
    choice === null || Array.isArray(choice) ? choice : pathOf(store, choice);
  const applyAll = (path: unknown, list: readonly Move[]) =>
    list.reduce((chain, move) => apply(chain as AnyPath, move), path);
  const chainOf = (list: readonly Move[]) => applyAll(steps(), list) as ReturnType<typeof steps>;

  function apply(path: AnyPath, move: Move): unknown {
    switch (move.step) {
      case 'out':
      case 'in':
      case 'both':
        return path[move.step](some(move.via), move.tags);
      case 'save':
      case 'saveIn':
        return path[move.step](some(move.via), move.tag, { optional: move.optional });
      case 'has':
      case 'hasIn':
        return path[move.step](
          some(move.via),
          ...(move.values ? [move.values] : []),
          move.atLeast === null ? {} : { gte: move.atLeast },
        );
      case 'is':
        return path.is(move.values);
      case 'filter':
        return path.filter({ gte: move.atLeast });
      case 'tag':
        return path.tag(move.tag);
      case 'detour':
        return (applyAll(path.tag(move.tag), move.moves) as AnyPath).back(move.tag);
      case 'inGraph':
        return path.inGraph(some(move.graphs), move.tags);
      case 'follow':
      case 'followBack':
      case 'hasPath':
      case 'optional':
        return path[move.step](chainOf(move.moves));
      case 'repeat':
        return path.unique().repeat(chainOf(move.moves), { maxDepth: move.maxDepth, depthTag: move.tags });
      case 'intersect':
      case 'union':
      case 'except':
        return path[move.step](pathOf(store, move.route));
      case 'page':
        return path.order({ descending: move.descending }).skip(move.skip).limit(move.limit);
      default:
        return path[move.step]();
    }
  }

  return applyAll(from ? store.from(from) : store.from(), moves) as AnyPath;
}

function spelt(rows: readonly Record<string, Value | undefined>[], ignored: ReadonlySet<string>): string[] {
  const fieldsOf = (row: object) =>
    Object.entries(row).filter(([name, value]) => value && !ignored.has(name));
  return rows
    .map((row) =>
      fieldsOf(row)
        .map(([name, value]) => `${name}=${formatValue(value)}`)
        .sort()
        .join(' '),
    )
    .sort();
}

async function checkRoute(store: Store, quads: readonly Quad[], route: Route): Promise<number> {
  const model = new Model(quads);
  try {
    const expected = model.rowsOf(route).map(({ node, tags }) => ({ id: node, ...tags }));
    const path = pathOf(store, route);
    expect(spelt(await path.rows().toArray(), model.looseTags)).toEqual(spelt(expected, model.looseTags));
    // Without its tags a path has another plan.
    expect((await path.toArray()).map(formatValue).sort()).toEqual(
      expected.map(({ id }) => formatValue(id)).sort(),
    );
    expect(await path.count()).toBe(expected.length);
    return expected.length;
  } catch (error) {
    if (error instanceof Undecided) return 0;
    throw error;
  }
}

async function withStore(quads: readonly Quad[], use: (store: Store) => Promise<void>): Promise<void> {
  const store = await tinyStore();
  await store.add(quads);
  await use(store).finally(() => store.close());
}

test('random traversals give what a slow interpreter gives', async () => {
  let withRows = 0;
  const property = fc.asyncProperty(graphsOfQuads, routes(2), (quads, route) =>
    withStore(quads, async (store) => {
      if ((await checkRoute(store, quads, route)) > 0) withRows++;
    }),
  );
  await holds(property, 1500);
  expect(withRows).toBeGreaterThan(500);
});

test('a shortest route is made of stored quads, and is as long as the depth that the interpreter finds', async () => {
  const property = fc.asyncProperty(
    graphsOfQuads,
    among(SUBJECTS),
    among(OBJECTS),
    listOf(PREDICATES),
    (quads, from, to, via) =>
      withStore(quads, async (store) => {
        fc.pre(from !== to);
        const hop: Move = { step: 'out', via, tags: [] };
        const moves: Move[] = [
          { step: 'repeat', moves: [hop], maxDepth: Infinity, tags: ['depth'] },
          { step: 'is', values: [to] },
        ];
        const [reached] = new Model(quads).rowsOf({ from: [from], moves });
        const route = await store.from(from).shortestPath(to, via);
        expect(route && BigInt(route.length)).toBe(reached?.tags.depth?.value);
        if (!route) return;
        expect([...route.map(({ subject }) => subject), to]).toEqual([
          from,
          ...route.map(({ object }) => object),
        ]);
        expect(quads).toEqual(expect.arrayContaining(route));
      }),
  );
  await holds(property, 200);
});
