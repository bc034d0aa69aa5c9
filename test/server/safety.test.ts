import { inspect } from 'node:util';
import { expect, test, vi } from 'vitest';
import { bytes, hashValue, iri, QuadratError, quad, type Value } from '../../src/index.ts';
import { createHandler, type HandlerOptions } from '../../src/server/index.ts';
import { codeOf } from '../support.ts';
import { mounted, post, queryPath, updating } from './support.ts';

const ASK = queryPath('ASK {}');
const TOKEN = 'open:sesame';
const APP = 'https://app.example.org';

const pathOf = (value: Value): string => `values/${Buffer.from(hashValue(value)).toString('hex')}`;

test('a handler only reads, unless it has a token or is told otherwise', async () => {
  const { call, store } = await mounted({ readOnly: undefined });
  for (const response of [
    await call('sparql', updating('CLEAR ALL')),
    await call('store', { method: 'DELETE' }),
    await call('store', post('text/turtle', '<urn:s> a 1 .')),
    await call('store', { ...post('text/turtle', ''), method: 'PUT' }),
  ]) {
    expect([response.status, await response.text()]).toEqual([403, 'This server is read-only.\n']);
  }
  expect(await (await call('info')).json()).toEqual({
    readOnly: true,
    stats: { ...(await store.stats()), quads: 3 },
    prefixes: { ex: 'https://example.org/' },
  });
  const guarded = await mounted({ readOnly: undefined, token: TOKEN });
  expect(
    (await guarded.call('sparql', updating('CLEAR ALL', { authorization: `Bearer ${TOKEN}` }))).status,
  ).toBe(204);
});

test('every route with data needs the token, which never reaches the log', async () => {
  const { call, records } = await mounted({ token: TOKEN });
  const status = async (path: string, authorization = ''): Promise<number> =>
    (await call(path, { headers: { authorization } })).status;
  for (const path of [ASK, 'sparql', 'store', 'gizmo', 'info', 'metrics', pathOf(iri('urn:s'))]) {
    expect(await status(path), path).toBe(401);
  }
  for (const wrong of [`Bearer ${TOKEN}x`, 'Bearer open', TOKEN, `Basic ${btoa(TOKEN)}`, 'Basic %']) {
    expect(await status(ASK, wrong), wrong).toBe(401);
  }
  for (const right of [`bearer ${TOKEN}`, `Basic ${btoa(`anyone:${TOKEN}`)}`])
    expect(await status(ASK, right)).toBe(200);
  expect(await status('health')).toBe(200);
  expect(inspect(records, { depth: 9 })).not.toContain('sesame');
});

test('Basic is offered to programs, and not to browsers', async () => {
  const { call } = await mounted({ token: TOKEN });
  const challenge = async (headers: Record<string, string>): Promise<string | null> =>
    (await call(ASK, { headers })).headers.get('www-authenticate');
  expect(await challenge({})).toContain('Basic');
  expect(await challenge({ 'user-agent': 'Mozilla/5.0' })).toBe('Bearer realm="Quadrat"');
});

test.each<Record<string, string>>([
  { origin: APP },
  { origin: 'null' },
  { origin: 'http://localhost:3000' },
  { 'sec-fetch-site': 'cross-site' },
  { 'sec-fetch-site': 'same-site' },
  { host: 'rebound.example.org', origin: 'http://rebound.example.org' },
  { host: 'localhost.example.org' },
  { host: '127.0.0.1.example.org' },
])('a request with %o can neither read nor write', async (headers) => {
  const { call, store } = await mounted({
    cors: ['https://other.example.org'],
    allowedHosts: ['db.example.org'],
  });
  for (const response of [
    await call(ASK, { headers }),
    await call('sparql', post('application/x-www-form-urlencoded', 'update=CLEAR+ALL', headers)),
    await call('store', { method: 'OPTIONS', headers }),
  ]) {
    expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([403, null]);
  }
  expect(await store.count()).toBe(3);
});

test.each<Record<string, string>>([
  { origin: 'http://localhost', 'sec-fetch-site': 'same-origin' },
  { 'sec-fetch-site': 'none' },
  { host: '[::1]:7823' },
  { host: 'DB.example.org:8443' },
  { host: 'db.example.org', origin: 'https://db.example.org' },
])('a request with %o is answered', async (headers) => {
  const { call } = await mounted({ allowedHosts: ['db.example.org'] });
  expect((await call(ASK, { headers })).status).toBe(200);
});

