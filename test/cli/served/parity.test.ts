import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { manyQuads, type Outcome, Shell } from '../support.ts';
import { serveCommand, serveStore, WITH_TOKEN } from './support.ts';

const DATA = String.raw`@prefix ex: <http://e.org/> .
ex:a ex:name "=Ada", "Ada"@en, "عدا"@ar--rtl, "two\nlines \u001B[2J" ; ex:age 36, 036, 1.50 ; ex:knows _:b .
_:b ex:photo "AP8="^^<http://www.w3.org/2001/XMLSchema#base64Binary> ; ex:says <<( ex:a ex:age 36 )>> .
ex:g { ex:a ex:in "g" . _:b ex:in "g" }
_:graph { ex:a ex:in "blank" }
`;

type Line = readonly string[];

/** Two equal stores, one of them served, and a way to hold each command on one to the same on the other. */
async function twins(files: Readonly<Record<string, string | Uint8Array>> = {}) {
  const shell = new Shell({ 'data.trig': DATA, ...files });
  await Promise.all(['db', 'served'].map((name) => shell.ok(`load ${name} data.trig --keep-blank-labels`)));
  const { url } = await serveCommand(shell, 'served');
  const comparable = ({ code, stdout, stderr }: Outcome) => ({
    code,
    stdout,
    stderr: stderr.replaceAll(url, 'db').replace(/ in [\d.]+ m?s\./g, ''),
  });
  async function same([command, ...rest]: Line, options: Parameters<Shell['run']>[1] = {}): Promise<Outcome> {
    const [own, served] = await Promise.all(
      ['db', url].map((store) => shell.run([command, store, ...rest], { ...options, ...WITH_TOKEN })),
    );
    expect(comparable(served), [command, ...rest].join(' ')).toEqual(comparable(own));
    return served;
  }
  async function allSame(code: number, lines: readonly Line[]): Promise<void> {
    for (const line of lines) expect((await same(line)).code, line.join(' ')).toBe(code);
  }
  return { shell, url, same, allSame };
}

const ALL = 'SELECT * { ?s ?p ?o }';

test('a query gives the same answer and warnings through a server as on a folder', async () => {
  const { same, allSame } = await twins();
  await allSame(0, [
    ['query', ALL],
    ['query', ALL, '--format', 'csv', '--raw', '--union-graph'],
    ['query', 'SELECT ?nmae ?__proto__ { ex:a ex:name ?__proto__ }', '--format', 'tsv'],
    ['query', 'SELECT * { ?s ex:none ?o }', '--format', 'xml'],
    ['query', 'ASK { ?s ex:age ?n FILTER(?n + "x") }', '--bind', 's=ex:a'],
    ['query', 'CONSTRUCT { ?s ?p ?o . ?s ?p ?never } { ?s ?p ?o }', '--format', 'turtle'],
    ['query', 'SELECT ?o { <a> foaf:age ?o }', '--base', 'http://e.org/', '--prefix', 'foaf=http://e.org/'],
    ['query', 'SELECT (STRLEN(?x) AS ?n) {}', '--bind', `x="${'é&+'.repeat(10_000)}"`],
    ['query', 'SELECT ?nmae { ?s ex:name ?o }', '--explain'],
    [
      'query',
      'g.V("<a>").tag("from").out("<u:age>").all()',
      '--base',
      'http://e.org/',
      '--prefix',
      'u=http://e.org/',
    ],
    ['query', 'g.V().out("<ex:age>").all()', '--explain'],
  ]);
  expect((await same(['query', ALL], { terminal: true })).stdout).toContain('ex:a');
});

test('a query or an update fails in the same words through a server as on a folder', async () => {
  const { allSame } = await twins({ 'bad.rq': 'SELECT *\n{ ?s ?p }' });
  const product = `{ ${Array.from({ length: 9 }, (_, at) => `?s${at} ?p${at} ?o${at} .`).join(' ')} }`;
  await allSame(1, [
    ['query', '-f', 'bad.rq'],
    ['query', 'g.V().nope()'],
    ['query', 'CLEAR ALL'],
    ['query', ALL, '--format', 'turtle'],
    ['query', `SELECT (SUM(RAND()) AS ?n) ${product}`, '--timeout', '300ms'],
    ['query', `SELECT * ${product} ORDER BY RAND()`, '--memory', '1MB'],
    ['update', ALL],
    ['update', 'INSERT DATA { <relative> <urn:p> 1 }'],
    ['update', 'INSERT DATA { ex:a ex:p 1 } ; CREATE GRAPH ex:g'],
  ]);
});

test('updates and the repl do the same through a server as on a folder', async () => {
  const { same, allSame } = await twins();
  await allSame(0, [
    ['update', 'DELETE WHERE { ?s ?p ?o }', '--bind', 's=_:b'],
    ['update', 'INSERT { ex:c ex:p ?o, ?never } WHERE { ?s ex:in ?o }', '--union-graph'],
  ]);
  const input = 'PREFIX u: <urn:>\nINSERT DATA { u:a u:p 1 }\nASK { u:a }\nASK { u:a ?p 1 }\n';
  expect(await same(['repl'], { input })).toMatchObject({ code: 1, stdout: 'true\n' });
  await same(['dump']);
});

