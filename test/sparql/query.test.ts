import { describe, expect, test } from 'vitest';
import { blank, defaultGraph, open, quad } from '../../src/index.ts';
import { codeOf, ex, failureOf, linesOf, numbered, tempFolder } from '../support.ts';
import { answer, evaluate, prefixes, short, storeOf } from './support.ts';

describe('typed values', () => {
  test('a filter compares by value, and a pattern by term', async () => {
    const store = await storeOf(':s :p "007"^^xsd:short, 7 .');
    expect(await answer(store, 'SELECT ?o { ?s :p ?o FILTER (?o = 7) } ORDER BY ?o')).toEqual([
      '"7"^^xsd:integer',
      '"007"^^xsd:short',
    ]);
    expect(await answer(store, 'SELECT ?s { ?s :p 7 }')).toEqual([':s']);
  });

  test('ill-formed literals pass no comparison and raise no error', async () => {
    const store = await storeOf(':s :p "12.50"^^xsd:integer, "maybe"^^xsd:boolean, "#0F"^^xsd:hexBinary .');
    expect(await answer(store, 'SELECT ?o { ?s :p ?o FILTER (?o > 1) }')).toEqual([]);
  });

  test.each([
    ['123456789012345678901234567890 + 1', '"123456789012345678901234567891"^^xsd:integer'],
    ['0.1 + 0.2', '"0.3"^^xsd:decimal'],
    ['1 / 1099511627776 * 1099511627776', '"1"^^xsd:decimal'],
    ['1 / 3', '"0.333333333333333333333333"^^xsd:decimal'],
    ['1 / 0', ''],
    ['ROUND(-2.5)', '"-2"^^xsd:decimal'],
    ['9007199254740993 > 9007199254740992', '"true"^^xsd:boolean'],
    ['xsd:decimal(1e-8)', '"0.00000001"^^xsd:decimal'],
    ['xsd:byte(300)', ''],
    ['xsd:float(0.1) + 0', '"0.1"^^xsd:float'],
    ['STRLEN("a𝄞b")', '"3"^^xsd:integer'],
    ['SUBSTR("a𝄞b", 2, 1)', '"𝄞"'],
    ['"\\uFFFD" < "𝄞"', '"true"^^xsd:boolean'],
    ['DAY("2030-02-28T24:00:00Z"^^xsd:dateTime)', '"1"^^xsd:integer'],
    ['xsd:date("2030-01-02T23:00:00-05:00"^^xsd:dateTime)', '"2030-01-02-05:00"^^xsd:date'],
    ['IRI("urn:a b")', ''],
    ['"/wD+ gA=="^^xsd:base64Binary = "ff00fe80"^^xsd:hexBinary', '"true"^^xsd:boolean'],
    ['"YQ=="^^xsd:base64Binary = "a"', '"false"^^xsd:boolean'],
    ['bytes:length("/wD+ gA=="^^xsd:base64Binary)', '"4"^^xsd:integer'],
    ['bytes:length("@@@"^^xsd:base64Binary)', ''],
    ['bytes:hex(bytes:slice("00010203"^^xsd:hexBinary, 1, -1))', '"0102"'],
    ['bytes:toText(bytes:fromText("\\uFEFFø"))', '"\uFEFFø"'],
    ['bytes:toText("FF"^^xsd:hexBinary)', ''],
    ['bytes:hex(bytes:sha256(bytes:fromText("abc"))) = SHA256("abc")', '"true"^^xsd:boolean'],
  ])('%s', async (expression, expected) => {
    expect(await evaluate(expression)).toBe(expected);
  });

  test('ranges and the top rows come from the ordered index', async () => {
    const store = await open();
    await store.add(numbered(2000));
    const range = 'SELECT ?s { ?s :p ?n FILTER (?n >= 10 && ?n < 12.5) } ORDER BY ?n';
    const top = 'SELECT ?s { ?s :p ?n } ORDER BY DESC(?n) LIMIT 2 OFFSET 1';
    expect(await answer(store, range)).toEqual([':s10', ':s11', ':s12']);
    expect(await answer(store, top)).toEqual([':s1998', ':s1997']);
    for (const text of [range, top])
      expect(await store.explain(text, { prefixes })).toContain('ordered index');
  });

  test('objects that are not in the ordered index are still found', async () => {
    const store = await open();
    await store.add([...numbered(2000), quad(ex('text'), ex('p'), 'z')]);
    expect(await answer(store, 'SELECT ?s { ?s :p ?n } ORDER BY DESC(?n) LIMIT 1')).toEqual([':text']);
    await store.add(quad(ex('huge'), ex('p'), 10n ** 3000n));
    expect(await answer(store, 'SELECT ?s { ?s :p ?n FILTER (?n > 1998) } ORDER BY ?n')).toEqual([
      ':s1999',
      ':huge',
    ]);
  });
});

