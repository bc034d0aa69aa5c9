import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { type LoadOptions, open } from '../../src/index.ts';
import { failureOf } from '../support.ts';

const ROOT = mkdtempSync(join(tmpdir(), 'quadrat-base-'));
afterAll(() => rmSync(ROOT, { recursive: true }));

function file(name: string, text: string): string {
  const path = join(ROOT, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

async function load(path: string | string[], options: LoadOptions = {}) {
  const [store, warnings] = [await open(), [] as string[]];
  await store.loadFile(path, { ...options, onWarning: ({ message }) => warnings.push(message) });
  const quads = await store.match().toArray();
  return { subjects: quads.map(({ subject }) => subject.value).sort(), warnings };
}

const CARD = '<#me> <urn:p> "x" .';
const JSON_CARD = '{"@id": "#me", "urn:p": "x"}';
const POD = [file('pod/ada/card.ttl', CARD), file('pod/b ö#b/card.ttl', CARD)];

test.each([
  ['a.ttl', CARD],
  ['a b%.trig', `{ ${CARD} }`],
  ['a.acl', CARD],
  ['a.jsonld', JSON_CARD],
  ['a.html', `<script type="application/ld+json">${JSON_CARD}</script>`],
  ['a.rdf', '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Seq r:ID="me"/></r:RDF>'],
])('%s has its own URL as its base, and the load says so', async (name, text) => {
  const path = file(name, text);
  const me = `${pathToFileURL(path)}#me`;
  expect(await load(path)).toEqual({ subjects: [me], warnings: [expect.stringContaining(`<${me}>`)] });
  expect(await load(path, { base: 'urn:x' })).toEqual({ subjects: ['urn:x#me'], warnings: [] });
});

test('nothing is said of a file that sets its own base', async () => {
  expect(await load(file('own.ttl', `@base <urn:own> . ${CARD}`))).toEqual({
    subjects: ['urn:own#me'],
    warnings: [],
  });
});

test('text and the line formats have no base of their own', async () => {
  expect((await failureOf(load(file('a.nt', CARD)))).message).toContain('<#me> is a relative IRI');
  const text = (await open()).load(CARD, { name: POD[0] });
  expect((await failureOf(text)).message).toContain('<#me> is a relative IRI');
});

test.each([
  [join(ROOT, 'pod'), 'https://pod.example/'],
  [`${join(ROOT, 'pod')}/`, 'https://pod.example'],
  [POD, 'https://pod.example/'],
])('a base folder gives each file its path below it', async (path, baseFolder) => {
  const subjects = ['ada', 'b%20%C3%B6%23b'].map((name) => `https://pod.example/${name}/card.ttl#me`);
  expect(await load(path, { baseFolder })).toEqual({ subjects, warnings: [] });
});

test('one base for files with the same relative names gets a warning', async () => {
  const base = 'https://pod.example/';
  const { subjects, warnings } = await load(join(ROOT, 'pod'), { base });
  expect(subjects).toEqual([`${base}#me`]);
  expect(warnings).toEqual([
    expect.stringMatching(/card\.ttl and .*card\.ttl both have .*<#me>.*--base-folder/),
  ]);
  expect((await load([POD[0], file('other.ttl', '<#you> <urn:p> 1 .')], { base })).warnings).toEqual([]);
});

test('a base folder is absolute, is for files, and stands alone', async () => {
  const failures = [
    load(POD, { baseFolder: 'pod/' }),
    load(POD, { baseFolder: 'urn:a:', base: 'urn:b' }),
    (await open()).load(CARD, { baseFolder: 'urn:a:' }),
  ].map(failureOf);
  for (const error of await Promise.all(failures)) expect(error.code).toBe('INVALID_ARGUMENT');
});

test("a folder's tables and plain JSON are loaded only with a map or a context", async () => {
  file('mixed/a.ttl', '<urn:turtle> <urn:p> 1 .');
  file('mixed/b.csv', 'id,name\n1,Ada\n');
  file('mixed/c.json', '{"id": "urn:json", "name": "Ada"}');
  file('mixed/d.html', '<script type="application/ld+json">{"@id": "urn:page", "urn:p": 1}</script>');
  const subjectsWith = async (options: LoadOptions) => (await load(join(ROOT, 'mixed'), options)).subjects;
  expect(await subjectsWith({})).toEqual(['urn:turtle']);
  expect(await subjectsWith({ map: 'CONSTRUCT { <urn:table> <urn:p> ?name } {}' })).toEqual([
    'urn:table',
    'urn:turtle',
  ]);
  expect(await subjectsWith({ context: { id: '@id', name: 'urn:p' } })).toEqual(['urn:json', 'urn:turtle']);
  expect(await subjectsWith({ format: 'html' })).toEqual(['urn:page']);
});
