import { expect, onTestFinished, test } from 'vitest';
import { hashValue, iri, open, quad, type Store } from '../../src/index.ts';
import { createHandler } from '../../src/server/index.ts';
import { PostgresServer } from '../postgres/server.ts';
import { contentOf, ex, tempFolder } from '../support.ts';
import {
  type Call,
  exchangeText,
  mounted,
  pausedBody,
  post,
  put,
  queryPath,
  served,
  updating,
} from './support.ts';

type Headers = Record<string, string>;

const JUNE = 'store?graph=https://example.org/june';
const ABSENT = 'store?graph=urn:absent';
const VALUE = `values/${Buffer.from(hashValue(iri('https://example.org/daisy'))).toString('hex')}`;
const TRIPLES = 'application/n-triples';
const TRIPLE = '<urn:s> <urn:p> "o" .\n';
const LONG_AGO = 'Sat, 01 Jan 2000 00:00:00 GMT';

async function tagAt(call: Call, path: string, headers: Headers = {}): Promise<string> {
  const tag = (await call(path, { method: 'HEAD', headers })).headers.get('etag') ?? '';
  expect(tag).toMatch(/^"[\w-]+"$/);
  return tag;
}

function filled(headers: Headers, tag: string): Headers {
  return Object.fromEntries(Object.entries(headers).map(([name, text]) => [name, text.replace('TAG', tag)]));
}

function handlerOf(store: Store): Call {
  onTestFinished(() => store.close());
  const handler = createHandler(store, { readOnly: false });
  return (path, init) => handler(new Request(`http://localhost/${path}`, init));
}

test.each<[Headers, number]>([
  [{ 'if-none-match': 'TAG' }, 304],
  [{ 'if-none-match': '"a,b" ,, W/TAG' }, 304],
  [{ 'if-none-match': '*' }, 304],
  [{ 'if-none-match': '"other"', 'if-modified-since': LONG_AGO }, 200],
  [{ 'if-none-match': 'unquoted' }, 200],
  [{ 'if-match': '"other", TAG' }, 200],
  [{ 'if-match': '*' }, 200],
  [{ 'if-match': 'W/TAG' }, 412],
  [{ 'if-match': '"other"', 'if-none-match': 'TAG' }, 412],
  [{ 'if-match': 'TAG', 'if-none-match': 'TAG' }, 304],
  [{ 'if-modified-since': 'Fri, 01 Jan 2100 00:00:00 GMT', 'if-unmodified-since': LONG_AGO }, 200],
  [{ range: 'bytes=0-1', 'if-range': 'TAG' }, 200],
])('a read with %j gets %i', async (conditions, status) => {
  const { call } = await served();
  for (const path of [JUNE, 'store?default', 'store', VALUE]) {
    const [tag, whole] = [await tagAt(call, path), await (await call(path)).text()];
    const headers = filled(conditions, tag);
    expect((await call(path, { method: 'HEAD', headers })).status).toBe(status);
    const response = await call(path, { headers });
    expect([response.status, response.headers.get('etag')]).toEqual([status, status === 412 ? null : tag]);
    if (status === 200) expect(await response.text()).toBe(whole);
    if (status !== 304) continue;
    expect(['vary', 'content-length', 'content-type'].map((name) => response.headers.get(name))).toEqual([
      'Accept, Origin',
      null,
      null,
    ]);
  }
});

