import { expect, test } from 'vitest';
import { manyQuads, Shell } from './support.ts';

const TYPO = 'SELECT ?nmae { ?s ?p ?name }';
const MISMATCH = 'SELECT * { ?s ?p ?age FILTER(?age > 18) }';

const files = { 'a.nq': manyQuads(1) };

const placesIn = (stderr: string): string[] => stderr.match(/(?<=^quadrat: warning: ).*?\d(?=: )/gm) ?? [];

test('a warning shows its place on standard error, and leaves the answer and the exit code alone', async () => {
  const { stdout, stderr } = await new Shell(files).ok(['query', 'a.nq', TYPO, '--prefix', 'u=urn:']);
  expect(JSON.parse(stdout)).toEqual({ head: { vars: ['nmae'] }, results: { bindings: [{}] } });
  expect(stderr.split('\n')).toEqual([
    expect.stringMatching(/^quadrat: warning: Line 1, column 8: .*\?nmae/),
    ` 1 | ${TYPO}`,
    '   |        ^',
    '',
  ]);
});

test('a plan has the warnings of the text, and an analysis those of the run too', async () => {
  const shell = new Shell({ ...files, 'q.rq': `# Adults\n${MISMATCH.replace('*', '?nmae')}` });
  expect(placesIn((await shell.ok('query a.nq -f q.rq --explain')).stderr)).toEqual(['q.rq:2:8']);
  expect(placesIn((await shell.ok('query a.nq -f q.rq --analyze')).stderr)).toHaveLength(2);
});

test('an update warns before its summary, and spells out control characters', async () => {
  const text = 'INSERT { <urn:s> <urn:p> 1 } WHERE { FILTER REGEX("a", "(\x1b") }';
  const { stderr } = await new Shell().ok(['update', 'db', text]);
  expect(stderr).toMatch(/^quadrat: warning: Line 1, .*\\u001B.*\nAdded 0 quads/s);
  expect(stderr).not.toContain('\x1b');
});

test('the repl counts the lines of its script, and a warning is no failure', async () => {
  const input = `PREFIX u: <urn:>\n.explain ${TYPO}\nSELECT\n  ?nmae { ?s u:p ?name };\n.explain g.V().all()\n`;
  const { stderr } = await new Shell(files).ok('repl a.nq', { input });
  expect(placesIn(stderr)).toEqual(['standard input:2:17', 'standard input:4:3']);
});

test('a query that fails still shows its warnings', async () => {
  const text = 'SELECT ?nmae { ?s ?p ?o . ?a ?b ?c } ORDER BY ?o ?c';
  const shell = new Shell({ 'a.nq': manyQuads(500) });
  expect(await shell.fails(1, ['query', 'a.nq', text, '--memory', '1kB'])).toMatch(
    /^quadrat: warning: .*\nquadrat: .*--memory/s,
  );
});

test('a query of an empty default graph points to --union-graph', async () => {
  const shell = new Shell({ 'a.trig': '<urn:g> { <urn:a> <urn:p> "x" }' });
  const query = ['query', 'a.trig', 'SELECT * { ?s ?p ?o }'];
  expect((await shell.ok(query)).stderr).toMatch(
    /^quadrat: warning: The default graph is empty.*--union-graph/,
  );
  expect((await shell.ok([...query, '--union-graph'])).stderr).toBe('');
});