describe('bindings', () => {
  test('a value is never read as SPARQL', async () => {
    const store = await storeOf(':a :name "A" .');
    expect(
      await answer(store, 'SELECT ?s { ?s :name ?name }', { bindings: { name: '" } UNION { ?s ?p ?o } #' } }),
    ).toEqual([]);
    expect(await answer(store, 'SELECT ?s ?name { ?s :name ?name }', { bindings: { name: 'A' } })).toEqual([
      ':a "A"',
    ]);
  });

  test('they reach subqueries, filters, VALUES and GRAPH, and may be blank nodes', async () => {
    const store = await storeOf(':g { _:n :p 1, 2, 3 . :other :p 4 }');
    const text =
      'SELECT ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o FILTER (?o > ?least) } } VALUES ?least { 1 5 } }';
    expect(await answer(store, text, { bindings: { g: ex('g'), s: blank('n'), least: 1 } })).toEqual([
      '"2"^^xsd:integer',
    ]);
  });

  test('a misspelt or undefined one is refused', async () => {
    const store = await storeOf(':a :p 1 .');
    expect(
      await codeOf(store.update('DELETE WHERE { ?subject ?p ?o }', { bindings: { subjetc: ex('b') } })),
    ).toBe('INVALID_ARGUMENT');
    expect(
      await codeOf(store.update('DELETE WHERE { ?s ?p ?o }', { bindings: { s: undefined as never } })),
    ).toBe('INVALID_VALUE');
    expect(await store.count()).toBe(1);
  });
});

test.each([
  { bindings: new Map([['s', ex('a')]]) },
  { bindings: Promise.resolve({ s: ex('a') }) },
  { dataset: { defaults: [ex('g')] } },
  { dataset: [ex('g')] },
])('options that would be passed over are refused: %o', async (options) => {
  const store = await storeOf(':a :p 1 . :b :p 2 .');
  expect(await codeOf(store.update('DELETE WHERE { ?s ?p ?o }', options as never))).toBe('INVALID_ARGUMENT');
  expect(await store.count()).toBe(2);
});

