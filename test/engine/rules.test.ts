/** Each rule alone, with the plan before and after. */
import { expect, test } from 'vitest';
import { printPlan } from '../../src/engine/print/plan.ts';
import { RULES, rewrite } from '../../src/engine/rewrite/rewrite.ts';
import { Pacer } from '../../src/pacer.ts';
import { queryRequestOf } from '../../src/sparql/query.ts';
import { textAt } from '../project/sources.ts';
import { prefixes, short } from '../sparql/support.ts';

async function plans(name: string, text: string, earlier: string[]): Promise<string[]> {
  const { plan, variables } = (await queryRequestOf(text, { prefixes }, new Pacer())).query;
  const before = rewrite(
    plan,
    RULES.filter((rule) => earlier.includes(rule.name)),
  );
  const after = rewrite(
    before,
    RULES.filter((rule) => rule.name === name),
  );
  return [before, after].map((each) => short(printPlan(each, variables)));
}

const whole = (text: string): string => (text.startsWith('SELECT') ? text : `SELECT * { ${text} }`);

/** The plans side by side. `earlier` are rules that have made the first. */
async function change(name: string, text: string, ...earlier: string[]): Promise<string> {
  const [before, after] = (await plans(name, whole(text), earlier)).map((plan) => plan.split('\n'));
  expect(after).not.toEqual(before);
  const width = Math.max(...before.map((line) => line.length));
  const lineAt = (at: number) =>
    `${(before[at] ?? '').padEnd(width)}  ${at === 0 ? '→' : ' '}  ${after[at] ?? ''}`.trimEnd();
  return `\n${Array.from({ length: Math.max(before.length, after.length) }, (_, at) => lineAt(at)).join('\n')}\n`;
}

async function expectNoChange(name: string, ...texts: string[]): Promise<void> {
  for (const text of texts) {
    const [before, after] = await plans(name, whole(text), []);
    expect(after).toBe(before);
  }
}

test('a projection goes', async () => {
  expect(await change('drop-projection', '?s :p ?o { SELECT ?s { ?s :q ?o } }')).toMatchInlineSnapshot(`
    "
    join                  →  join
      pattern ?s :p ?o         pattern ?s :p ?o
      project ?s               pattern ?s :q ?o
        pattern ?s :q ?o
    "
  `);
});

test('a join within a join is flattened', async () => {
  expect(
    await change('flatten-join', '?s :p ?o { SELECT ?s { ?s :q ?a; :r ?b } }', 'drop-projection'),
  ).toMatchInlineSnapshot(`
    "
    join                  →  join
      pattern ?s :p ?o         pattern ?s :p ?o
      join                     pattern ?s :q ?a
        pattern ?s :q ?a       pattern ?s :r ?b
        pattern ?s :r ?b
    "
  `);
});

test('a union within a union is flattened', async () => {
  expect(await change('flatten-union', '{ ?s :p ?o } UNION { ?s :q|:r ?o }')).toMatchInlineSnapshot(`
    "
    union                 →  union
      pattern ?s :p ?o         pattern ?s :p ?o
      union                    pattern ?s :q ?o
        pattern ?s :q ?o       pattern ?s :r ?o
        pattern ?s :r ?o
    "
  `);
});

test('repeats go before a sort by what is selected', async () => {
  expect(
    await change('distinct-before-order', 'SELECT DISTINCT ?o { ?s :p ?o } ORDER BY ?o'),
  ).toMatchInlineSnapshot(`
    "
    project ?o              →  project ?o
      distinct ?o                order by ?o
        order by ?o                distinct ?o
          pattern ?s :p ?o           pattern ?s :p ?o
    "
  `);
  await expectNoChange('distinct-before-order', 'SELECT DISTINCT ?o { ?s :p ?o } ORDER BY ?s');
});

test('EXISTS loses the modifiers that cannot make it empty', async () => {
  expect(
    await change('simplify-exists', '?s :p ?o FILTER EXISTS { SELECT DISTINCT ?s { ?s :q ?m } LIMIT 1 }'),
  ).toMatchInlineSnapshot(`
    "
    filter exists {…}         →  filter exists {…}
      pattern ?s :p ?o             pattern ?s :p ?o
      slice 1 from 0               pattern ?s :q ?m
        project ?s
          distinct ?s
            pattern ?s :q ?m
    "
  `);
  await expectNoChange(
    'simplify-exists',
    'FILTER EXISTS { SELECT * { ?s :q ?m } OFFSET 1 }',
    'FILTER EXISTS { SELECT * { ?s :q ?m } LIMIT 0 }',
  );
});