test.each<[Headers, number]>([
  [{ 'if-match': 'TAG' }, 204],
  [{ 'if-match': '"other",TAG', 'if-unmodified-since': LONG_AGO }, 204],
  [{ 'if-match': '*' }, 204],
  [{ 'if-none-match': '"other"', 'if-modified-since': LONG_AGO }, 204],
  [{ 'if-match': '"other"' }, 412],
  [{ 'if-match': 'W/TAG' }, 412],
  [{ 'if-match': 'TAG and more' }, 412],
  [{ 'if-match': '' }, 412],
  [{ 'if-none-match': '*' }, 412],
  [{ 'if-none-match': 'W/TAG' }, 412],
  [{ 'if-match': 'TAG', 'if-none-match': 'TAG' }, 412],
  [{ 'if-none-match': '*, "other"' }, 400],
  [{ 'if-unmodified-since': LONG_AGO }, 412],
])('a write with %j gets %i, and changes the store only then', async (conditions, status) => {
  const writes = [JUNE, 'store?default', 'store'].flatMap((path) => [
    { path, send: (call: Call, headers: Headers) => call(path, put(TRIPLES, TRIPLE, headers)) },
    { path, send: (call: Call, headers: Headers) => call(path, post(TRIPLES, TRIPLE, headers)) },
    { path, send: (call: Call, headers: Headers) => call(path, { method: 'DELETE', headers }) },
  ]);
  writes.push({ path: 'store', send: (call, headers) => call('sparql', updating('CLEAR ALL', headers)) });
  for (const { path, send } of writes) {
    const { call, store } = await mounted();
    const before = await contentOf(store);
    expect((await send(call, filled(conditions, await tagAt(call, path)))).status).toBe(status);
    expect((await contentOf(store)).join() !== before.join()).toBe(status === 204);
  }
});

test('a missing graph is 404 to read or delete, matches nothing, and is created only once', async () => {
  const { call } = await mounted();
  const status = async (init: RequestInit): Promise<number> => (await call(ABSENT, init)).status;
  for (const method of ['GET', 'DELETE'])
    expect(await status({ method, headers: { 'if-match': '"a"' } })).toBe(404);
  expect(await status(put(TRIPLES, TRIPLE, { 'if-match': '*' }))).toBe(412);
  const creations = [1, 2, 3].map(() => status(put(TRIPLES, TRIPLE, { 'if-none-match': '*' })));
  expect((await Promise.all(creations)).sort()).toEqual([201, 412, 412]);
});

test('an answer without a tag matches none', async () => {
  const { call } = await mounted();
  const requests: [string, RequestInit?][] = [
    [queryPath('ASK {}')],
    ['info'],
    ['health'],
    ['admin/backup'],
    ['sparql', post('application/sparql-query', 'ASK {}')],
    ['gizmo', post('text/plain', 'g.V().all()')],
    ['admin/compact', { method: 'POST' }],
  ];
  for (const [path, init] of requests) {
    const status = async (headers: Headers): Promise<number> =>
      (await call(path, { ...init, headers: { ...init?.headers, ...headers } })).status;
    expect([await status({ 'if-match': '"a"' }), await status({ 'if-none-match': '*' })]).toEqual([
      412,
      init ? 412 : 304,
    ]);
    expect(await status({ 'if-match': '*', 'if-none-match': '"a"' })).toBe(200);
  }
});

test('each format has a tag of its own, and any of them lets a write through', async () => {
  const { call } = await mounted();
  const [turtle, json] = [
    await tagAt(call, JUNE),
    await tagAt(call, JUNE, { accept: 'application/ld+json' }),
  ];
  expect(json).not.toBe(turtle);
  expect((await call(JUNE, { headers: { 'if-none-match': json } })).status).toBe(200);
  const response = await call(JUNE, put(TRIPLES, TRIPLE, { 'if-match': json, accept: 'application/json' }));
  expect(response.headers.get('etag')).toBeNull();
  expect(await response.json()).toEqual({ added: 1, deleted: 1, skipped: 0, etag: await tagAt(call, JUNE) });
});

