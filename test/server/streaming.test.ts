import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test, vi } from 'vitest';
import { iri, quad } from '../../src/index.ts';
import type { HandlerOptions } from '../../src/server/index.ts';
import { manyQuads } from '../cli/support.ts';
import {
  accepting,
  activeRequests,
  type Call,
  ENDLESS,
  mounted,
  pausedBody,
  plainGet,
  post,
  queryPath,
  RUNAWAY,
  served,
  updating,
} from './support.ts';

const XML = 'application/sparql-results+xml';

/** In XML, the last of its rows cannot be written. */
const FAILING = queryPath('SELECT * { ?s <urn:p> ?o } ORDER BY ?o');
const UNWRITABLE = quad(iri('urn:s'), iri('urn:p'), 'z\0');

async function busy(options?: HandlerOptions): ReturnType<typeof served> {
  const site = await served(options);
  await site.store.load(manyQuads(5000));
  return site;
}

function untilActive(call: Call, count: number): Promise<void> {
  return vi.waitFor(async () => expect(await activeRequests(call)).toBe(count), { timeout: 30_000 });
}

test('a large answer is streamed in full, and HEAD gives only its headers', async () => {
  const { call, records } = await busy();
  const path = queryPath('SELECT * { ?s <urn:p> ?o }');
  const response = await call(path);
  const text = await response.text();
  expect(response.headers.get('transfer-encoding')).toBe('chunked');
  expect(JSON.parse(text).results.bindings).toHaveLength(5000);
  expect((await call(path, { method: 'HEAD' })).status).toBe(200);
  expect(records.map(({ bytes }) => bytes)).toEqual([text.length, 0]);
  expect(await activeRequests(call)).toBe(0);
});

test('a failure in mid-stream breaks the connection, and is logged', async () => {
  const { call, store, records } = await busy();
  await store.add(UNWRITABLE);
  await expect(call(FAILING, accepting(XML)).then((response) => response.text())).rejects.toThrow();
  expect(records).toMatchObject([{ error: { code: 'UNSUPPORTED' } }]);
});

test('an HTTP/1.0 client, which has no chunks to go by, sees a failure as a reset', async () => {
  const { url, call, store } = await busy();
  const path = queryPath(`SELECT * { { SELECT * { ?s ?p ?o } LIMIT 700 } UNION { ${RUNAWAY} } }`);
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.write(`GET /${path} HTTP/1.0\r\nHost: localhost\r\n\r\n`);
  await once(socket, 'data');
  await untilActive(call, 1);
  await expect(Promise.all([once(socket, 'end'), store.close()])).rejects.toMatchObject({
    code: 'ECONNRESET',
  });
});

test('in a mounted handler, a failure in mid-stream fails the body', async () => {
  const { call, store } = await mounted();
  await store.load(manyQuads(5000));
  await store.add(UNWRITABLE);
  await expect((await call(FAILING, accepting(XML))).text()).rejects.toMatchObject({ code: 'UNSUPPORTED' });
});

test('while a runaway query runs, small ones and writes are answered, and it ends when its client leaves', async () => {
  const { call, records } = await busy();
  const leaving = new AbortController();
  const runaway = call(queryPath(RUNAWAY), { signal: leaving.signal }).catch(() => {});
  await untilActive(call, 1);
  expect(await (await call('health')).text()).toBe('ok\n');
  expect((await call('sparql', updating('INSERT DATA { ex:a ex:b 1 }'))).status).toBe(204);
  expect(await (await call(queryPath('ASK { ex:a ex:b 1 }'))).json()).toMatchObject({ boolean: true });
  expect(await activeRequests(call)).toBe(1);
  leaving.abort();
  await Promise.all([runaway, untilActive(call, 0)]);
  expect(records.filter(({ status }) => status === 499)).toHaveLength(1);
});

test('past the limit of requests at once comes 503, until a client leaves its answer', async () => {
  const { call, url } = await busy({ maxConcurrent: 1 });
  const unread = await plainGet(url + queryPath(ENDLESS));
  const refused = await call(queryPath('ASK {}'));
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  expect((await call('health')).status).toBe(200);
  unread.destroy();
  await untilActive(call, 0);
  expect((await call(queryPath('ASK {}'))).status).toBe(200);
});

test('an answer waits for a client that does not read, and then drops it', async () => {
  const { call, url, records } = await busy({ idleTimeoutMs: 100 });
  await plainGet(url + queryPath(ENDLESS));
  await untilActive(call, 0);
  expect(records.find(({ status }) => status === 408)?.bytes).toBeLessThan(64 * 1024 ** 2);
});

test('a query or an update past its time gets 503, and one past its memory 422', async () => {
  const { call, store } = await busy({ timeoutMs: 50 });
  for (const response of [
    await call(queryPath(RUNAWAY)),
    await call('sparql', updating(`INSERT DATA { ex:a ex:b 1 }; INSERT { ?a ?b 1 } WHERE { ${RUNAWAY} }`)),
  ]) {
    expect([response.status, await response.text()]).toEqual([
      503,
      expect.stringContaining('limit of 50 ms'),
    ]);
  }
  expect(await store.count()).toBe(5003);
  const small = await busy({ memoryBytes: 100_000 });
  expect((await small.call(queryPath(`${ENDLESS} ORDER BY ?c`))).status).toBe(422);
});

test('a request over its size gets 413, whether or not it states its length', async () => {
  const { call } = await served({ maxQueryBytes: 100 });
  const text = `ASK {} #${'x'.repeat(100_000)}`;
  for (const body of [text, pausedBody(text).body]) {
    const response = await call('sparql', post('application/sparql-query', body));
    expect([response.status, await response.text()]).toEqual([413, expect.stringContaining('100 bytes')]);
  }
});

test('an upload that is cut off stores nothing, though what came is a whole document', async () => {
  const { call, store } = await served();
  const leaving = new AbortController();
  const init = { ...post('application/n-quads', pausedBody(manyQuads(10)).body), signal: leaving.signal };
  const upload = call('store', init).catch(() => {});
  await untilActive(call, 1);
  leaving.abort();
  await Promise.all([upload, untilActive(call, 0)]);
  expect(await store.count()).toBe(3);
});

test('the Host header is checked on the wire too', async () => {
  const { url } = await served();
  expect((await plainGet(`${url}info`, { headers: { host: 'rebound.example.org' } })).statusCode).toBe(403);
});