describe('translation', () => {
  test('escapes in local names and relative IRIs mean what they do in Turtle', async () => {
    expect(await evaluate(':a\\.b')).toBe('<http://t.example/a.b>');
    const text = 'SELECT * { VALUES (?up ?host) { (<../x> <//h/p>) } }';
    expect(await answer(await open(), text, { base: 'http://a/b/c/d' })).toEqual([
      '<http://a/b/x> <http://h/p>',
    ]);
  });

  test('SELECT * keeps the order of the text, and any name is only a name', async () => {
    const result = await (await open()).query(
      'SELECT * { VALUES (?z ?__proto__ ?constructor) { (1 2 UNDEF) } }',
    );
    if (result.form !== 'select') throw new Error('Not a SELECT.');
    expect(result.variables).toEqual(['z', '__proto__', 'constructor']);
    expect(Object.keys((await result.rows.first()) ?? {})).toEqual(['z', '__proto__']);
  });

  test('unionGraph and dataset choose the graphs, and a triple counts once', async () => {
    const store = await storeOf(':a :p :b . :g { :a :p :b, :c } :h { :a :p :d }');
    const text = 'SELECT ?o { :a :p ?o } ORDER BY ?o';
    expect(await answer(store, text)).toEqual([':b']);
    expect(await answer(store, text, { unionGraph: true })).toEqual([':b', ':c', ':d']);
    expect(await answer(store, text, { dataset: { default: [defaultGraph, ex('h')] } })).toEqual([
      ':b',
      ':d',
    ]);
  });

  test('a join finds what has just been written to a new store on disk', async () => {
    await using store = await open(tempFolder());
    await store.add([quad(ex('a'), ex('p'), ex('b')), quad(ex('b'), ex('q'), ex('c'))]);
    expect(await answer(store, 'SELECT ?z { :a :p ?y . ?y :q ?z }')).toEqual([':c']);
  });

  test.each([
    ['?a :p? :absent', [':absent']],
    [':s !:r ?a', [':o']],
    ['VALUES ?a { UNDEF :x } FILTER NOT EXISTS { :s :p ?a }', [':x']],
    ['?s :q ?a FILTER EXISTS { ?s :p ?a { OPTIONAL { ?a :p ?s } } }', [':o']],
  ])('%s', async (pattern, expected) => {
    expect(await answer(await storeOf(':s :p :o ; :q :o . :x :p :y .'), `SELECT ?a { ${pattern} }`)).toEqual(
      expected,
    );
  });

  test('CONSTRUCT gives a set, and DESCRIBE follows blank nodes, also in a cycle', async () => {
    const store = await storeOf(':a :p _:x, :b . _:x :q _:x . :b :q 1 .');
    const quads = async (text: string) =>
      linesOf(await store.construct(text, { prefixes }).toArray()).map(short);
    expect(await quads('CONSTRUCT { ?s :is :known } { ?s :p ?o }')).toEqual([':a :is :known .\n']);
    expect(await quads('DESCRIBE :a')).toEqual([':a :p :b .\n', ':a :p _:x .\n', '_:x :q _:x .\n']);
  });

  test('changing a result does not change the next run of the same text', async () => {
    const store = await open();
    const text = 'SELECT ?b { VALUES ?b { "AQ=="^^xsd:base64Binary } }';
    const [row] = await store.select(text, { prefixes }).toArray();
    (row.b.value as Uint8Array).fill(9);
    expect(await answer(store, text)).toEqual(['"AQ=="^^xsd:base64Binary']);
  });

  test('explain starts from the smallest pattern, and shows real rows on request', async () => {
    const store = await open();
    await store.add([...numbered(500), quad(ex('s7'), ex('name'), 'seven')]);
    const plan = await store.explain('SELECT * { ?s :p ?n . ?s :name ?name }', { prefixes, analyze: true });
    expect(plan.split('\n')).toEqual([
      expect.stringMatching(/^Scan .*name.*estimated 1, actual 1 in/),
      expect.stringMatching(/^Probe /),
    ]);
  });
});

describe('faults', () => {
  test.each([
    ['SELECT * {\n  ?s ?p ?o ?x }', 2, 12, '?x is not expected'],
    ['SELECT * {\r\n ?s nope:p ?o }', 2, 5, 'nope: is not declared'],
    ['SELECT * { ?s <p> ?o }', 1, 15, 'relative IRI'],
    ['SELECT * { ?s ?p "𝄞" § }', 1, 22, 'not SPARQL'],
    ['SELECT * { ?s ?p ?o', 1, 20, 'ends too early'],
    ['SELECT ?o { ?s ?p ?o } GROUP BY ?s', 1, 8, 'GROUP BY'],
    ['SELECT * { ?s ?p ?o BIND (1 AS ?o) }', 1, 32, 'already in use'],
    ['ASK { VALUES (?a) { (1 2) } }', 1, 24, 'too many'],
    ['SELECT ?a (1 AS ?a) {}', 1, 17, 'already selected'],
    ['', 1, 1, 'no query'],
  ])('%j is placed and explained', async (text, line, column, cause) => {
    const error = await failureOf((await open()).select(text).toArray());
    expect(error).toMatchObject({ code: 'SYNTAX', line, column, message: expect.stringContaining(cause) });
  });

  test('SERVICE, an unknown function and the wrong call are named', async () => {
    const store = await open();
    expect(await codeOf(store.ask('ASK { SERVICE <urn:endpoint> { ?s ?p ?o } }'))).toBe('UNSUPPORTED');
    expect(await store.ask('ASK { SERVICE SILENT <urn:endpoint> { ?s ?p ?o } }')).toBe(true);
    expect(await codeOf(store.ask('ASK { FILTER <urn:nope>(1) }'))).toBe('UNSUPPORTED');
    expect(await codeOf(store.select('CLEAR ALL').toArray())).toBe('TYPE_MISMATCH');
  });

  test('deep nesting is a LIMIT, and the parser works afterwards', async () => {
    const store = await open();
    expect(await codeOf(store.ask(`ASK { FILTER ${'('.repeat(5000)}1${')'.repeat(5000)} }`))).toBe('LIMIT');
    expect(await store.ask(`ASK { FILTER (${'false || '.repeat(900)}true) }`)).toBe(true);
  });
});

