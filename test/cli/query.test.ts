import { expect, test } from 'vitest';
import { manyQuads, Shell } from './support.ts';

const FILES = {
  'a.nq': '<urn:a> <urn:name> "=Ada" .\n<urn:a> <urn:age> "36" <urn:g> .\n',
  'many.nq': manyQuads(12_000),
};

const ENDLESS = 'SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?c ?f ?i';

test('a program gets JSON, straight from a file, for a query on standard input', async () => {
  const { stdout, stderr } = await new Shell(FILES).ok('query a.nq', { input: 'SELECT ?o { ?s ?p ?o }' });
  expect(JSON.parse(stdout).results.bindings).toEqual([{ o: { type: 'literal', value: '=Ada' } }]);
  expect(stderr).toBe('');
});

test('a terminal gets a table with the prefixes of the query, and a count', async () => {
  const line = ['query', 'a.nq', 'PREFIX u: <urn:> SELECT ?p { ?s ?p ?o }'];
  const { stdout, stderr } = await new Shell(FILES).ok(line, { terminal: true });
  expect(stdout).toBe('p\n──────\nu:name\n');
  expect(stderr).toMatch(/1 row in .*s\.\n$/);
});

test('the options reach a query that is in a UTF-16 file', async () => {
  const text = Buffer.from('\ufeffSELECT ?o { ?s u:name|<age> ?o } ORDER BY ?o', 'utf16le');
  const options = '--bind s=u:a --prefix u=urn: --base urn: --union-graph --format csv --raw';
  const { stdout } = await new Shell({ ...FILES, 'q.rq': text }).ok(`query a.nq -f q.rq ${options}`);
  expect(stdout).toBe('o\r\n36\r\n=Ada\r\n');
});

test('a bound term whose scheme is also a stored prefix is refused, and both spellings in the message work', async () => {
  const shell = new Shell({ 'a.ttl': '@prefix urn: <http://e.org/> . <urn:a> urn:p 1 . urn:a urn:p 2 .' });
  const line = ['query', 'a.ttl', 'SELECT ?o { ?x ?p ?o }', '--format', 'tsv', '--bind'];
  const message = await shell.fails(1, [...line, 'x=urn:a']);
  const spellings = [...message.matchAll(/'(x=<.*?>)'/g)].map(([, spelling]) => spelling);
  const answers = await Promise.all(spellings.map((spelling) => shell.ok([...line, spelling])));
  expect(answers.map(({ stdout }) => stdout)).toEqual(['?o\n1\n', '?o\n2\n']);
});

test('an update creates a store, whose triples CONSTRUCT gives as N-Quads', async () => {
  const shell = new Shell();
  const { stderr } = await shell.ok(['update', 'db', 'INSERT DATA { <urn:a> <urn:p> "o" }']);
  expect(stderr).toMatch(/^Added 1 quad and deleted 0 in /);
  expect(await shell.lines(['query', 'db', 'CONSTRUCT WHERE { ?s ?p ?o }'])).toEqual([
    '<urn:a> <urn:p> "o" .',
  ]);
});

test('a large Gizmo answer has a column for each tag, and every row', async () => {
  const text = 'g.V().tag("from").out("<urn:p>").all()';
  const lines = await new Shell(FILES).lines([
    'query',
    'many.nq',
    text,
    '--lang',
    'gizmo',
    '--format',
    'tsv',
  ]);
  expect(lines).toHaveLength(12_001);
  expect(lines).toContain('?id\t?from');
});

test('a syntax error shows its file, line and column', async () => {
  const shell = new Shell({ ...FILES, 'q.rq': 'ASK {\n  ?s ?p ?o ?x\n}' });
  expect((await shell.fails(1, 'query a.nq -f q.rq')).split('\n')).toEqual([
    expect.stringMatching(/^quadrat: q\.rq:2:12: \?x /),
    ' 2 |   ?s ?p ?o ?x',
    '   |            ^',
    '',
  ]);
});

test.each([
  ['--timeout', '20ms', 'timeout'],
  ['--memory', '1MB', 'raise --memory'],
])('%s stops a query, which writes nothing', async (option, limit, message) => {
  expect(await new Shell(FILES).fails(1, ['query', 'many.nq', ENDLESS, option, limit])).toContain(message);
});

test('--spill lets a query go past --memory, as far as it says', async () => {
  const shell = new Shell({ 'a.nq': manyQuads(20_000) });
  const line = ['query', 'a.nq', 'SELECT ?o { ?s ?p ?o } ORDER BY ?o OFFSET 19999', '--memory', '100kB'];
  expect((await shell.ok([...line, '--spill', '100MB'])).stdout).toContain('value 9999');
  expect(await shell.fails(1, [...line, '--spill', '1kB'])).toContain('raise --spill');
});