test('a count of a variable that is always bound is a count of rows', async () => {
  expect(await change('count-rows', 'SELECT (COUNT(?o) AS ?n) { ?s :p ?o }')).toMatchInlineSnapshot(`
    "
    project ?n                    →  project ?n
      extend ?n to ?_2                 extend ?n to ?_2
        group : count(?o) as ?_2         group : count(*) as ?_2
          pattern ?s :p ?o                 pattern ?s :p ?o
    "
  `);
  await expectNoChange(
    'count-rows',
    'SELECT (COUNT(DISTINCT ?o) AS ?n) { ?s :p ?o }',
    'SELECT (COUNT(?m) AS ?n) { ?s :p ?o OPTIONAL { ?s :q ?m } }',
  );
});

test('a lateral join that only selects rows is a join', async () => {
  expect(await change('lateral-to-join', 'GRAPH ?g { ?s :p ?o MINUS { ?s :q ?m } }')).toMatchInlineSnapshot(`
    "
    lateral                              →  join
      nodes ?g as graph in named graphs       nodes ?g as graph in named graphs
      minus on ?s                             minus on ?s
        pattern ?s :p ?o in ?g                  pattern ?s :p ?o in ?g
        pattern ?s :q ?m in ?g                  pattern ?s :q ?m in ?g
    "
  `);
  await expectNoChange(
    'lateral-to-join',
    '?s :p ?o LATERAL { ?s :q ?m FILTER (?m > ?o) }',
    '?s :p ?o LATERAL { SELECT * { ?s :q ?m } LIMIT 1 }',
    '?s :p ?o LATERAL { BIND (UUID() AS ?u) }',
    'GRAPH ?g { OPTIONAL { ?s :q ?m } }',
  );
});

test('a repetition of a repetition is one', async () => {
  expect(await change('merge-closures', ':a (^:p+)? ?o')).toMatchInlineSnapshot(`
    "
    closure :a to ?o in 0 to 1 hops             →  closure :a to ?o in 0 to Infinity hops
      closure ?_2 to ?_1 in 1 to Infinity hops       pattern ?_3 :p ?_4
        pattern ?_3 :p ?_4
    "
  `);
  await expectNoChange('merge-closures', ':a (:p+/:q)+ ?o');
});

test('a MINUS without a shared variable goes', async () => {
  expect(await change('drop-disjoint-minus', '?s :p ?o MINUS { ?a :q ?b }')).toMatchInlineSnapshot(`
    "
    minus on nothing    →  pattern ?s :p ?o
      pattern ?s :p ?o
      pattern ?a :q ?b
    "
  `);
  await expectNoChange('drop-disjoint-minus', '?s :p ?o MINUS { ?s :q ?b }');
});

test('a MINUS of branches with different variables is one for each', async () => {
  expect(
    await change('split-minus', '?s :p ?o MINUS { { ?s :q 1 } UNION { ?o :q 2 } }'),
  ).toMatchInlineSnapshot(`
    "
    minus on ?s ?o       →  minus on ?s ?o
      pattern ?s :p ?o        minus on ?s ?o
      union                     pattern ?s :p ?o
        pattern ?s :q 1         pattern ?s :q 1
        pattern ?o :q 2       pattern ?o :q 2
    "
  `);
  await expectNoChange('split-minus', '?s :p ?o MINUS { { ?s :q ?a } UNION { ?s :r ?b } }');
});

test('nodes that a pattern binds anyway are not listed', async () => {
  expect(await change('drop-implied-nodes', '?s :q 1; :p* ?o')).toMatchInlineSnapshot(`
    "
    join                                      →  join
      pattern ?s :q 1                              pattern ?s :q 1
      closure ?s to ?o in 0 to Infinity hops       closure ?s to ?o in 0 to Infinity hops
        pattern ?_2 :p ?_3                           pattern ?_2 :p ?_3
      nodes ?s as endpoint
    "
  `);
  await expectNoChange('drop-implied-nodes', 'VALUES ?s { :a } ?s :p* ?o', 'GRAPH :g { ?s :q 1 } ?s :p* ?o');
});

test('a filter is lifted out of a join', async () => {
  expect(await change('lift-filter', '?s :p ?o { ?s :q ?m FILTER (?m > 1) }')).toMatchInlineSnapshot(`
    "
    join                  →  filter (?m > 1)
      pattern ?s :p ?o         join
      filter (?m > 1)            pattern ?s :p ?o
        pattern ?s :q ?m         pattern ?s :q ?m
    "
  `);
  await expectNoChange(
    'lift-filter',
    '?s :p ?o { ?s :q ?m FILTER (?m > ?o) }',
    '?s :p ?o { ?s :q ?m FILTER (RAND() < 0.5) }',
  );
});

