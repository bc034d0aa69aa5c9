import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { manyQuads, outcomeOf, Shell } from './support.ts';

const SCRIPT = `PREFIX u: <urn:>
INSERT DATA {
  u:a u:name "=Ada" . u:a a rdfs:Class
};
.format csv
SELECT ?name
WHERE { u:a u:name ?name }
LIMIT 1
ASK { ?s ?p }
.nonsense
.timeout soon
.format turtle
ASK {}
CONSTRUCT WHERE { ?s u:name ?o }
.format tsv
g.V("<urn:a>")
  .out("<urn:name>").all()
.analyze SELECT * { ?s u:name ?o }
.exit
CLEAR ALL
`;

test('piped statements all run, and a failure shows in the exit code', async () => {
  const shell = new Shell();
  const { code, stdout, stderr } = await shell.run('repl db', { input: SCRIPT });
  expect(stdout).toMatch(/^name\r\n'=Ada\r\n@prefix .*u:a u:name "=Ada".*\?id\n"=Ada"\n.*estimated/s);
  expect(stderr).toMatch(/^Added 2 quads and deleted 0 in .*\n1 row in /);
  expect(stderr.match(/^quadrat: .*/gm)).toEqual(
    ['standard input:9:13:', 'no command .nonsense', 'Give a time', 'only CONSTRUCT'].map((text) =>
      expect.stringContaining(text),
    ),
  );
  expect(code).toBe(1);
  expect(await shell.lines('match db --count')).toEqual(['2']);
});

test('an update to an RDF file is refused, since it would be lost', async () => {
  const shell = new Shell({ 'a.nq': manyQuads(1) });
  expect(await shell.fails(1, 'repl a.nq', { input: 'CLEAR ALL' })).toContain('a.nq is a file');
});

test('Ctrl-C cancels a query and not the repl, and history is kept', async () => {
  const shell = new Shell({ 'a.nq': manyQuads(2000), history: 'ASK {}\n' });
  const child = shell.start('repl a.nq', { keyboard: true });
  const outcome = outcomeOf(child);
  child.stdin.write('SELECT * { ?a ?b ?c .\r?d ?e ?f . ?g ?h ?i }\r');
  await once(child.stdout, 'data');
  child.stdin.write('\x03');
  for (let said = ''; !said.includes('Cancelled.'); ) said += await once(child.stderr, 'data');
  child.stdin.write('\x1b[A\x1b[A\r.exit\r');
  const { code, stdout } = await outcome;
  expect([code, stdout.slice(-6)]).toEqual([0, '\ntrue\n']);
  expect(readFileSync(shell.path('history'), 'utf8')).toBe(
    'ASK {}\nSELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }\nASK {}\n.exit\n',
  );
});

test('an empty line in a script does not cut an update off from its WITH', async () => {
  const shell = new Shell();
  const input =
    'INSERT DATA { <urn:a> <urn:p> 1 GRAPH <urn:g> { <urn:b> <urn:p> 1 } }\nWITH <urn:g>\n\nDELETE { ?s ?p ?o }\n\nWHERE { ?s ?p ?o }\nexit\n';
  await shell.ok('repl db', { input });
  expect(await shell.ok('match db')).toMatchObject({ stdout: expect.stringMatching(/^<urn:a> [^\n]*\n$/) });
});
