import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { iri, type LoadOptions, open } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { Documents } from '../../src/transfer/documents.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import type { Quad } from '../../src/value/value.ts';
import { collect, failure, lineOf, SEED } from './documents.ts';
import { spell } from './table-model.ts';

const PREFIXES = 'PREFIX : <x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n';
const PEOPLE = 'id,Full Name,age\n1,Ada,36\n\n2,Alan,\n3,Cy,"1,5"\n4,Di,n/a';

const shortLines = (quads: readonly Quad[]): string[] =>
  [
    ...new Set(
      quads.map((quad) =>
        lineOf(quad)
          .replace(/<x:(.*?)>/g, ':$1')
          .replace(/"(\d+)"\^\^<.*?#integer>/, '$1')
          .slice(0, -3),
      ),
    ),
  ].sort();

async function mapped(table: string, map: string, options: LoadOptions = {}) {
  const warnings: string[] = [];
  const onWarning = ({ message }: { message: string }) => void warnings.push(message);
  const documents = new Documents({ format: 'csv', map: PREFIXES + map, onWarning, ...options });
  const quads = (await collect(documents.read(table, new Pacer()))).flatMap(decodeChunk);
  return { lines: shortLines(quads), warnings };
}

describe('a map', () => {
  test.each([
    [
      'CONSTRUCT { ?s :n ?Full_Name } { BIND (IRI(CONCAT("x:", ?id)) AS ?s) FILTER (?ROWNUM = 2) }',
      [':2 :n "Alan"'],
    ],
    ['CONSTRUCT { :a :n ?fullName } { FILTER (!BOUND(?AGE)) }', [':a :n "Alan"']],
    [
      'CONSTRUCT { :a :n ?x } { { BIND (?id AS ?x) } UNION { BIND (?age AS ?x) } } LIMIT 2',
      [':a :n "1"', ':a :n "36"'],
    ],
    ['CONSTRUCT { :a :n ?x } { VALUES (?ID ?x) { ("2" :b) ("2" :c) ("9" :d) } }', [':a :n :b', ':a :n :c']],
    ['CONSTRUCT { :a :n ?id } FROM <people.csv> {} OFFSET 2 LIMIT 1', [':a :n "3"']],
    [
      'CONSTRUCT { :a :n ?b } FROM <file:p.csv#header=absent;delimiter=comma> {} LIMIT 1',
      [':a :n "Full Name"'],
    ],
    [
      'CONSTRUCT { :a :n ?id } {} LIMIT 1 PREFIX y: <x:y> CONSTRUCT { y:b :n ?age } {} LIMIT 1',
      [':a :n "1"', ':yb :n "36"'],
    ],
    ['CONSTRUCT { :a :n <<( :b :c ?id )>> } {} LIMIT 1', [':a :n <<( :b :c "1" )>>']],
    ['CONSTRUCT { :a :n ?age } { BIND (?id AS ?age) } LIMIT 1', [':a :n "1"']],
    ['CONSTRUCT { :a :n ?x } { BIND (IF(?id = "1", ?id, ?UNDEF) AS ?x) } LIMIT 1', [':a :n "1"']],
  ])('%s', async (map, lines) => {
    expect(await mapped(PEOPLE, map)).toEqual({ lines, warnings: [] });
  });

  test('splits cells and expands prefixed names as Tarql does', async () => {
    const map = `CONSTRUCT { ?s :tag ?tag ; :in ?space } {
      BIND (COALESCE(tarql:expandPrefixedName(?s0), IRI(?s0)) AS ?s) BIND (tarql:expandPrefix("") AS ?space)
      OPTIONAL { ?tag apf:strSplit (?tags "([;|]+)+") } }`;
    expect(await mapped('s0,tags\n:a,😀; b|𐀀;\nx:b,', map)).toEqual({
      lines: [':a :in "x:"', ':a :tag "b"', ':a :tag "𐀀"', ':a :tag "😀"', ':b :in "x:"'],
      warnings: [],
    });
  });

  test('gives its prefixes, takes the base and the graph, and makes new blank nodes for each row and load', async () => {
    const store = await open();
    const map = `${PREFIXES} CONSTRUCT { [] <p> ?s . ?b <q> ?c } { BIND (IRI(?id) AS ?s) BIND (BNODE("k") AS ?b) BIND (BNODE("k") AS ?c) }`;
    const options = { format: 'csv', map, base: 'https://example.org/', graph: iri('urn:g') };
    for (let load = 0; load < 2; load++) expect((await store.load(PEOPLE, options)).added).toBe(8);
    const pattern = {
      predicate: iri('https://example.org/p'),
      object: iri('https://example.org/1'),
      graph: iri('urn:g'),
    };
    expect(await store.count(pattern)).toBe(2);
    expect(await store.select('SELECT * { GRAPH ?g { ?b ?q ?b } }').toArray()).toHaveLength(8);
    expect(Object.keys(await store.prefixes()).sort()).toEqual(['', 'xsd']);
    await store.close();
  });

  test('fills many chunks', async () => {
    const ids = Array.from({ length: 10_000 }, (_, at) => `${at}`);
    const { lines } = await mapped(['id', ...ids].join('\n'), 'CONSTRUCT { :a :m ?id ; :n ?id } {}');
    expect(lines).toEqual(ids.flatMap((id) => [`:a :m "${id}"`, `:a :n "${id}"`]).sort());
  });

  test('shows by its variables where the header is, and needs no name for a column that it does not read', async () => {
    const map = 'CONSTRUCT { :a :n ?id, ?name } {}';
    expect((await mapped('Year,2024\nid,name\n1,Ada', map)).lines).toEqual([':a :n "1"', ':a :n "Ada"']);
    expect((await mapped(',id,x,x,name\n0,1,2,3,Ada', map)).lines).toEqual([':a :n "1"', ':a :n "Ada"']);
    expect((await mapped('id,,name\n1,2,Ada', 'CONSTRUCT { :a :n ?b } {}')).lines).toEqual([':a :n "2"']);
    expect((await mapped('name\nA;B\nC;D', 'CONSTRUCT { :a :n ?name } {}')).lines).toEqual([
      ':a :n "A;B"',
      ':a :n "C;D"',
    ]);
  });

  test.each([
    [
      'CONSTRUCT { :a :n ?n, ?id } { BIND (xsd:integer(?age) AS ?n) }',
      /^Line 5 and 1 more row: The map, line 2, column 37: xsd:integer has no result for the string "1,5"/,
    ],
    [
      'CONSTRUCT { :a :n ?s, ?id } { BIND (IRI(CONCAT("x: ", ?id)) AS ?s) }',
      /^Line 2 and 3 more rows: .*ENCODE_FOR_URI/,
    ],
    ['CONSTRUCT { :a :n ?s, ?id } { BIND (tarql:expandPrefixedName(?id) AS ?s) }', /must declare its prefix/],
    ['CONSTRUCT { :a :n ?id . ?id :n :a } {}', /cannot be a subject/],
    ['CONSTRUCT { :a :n ?id, ?nmae } {}', /\?nmae is no column.*The columns are \?id, \?Full_Name, \?age\./],
    ['CONSTRUCT { :a :n ?id } { BIND (?y AS ?x) BIND (1 AS ?y) }', /\?y is used before it is bound/],
    ['CONSTRUCT { :a :n ?age } {}', /^Line 4: .*gives no triple/],
    ['CONSTRUCT { :a :n ?x } { VALUES (?age ?x) { ("36" 1) } }', /^Line 4: .*agrees with every row/],
    ['CONSTRUCT { :a :n ?id } {} OFFSET 1', /OFFSET 1 stands for the header/],
    ['CONSTRUCT { :a :n ?id } { FILTER (?id = "9") }', /no triple of any row/],
  ])('%s warns once', async (map, message) => {
    expect((await mapped(PEOPLE, map)).warnings).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    ['CONSTRUCT { :a :n ?id } { BIND ( }', 'SYNTAX', /^The map, line 2, column 34:/],
    ['SELECT * {}', 'SYNTAX', /A map is a SPARQL CONSTRUCT/],
    ['CONSTRUCT { :a :n ?nmae } {}', 'SYNTAX', /^The map, line 2.*\?nmae is no column.*\?Full_Name/],
    ['CONSTRUCT { :a :n ?age } { BIND (STR(?age) AS ?age) }', 'SYNTAX', /\?age is a column/],
    ['CONSTRUCT { :a :n ?x } { BIND (1 AS ?x) BIND (2 AS ?x) }', 'SYNTAX', /already in use/],
    ['CONSTRUCT { :a :n ?x } { BIND (:f(?id) AS ?x) }', 'UNSUPPORTED', /^The map, line 2.*no function <x:f>/],
    ['CONSTRUCT { :a :n ?x } { ?x :p ?id }', 'UNSUPPORTED', /triple pattern with <x:p>/],
    ['CONSTRUCT { :a :n ?id } { FILTER NOT EXISTS { ?x :p ?id } }', 'UNSUPPORTED', /EXISTS/],
    ['CONSTRUCT { :a :n ?id } { SELECT ?id {} }', 'UNSUPPORTED', /sub-select/],
    ['CONSTRUCT { :a :n ?id } {} GROUP BY ?id', 'UNSUPPORTED', /Grouping/],
    ['CONSTRUCT { :a :n ?id } {} ORDER BY ?id LIMIT 1', 'UNSUPPORTED', /ORDER BY/],
    ['CONSTRUCT { :a :n ?id } FROM <a.csv> FROM <b.csv> {}', 'UNSUPPORTED', /<a.csv> and <b.csv>/],
    ['CONSTRUCT { :a :n ?id } FROM <a.csv#escapechar=backslash> {}', 'UNSUPPORTED', /escapechar=backslash/],
    [`CONSTRUCT {} { ${'{} UNION {} '.repeat(30)} }`, 'LIMIT', /^Line 2: .*1,000,000/],
  ])('%s is refused', async (map, code, message) => {
    expect(await failure(mapped(PEOPLE, map))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('is refused if a variable may be either of two columns', async () => {
    const { message } = await failure(mapped('a b,A-B\n1,2', 'CONSTRUCT { :a :n ?ab } {}'));
    expect(message).toMatch(/^Line 1: .*\?ab may be column 1 \("a b"\) or 2 \("A-B"\)/);
  });

  test('gives what the query gives with the table as its VALUES', async () => {
    const store = await open();
    const variable = fc.constantFrom('?a', '?b', '?x', '?y');
    const expression = fc.oneof(
      variable,
      fc
        .tuple(fc.constantFrom('xsd:integer', 'BOUND', 'UCASE', 'STR'), variable)
        .map(([name, of]) => `${name}(${of})`),
      fc
        .tuple(fc.constantFrom('CONCAT', 'COALESCE', 'sameTerm'), variable, variable)
        .map(([name, ...of]) => `${name}(${of})`),
    );
    const simple = fc.oneof(
      fc
        .tuple(expression, fc.constantFrom('?x', '?y'))
        .map(([value, target]) => `BIND (${value} AS ${target})`),
      expression.map((condition) => `FILTER (${condition})`),
    );
    const inner = fc.array(simple, { maxLength: 2 }).map((parts) => `{ ${parts.join(' ')} }`);
    // In a map every group sees what is before it. A query says so with LATERAL, and with a name of its own for AS.
    const part = fc.oneof(
      simple.map((text) => [text, text]),
      fc
        .constantFrom('?a', '?b')
        .map((of) => Array(2).fill(`VALUES (${of} ?z) { ("1" 1) ("1" 2) ("k" UNDEF) }`)),
      inner.map((group) => [`OPTIONAL ${group}`, `LATERAL { OPTIONAL ${group} }`]),
      fc
        .tuple(inner, inner)
        .map(([one, other]) => [`${one} UNION ${other}`, `LATERAL { ${one} UNION ${other} }`]),
    );
    const cell = fc.constantFrom('', '1', '2', 'k');
    let compared = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(cell, cell), { minLength: 1 }),
        fc.array(part, { maxLength: 4 }),
        async (rows, parts) => {
          const table = ['id,a,b', ...rows.map((row, at) => spell([`x:${at}`, ...row], ','))].join('\n');
          const data = rows.map(
            (row, at) => `("x:${at}" ${row.map((text) => (text ? `"${text}"` : 'UNDEF')).join(' ')})`,
          );
          const start = 'CONSTRUCT { ?s :is :row ; :a ?a ; :b ?b ; :x ?x ; :y ?y ; :z ?z } {';
          const [map, query] = [0, 1].map(
            (at) => `BIND (IRI(?id) AS ?s) ${parts.map((each) => each[at]).join(' ')} }`,
          );
          const text = `${PREFIXES} ${start} VALUES (?id ?a ?b) { ${data.join(' ')} } ${query}`;
          const expected = await store
            .construct(text)
            .toArray()
            .catch((error) => {
              expect(error.message).toMatch(/in use/);
              return [];
            });
          if (expected.length === 0) return;
          expect((await mapped(table, `${start} ${map}`)).lines).toEqual(shortLines(expected));
          compared++;
        },
      ),
      { seed: SEED, numRuns: 400 },
    );
    expect(compared).toBeGreaterThan(150);
    await store.close();
  });
});
