import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { defaultGraph, open, quad, type Store, toVector, typed, vector } from '../../src/index.ts';
import { startKernel } from '../../src/kernels.ts';
import { centreOf, rotationOf, widthsOf, writeCodes } from '../../src/search/vectors/codes.ts';
import type { Kernel } from '../../src/search/vectors/kernel.ts';
import { plainKernel } from '../../src/search/vectors/plain-kernel.ts';
import { Scorer } from '../../src/search/vectors/scorer.ts';
import { readHead } from '../../src/storage/commit/head.ts';
import { newPager } from '../storage/support.ts';
import { codeOf, ex, failureOf, holds, lineOf, tinyStore } from '../support.ts';
import { METRICS, type Metric, nameOf, normals, scoreOf, subjectsOf } from './support.ts';

async function storeOf(
  vectors: readonly (number[] | Float32Array)[],
  metric: Metric = 'cosine',
  store?: Store,
) {
  const target = store ?? (await open());
  await target.setIndexes({
    vectors: { meaning: { predicate: ex('v'), dimensions: vectors[0].length, metric } },
  });
  await target.add(vectors.map((numbers, at) => quad(ex(at), ex('v'), vector(numbers))));
  return target;
}

test('a vector is little-endian floats, and is read back from any offset', () => {
  expect(vector([1, -2])).toEqual({ kind: 'bytes', value: Uint8Array.of(0, 0, 128, 63, 0, 0, 0, 192) });
  expect(toVector(Uint8Array.of(9, 0, 0, 128, 63).subarray(1))).toEqual(Float32Array.of(1));
  expect(toVector(vector(Float64Array.of(0.1, -0)))).toEqual(Float32Array.of(0.1, -0));
});

test.each([
  () => vector([1, '2'] as never),
  () => vector(new Array(2)),
  () => vector([1e39]),
  () => vector(Uint8Array.of(1) as never),
  () => toVector('text'),
  () => toVector(Uint8Array.of(1, 2, 3)),
])('%s is refused', async (call) => {
  expect(await codeOf(call)).toBe('INVALID_VALUE');
});

test('bare numbers are no value, and the error says how to make them one', async () => {
  for (const numbers of [[1, 2], Float32Array.of(1)])
    expect((await failureOf(() => quad(ex('s'), ex('v'), numbers as never))).message).toContain(
      'vector(numbers)',
    );
});

test.each([
  ['cosine', ['1', '0', '3', '2'], [1, Math.SQRT1_2, 0, -1]],
  ['dot', ['1', '0', '3', '2'], [4, 1, 0, -1]],
  ['euclidean', ['0', '3', '2', '1'], [-1, -1, -2, -3]],
] as const)('%s ranks the best first, with the highest score', async (metric, subjects, scores) => {
  const store = await storeOf(
    [
      [1, 1],
      [4, 0],
      [-1, 0],
      [0, 0],
    ],
    metric,
  );
  const hits = await store.nearest([1, 0]).toArray();
  expect(hits.map(({ quad, score }) => [nameOf(quad.subject), score])).toEqual(
    subjects.map((name, at) => [name, expect.closeTo(scores[at], 12)]),
  );
});