test("a graph's tag outlasts a restart and changes elsewhere, and never fits other content", async () => {
  const [folder, graph, path] = [tempFolder(), iri('urn:g'), 'store?graph=urn:g'];
  const first = await open(folder);
  await first.add([quad(ex('a'), ex('p'), 1, graph), quad(ex('b'), ex('p'), 2)]);
  const tags = [await tagAt(handlerOf(first), path), await tagAt(handlerOf(first), 'store?default')];
  await first.load('PREFIX my: <http://t.example/> my:other { my:a my:p 1, 3 }', { format: 'trig' });
  await first.close();
  const store = await open(folder);
  const call = handlerOf(store);
  expect([await tagAt(call, path), await tagAt(call, 'store?default')]).toEqual(tags);
  await store.clear();
  await store.add(quad(ex('a'), ex('p'), 2, graph));
  expect(await tagAt(call, path)).not.toBe(tags[0]);
});

test('a very large graph is hashed only for a request with a condition', async () => {
  const { call, store } = await mounted();
  const text = 'x'.repeat(1024 ** 2);
  await store.add(Array.from({ length: 130 }, (_, at) => quad(ex(at), ex('p'), text)));
  const plain = await call('store?default', { method: 'HEAD' });
  expect([plain.status, plain.headers.get('etag')]).toEqual([200, null]);
  const headers = { 'if-match': await tagAt(call, 'store?default', { 'if-match': '*' }) };
  const add = async (): Promise<number> =>
    (await call('store?default', post(TRIPLES, TRIPLE, headers))).status;
  expect([await add(), await add()]).toEqual([204, 412]);
});

test('a large upload whose condition fails is refused before it has arrived', async () => {
  const { call } = await mounted();
  expect((await call(JUNE, put(TRIPLES, pausedBody(TRIPLE).body, { 'if-none-match': '*' }))).status).toBe(
    412,
  );
});

test('an upload whose condition fails is refused before it is asked for', async () => {
  const { url } = await served();
  const head = [
    `PUT /${JUNE} HTTP/1.1`,
    'Host: localhost',
    `Content-Type: ${TRIPLES}`,
    'Expect: 100-continue',
  ];
  expect(await exchangeText(url, ...head, 'Content-Length: 2000000', 'If-Match: "old"')).toMatch(
    /^HTTP\/1.1 412 /,
  );
});

/** Adds lines to a graph one by one, by reading and replacing it. Gives how often it had to start again. */
async function edit(call: Call, lines: readonly string[]): Promise<number> {
  let refusals = 0;
  for (let done = 0; done < lines.length; ) {
    const read = await call(ABSENT, { headers: { accept: TRIPLES } });
    const [tag, text] = [read.headers.get('etag'), await read.text()];
    const write = tag
      ? put(TRIPLES, text + lines[done], { 'if-match': tag })
      : put(TRIPLES, lines[done], { 'if-none-match': '*' });
    const response = await call(ABSENT, write);
    await response.text();
    expect([201, 204, 412]).toContain(response.status);
    if (response.ok) done++;
    else refusals++;
  }
  return refusals;
}

async function expectNoLostEdit(calls: readonly Call[]): Promise<void> {
  const edits = calls.map((_, client) =>
    Array.from({ length: 15 }, (_, at) => `<urn:client:${client}> <urn:p> "${at}" .\n`),
  );
  const refusals = await Promise.all(calls.map((call, client) => edit(call, edits[client])));
  const text = await (await calls[0](ABSENT, { headers: { accept: TRIPLES } })).text();
  expect(text.split(/^/m).sort()).toEqual(edits.flat().sort());
  expect(Math.max(...refusals)).toBeGreaterThan(0);
}

test('clients that edit one graph with If-Match never lose an edit', async () => {
  const store = await open(tempFolder());
  onTestFinished(() => store.close());
  const { call } = await served({}, store);
  await expectNoLostEdit([call, call, call]);
});

test('nor do they through two servers of one PostgreSQL store', async () => {
  const server = await PostgresServer.create();
  onTestFinished(() => server.remove());
  const url = server.url();
  await expectNoLostEdit([handlerOf(await open(url)), handlerOf(await open(url))]);
});