test('dump, match and cat write the same through a server as on a folder', async () => {
  const { shell, url, same, allSame } = await twins();
  await allSame(0, [
    ['dump', '--format', 'trig'],
    ['dump', '--graph', 'http://e.org/g'],
    ['dump', '--graph', 'default', '--format', 'turtle'],
    ['dump', '--graph', '_:graph'],
    ['dump', '--graph', 'urn:missing', '--format', 'jsonld'],
    ['match', '--subject', '_:b'],
    ['match', '--object', '"036"^^<http://www.w3.org/2001/XMLSchema#integer>', '--graph', 'default'],
    ['match', '--predicate', 'ex:in', '--count'],
    ['match', '--graph', 'http://e.org/g', '--count'],
    ['cat', '_:b', 'http://e.org/photo'],
  ]);
  await allSame(1, [
    ['dump', '--format', 'turtle'],
    ['dump', '--format', 'rdfxml'],
  ]);
  await shell.ok(`dump ${url} -o all.nq.gz`, WITH_TOKEN);
  expect(gunzipSync(readFileSync(shell.path('all.nq.gz'))).toString()).toBe((await same(['dump'])).stdout);
});

test('stats, check, compact and backup report the same through a server as on a folder', async () => {
  const { shell, url, same, allSame } = await twins();
  await same(['update', 'DELETE WHERE { ?s ex:name ?o }']);
  const bothWays = (line: string): Promise<Outcome[]> =>
    Promise.all(['db', url].map((store) => shell.ok(line.replace('STORE', store), WITH_TOKEN)));
  for (const { stderr } of await bothWays('compact STORE'))
    expect(stderr).toMatch(/^Dropped 5 unused values\. The size went from .+ to .+\.\n$/);
  const [own, served] = await bothWays('stats STORE');
  expect(served.stdout.replace(/Size on disk.*/, '')).toBe(own.stdout.replace(/Size on disk.*/, ''));
  await allSame(0, [['check'], ['check', '--json']]);
  expect(JSON.parse((await shell.ok(`backup ${url} copy --json`, WITH_TOKEN)).stdout)).toEqual({ quads: 9 });
  expect(await shell.lines('dump copy')).toEqual(await shell.lines('dump db'));
  expect(await shell.fails(1, `backup ${url} copy`, WITH_TOKEN)).toContain('copy already has quads');
  expect(await shell.fails(1, 'stats served')).toMatch(/locked.*URL/);
});

test('a load reads its files in the same way through a server as on a folder', async () => {
  const { shell, same, allSame } = await twins({
    'a.ttl':
      '@prefix new: <urn:new:> . @prefix ex: <urn:ex:> . <s> new:p "x"^^<http://www.w3.org/2001/XMLSchema#integer> .',
    'latin.nt': Buffer.from('<urn:s> <urn:p> "caf\xe9" .\nbad line\n', 'latin1'),
    'cayley.nq': 'alice <urn:follows> bob .\n',
    'doc.jsonld': '{"@context": "https://e.org/c", "@id": "urn:doc", "name": "Doc"}',
    'c.json': '{"@context": {"name": "urn:name"}}',
    'blank.nt': '_:b <urn:p> "blank" .\n',
    'many.nq': manyQuads(20_000),
  });
  await allSame(0, [
    ['load', 'a.ttl', 'many.nq', '--base', 'urn:base/', '--graph', 'urn:g'],
    ['load', 'latin.nt', '--encoding', 'windows-1252', '--rejects', 'rejects.txt'],
    ['load', 'cayley.nq', '--dialect', 'cayley', '--base', 'urn:base/'],
    ['load', 'doc.jsonld', '--context', 'https://e.org/c=c.json'],
    ['load', 'blank.nt', '--keep-blank-labels'],
  ]);
  await allSame(1, [['load', 'many.nq', 'latin.nt']]);
  await same(['load', '-', '--format', 'turtle'], { input: '<urn:in> <urn:p> 1 .' });
  expect(readFileSync(shell.path('rejects.txt'), 'utf8')).toBe('bad line\n');
  expect((await same(['dump', '--format', 'trig'])).stdout).toContain('@prefix ex: <urn:ex:>');
  expect((await same(['load', 'blank.nt', 'blank.nt'])).stderr).toContain('Added 2 quads');
});

test('a load stores more prefixes than a URL has room for', async () => {
  const names = Array.from({ length: 900 }, (_, at) => [
    `p${at}`,
    `http://e.org/${'long/'.repeat(20)}${at}#`,
  ]);
  const shell = new Shell({
    'a.ttl': `${names.map(([name, iri]) => `@prefix ${name}: <${iri}> .\n`).join('')} p1:s p2:p 1 .`,
  });
  const store = await open();
  await shell.ok(`load ${await serveStore(store)} a.ttl`);
  expect([await store.count(), await store.prefixes()]).toEqual([1, Object.fromEntries(names)]);
});

test.each([
  ['', '/sparql'],
  ['/a/graph', ''],
  ['/a/graph', '/sparql/'],
  ['/sparql', ''],
])('a server with the base path "%s" is found at its root and "%s"', async (basePath, ending) => {
  const url = await serveStore(await open(), { basePath });
  expect(await new Shell().lines(`query ${url.slice(0, -1)}${ending} ASK{} --format tsv`)).toEqual(['true']);
});

test('repl --read-only sends no update to a server that would take it', async () => {
  const store = await open();
  const input = 'INSERT DATA { <urn:s> <urn:p> 1 }\n';
  expect(await new Shell().fails(1, `repl ${await serveStore(store)} --read-only`, { input })).toContain(
    '--read-only',
  );
  expect(await store.count()).toBe(0);
});