test('a carriage return ends a comment', async () => {
  const store = await open();
  expect(await store.update('# one\rINSERT DATA { <urn:s> <urn:p> """a\rb""" } # two\r')).toMatchObject({
    added: 1,
  });
  expect((await store.select('# three\rSELECT ?o { ?s ?p ?o }').first())?.o.value).toBe('a\rb');
});

test('a variable that has a binding still joins the two sides of MINUS', async () => {
  const store = await open();
  await store.update('INSERT DATA { <urn:a> <urn:n> 1; <urn:k> 0 . <urn:b> <urn:n> 2 }');
  const rowsFor = (name: string) =>
    store
      .select('SELECT * { ?x <urn:n> ?n MINUS { ?x <urn:k> 0 } }', { bindings: { x: new URL(name) } })
      .toArray();
  expect(await rowsFor('urn:a')).toEqual([]);
  expect((await rowsFor('urn:b')).map((row) => Object.keys(row))).toEqual([['x', 'n']]);
});

test.each([
  'xsd:integer("1", "2")',
  'xsd:string()',
  'bytes:slice("00"^^xsd:hexBinary)',
  'bytes:sha256(1, 2)',
])('the arguments of %s are counted', async (call) => {
  const error = await failureOf((await storeOf('')).ask(`ASK { FILTER (${call}) }`, { prefixes }));
  expect(error).toMatchObject({ code: 'SYNTAX', column: 15, message: expect.stringContaining('argument') });
});

test('an unknown function parses, with any arguments, and is then refused', async () => {
  for (const call of [':f()', ':f( )', ':f(DISTINCT 1)'])
    expect(await codeOf((await storeOf('')).ask(`ASK { FILTER (${call}) }`, { prefixes }))).toBe(
      'UNSUPPORTED',
    );
});

test('the row that first needs the linear engine, and those around it, are each evaluated once', async () => {
  const text =
    'SELECT (REGEX(?t, ?p) AS ?is) { VALUES (?t ?p) { ("a" "a") ("abab" "^(a|b)*c?$") ("b" "a") } }';
  expect(await answer(await open(), text)).toEqual(
    ['true', 'true', 'false'].map((is) => `"${is}"^^xsd:boolean`),
  );
});

test('a text that runs again sees each state as it is, and values that were absent', async () => {
  const store = await storeOf(':a :p 1 .');
  const text = 'SELECT ?s ?x { VALUES ?x { :a :b } ?s :p ?o FILTER (?s != ?x) }';
  const before = await store.snapshot();
  for (const _ of [1, 2]) expect(await answer(store, text)).toEqual([':a :b']);
  await store.update('DELETE DATA { :a :p 1 } ; INSERT DATA { :b :p 2 }', { prefixes });
  for (const _ of [1, 2]) expect(await answer(store, text)).toEqual([':b :a']);
  expect(await answer(before, text)).toEqual([':a :b']);
  await store.compact();
  expect(await answer(store, text)).toEqual([':b :a']);
});