describe('a wrong vector', () => {
  const WRONG = [
    [vector([1, 2, 3]), 'has 3 numbers, where the index has 2 dimensions'],
    [Uint8Array.of(1, 2, 3), 'has 3 bytes'],
    [new Uint8Array(4000), 'has 1000 numbers'],
    [vector([1, Number.NaN]), 'has NaN at place 1'],
    [vector([-Infinity, 0]), 'has -Infinity at place 0'],
    ['[1, 2]', 'is not a bytes value'],
  ] as const;

  test.each(WRONG)('fails every kind of write whole, and names its subject (%#)', async (object, reason) => {
    const store = await storeOf([[1, 0]], 'cosine', await tinyStore(undefined, { runQuads: 16 }));
    const bad = quad(ex('bad'), ex('v'), object);
    const good = Array.from({ length: 40 }, (_, at) => quad(ex(`good${at}`), ex('v'), vector([at, 1])));
    for (const write of [
      () => store.add(bad),
      () => store.add([quad(ex('a'), ex('other'), object), good[0], bad]),
      () => store.load([...good, bad].map(lineOf), { format: 'nquads' }),
      () => store.update(`INSERT DATA { ${lineOf(good[0])} ${lineOf(bad)} }`),
      () => store.transaction((transaction) => transaction.add(good).then(() => transaction.add(bad))),
      ...(object instanceof Uint8Array
        ? [() => store.putBytes({ subject: bad.subject, predicate: bad.predicate }, object)]
        : []),
    ]) {
      const { code, message } = await failureOf(write);
      expect([code, await store.count()]).toEqual(['INVALID_VALUE', 1]);
      expect(message).toContain(`The <http://t.example/v> of <http://t.example/bad> ${reason}`);
    }
    expect((await store.check()).problems).toEqual([]);
  });

  test('fails only its own of many additions at once, which keep their order', async () => {
    const store = await storeOf([[1, 0]]);
    const each = (at: number) => quad(ex(`s${at}`), ex('v'), vector(at % 7 === 3 ? [at] : [at, 1]));
    const writes = [...Array.from({ length: 20 }, (_, at) => store.add(each(at))), store.delete(each(19))];
    const outcomes = await Promise.allSettled(writes);
    expect(outcomes.flatMap(({ status }, at) => (status === 'rejected' ? at : []))).toEqual([3, 10, 17]);
    expect([await store.count(), (await store.check()).problems]).toEqual([17, []]);
  });

  test('that is stored already refuses the index, and one in the past a restore', async () => {
    const store = await open();
    await store.setHistory({ keep: 'all' });
    await store.add(quad(ex('bad'), ex('v'), vector([1])));
    expect((await failureOf(storeOf([[1, 0]], 'cosine', store))).message).toContain('<http://t.example/bad>');
    expect((await store.indexes()).vectors).toEqual({});
    await store.clear();
    await storeOf([[1, 0]], 'cosine', store);
    expect([await codeOf(store.restore(1)), await subjectsOf(store.nearest([1, 0]))]).toEqual([
      'INVALID_VALUE',
      ['0'],
    ]);
  });

  test.each([[[1]], [[1, Number.NaN]], [typed('1', ex('type'))]])(
    'cannot be searched for (%#)',
    async (sought) => {
      expect(await codeOf((await storeOf([[1, 0]])).nearest(sought as never).toArray())).toBe(
        'INVALID_VALUE',
      );
    },
  );
});

test('a filter applies before the limit, which is ten unless it is given', async () => {
  const store = await storeOf(
    Array.from({ length: 3000 }, (_, at) => [Math.cos(at / 1000), Math.sin(at / 1000)]),
  );
  const far = Array.from({ length: 15 }, (_, at) => String(2900 + at));
  await store.add(
    far.flatMap((name) => [
      quad(ex(name), ex('is'), ex('far')),
      quad(ex(name), ex('v'), vector([-Number(name), 1]), ex('g')),
    ]),
  );
  const inDefault = { graph: defaultGraph };
  expect(await subjectsOf(store.nearest([1, 0], { among: far.map(ex), ...inDefault }))).toEqual(
    far.slice(0, 10),
  );
  expect(
    await subjectsOf(store.nearest([1, 0], { among: store.from(ex('far')).in(ex('is')), ...inDefault })),
  ).toEqual(far.slice(0, 10));
  expect(await subjectsOf(store.nearest([1, 0], { graph: ex('g') }))).toEqual(far.slice(0, 10));
  for (const none of [{ among: [] }, { among: [ex('nobody')] }, { graph: ex('nowhere') }, { limit: 0 }])
    expect(await subjectsOf(store.nearest([1, 0], none))).toEqual([]);
  expect(await store.nearest([1, 0], { limit: Infinity }).toArray()).toHaveLength(3015);
});

/** Shapes of data on which signs alone do well, and those on which they do badly. */
const SHAPES: Record<string, (normal: () => number, at: number, place: number) => number> = {
  noise: (normal) => normal(),
  clusters: (normal, at, place) => Math.sin((at % 40) * 1000 + place * place) + 0.5 * normal(),
  'near copies': (normal, at, place) => Math.sin((at % 5) * 1000 + place * place) + 0.02 * normal(),
  'a common offset': (normal) => 5 + normal(),
  'sparse counts': (normal) => Math.max(Math.floor(normal()), 0),
  'uneven lengths': (normal, at) => normal() * 1.5 ** (at % 9),
};

describe.each(Object.keys(SHAPES))('on %s', (shape) => {
  test.each(METRICS)('an exact search by %s is exact, and the default finds 95 in 100', async (metric) => {
    const normal = normals(1);
    const all = Array.from({ length: 3020 }, (_, at) =>
      Float32Array.from({ length: 136 }, (_, place) => SHAPES[shape](normal, at, place)),
    );
    const [queries, store] = [all.splice(3000), await storeOf(all, metric)];
    let recalled = 0;
    for (const query of queries) {
      const best = all
        .map((each) => scoreOf(metric, query, each))
        .sort((a, b) => b - a)
        .slice(0, 10);
      const scoresOf = async (exact: boolean) =>
        (await store.nearest(query, { exact }).toArray()).map(({ score }) => score);
      expect(await scoresOf(true)).toEqual(best.map((score) => expect.closeTo(score, 8)));
      recalled += (await scoresOf(false)).filter((score) => score >= best[9] - 1e-8).length;
    }
    expect(recalled).toBeGreaterThanOrEqual(190);
  });
});

