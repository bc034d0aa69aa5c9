import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { MAIN, Shell } from './support.ts';

const TURTLE = '@prefix ex: <https://example.org/> .\nex:a ex:p "x" .\n';
const DIRTY = '<urn:a> <urn:p> "x"^^<http://www.w3.org/2001/XMLSchema#int> .\n<urn:a b> <urn:p> "y" .\n';

test('a lenient load reports its bad lines, writes them out, and warns of ill-formed literals', async () => {
  const shell = new Shell({ 'a.nq': DIRTY });
  const { stderr } = await shell.ok('load db a.nq --rejects bad.txt');
  expect(stderr).toMatch(
    /a\.nq:2: skipped\. .*space.*\nWarning: kept 1 literal.*\n {2}"x".*\nSkipped 1 line.*\nAdded 1 quad/,
  );
  expect(readFileSync(shell.path('bad.txt'), 'utf8')).toBe('<urn:a b> <urn:p> "y" .\n');
  expect(await shell.fails(1, 'load db a.nq --rejects a.nq')).toContain('is being read');
  expect(await shell.fails(1, 'convert a.nq a.nq --lenient')).toContain('is being read');
  expect(readFileSync(shell.path('a.nq'), 'utf8')).toBe(DIRTY);
});

test('a folder is loaded, and queries reuse its prefixes', async () => {
  const shell = new Shell({ 'q.rq': Buffer.from('ASK { ex:a ex:p ?o FILTER (?o != "\xe9") }', 'latin1') });
  mkdirSync(shell.path('in'));
  writeFileSync(shell.path('in/A.TTL'), TURTLE);
  writeFileSync(shell.path('in/notes.txt'), '');
  expect((await shell.ok('load db in')).stderr).toMatch(/Leaving out .*notes\.txt.*\nAdded 1 quad/);
  expect(await shell.lines('query db -f q.rq --encoding latin1 --format tsv')).toEqual(['true']);
  expect((await shell.ok('repl db', { input: 'SELECT ?s { ?s ex:p ?o }' })).stdout).toContain('ex:a');
  expect((await shell.ok('match db --predicate ex:p')).stderr).toContain(
    'Did you mean https://example.org/p?',
  );
});

test('convert keeps prefixes, reads a pipe, and writes a file whole or not at all', async () => {
  const shell = new Shell({ 'a.ttl': TURTLE, 'g.nq': '<urn:a> <urn:p> "x" <urn:g> .' });
  await shell.ok('convert a.ttl b.trig.gz');
  expect(`${gunzipSync(readFileSync(shell.path('b.trig.gz')))}`).toContain('ex:a ex:p "x"');
  expect(await shell.lines('convert - - --dialect cayley', { input: '<a> <p> x .' })).toEqual([
    '<urn:cayley:a> <urn:cayley:p> "x" .',
  ]);
  expect(await shell.fails(1, 'convert g.nq g.ttl')).toContain('named graph');
  expect(existsSync(shell.path('g.ttl'))).toBe(false);
  expect(await shell.fails(1, 'convert g.nq g.nq.xz')).toContain('writes no .xz');
});

test('an option that is given twice is wrong usage', async () => {
  expect(await new Shell().fails(2, 'match db --subject urn:a --subject urn:b')).toContain('only once');
});

test.runIf(process.platform === 'linux')(
  'an argument that is not UTF-8 is refused, and a real U+FFFD is not',
  () => {
    const shell = new Shell();
    const statusWith = (bytes: string) =>
      spawnSync('bash', ['-c', `"$0" "$1" keys set db user:/a $'${bytes}'`, process.execPath, MAIN], {
        cwd: shell.folder,
      }).status;
    expect([statusWith('caf\\xe9'), statusWith('\\xef\\xbf\\xbd')]).toEqual([2, 0]);
  },
);

test('the command says how it read a file, and takes a base folder, a map and a context', async () => {
  const shell = new Shell({
    'card.owl': '<#me> <urn:name> "Ada" .',
    'people.csv': 'People\nid|name\n1|Ada\n',
    'people.rq': 'CONSTRUCT { <urn:row> <urn:name> ?name } {}',
    'people.json': '{"id": "urn:json", "name": "Ada"}',
    'context.json': '{"id": "@id", "name": "urn:name"}',
  });
  expect((await shell.ok('convert card.owl -')).stderr).toMatch(/Read as Turtle.*\n.*own URL.*card\.owl#me/);
  const flags =
    '--base-folder https://pod.example/ --map people.rq --delimiter | --header-line 2 --context context.json';
  await shell.ok(`load db card.owl people.csv people.json ${flags}`);
  expect((await shell.ok('dump db --canonical')).stdout).toBe(
    ['https://pod.example/card.owl#me', 'urn:json', 'urn:row']
      .map((id) => `<${id}> <urn:name> "Ada" .\n`)
      .join(''),
  );
  expect(await shell.fails(2, 'load db card.owl --fetch-from https://a.example/path')).toContain(
    'has no path',
  );
  expect(await shell.fails(1, 'convert card.owl out.nq --rejects out.nq')).toContain('other than the output');
});

test('a patch is applied by load, and refused where it can only add', async () => {
  const shell = new Shell({ 'a.ttl': TURTLE });
  mkdirSync(shell.path('in'));
  writeFileSync(shell.path('in/a.ttl'), TURTLE);
  writeFileSync(shell.path('in/b.rdfp'), 'D <https://example.org/a> <https://example.org/p> "x" .\n');
  expect((await shell.ok('load db in')).stderr).toMatch(/Leaving out .*b\.rdfp, as it is a patch/);
  expect((await shell.ok('load db in/b.rdfp')).stderr).toContain('Added 0 quads to db and deleted 1 in');
  for (const line of ['convert in/b.rdfp b.nq', 'dump in/b.rdfp'])
    expect(await shell.fails(1, line)).toContain('b.rdfp:1: D takes something away');
  await shell.ok('convert a.ttl a.rdfp');
  expect((await shell.ok('convert a.rdfp - --format turtle')).stdout).toContain('ex:a ex:p "x"');
});
