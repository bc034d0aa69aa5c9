/** Many rows take paths that a few do not: kernels, keys for `=`, sets for `IN` and sorts by bytes. */
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { partOfTime } from '../../src/engine/expression/kernels/times.ts';
import {
  compareValues,
  formatValue,
  open,
  quad,
  type Reader,
  type Store,
  toTerm,
  toValue,
  type Value,
} from '../../src/index.ts';
import { Scalars, TAG } from '../../src/value/scalars.ts';
import { anyValue } from '../arbitraries.ts';
import { fromRdf, toRdf } from '../sparql/random/engine.ts';
import { FUNCTIONS, truth, truthOf } from '../sparql/reference/functions.ts';
import { NoAnswer } from '../sparql/reference/no-answer.ts';
import { blank, iri, literal, string, type Term, tripleTerm, xsd } from '../sparql/reference/terms.ts';
import { prefixes, rowsOf, storeOf } from '../sparql/support.ts';
import { ex, holds, tempFolder } from '../support.ts';

const spelled = (type: string, texts: string): Term[] => texts.split(/\s+/).map((text) => xsd(type, text));

/** Values at the edges of what a scalar holds exactly. */
const EDGES: Term[] = [
  ...spelled('integer', '0 -0 1 01 -1 2 3 -7 10 94906266 268435455 268435456 16777217 x'),
  ...spelled('integer', '9007199254740991 9007199254740992 9007199254740993 -9007199254740991'),
  ...spelled('short', '1 70000'),
  ...spelled('decimal', '0.0 1.0 0.1 0.5 -0.5 1.5 2.5 -2.5 0.49999999999999994 0.125 900719925474099.1'),
  ...spelled('decimal', '900719925474099.2 0.000000000000000001 4503599627370495.5'),
  ...spelled('double', '0 -0 1 0.1 1E0 -0.5 2.5 1e308 9007199254740992 INF -INF NaN'),
  ...spelled('boolean', 'true false 1 maybe'),
  ...spelled('date', '2024-02-29 1900-03-01 0001-01-01 -0004-02-29 2024-02-29Z 2024-02-29+14:00'),
  ...spelled('dateTime', '2024-02-29T00:00:00Z 2024-02-28T19:00:00-05:00 1969-12-31T23:59:59.999Z'),
  ...spelled('dateTime', '2000-12-31T23:59:00Z 2100-02-28T12:34:56 99999-12-31T23:59:59Z'),
  ...spelled('dayTimeDuration', 'P1D PT24H'),
  ...['', '1', 'a', 'urn:a'].map((text) => string(text)),
  string('a', 'en'),
  string('a', 'fr'),
  literal('a', 'urn:type'),
  iri('urn:a'),
  iri('urn:b'),
  blank('a'),
  ...spelled('integer', '1 01').map((object) =>
    tripleTerm({ subject: iri('urn:a'), predicate: iri('urn:a'), object }),
  ),
];

/** The reference does not know these. */
const FLOATS_AND_BYTES: Term[] = [
  ...spelled('float', '0.1 1 16777216 16777217 NaN INF 1e38'),
  ...spelled('hexBinary', '00 ff FF'),
  xsd('base64Binary', '/w=='),
  string('/w=='),
];

async function storeWith(terms: readonly Term[]): Promise<Store> {
  const store = await open();
  await store.add(terms.map((term) => quad(ex('s'), ex('p'), toValue(toRdf(term)))));
  return store;
}

const termOf = (value: Value | undefined): Term | undefined => value && fromRdf(toTerm(value));

type Model = (a: Term, b: Term) => Term | undefined;

const connective =
  (deciding: boolean): Model =>
  (a, b) => {
    const truths = [a, b].map(truthOf);
    return truths.includes(deciding)
      ? truth(deciding)
      : truths.includes(undefined)
        ? undefined
        : truth(!deciding);
  };

