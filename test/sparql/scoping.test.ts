/** Which rows and bindings each part of a query sees. */
import { describe, expect, test } from 'vitest';
import { ex, failureOf } from '../support.ts';
import { answer, rowsOf, storeOf } from './support.ts';

const DATA = `:a a :T; :q 1, 2; :tag "x" . :b a :T; :q 1; :banned 1 . :c a :T .
  :g { :a :next :b . :b :next :c } :h { :a :next :c . :c :q 5, 6 }`;

async function check(pattern: string, expected: string[], projection = '*'): Promise<void> {
  expect(await rowsOf(await storeOf(DATA), `SELECT ${projection} { ${pattern} }`)).toEqual(expected);
}

describe('EXISTS keeps its outer row', () => {
  test.each([
    ['SELECT DISTINCT ?s ?m { ?s :q ?m } OFFSET 1', [':a']],
    ['{ SELECT ?s ?m { ?s :q ?m } ORDER BY DESC(?m) LIMIT 1 } FILTER (?m = 1)', [':b']],
    ['SELECT ?s { ?s :q ?m } GROUP BY ?s HAVING (COUNT(*) = 1)', [':b']],
    ['{ SELECT * { { SELECT ?s { ?s :q ?m } OFFSET 1 } } LIMIT 1 }', [':a']],
    ['?s :q ?m MINUS { ?s :banned ?m }', [':a']],
    ['?s :q ?m MINUS { ?s :banned ?other }', [':a']],
    [':b :q ?m MINUS { ?s :banned ?m }', [':a', ':c']],
    [':b :q ?m MINUS { ?x :banned ?m FILTER (?x = ?s) }', [':a', ':c']],
    [':b :q ?m MINUS { ?s :banned ?other }', [':a', ':b', ':c']],
    ['SELECT ?m { ?s :banned ?m }', [':a', ':b', ':c']],
    ['BIND (:b AS ?s)', [':b']],
  ])('%s', (inner, expected) => check(`?s a :T FILTER EXISTS { ${inner} }`, expected));

  test('a variable that the outer row leaves unbound stays so for a group beside the one that binds it', () =>
    check(
      '?s a :T OPTIONAL { ?s :tag ?t } FILTER EXISTS { ?x :tag ?t { FILTER (!BOUND(?t)) } }',
      [':b', ':c'],
      '?s',
    ));
});

describe('LATERAL', () => {
  test.each([
    ['LATERAL { SELECT ?s ?m { ?s :q ?m } ORDER BY DESC(?m) LIMIT 1 }', [':a 2', ':b 1']],
    ['LATERAL { OPTIONAL { SELECT ?s ?m { ?s :q ?m } ORDER BY ?m LIMIT 1 } }', [':a 1', ':b 1', ':c']],
    ['LATERAL { SELECT ?m { ?s :q ?m } ORDER BY DESC(?m) LIMIT 1 }', [':a 2', ':b 2', ':c 2']],
    ['LATERAL { SELECT ?s (COUNT(*) AS ?m) { ?s :q ?o } GROUP BY ?s }', [':a 2', ':b 1']],
    ['LATERAL { { BIND (1 AS ?m) FILTER (?s = :a) } UNION { ?s :banned ?m } }', [':a 1', ':b 1']],
    ['LATERAL { ?s :q ?o LATERAL { SELECT * { ?s :q ?m FILTER (?m > ?o) } LIMIT 1 } }', [':a 2']],
  ])('%s', (rest, expected) => check(`?s a :T ${rest}`, expected, '?s ?m'));

  test('keeps the order of its left side', async () => {
    const text =
      'SELECT ?s { { SELECT ?s { ?s a :T } ORDER BY DESC(?s) } LATERAL { OPTIONAL { ?s :q ?m FILTER (?s != ?m) } BIND (?s AS ?t) FILTER (?t != :z) } }';
    expect(await answer(await storeOf(DATA), text)).toEqual([':c', ':b', ':a', ':a']);
  });

  test.each(['BIND (1 AS ?s)', 'VALUES ?s { 1 }', 'SELECT (1 AS ?s) {}', '{ BIND (1 AS ?s) } UNION {}'])(
    'may not assign a variable of its left side, as in %s',
    async (right) => {
      const error = await failureOf((await storeOf('')).ask(`ASK { ?s ?p ?o LATERAL { ${right} } }`));
      expect(error).toMatchObject({ code: 'SYNTAX', message: expect.stringContaining('before LATERAL') });
    },
  );
});