test.each([0.001, 0.006, 0.02, 0.1])(
  'among copies with a noise of %d, a stored vector finds itself',
  async (noise) => {
    const normal = normals(3);
    const all = Array.from({ length: 1000 }, (_, at) =>
      Float32Array.from(
        { length: 128 },
        (_, place) => Math.sin((at % 5) * 1000 + place * place) / 2 + noise * normal(),
      ),
    );
    const store = await storeOf(all);
    const found: string[] = [];
    for (const each of all.slice(0, 300))
      found.push(...(await subjectsOf(store.nearest(each, { limit: 1 }))));
    expect(found).toEqual(Array.from({ length: 300 }, (_, at) => String(at)));
  },
);

test('an index that grows finds the centre of its vectors once, and every version still reads right', async () => {
  const [backend, normal] = [new MemoryBackend(), normals(2)];
  const store = await tinyStore(backend, { logRecords: 3 });
  await store.setHistory({ keep: 'all' });
  await storeOf([[9, 0, 0]], 'euclidean', store);
  const fits = new Set<string>();
  for (let at = 1; at < 30; at++) {
    await store.add(quad(ex(at), ex('v'), vector([9, at, normal() / 9])));
    fits.add(String((await readHead(newPager({}, backend))).state.derived['vectors:meaning'].fit));
  }
  expect([...fits]).toEqual(['undefined', expect.stringMatching(/^999,\d+,-?\d+$/)]);
  await store.restore(5);
  await store.compact();
  expect((await store.check()).problems).toEqual([]);
  for (const [at, nearest] of [
    [4, '2'],
    [25, '23'],
    [33, '3'],
  ] as const)
    expect(
      await subjectsOf((await store.snapshot({ at })).nearest([9, 99, 0], { limit: 1, exact: true })),
    ).toEqual([nearest]);
});

test('the kernel and its plain twin give the same bits, and the bounds of an exact search hold for any floats', async () => {
  const kernels = [(await startKernel<Kernel>('vectors')) as Kernel, plainKernel()];
  const anyNumber = fc.oneof(
    fc.float({ noNaN: true, noDefaultInfinity: true }),
    fc.integer({ min: -2, max: 2 }),
  );
  const anyVectors = fc.tuple(
    fc.constantFrom(1, 3, 128, 130, 384, 700, 16_384),
    fc.array(fc.tuple(fc.nat(), anyNumber, anyNumber), { minLength: 2, maxLength: 12 }),
  );
  await holds(
    fc.property(
      anyVectors,
      fc.constantFrom(...METRICS),
      fc.boolean(),
      ([dimensions, recipes], metric, isExact) => {
        const [query, ...stored] = recipes.map(([seed, scale, first]) => {
          const normal = normals(seed);
          return Float32Array.from({ length: dimensions }, (_, at) =>
            at === 0 ? first : Math.tanh(normal()) * scale,
          );
        });
        const centre = centreOf([vector(stored[0]).value].slice(recipes[0][0] % 2), dimensions);
        const [rotation, widths] = [rotationOf(dimensions), widthsOf(dimensions)];
        const outcomes = kernels.map((kernel) => {
          const scorer = new Scorer(
            kernel,
            { predicate: '', dimensions, metric },
            centre,
            vector(query).value,
            isExact,
          );
          for (const [at, each] of stored.entries()) {
            const length = rotation.turn(vector(each).value, centre);
            writeCodes(
              rotation,
              metric === 'cosine' ? 1 : length,
              scorer.signs.subarray(at * widths[0]),
              scorer.details.subarray(at * widths[1]),
            );
          }
          const bounds = [...scorer.bounds(stored.length).subarray(0, 2 * stored.length)];
          const merits = stored.map((each) => scorer.meritOf(scorer.score(vector(each).value)));
          return { bounds, merits, guesses: [...scorer.guesses(stored.length)] };
        });
        expect(outcomes[0]).toEqual(outcomes[1]);
        const { bounds, merits } = outcomes[0];
        if (isExact)
          expect(
            merits.filter((merit, at) => !(bounds[2 * at] <= merit && merit <= bounds[2 * at + 1])),
          ).toEqual([]);
      },
    ),
    400,
  );
});