const UNARY = 'ABS CEIL FLOOR ROUND isIRI isBLANK isLITERAL isTRIPLE isNUMERIC YEAR MONTH DAY HOURS MINUTES';

const KERNELS: [string, Model][] = [
  ...'+ - * / < <= > >= = !='.split(' ').map((name): [string, Model] => [`?a ${name} ?b`, FUNCTIONS[name]]),
  ...UNARY.split(' ').map((name): [string, Model] => [`${name}(?a)`, FUNCTIONS[name]]),
  ['-?a', FUNCTIONS['unary -']],
  ['!?a', FUNCTIONS['!']],
  ['sameTerm(?a, ?b)', FUNCTIONS.sameTerm],
  ['hasLANG(?a)', (a) => truth(a.kind === 'literal' && a.language !== '')],
  ['?a || ?b', connective(true)],
  ['?a && ?b', connective(false)],
  [
    'IF(?a, ABS(?b), 7)',
    (a, b) => (truthOf(a) ? FUNCTIONS.ABS(b) : truthOf(a) === false ? xsd('integer', '7') : undefined),
  ],
];

describe('on every pair of awkward values', () => {
  let known: Store;
  let all: Store;

  beforeAll(async () => {
    known = await storeWith(EDGES);
    all = await storeWith([...EDGES, ...FLOATS_AND_BYTES]);
  });

  test.each(KERNELS)('%s agrees with the reference', async (expression, model) => {
    const rows = await known
      .select(`SELECT ?a ?b (${expression} AS ?r) { :s :p ?a, ?b }`, { prefixes })
      .toArray();
    const wrong: string[] = [];
    let determined = 0;
    for (const row of rows) {
      const [a, b, result] = [row.a, row.b, row.r].map(termOf) as Term[];
      try {
        const expected = model(a, b);
        determined++;
        if (expected?.key !== result?.key)
          wrong.push(`${a.key} ${b.key}: ${result?.key}, not ${expected?.key}`);
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
      }
    }
    expect(wrong.slice(0, 10)).toEqual([]);
    expect(determined).toBeGreaterThan(0.8 * EDGES.length ** 2);
  });

  test.each(KERNELS)('%s agrees with the general evaluator on floats', async (expression) => {
    const rowsWith = (result: string) => rowsOf(all, `SELECT ?a ?b (${result} AS ?r) { :s :p ?a, ?b }`);
    expect(await rowsWith(expression)).toEqual(await rowsWith(`COALESCE(${expression})`));
  });

  test('= and != with a column of IRIs agree with the general evaluator', async () => {
    for (const operator of ['=', '!=']) {
      const rowsWith = (expression: string) =>
        rowsOf(all, `SELECT ?a ?b (${expression} AS ?r) { VALUES ?a { <urn:a> <urn:b> :s } :s :p ?b }`);
      expect(await rowsWith(`?a ${operator} ?b`)).toEqual(await rowsWith(`COALESCE(?a ${operator} ?b)`));
    }
  });

  /** `COALESCE` hides a condition from the planner and from the kernels. */
  const pairsWhere = (condition: string, options = {}): Promise<string[]> =>
    rowsOf(all, `SELECT ?a ?b { :s :p ?a . :s :p ?b FILTER (${condition}) }`, options);

  test.each(['?a = ?b', 'sameTerm(?a, ?b)', '?a + 0 = ?b', 'STR(?a) = STR(?b)', '?a = STR(?b)'])(
    'a join on %s finds the pairs that testing each does',
    async (condition) => {
      const expected = await pairsWhere(`COALESCE(${condition})`);
      expect(expected.length).toBeGreaterThan(3);
      expect(await pairsWhere(condition)).toEqual(expected);
      expect(await pairsWhere(condition, { memoryBytes: 1, spillBytes: 2 ** 30 })).toEqual(expected);
    },
  );

  test('IN and NOT IN a list of numbers agree with the general evaluator', () => {
    const numbers = [...EDGES, ...FLOATS_AND_BYTES]
      .map(({ key }) => key)
      .filter((key) => /#(?:integer|decimal|double|float)>$/.test(key));
    return holds(
      fc.asyncProperty(
        fc.shuffledSubarray(numbers, { minLength: 1, maxLength: 8 }),
        fc.constantFrom('IN', 'NOT IN'),
        async (list, operator) => {
          const rowsWith = (result: string) =>
            rowsOf(all, `SELECT ?a (${result} AS ?r) { :s :p ?a VALUES ?twice { 1 2 } }`);
          expect(await rowsWith(`?a ${operator} (${list})`)).toEqual(
            await rowsWith(`COALESCE(?a ${operator} (${list}))`),
          );
        },
      ),
      100,
    );
  });

  test('IN and NOT IN agree with testing each member', () => {
    const members = [...EDGES, ...FLOATS_AND_BYTES]
      .filter(({ kind }) => kind !== 'blank')
      .map(({ key }) => key);
    return holds(
      fc.asyncProperty(fc.shuffledSubarray(members, { minLength: 1, maxLength: 30 }), async (list) => {
        const each = `COALESCE(${list.map((member) => `?a = ${member}`).join(' || ')})`;
        const where = (condition: string) => rowsOf(all, `SELECT ?a { :s :p ?a FILTER (${condition}) }`);
        const expected = await where(each);
        expect(await where(`?a IN (${list})`)).toEqual(expected);
        expect(await where(list.map((member) => `?a = ${member}`).join(' || '))).toEqual(expected);
        expect(await where(`?a NOT IN (${list})`)).toEqual(await where(`!${each}`));
      }),
      150,
    );
  });
});

test('a sum of floats is a float, and is rounded at each step as + is', async () => {
  await using store = await storeWith(spelled('float', '16777216 1 1.0 0.1'));
  expect(await rowsOf(store, 'SELECT (SUM(?a) AS ?sum) (AVG(?a) AS ?mean) { :s :p ?a }')).toEqual([
    '"16777216"^^xsd:float "4194304"^^xsd:float',
  ]);
});

test.each(['in memory', 'in a folder'])(
  'sums %s are those of the values, whatever their ids stood for before',
  async (place) => {
    await using store = await open(place === 'in memory' ? undefined : tempFolder());
    const kept: number[] = [];
    const quadsOf = (numbers: number[]) => numbers.map((number) => quad(ex('s'), ex('p'), number));
    const check = async (reader: Reader, numbers: number[]) =>
      expect(await rowsOf(reader, 'SELECT (SUM(?a) AS ?sum) { :s :p ?a }')).toEqual([
        String(numbers.reduce((sum, number) => sum + number, 0)),
      ]);
    for (const [round, length] of [100, 3000, 1, 1000, 40_000, 70].entries()) {
      const [taken, dropped] = [1, -1].map((sign) =>
        Array.from({ length }, (_, at) => sign * (round * 1e5 + at + 1)),
      );
      const failing = store.transaction(async (transaction) => {
        await transaction.add(quadsOf(dropped));
        await check(transaction, [...kept, ...dropped]);
        throw new Error('Roll back.');
      });
      await expect(failing).rejects.toThrow('Roll back.');
      await store.add(quadsOf(taken));
      for (const number of taken) kept.push(number);
      await check(store, kept);
      if (round !== 3) continue;
      await store.delete(quadsOf(kept.splice(0, 500)));
      await store.compact();
      await check(store, kept);
    }
  },
);

test.each([
  '?s :p ?a . ?t :q ?b FILTER (STR(?a) = STR(?b))',
  '?s :p ?a BIND (STR(?a) AS ?x) ?t :q ?b BIND (STR(?b) AS ?y) FILTER (?x = ?y)',
  '{ ?s :p ?a BIND (STR(?a) AS ?x) } { ?t :q ?b BIND (STR(?b) AS ?x) }',
  '?s :p ?a OPTIONAL { ?t :q ?b FILTER (STR(?a) = STR(?b)) } FILTER (BOUND(?t))',
])('{ %s } calls STR only once the store has more than strings there', async (pattern) => {
  await using store = await storeOf(':s :p "urn:a", "b" . :t :q "urn:a", "c" .');
  const text = `SELECT ?a ?b { ${pattern} }`;
  expect(await store.explain(text, { prefixes })).not.toContain('str(');
  expect(await rowsOf(store, text)).toEqual(['"urn:a" "urn:a"']);
  await store.update('INSERT DATA { :t :q <urn:a>, "b"@en }', { prefixes });
  expect(await rowsOf(store, text)).toEqual(['"b" "b"@en', '"urn:a" "urn:a"', '"urn:a" <urn:a>']);
  await store.update('DELETE DATA { :t :q "urn:a", "c", "b"@en }', { prefixes });
  expect(await rowsOf(store, text)).toEqual(['"urn:a" <urn:a>']);
});

test('STR is called on a variable that something else may bind', async () => {
  await using store = await storeOf(':s :p "1", "urn:s" . :t :q "1", "urn:s" . <urn:s> :r 1 .');
  for (const [other, row] of [
    ['VALUES ?a { 1 }', '1 "1"'],
    ['BIND (1 AS ?a)', '1 "1"'],
    ['?a :r 1', '<urn:s> "urn:s"'],
    ['<urn:s> ?any ?a', '1 "1"'],
  ]) {
    const text = `SELECT ?a ?b { { :s :p ?a } UNION { ${other} } :t :q ?b FILTER (STR(?a) = STR(?b)) }`;
    expect(await rowsOf(store, text)).toEqual(['"1" "1"', '"urn:s" "urn:s"', row]);
  }
});

describe('on 3,000 things in a few groups', () => {
  const things = Array.from({ length: 3000 }, (_, at) => ({
    at,
    group: at % 7,
    size: at,
    noise: (at * 7919) % 1000,
  }));
  let store: Store;

  beforeAll(async () => {
    store = await open();
    for (const name of ['group', 'size', 'noise'] as const)
      await store.add(things.map((thing) => quad(ex(thing.at), ex(name), thing[name])));
    await store.add(things.map(({ at, noise }) => quad(ex(at), ex('next'), ex(noise + 1))));
  });

  /** The most rows that a step has given. */
  async function widestStep(text: string): Promise<number> {
    const plan = await store.explain(text, { prefixes, analyze: true });
    return Math.max(
      ...Array.from(plan.matchAll(/actual ([\d,]+)/g), ([, rows]) => Number(rows.replaceAll(',', ''))),
    );
  }

  test.each([
    ['size', '>', false],
    ['size', '<', false],
    ['size', '>', true],
    ['noise', '<', true],
  ] as const)(
    'the extremes of %s by %s (in groups: %s) are found without trying every pair',
    async (name, sign, isGrouped) => {
      const beats = (a: number, b: number) => (sign === '>' ? a > b : a < b);
      const expected = things
        .filter(
          (one) =>
            !things.some(
              (other) => (!isGrouped || other.group === one.group) && beats(other[name], one[name]),
            ),
        )
        .map(({ at }) => `:${at}`)
        .sort();
      const own = `?a :group ?g; :${name} ?x`;
      const better = `{ ?b :group ${isGrouped ? '?g' : '?h'}; :${name} ?y FILTER (?y ${sign} ?x) }`;
      for (const absence of [`FILTER NOT EXISTS ${better}`, `OPTIONAL ${better} FILTER (!BOUND(?b))`]) {
        const text = `SELECT ?a { ${own} ${absence} }`;
        expect(await rowsOf(store, text)).toEqual(expected);
        expect(await widestStep(text)).toBeLessThan(things.length * 30);
      }
    },
  );

  test.each(['+', '*'])(
    'the distinct ends of :next%s from many starts are found in one search',
    async (repeat) => {
      const starts = things.filter(({ group }) => group === 0);
      const reached = new Set(starts.map(({ at, noise }) => (repeat === '*' ? at : noise + 1)));
      for (const at of reached) reached.add(things[at].noise + 1);
      const text = `SELECT DISTINCT ?b { ?a :group 0; :next${repeat} ?b }`;
      expect(await rowsOf(store, text)).toEqual(Array.from(reached, (at) => `:${at}`).sort());
      expect(await widestStep(text)).toBeLessThan(things.length);
    },
  );
});

test('the parts of every day of a cycle of 400 years are those of Date', () => {
  const days = Array.from({ length: 146_100 }, (_, day) => Date.UTC(1800, 0, 1 + day));
  const scalars = new Scalars(days.length);
  scalars.tags.fill(TAG.instant);
  scalars.numbers.set(days);
  const [years, months, dates] = (['year', 'month', 'day'] as const).map(
    (part) => partOfTime(part, scalars, days.length).numbers,
  );
  expect(
    days.filter(
      (time, at) =>
        Date.UTC(years[at], months[at] - 1, dates[at]) !== time || new Date(time).getUTCDate() !== dates[at],
    ),
  ).toEqual([]);
});

test('MIN and MAX of many rows are the ends of the order of compareValues', () => {
  const edges = [...EDGES, ...FLOATS_AND_BYTES].map((term) => toValue(toRdf(term)));
  const anyValues = fc
    .array(fc.nat(edges.length - 12), { minLength: 1, maxLength: 4 })
    .chain((firsts) =>
      fc
        .array(fc.tuple(fc.nat(firsts.length - 1), fc.nat(11)), { minLength: 130, maxLength: 200 })
        .map((picks) => picks.map(([group, offset]) => ({ group, value: edges[firsts[group] + offset] }))),
    );
  return holds(
    fc.asyncProperty(anyValues, async (rows) => {
      await using store = await open();
      await store.add(rows.map(({ group, value }, at) => quad(ex(at), ex(`p${group}`), value)));
      const text = 'SELECT ?p (MIN(?o) AS ?min) (MAX(?o) AS ?max) { ?s ?p ?o } GROUP BY ?p';
      for await (const { p, min, max } of store.select(text)) {
        const own = rows
          .filter(({ group }) => ex(`p${group}`).value === p.value)
          .map(({ value }) => value)
          .sort(compareValues);
        expect([min, max].map(formatValue)).toEqual([own[0], own[own.length - 1]].map(formatValue));
      }
    }),
    100,
  );
});

test('ORDER BY is the order of compareValues, in memory and on disk', () => {
  const anyEdge = fc.constantFrom(...[...EDGES, ...FLOATS_AND_BYTES].map((term) => toValue(toRdf(term))));
  const anyValues = fc.array(fc.oneof(anyValue, anyEdge), { minLength: 30, maxLength: 400, size: 'max' });
  return holds(
    fc.asyncProperty(anyValues, async (values) => {
      await using store = await open();
      await store.add(values.map((value, at) => quad(ex(at), ex('p'), value)));
      const expected = values.toSorted(compareValues).map(formatValue);
      for (const options of [{}, { memoryBytes: 8000, spillBytes: 2 ** 30 }]) {
        const sorted = async (order: string): Promise<string[]> =>
          (await store.select(`SELECT ?o { ?s ?p ?o } ORDER BY ${order}`, options).toArray()).map(({ o }) =>
            formatValue(o),
          );
        expect(await sorted('?o')).toEqual(expected);
        expect(await sorted('?p DESC(?o) LIMIT 27')).toEqual(expected.toReversed().slice(0, 27));
      }
    }),
    40,
  );
});
