import { expect, test } from 'vitest';
import { open, type QueryWarning, quad, type Store } from '../../src/index.ts';
import { codeOf, ex, numbered } from '../support.ts';
import { prefixes, storeOf } from './support.ts';

const DATA = ':a :name "Ann"; :age "30"; :knows :b . :b :name "Bo"@en; :age "x"^^xsd:integer; :size 3 .';

async function warningsOf(text: string, given?: Store): Promise<QueryWarning[]> {
  const warnings: QueryWarning[] = [];
  const store = given ?? (await storeOf(DATA));
  const options = { prefixes, onWarning: (warning: QueryWarning) => void warnings.push(warning) };
  if (/^(INSERT|DELETE)/.test(text)) await store.update(text, options);
  else {
    const result = await store.query(text, options);
    if (result.form !== 'ask') await (result.form === 'select' ? result.rows : result.quads).toArray();
  }
  return warnings;
}

// The place is that of the first ^, which is not part of the query.
test.each([
  ['SELECT ^?nmae { ?s :name ?name }', '?nmae is never bound: no pattern'],
  ['SELECT * { ?s :age ?age FILTER (^?Age > 1 || ?Age < 1) }', '?Age is never bound'],
  ['SELECT * { ?s :age ?age { FILTER (^?age != 1) } }', '?age is never bound here'],
  ['SELECT ^?o { { SELECT ?s { ?s ?p ?o } } }', '?o is never bound here'],
  ['SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s HAVING (^?n > 1)', 'HAVING comes before'],
  ['SELECT ^?x { SERVICE SILENT <urn:nowhere> { ?x ?p ?o } BIND (1 AS ?o) }', 'SERVICE SILENT reaches no'],
  ['SELECT * { ?s ?p ?o } ORDER BY ^?x', '?x is never bound'],
  ['CONSTRUCT { ?s :q ^?x } { ?s ?p ?o }', '?x is never bound'],
  ['DELETE { ?s :name ^?x } WHERE { ?s :name ?name }', '?x is never bound'],
  [
    'SELECT * { :a :age ?age FILTER (?age ^> 18) }',
    '> has no result for the string "30" and the xsd:integer "18"',
  ],
  ['ASK { :a :age ?age FILTER (?age ^= 30) }', 'tells the string "30" from the xsd:integer "30"'],
  ['SELECT * { ?s :size ?size FILTER (?size ^= "3") }', 'tells the xsd:integer "3" from the string "3"'],
  ['SELECT * { ?s :name ?name FILTER ("Bo" ^= ?name) }', 'the tagged string "Bo"@en'],
  ['SELECT * { ?s :name ?name FILTER (?s ^= "http://t.example/a") }', 'tells the IRI'],
  ['SELECT * { ?s :name ?name FILTER (LANG(?name) ^= "en-GB") }', 'stored in lower case'],
  ['SELECT ?s { ?s ?p ?o } GROUP BY ?s HAVING (^?o != :b)', 'any one is taken'],
  ['ASK { ^FILTER (:a) }', 'neither true nor false'],
  ['INSERT { ^?age :of ?s } WHERE { ?s :age ?age }', 'cannot be a subject'],
  ['CONSTRUCT { ?s ^?size 1 } { ?s :size ?size }', 'cannot be a predicate'],
  ['ASK { :b :age ?age FILTER (?age ^+ 1) }', 'the ill-formed xsd:integer "x"'],
  ['SELECT * { ?s ?p ?o FILTER ^CONTAINS(?s, "a") }', 'CONTAINS has no result for the IRI'],
  ['SELECT (^xsd:date(?name) AS ?d) { ?s :name ?name }', 'xsd:date has no result'],
  ['SELECT (1 ^/ 0 AS ?x) {}', '/ has no result'],
  ['SELECT * { ?s :knows ?o FILTER (^?o) }', 'neither true nor false'],
  ['SELECT (^SUM(?age) AS ?all) { ?s :age ?age }', 'SUM has no result'],
  ['SELECT * { ?s :name ?name FILTER ^REGEX(?name, "(a") }', 'The regular expression /(a/ is not valid'],
  ['SELECT * { ?s :absent ?name FILTER ^REGEX(?name, "a", "z") }', 'flag'],
])('%s warns once', async (marked, cause) => {
  const column = marked.indexOf('^') + 1;
  const warnings = await warningsOf(marked.replace('^', ''));
  expect(warnings).toEqual([{ line: 1, column, message: expect.stringContaining(cause) }]);
  expect(warnings[0].message).toMatch(new RegExp(`^Line 1, column ${column}: `));
});

test.each([
  'SELECT * { ?s :name ?name OPTIONAL { ?s :size ?size FILTER (?name != "") } FILTER (!BOUND(?size) || ?size > 1) }',
  'SELECT * { ?s :name ?name FILTER EXISTS { { FILTER (?name != "") } } LATERAL { BIND (?name AS ?copy) } }',
  'SELECT (COALESCE(xsd:integer(?age), 0) AS ?n) { ?s :age ?age }',
  'SELECT * { ?s ?p ?o FILTER (isNumeric(?o) && ?o > 1) }',
  'SELECT ?s (COUNT(*) AS ?n) (?n + 1 AS ?m) { ?s ?p ?o } GROUP BY ?s ORDER BY ?n',
  'SELECT * { ?s :name ?name FILTER (?name = "Ann") }',
  'CONSTRUCT { ?x :p ?s } { ?s :name ?name OPTIONAL { ?s :knows ?x } }',
  'SELECT * { << ?s ?p ?o >> ?q ?r . ?s !:name ?x }',
])('%s does not warn', async (text) => {
  expect(await warningsOf(text)).toEqual([]);
});

test('values that the ordered index would pass over are told of', async () => {
  const store = await open();
  await store.add([...numbered(500), quad(ex('text'), ex('p'), '499')]);
  expect(await warningsOf('SELECT * { ?s :p ?n FILTER (?n > 495) }', store)).toHaveLength(1);
});

test('each run warns anew, also of a text that is remembered', async () => {
  for (const _ of [1, 2]) expect(await warningsOf('SELECT ?x {}')).toHaveLength(1);
});

test("a user's text in a warning is short and harmless to a terminal", async () => {
  const [{ message }] = await warningsOf(`SELECT ("\\u001B[2J${'x'.repeat(999)}" + 1 AS ?x) {}`);
  expect(message).not.toContain('\u001B');
  expect(message.length).toBeLessThan(300);
});

test('onWarning must be a function, and what it throws fails the query', async () => {
  const store = await open();
  expect(await codeOf(store.ask('ASK {}', { onWarning: true as never }))).toBe('INVALID_ARGUMENT');
  const onWarning = ({ message }: QueryWarning) => {
    throw new Error(message);
  };
  await expect(store.ask('ASK { FILTER (?x) }', { onWarning })).rejects.toThrow('never bound');
});
