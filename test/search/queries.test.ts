/** Searches as sources of rows, in SPARQL and in traversals. */
import { beforeAll, describe, expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { RULES } from '../../src/engine/rewrite/rewrite.ts';
import { defaultGraph, formatValue, lang, open, quad, vector } from '../../src/index.ts';
import type { Options } from '../../src/sparql/query.ts';
import { select } from '../../src/sparql/sparql.ts';
import type { Database } from '../../src/storage/database.ts';
import { DEFAULT_TUNING } from '../../src/storage/tuning.ts';
import { Store } from '../../src/store/store.ts';
import { Dice } from '../sparql/random/dice.ts';
import { strained } from '../sparql/random/strain.ts';
import { codeOf, ex, failureOf, openDatabase, SEED } from '../support.ts';
import { nameOf } from './support.ts';

const PREFIXES =
  'PREFIX : <http://t.example/> PREFIX text: <http://jena.apache.org/text#> PREFIX vector: <urn:quadrat:vector:> ';
const WORDS = ['tea', 'green', 'black', 'leaf', 'cup'];

let database: Database;
let store: Store;

beforeAll(async () => {
  database = await openDatabase(new MemoryBackend(), DEFAULT_TUNING);
  store = new Store(database);
  await store.setIndexes({
    text: { words: { language: 'en' } },
    vectors: { meaning: { predicate: ex('v'), dimensions: 2 } },
  });
  const documents = Array.from({ length: 600 }, (_, at) => {
    const [subject, graph] = [ex(`d${at}`), at % 10 === 9 ? ex(`g${at % 20}`) : undefined];
    return [
      quad(subject, ex('name'), `${WORDS[at % 5]} ${WORDS[at % 3]} n${at}`, graph),
      quad(subject, ex('v'), vector([Math.cos(at / 200), Math.sin(at / 200)]), graph),
      quad(subject, ex('by'), ex(`a${at % 200}`)),
    ];
  });
  await store.add([
    ...documents.flat(),
    quad(ex('d1'), ex('note'), lang('thés verts', 'fr')),
    quad(ex('d2'), ex('note'), 'green'),
    quad(ex('d2'), ex('note'), 'green', ex('g9')),
    quad(ex('q1'), ex('asks'), 'n7'),
    quad(ex('q2'), ex('asks'), 'n8'),
  ]);
});

async function rows(text: string, options: Options = {}): Promise<string[]> {
  const all = await select(database, PREFIXES + text, options).toArray();
  return all
    .map((row) =>
      Object.entries(row)
        .map(([name, value]) => `${name}=${nameOf(value)}`)
        .sort()
        .join(' '),
    )
    .sort();
}

const dice = new Dice(SEED);

/** As it is; with some of the rules; with wild sizes and tiny batches; and so that everything spills. */
const waysToRun = (): Options[] => [
  {},
  { rules: RULES.filter(() => dice.chance(50)) },
  { through: (source) => strained(source, dice) },
  { memoryBytes: 5000, spillBytes: 2 ** 30 },
];

describe.each([
  [
    '(?s ?score ?o) text:query (:name "green")',
    () => store.search('green', { predicate: ex('name'), graph: defaultGraph }),
  ],
  [
    '(?s ?score ?o) text:query ("green tea" 7 "match:any")',
    () => store.search('green tea', { limit: 7, match: 'any', graph: defaultGraph }),
  ],
  [
    '(?s ?score ?o) vector:nearest (:v ?sought 40)',
    () => store.nearest([0, 1], { limit: 40, graph: defaultGraph }),
  ],
  [
    '(?s ?score ?o) vector:nearest ?sought',
    () => store.nearest([0, 1], { limit: Infinity, graph: defaultGraph }),
  ],
])('%s', (pattern, hitsOf) => {
  test.each([
    'SELECT * { HITS }',
    'SELECT * { HITS ?s :by ?a }',
    'SELECT * { ?s :by :a100, ?a . HITS }',
    'SELECT * { VALUES ?s { :d1 :d1 :d300 :nobody UNDEF } HITS }',
    'SELECT * { ?x ?p ?o . HITS }',
    'SELECT * { ?s :by :a101 OPTIONAL { HITS } }',
    'SELECT * { ?x :by :a101 OPTIONAL { ?x :name ?o } OPTIONAL { ?s :by :a1 } HITS }',
    'SELECT ?s { ?s :by ?a FILTER EXISTS { HITS } }',
    'SELECT ?s { ?s :by :a101 FILTER NOT EXISTS { HITS FILTER (?score > 0.5) } }',
    'SELECT ?s { ?s :by ?a MINUS { HITS } }',
    'SELECT ?a (COUNT(*) AS ?n) (MAX(?score) AS ?best) { ?s :by ?a . HITS } GROUP BY ?a',
    'SELECT (COUNT(*) AS ?n) { ?s ?p ?x . HITS }',
    'SELECT DISTINCT ?score { HITS }',
    'SELECT * { { SELECT ?score { HITS } ORDER BY DESC(?score) LIMIT 1 } HITS }',
    'SELECT * { { HITS } UNION { ?s :asks ?o } }',
    'SELECT * { ?s :by :a101 LATERAL { SELECT ?s ?score { HITS } ORDER BY ?score LIMIT 1 } }',
    'SELECT * { BIND (IRI("http://t.example/d301") AS ?s) HITS }',
  ])('is a table of its hits in %s', async (text) => {
    const cells = (await hitsOf().toArray()).map(
      ({ quad, score }) =>
        `(${[quad.subject, { kind: 'float', value: score } as const, quad.object].map((each) => formatValue(each)).join(' ')})`,
    );
    const expected = await rows(text.replaceAll('HITS', `VALUES (?s ?score ?o) { ${cells.join(' ')} }`));
    const sought = formatValue(vector([0, 1]));
    for (const options of waysToRun())
      expect(await rows(text.replaceAll('HITS', `${pattern.replace('?sought', sought)} .`), options)).toEqual(
        expected,
      );
    if (!pattern.includes('?sought') || text.includes('*')) return;
    for (const options of waysToRun())
      expect(
        await rows(text.replaceAll('HITS', `{ ${pattern} BIND (${sought} AS ?sought) }`), options),
      ).toEqual(expected);
  });
});

test.each([
  ['?s text:query "n7"', ['s=d7', 's=q1']],
  ['(?s) text:query (:name :note "n7")', ['s=d7']],
  ['[] text:query "n7"', ['', '']],
  [':d7 text:query "n7"', ['']],
  [':d8 text:query "n7"', []],
  ['(?s [] "n7") text:query "n7"', ['s=q1']],
  ['(?s [] ?s) text:query "n7"', []],
  ['(?s [] ?o ?g ?p) text:query "vert"', ['o=thés verts p=note s=d1']],
  ['?s text:query (:note "green"@fr)', []],
  ['?s text:query (:note "green" "lang:en" "index:words")', ['s=d2']],
  ['?s text:query (:note "green vert" "match:any" "lang:none" 5)', ['s=d2']],
  ['?s text:query ("n7" 0)', []],
  ['?s text:query "n9"', []],
  ['GRAPH :g9 { ?s text:query "n9" }', ['s=d9']],
  ['GRAPH ?g { ?s text:query "n19" }', ['g=g19 s=d19']],
  ['GRAPH ?g { (?s [] [] ?g) text:query "n19" }', ['g=g19 s=d19']],
  ['?q :asks ?w . ?s text:query (:name ?w)', ['q=q1 s=d7 w=n7', 'q=q2 s=d8 w=n8']],
  ['?s text:query (:name ?w) VALUES ?w { "n7" UNDEF }', ['s=d7 w=n7']],
  ['?q :asks ?w FILTER EXISTS { :d8 text:query ?w }', ['q=q2 w=n8']],
  ['?q :asks ?w LATERAL { ?s text:query (:name ?w 1) }', ['q=q1 s=d7 w=n7', 'q=q2 s=d8 w=n8']],
])('%s', async (pattern, expected) => {
  expect(await rows(`SELECT * { ${pattern} }`)).toEqual(expected);
});

test('the graphs of a query apply before the limit, and under GRAPH ?g each has its own', async () => {
  const options = { bindings: { v: vector([1, 0]) } };
  const search = '?s vector:nearest (:v ?v 2)';
  expect(await rows(`SELECT ?s FROM :g19 { ${search} }`, options)).toEqual(['s=d19', 's=d39']);
  expect(await rows(`SELECT ?g ?s { GRAPH ?g { ${search} } }`, options)).toEqual([
    'g=g19 s=d19',
    'g=g19 s=d39',
    'g=g9 s=d29',
    'g=g9 s=d9',
  ]);
  expect(await rows(`SELECT ?s FROM NAMED :g9 { GRAPH ?g { ${search} } }`, options)).toEqual([
    's=d29',
    's=d9',
  ]);
  expect(await rows('SELECT ?s { ?s text:query (:note "green") }', { unionGraph: true })).toEqual(['s=d2']);
});

test('a text that is sent again with other words or bindings gets its own answer', async () => {
  for (const number of [7, 8, 7]) {
    expect(await rows(`SELECT ?s { ?s text:query (:name "n${number}") ; :by :a${number} }`)).toEqual([
      `s=d${number}`,
    ]);
    expect(
      await rows('SELECT ?s ?q { ?s text:query (:name ?w) . ?q :asks ?w }', {
        bindings: { w: `n${number}` },
      }),
    ).toEqual([`q=q${number - 6} s=d${number}`]);
  }
});

test('the planner starts from rare words, and narrows common ones or vectors by few subjects', async () => {
  const plan = async (pattern: string) =>
    (await store.explain(`${PREFIXES} SELECT * { ${pattern} }`))
      .replaceAll(/ {2}\[.*|http:\/\/t.example\//g, '')
      .split('\n');
  expect(await plan('?s :by ?a . ?s text:query "n7"')).toEqual([
    'Search ?s for words "n7"',
    'Probe PSOG ?s <by> ?a',
  ]);
  expect(await plan('?s text:query "tea" . ?s :by :a7')).toEqual([
    'Scan POSG ?s <by> <a7>',
    'Search ?s for words "tea", among the subjects so far',
  ]);
  expect(await plan('?s :name ?n . :d7 :v ?v . ?s vector:nearest (:v ?v 3)')).toEqual([
    'Scan PSOG <d7> <v> ?v',
    'Lateral',
    '  - Search ?s <v> for the nearest to ?v, best 3',
    'Probe PSOG ?s <name> ?n',
  ]);
  expect((await plan(':d7 :v ?v . ?s vector:nearest ?v ; :by :a7')).at(-1)).toContain(
    'among the subjects so far',
  );
});

test('the functions on vectors measure two of one length, and fail for others', async () => {
  const bindings = { a: vector([3, 0]), b: vector([3, 4]), c: vector([1]) };
  const text =
    'SELECT (vector:cosine(?a, ?b) AS ?cos) (vector:dot(?a, ?b) AS ?dot) (vector:distance(?a, ?b) AS ?far) (vector:cosine(?a, ?c) AS ?no) (vector:dot(?a, "x") AS ?never) {}';
  expect(await rows(text, { bindings })).toEqual(['cos=0.6 dot=9 far=4']);
});

test("Lucene's operators are words, which brings a warning", async () => {
  const warnings: string[] = [];
  const onWarning = ({ message }: { message: string }) => void warnings.push(message);
  expect(await rows('SELECT * { ?s text:query "n7 OR n8" }', { onWarning })).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining('"match:any"')]);
});

test('an update searches what its earlier operations wrote', async () => {
  const own = await open();
  await own.setIndexes({ text: { words: {} } });
  await own.update(
    `${PREFIXES} INSERT DATA { :a :name "spam" . :b :name "ham" } ; DELETE { ?s :name ?o } WHERE { (?s [] ?o) text:query "SPAM" }`,
  );
  expect((await own.match().toArray()).map(({ object }) => object.value)).toEqual(['ham']);
});

test.each([
  ['?s text:query (:name)', 'SYNTAX', 'nothing to look for'],
  ['?s text:query ()', 'SYNTAX', 'nothing to look for'],
  ['?s text:query ?w', 'SYNTAX', 'Nothing in this group binds ?w'],
  ['?s text:query ("tea" -1)', 'SYNTAX', 'Argument 2'],
  ['?s text:query ("tea" 5 "highlight:")', 'SYNTAX', 'rewrites the literal'],
  ['?s text:query ("tea" "langs:en")', 'SYNTAX', '"lang:…"'],
  ['?s ?p ?o . ?s text:query (?p "tea")', 'SYNTAX', 'predicates too'],
  ['?s text:query ("tea" ?n)', 'SYNTAX', 'must be constants'],
  ['() text:query "tea"', 'SYNTAX', 'one to five'],
  ['?s text:query 7', 'INVALID_VALUE', 'must be text'],
  ['?s vector:nearest "tea"', 'INVALID_VALUE', 'must be bytes'],
  ['?s :never ?o . ?s vector:nearest (:name ?o)', 'NOT_FOUND', 'setIndexes'],
])('%s is refused', async (pattern, code, words) => {
  expect(await failureOf(rows(`SELECT * { ${pattern} }`))).toMatchObject({
    code,
    message: expect.stringContaining(words),
  });
});

describe('a traversal', () => {
  test('starts at the hits, best first, and keeps their order and their tags', async () => {
    const hits = await store.nearest([0, 1], { limit: 30 }).toArray();
    const walked = await store
      .fromNearest([0, 1], { limit: 30, scoreTag: 'score' })
      .tag('hit')
      .out(ex('by'))
      .rows()
      .toArray();
    expect(walked.map(({ hit, score }) => [hit, score.value])).toEqual(
      hits.map(({ quad, score }) => [quad.subject, score]),
    );
    expect(await store.fromSearch('VERT', { objectTag: 'text' }).rows().toArray()).toEqual([
      { id: ex('d1'), text: lang('thés verts', 'fr') },
    ]);
  });

  test('is narrowed by among before the limit, and by its steps after it', async () => {
    const byAuthor = store.from(ex('a7')).in(ex('by'));
    expect(await store.fromNearest([1, 0], { among: byAuthor, limit: 2 }).toArray()).toEqual([
      ex('d7'),
      ex('d207'),
    ]);
    expect(await store.fromNearest([1, 0]).intersect(byAuthor).toArray()).toEqual([ex('d7')]);
    expect(await byAuthor.intersect(store.fromNearest([1, 0])).toArray()).toEqual([ex('d7')]);
    expect(await byAuthor.except(store.fromSearch('n207')).count()).toBe(2);
    expect((await store.nearest([1, 0], { among: store.fromSearch('n407') }).first())?.quad.subject).toEqual(
      ex('d407'),
    );
  });

  test('needs the index too', async () => {
    expect(await codeOf((await open()).fromSearch('tea').toArray())).toBe('NOT_FOUND');
  });
});
