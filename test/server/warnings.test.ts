import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { numbered } from '../support.ts';
import { accepting, mounted, queryPath, updating } from './support.ts';

const WHERE = 'WHERE { ?s ex:petals ?n\nFILTER (?n > 1 || ?none) }';
const CONSTRUCT = `CONSTRUCT { ?s ex:count ?n } ${WHERE}`;
const INSERT = `INSERT { ?s ex:count ?n } ${WHERE}`;
const WARNING = { message: expect.stringMatching(/^Line 2, column 19: .*\?none/), line: 2, column: 19 };

const warned = (text: string): string => `${queryPath(text)}&warnings=true`;

test.each([`SELECT ?s ${WHERE}`, `SELECT ?s ${WHERE} OFFSET 1`, `ASK ${WHERE}`])(
  '%j gains a member for its warnings, only on request',
  async (text) => {
    const { call } = await mounted();
    const plain = await (await call(queryPath(text))).text();
    expect(plain).not.toContain('warning');
    expect(await (await call(`${queryPath(text)}&warnings=false`)).text()).toBe(plain);
    expect(await (await call(warned(text))).json()).toEqual({ ...JSON.parse(plain), warnings: [WARNING] });
  },
);

test('the member is there without warnings too', async () => {
  const { call } = await mounted();
  expect(await (await call(warned('ASK {}'))).text()).toBe('{"head":{},"boolean":true,"warnings":[]}\n');
});

test('a warning that comes after the answer has started to stream is not lost', async () => {
  const { call, store } = await mounted();
  await store.add(numbered(20_000));
  const response = await call(warned('SELECT * { { ?s ?p ?o } UNION { ?s ex:name ?o FILTER (?o > 1) } }'));
  expect(response.headers.has('content-length')).toBe(false);
  expect(await response.json()).toMatchObject({ warnings: [{ line: 1 }] });
});

test.each([
  [queryPath(CONSTRUCT), 'text/turtle'],
  [queryPath(CONSTRUCT), 'application/n-triples'],
  [queryPath(CONSTRUCT), 'application/n-quads'],
  [queryPath(CONSTRUCT), 'application/trig'],
  [`${queryPath(CONSTRUCT)}&explain=plan`, 'text/plain'],
])('warnings end a graph or a plan as comments (%#)', async (path, type) => {
  const { call } = await mounted();
  const plain = await (await call(path, accepting(type))).text();
  const text = await (await call(`${path}&warnings=true`, accepting(type))).text();
  const [answer, warning] = text.split(/^# warning: /m);
  expect([answer, JSON.parse(warning)]).toEqual([plain, WARNING]);
});

test('what a warning quotes stays in its comment', async () => {
  const { call } = await mounted();
  const pattern = String.raw`"(\n<urn:a> <urn:b> 1 .\r\u2028"`;
  const text = await (await call(warned(`CONSTRUCT {} { FILTER REGEX("a", ${pattern}) }`))).text();
  expect(text).toMatch(/^# warning: .*urn:a.*\}\n$/m);
  await using copy = await open();
  await copy.load(text, { format: 'turtle' });
  expect(await copy.count()).toBe(0);
});

test('an update gives its warnings with its counts, and is not run if it cannot', async () => {
  const { call } = await mounted();
  expect((await call('sparql?warnings=true', updating(INSERT, { accept: 'text/plain' }))).status).toBe(406);
  const response = await call('sparql?warnings=true', updating(INSERT));
  expect(await response.json()).toEqual({ added: 1, deleted: 0, warnings: [WARNING] });
  expect((await call('sparql', updating(INSERT))).status).toBe(204);
});

test.each([
  ['SELECT * {}', 'text/csv', 'application/sparql-results+json'],
  ['ASK {}', 'application/sparql-results+xml', 'application/sparql-results+json'],
  [CONSTRUCT, 'application/ld+json', 'text/turtle'],
])('%j with warnings is refused as %s', async (text, type, advice) => {
  const { call } = await mounted();
  const response = await call(warned(text), accepting(type));
  expect(response.status).toBe(406);
  const message = await response.text();
  expect(message).toContain('warnings=true');
  expect(message).toContain(advice);
  expect((await call(warned(text), accepting(`${type}, */*;q=0.1`))).status).toBe(200);
});