describe('GRAPH with a variable evaluates its group in each graph', () => {
  test.each([
    [':a :next+ ?o', [':g :b', ':g :c', ':h :c']],
    [':z :next* ?o', [':g :z', ':h :z']],
    ['SELECT (COUNT(*) AS ?o) { ?s :q ?m }', [':g 0', ':h 2']],
    ['SELECT ?o { ?s :next ?o } ORDER BY ?o LIMIT 1', [':g :b', ':h :c']],
    ['SELECT DISTINCT ?o { ?o :next ?x }', [':g :a', ':g :b', ':h :a']],
    [':a :next ?o MINUS { ?x :q ?y }', [':g :b', ':h :c']],
    ['?s :next ?o MINUS { ?o :q ?y }', [':g :b', ':g :c']],
    ['BIND (BOUND(?g) AS ?is) BIND (IF(?is, 1, 0) AS ?o)', [':g 0', ':h 0']],
  ])('%s', (inner, expected) => check(`GRAPH ?g { ${inner} }`, expected, '?g ?o'));
});

describe('a volatile function runs once for each row of the place where it is written', () => {
  test.each([
    ['?s a :T BIND (UUID() AS ?u) ?s :q ?m', 2],
    ['?s :q ?m { ?s a :T BIND (RAND() AS ?u) }', 2],
    ['?s :q ?m BIND (STRUUID() AS ?u)', 3],
    ['?s :q ?m { BIND (BNODE() AS ?u) }', 1],
    ['?s :q ?m { { BIND (UUID() AS ?u) } UNION { BIND (UUID() AS ?u) } }', 2],
    ['?s :q ?m OPTIONAL { ?s a :T BIND (UUID() AS ?u) }', 2],
    ['?s :q ?m LATERAL { BIND (UUID() AS ?u) }', 3],
    ['?s :q ?m LATERAL { ?x a :T { BIND (UUID() AS ?u) } }', 3],
    ['GRAPH ?g { ?s :next ?o { BIND (UUID() AS ?u) } }', 2],
    ['{ SELECT DISTINCT ?u { ?s :q ?m BIND (UUID() AS ?u) } }', 3],
  ])('%s', (pattern, count) => check(pattern, [String(count)], '(COUNT(DISTINCT ?u) AS ?n)'));

  test('a random filter decides once for a row, however many rows it is joined with', async () => {
    const store = await storeOf(`:o a :Order; :line ${Array.from({ length: 64 }, (_, at) => at)} .`);
    const text = 'SELECT (COUNT(*) AS ?n) { ?o :line ?l { ?o a :Order FILTER (RAND() < 0.5) } }';
    for (let run = 0; run < 8; run++) expect(['0', '64']).toContain((await rowsOf(store, text))[0]);
  });
});

describe('a filter finds a computed value', () => {
  test.each([
    ['BIND ("k" AS ?x) FILTER (?x = "k")', ['"k"']],
    ['BIND (:a AS ?x) FILTER (?x IN (:b, :a))', [':a']],
    ['BIND (1 AS ?x) FILTER sameTerm(1, ?x)', ['1']],
    ['{ SELECT (COUNT(*) AS ?x) { ?s a :T } } FILTER sameTerm(?x, 3)', ['3']],
    ['BIND (:new AS ?x) BIND (IRI(STR(:new)) AS ?y) FILTER (?x = ?y)', [':new']],
  ])('%s', (pattern, expected) => check(pattern, expected, '?x'));
});

test('a value from bindings is one and the same in every branch', async () => {
  const text = 'SELECT (COUNT(DISTINCT *) AS ?n) { {} UNION { SELECT * { ?s :tag "x" } } }';
  expect(await rowsOf(await storeOf(DATA), text, { bindings: { s: ex('a') } })).toEqual(['1']);
});
