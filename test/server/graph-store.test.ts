import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { blank, defaultGraph, iri, quad, type Store } from '../../src/index.ts';
import { manyQuads } from '../cli/support.ts';
import { contentOf, ex, linesOf } from '../support.ts';
import { accepting, activeRequests, mounted, pausedBody, post, put, updating } from './support.ts';

const NQUADS = 'application/n-quads';
const JSON_WANTED = { accept: 'application/json' };
const JUNE = 'store?graph=https://example.org/june';
const TRIPLE = '<urn:s> <urn:p> "é" .\n';

function formOf(parts: Readonly<Record<string, string | File>>): RequestInit {
  const body = new FormData();
  for (const [name, part] of Object.entries(parts)) body.append(name, part);
  return { method: 'POST', body };
}

test('a graph is created, added to, replaced, read and deleted', async () => {
  const { call, store } = await mounted();
  const path = 'store?graph=https://example.org/g/';
  expect((await call(path)).status).toBe(404);
  expect((await call(path, post('text/turtle', '<a> <b> 1 .'))).status).toBe(201);
  expect((await call(path, post('text/turtle', '<a> <b> 2 .'))).status).toBe(204);
  expect((await call(path, put('text/turtle', '<a> <b> "c" .'))).status).toBe(204);
  expect(await (await call(path, accepting('application/n-triples'))).text()).toBe(
    '<https://example.org/g/a> <https://example.org/g/b> "c" .\n',
  );
  expect((await call(path, { method: 'DELETE' })).status).toBe(204);
  expect((await call(path, { method: 'DELETE' })).status).toBe(404);
  expect(await store.count()).toBe(3);
});

const GRAPHS = {
  default: defaultGraph,
  'graph=https://example.org/june': iri('https://example.org/june'),
  'graph=urn:new': iri('urn:new'),
};

async function triplesOf(store: Store, name: string): Promise<string[]> {
  const quads = await store.match({ graph: GRAPHS[name as keyof typeof GRAPHS] }).toArray();
  return linesOf(quads.map((each) => ({ ...each, graph: defaultGraph })));
}

test.each(['text/turtle', 'application/n-triples', NQUADS, 'application/trig', 'application/ld+json'])(
  'a graph that is read as %s and put to any graph is copied there, and no other changes',
  async (type) => {
    const names = Object.keys(GRAPHS);
    for (const [from, to] of names.slice(0, 2).flatMap((from) => names.map((to) => [from, to]))) {
      for (const isForm of [false, true]) {
        const { call, store } = await mounted();
        const before = await Promise.all(names.map((name) => triplesOf(store, name)));
        const text = await (await call(`store?${from}`, accepting(type))).text();
        const init = isForm
          ? { ...formOf({ a: new File([text], 'a', { type }) }), method: 'PUT' }
          : put(type, text);
        expect((await call(`store?${to}`, init)).status).toBe(to === names[2] ? 201 : 204);
        expect(await Promise.all(names.map((name) => triplesOf(store, name)))).toEqual(
          before.with(names.indexOf(to), before[names.indexOf(from)]),
        );
      }
    }
  },
);

test('a copy brings its prefixes, and has blank nodes of its own unless their labels are kept', async () => {
  const { call, store } = await mounted();
  await store.add(quad(blank('b'), ex('p'), 1));
  const text = 'PREFIX my: <urn:my:> _:g { _:b my:p <<( _:b my:p "\\u0000" )>>, [] }';
  const copied = await call('store?graph=urn:a', put('application/trig', text, JSON_WANTED));
  expect(await copied.json()).toEqual({ added: 2, deleted: 0, skipped: 0 });
  expect([await store.count({ subject: blank('b') }), (await store.prefixes()).my]).toEqual([1, 'urn:my:']);
  await call('store?graph=urn:b&keep-blank-labels=true', put('application/trig', text));
  expect(await store.count({ subject: blank('b'), graph: iri('urn:b') })).toBe(2);
});

test('a second graph is refused however late in a document it comes', async () => {
  const { call, store } = await mounted();
  const text = `${manyQuads(20_000)}<urn:s> <urn:p> <urn:o> <urn:other> .`;
  expect([(await call(JUNE, put(NQUADS, text))).status, await store.count()]).toEqual([400, 3]);
});

test('on POST, quads that name a graph go there, and the rest to the graph of the request', async () => {
  const { call, store } = await mounted();
  await call(JUNE, post(NQUADS, `${TRIPLE}<urn:s> <urn:p> <urn:o> <urn:new> .`));
  expect(await Promise.all(Object.values(GRAPHS).map((graph) => store.count({ graph })))).toEqual([2, 2, 1]);
});

test('without a graph, the whole dataset is read, replaced and deleted', async () => {
  const { call, store } = await mounted();
  const before = await contentOf(store);
  const dump = await (await call('store')).text();
  expect(await (await call('store', { method: 'DELETE', headers: JSON_WANTED })).json()).toEqual({
    added: 0,
    deleted: 3,
  });
  await store.load(TRIPLE);
  await call('store', put(NQUADS, dump));
  expect(await contentOf(store)).toEqual(before);
});