test('two filters are one', async () => {
  expect(
    await change('merge-filters', '{ ?s :p ?o FILTER (?o > 1) } FILTER (?o < 5)'),
  ).toMatchInlineSnapshot(`
    "
    filter (?o < 5)       →  filter ((?o > 1) && (?o < 5))
      filter (?o > 1)          pattern ?s :p ?o
        pattern ?s :p ?o
    "
  `);
});

test('a condition goes down as far as its variables are bound', async () => {
  const text = '{ ?s :p ?o } UNION { ?s :q ?o } OPTIONAL { ?s :r ?m } FILTER (?o > 1 && !BOUND(?m))';
  expect(await change('push-filter', text)).toMatchInlineSnapshot(`
    "
    filter ((?o > 1) && !(bound(?m)))  →  filter !(bound(?m))
      optional                              optional
        union                                 union
          pattern ?s :p ?o                      filter (?o > 1)
          pattern ?s :q ?o                        pattern ?s :p ?o
        pattern ?s :r ?m                        filter (?o > 1)
                                                  pattern ?s :q ?o
                                              pattern ?s :r ?m
    "
  `);
  const grouped = 'SELECT ?s { ?s :p ?o } GROUP BY ?s HAVING (?s != :a) (COUNT(*) > 1)';
  expect(await change('push-filter', grouped)).toMatchInlineSnapshot(`
    "
    project ?s                          →  project ?s
      filter ((?s != :a) && (?_2 > 1))       filter (?_2 > 1)
        group by ?s: count(*) as ?_2           group by ?s: count(*) as ?_2
          pattern ?s :p ?o                       filter (?s != :a)
                                                   pattern ?s :p ?o
    "
  `);
  await expectNoChange(
    'push-filter',
    '{ SELECT * { ?s :p ?o } LIMIT 1 } FILTER (?o > 1)',
    '?s :p ?o BIND (?o + 1 AS ?n) FILTER (?n > 1)',
    '?s :p ?o OPTIONAL { ?s :q ?m } FILTER (RAND() < ?o)',
  );
});

test('a condition that names its values is a join with them', async () => {
  expect(
    await change('filter-to-values', '?s :p ?o FILTER (?s IN (:a, :b, :a) && "x" = ?o)'),
  ).toMatchInlineSnapshot(`
    "
    filter (in(?s, :a, :b, :a) && ("x" = ?o))  →  join
      pattern ?s :p ?o                              pattern ?s :p ?o
                                                    values ?s { :a, :b }
                                                    values ?o { "x" }
    "
  `);
  expect(await change('filter-to-values', '?s :p ?o FILTER (?s = :a || :b = ?s)')).toMatchInlineSnapshot(`
    "
    filter ((?s = :a) || (:b = ?s))  →  join
      pattern ?s :p ?o                    pattern ?s :p ?o
                                          values ?s { :a, :b }
    "
  `);
  await expectNoChange(
    'filter-to-values',
    '?s :p ?o FILTER (?s = :a || ?o = :b)',
    '?s :p ?o FILTER (?o = 1)',
    'OPTIONAL { ?s :p ?o } FILTER (?s = :a)',
  );
});

test('for a warning, a string is probed for with the values that look like it', async () => {
  expect(await change('filter-to-look-alikes', '?s :p ?o FILTER (?o = "true")')).toMatchInlineSnapshot(`
    "
    filter (?o = "true")  →  filter (?o = "true")
      pattern ?s :p ?o         join
                                 pattern ?s :p ?o
                                 values ?o { "true", true, "true"@en }
    "
  `);
  await expectNoChange('filter-to-look-alikes', '?s :p ?o FILTER (?o = :a)');
});

test('equality with a subject is sameTerm', async () => {
  expect(
    await change('same-term-of-resources', '?a :p ?x . ?b :p ?y FILTER (?a != ?b && ?x = ?y)'),
  ).toMatchInlineSnapshot(`
    "
    filter ((?a != ?b) && (?x = ?y))  →  filter (!(sameterm(?a, ?b)) && (?x = ?y))
      join                                 join
        pattern ?a :p ?x                     pattern ?a :p ?x
        pattern ?b :p ?y                     pattern ?b :p ?y
    "
  `);
});

test('every rule has its change shown here', () => {
  const shown = Array.from(
    textAt('test/engine/rules.test.ts').matchAll(/change\(\s*'([a-z-]+)'/g),
    ([, name]) => name,
  );
  expect(new Set(shown)).toEqual(new Set(RULES.map(({ name }) => name)));
});
