import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { serveStore } from './served/support.ts';
import { manyQuads, Shell } from './support.ts';

const SOUP =
  '@prefix ex: <https://example.org/> . ex:soup ex:steps ( "chop" ) ; ex:author [ ex:name "Ada" ] .';
const PRETTY = `@prefix ex: <https://example.org/> .

ex:soup
    ex:author [ ex:name "Ada" ] ;
    ex:steps ( "chop" ) .
`;
const CONTEXT = { '@vocab': 'https://example.org/', steps: { '@container': '@list' } };
const COMPACTED = {
  '@context': CONTEXT,
  '@id': 'https://example.org/soup',
  author: { name: 'Ada' },
  steps: ['chop'],
};
const FILES = { 'a.ttl': SOUP, 'all.rq': 'CONSTRUCT WHERE { ?s ?p ?o }', 'c.json': JSON.stringify(CONTEXT) };

test.each([
  'dump a.ttl',
  'convert a.ttl -',
  'query a.ttl -f all.rq',
  'repl a.ttl',
  'dump URL',
  'dump URL --graph default',
])('%s writes in each style', async (template) => {
  const store = await open();
  await store.load(SOUP, { format: 'turtle' });
  const command = template.replace('URL', await serveStore(store));
  const shell = new Shell(FILES);
  const output = async (flags: string, terminal = false): Promise<string> =>
    (await shell.ok(`${command} ${flags}`, { terminal, input: FILES['all.rq'] })).stdout;
  expect(await output('--format turtle', true)).toBe(PRETTY);
  expect(await output('--format turtle --no-pretty', true)).toContain('_:');
  expect(await output('--canonical', true)).toMatch(/^(?:.*_:c14n\d.*\n){5}$/);
  expect(JSON.parse(await output('--format jsonld --pretty --context c.json'))).toEqual(COMPACTED);
});

test('a file is pretty only on request, and then has the prefixes of the whole input', async () => {
  const shell = new Shell({ 'a.ttl': manyQuads(20_000) + SOUP });
  await shell.ok('convert a.ttl flat.ttl', { terminal: true });
  expect(readFileSync(shell.path('flat.ttl'), 'utf8')).toContain('_:');
  await shell.ok('convert a.ttl pretty.ttl --pretty');
  expect(readFileSync(shell.path('pretty.ttl'), 'utf8').slice(0, PRETTY.length)).toBe(PRETTY);
});

test('the context is for reading too, unless the input is named .jsonld', async () => {
  const shell = new Shell({ ...FILES, 'a.json': '{ "name": "Ada" }', 'a.jsonld': '{ "name": "Ada" }' });
  const flags = '- --format jsonld --pretty --context c.json';
  expect(JSON.parse((await shell.ok(`convert a.json ${flags}`)).stdout)).toEqual({
    '@context': CONTEXT,
    name: 'Ada',
  });
  expect(await shell.fails(1, `convert a.jsonld ${flags}`)).toContain('plain JSON');
  expect((await shell.ok('dump a.jsonld --context c.json')).stdout).toContain(
    '<https://example.org/name> "Ada"',
  );
});

test.each([
  ['dump a.ttl --format turtle --canonical', 'Canonical output is N-Quads or N-Triples'],
  ['convert a.ttl - --canonical --pretty', 'both canonical and pretty'],
  ['dump a.ttl --context c.json', 'A context is for JSON-LD'],
  ['query a.ttl -f all.rq --format csv --canonical', 'Give --format nquads'],
  ['query a.ttl -f all.rq --context c.json', 'Give --format jsonld'],
])('%s is refused', async (line, message) => {
  expect(await new Shell(FILES).fails(1, line)).toContain(message);
});

test.each(['rdfxml', 'turtle', 'jsonld'])('%s on a terminal is harmless, and reads back', async (format) => {
  const line = '<urn:x:s> <urn:x:p> "a\\n\\t\u009b\u202eø" .\n';
  const shell = new Shell({ 'a.nq': line });
  const { stdout } = await shell.ok(`dump a.nq --format ${format}`, { terminal: true });
  expect(stdout).not.toMatch(/[\t\u009b\u202e]/);
  expect((await shell.ok(`convert - - --input-format ${format}`, { input: stdout })).stdout).toBe(line);
});