test('an upload is read by its type, charset and base, packed or not', async () => {
  const { call, store } = await mounted();
  const body = gzipSync(Buffer.from('<s> <p> "é" .', 'latin1'));
  const response = await call(
    'store?base=http://b.example/',
    post('text/turtle; charset=iso-8859-1', body, JSON_WANTED),
  );
  expect(await response.json()).toEqual({ added: 1, deleted: 0, skipped: 0 });
  expect(await store.count({ subject: iri('http://b.example/s'), object: 'é' })).toBe(1);
});

test('an upload too large for memory arrives whole', async () => {
  const { call } = await mounted();
  const text = manyQuads(300).replaceAll('value', 'é'.repeat(6000));
  const body = new Blob(text.split(/^/m)).stream();
  expect(await (await call('store', post(NQUADS, body, JSON_WANTED))).json()).toMatchObject({ added: 300 });
});

test('the files of a form are told apart by their names', async () => {
  const { call, store } = await mounted();
  const parts = { a: new File(['<urn:a> a 1 .'], 'a.ttl'), b: new File([gzipSync(TRIPLE)], 'b.nq.gz') };
  expect((await call('store', formOf(parts))).status).toBe(204);
  expect(await store.count()).toBe(5);
});

test.each<[string, RequestInit, number, string]>([
  ['store?grahp=urn:g', { method: 'DELETE' }, 400, 'grahp'],
  ['store?graph=', { method: 'DELETE' }, 400, 'graph'],
  ['store?default=false', { method: 'DELETE' }, 400, 'no value'],
  [`${JUNE}&default`, { method: 'DELETE' }, 400, 'either'],
  [JUNE, put(NQUADS, `${TRIPLE}<urn:s> <urn:p> .`), 400, 'Line 2'],
  [JUNE, put(NQUADS, '<s> <p> <o> .'), 400, 'relative'],
  [JUNE, put(NQUADS, `${TRIPLE}<urn:s> <urn:p> <urn:o> <urn:other> .`), 400, 'other graphs'],
  [
    JUNE,
    put('application/trig', '<urn:a> { <urn:s> a 1 } <urn:b> { <urn:s> a 1 }'),
    400,
    '<urn:a> and <urn:b>',
  ],
  [
    'store?default',
    put(
      'application/trig',
      'ex:june { ex:plot ex:grows ex:daisy } <urn:s> a 1 .'.replaceAll(
        /ex:(\w+)/g,
        '<https://example.org/$1>',
      ),
    ),
    400,
    'the default graph',
  ],
  [JUNE, put('application/json', '{"name": "no RDF"}'), 400, 'plain JSON'],
  ['store', put('image/png', TRIPLE), 415, 'text/turtle'],
  ['store', post(NQUADS, TRIPLE, { 'content-encoding': 'br' }), 415, 'unpacked'],
  ['store', post(NQUADS, gzipSync(manyQuads(20)).subarray(0, -9)), 400, 'truncated'],
  ['store', post(NQUADS, gzipSync(gzipSync(gzipSync(TRIPLE)))), 400, 'too often'],
  ['store', post(NQUADS, TRIPLE.repeat(100)), 413, '2000 bytes'],
  ['store', post(NQUADS, gzipSync(gzipSync(TRIPLE.repeat(100)))), 413, '2000 bytes'],
  ['store', formOf({ a: new File([TRIPLE], 'a.nt'), b: new File(['<'], 'b.nt') }), 400, 'b.nt:1'],
  ['store', formOf({ a: TRIPLE }), 400, 'not a file'],
  ['store', post('multipart/form-data; boundary=x', TRIPLE), 400, 'multipart'],
  ['store', accepting('text/turtle'), 406, 'named graphs'],
])('a wrong request to %s is refused, and changes nothing (%#)', async (path, init, status, reason) => {
  const { call, store } = await mounted({ maxUploadBytes: 2000 });
  const before = await contentOf(store);
  const response = await call(path, init);
  expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(reason)]);
  expect(await contentOf(store)).toEqual(before);
  expect(await activeRequests(call)).toBe(0);
});

test('an upload that stalls keeps no writer waiting', async () => {
  const { call, store } = await mounted();
  const { body, finish } = pausedBody(manyQuads(300).replaceAll('value', 'x'.repeat(6000)));
  const upload = call('store', post(NQUADS, body));
  await vi.waitFor(async () => expect(await activeRequests(call)).toBe(1));
  expect((await call('sparql', updating('CLEAR ALL'))).status).toBe(204);
  finish(TRIPLE);
  expect((await upload).status).toBe(204);
  expect(await store.count()).toBe(301);
});

test('an upload that stalls for too long gets 408, and stores nothing', async () => {
  const { call, store } = await mounted({ idleTimeoutMs: 20 });
  expect((await call('store', post(NQUADS, pausedBody(TRIPLE).body))).status).toBe(408);
  expect(await store.count()).toBe(3);
});