test('an allowed origin passes its preflight without the token, and can read errors', async () => {
  const { call } = await mounted({ cors: [`${APP}/`], token: TOKEN });
  const headers = { origin: APP, 'sec-fetch-site': 'cross-site' };
  const preflight = await call('store', { method: 'OPTIONS', headers });
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    'access-control-allow-origin': APP,
    'access-control-allow-methods': expect.stringContaining('PUT'),
    'access-control-allow-headers': expect.stringContaining('Authorization'),
  });
  const refused = await call(ASK, { headers });
  expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([401, APP]);
});

test('stored bytes are a download and never a page, and other values are terms', async () => {
  const { call, store } = await mounted();
  const page = bytes(Buffer.from('<html><script>1</script>\0\xff', 'latin1'));
  await store.add(quad(iri('urn:s'), iri('urn:p'), page));
  const response = await call(pathOf(page));
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': expect.stringMatching(/^attachment/),
    'x-content-type-options': 'nosniff',
  });
  expect(new Uint8Array(await response.arrayBuffer())).toEqual(new Uint8Array(page.value));
  expect(await (await call(pathOf(iri('urn:s')))).text()).toBe('<urn:s>');
  expect((await call(pathOf(iri('urn:absent')))).status).toBe(404);
  expect((await call('values/00')).status).toBe(400);
});

test('the workbench is served under a strict policy and without the token, and nothing beside it is', async () => {
  const { call } = await mounted({ token: TOKEN });
  const page = await call('', { headers: { 'sec-fetch-site': 'cross-site' } });
  expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  const [script] = /assets\/[\w.-]+\.js/.exec(await page.text()) ?? [''];
  expect((await call(script)).headers.get('content-type')).toContain('text/javascript');
  for (const name of ['..%2Findex.html', '%2E%2E%5Cindex.html', 'absent.js']) {
    expect((await call(`assets/${name}`)).status).toBe(404);
  }
});

test('under a prefix, every route moves, and the page gets its slash', async () => {
  const { call } = await mounted({ basePath: '/api/graph/' });
  expect(await (await call('api/graph/sparql')).text()).toContain('<http://localhost/api/graph/sparql>');
  expect((await call('api/graph/')).headers.get('content-type')).toContain('text/html');
  expect((await call('api/graph')).headers.get('location')).toBe('./graph/');
  expect((await call(ASK)).status).toBe(404);
});

test("the server's own fault is told to the log and not to the client", async () => {
  const { call, store, records } = await mounted();
  const error = new QuadratError('IO', 'Cannot read /srv/private.');
  vi.spyOn(store, 'stats').mockRejectedValue(error);
  const response = await call('info');
  expect([response.status, await response.text()]).toEqual([500, expect.not.stringContaining('private')]);
  expect(records).toMatchObject([{ method: 'GET', path: '/info', status: 500, error }]);
});

test('health fails once the store is closed, and the metrics count by route and status', async () => {
  const { call, store } = await mounted();
  for (const path of [ASK, ASK, 'nowhere']) await call(path);
  expect((await (await call('metrics')).text()).split('\n')).toEqual(
    expect.arrayContaining([
      'quadrat_requests_total{route="/sparql",status="200"} 2',
      'quadrat_requests_total{route="other",status="404"} 1',
      'quadrat_request_duration_seconds_bucket{route="/sparql",le="+Inf"} 2',
      'quadrat_quads 3',
    ]),
  );
  await store.close();
  expect((await call('health')).status).toBe(503);
});

test.each([
  { readonly: true },
  { readOnly: 'false' },
  { token: '' },
  { cors: APP },
  { cors: [`${APP}/page`] },
  { cors: ['null'] },
  { allowedHosts: ['*.example.org'] },
  { basePath: 'graph' },
  { maxConcurrent: 0 },
])('the options %o are refused', async (options) => {
  const { store } = await mounted();
  expect(await codeOf(() => createHandler(store, options as HandlerOptions))).toBe('INVALID_ARGUMENT');
});
