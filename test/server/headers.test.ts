import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { iri } from '../../src/index.ts';
import { contentOf } from '../support.ts';
import { accepting, exchangeText, mounted, post, put, queryPath, served, updating } from './support.ts';

const JUNE = 'store?graph=https://example.org/june';
const TURTLE = 'text/turtle';
const TRIPLE = '<urn:s> <urn:p> "é" .\n';
const CONSTRUCT = queryPath('CONSTRUCT WHERE { ?s ?p ?o }');
const CLEAR = 'CLEAR ALL';

const digestOf = (algorithm: string, body: string | Buffer): string =>
  createHash(algorithm).update(body).digest('base64');

test.each<[Record<string, string>, number]>([
  [{ 'content-range': 'bytes 0-22/900' }, 400],
  [{ 'x-http-method-override': 'DELETE' }, 400],
  [{ 'x-http-method': 'MERGE' }, 400],
  [{ 'x-method-override': 'GET' }, 400],
  [{ if: '(["tag"])' }, 400],
  [{ 'content-encoding': 'deflate' }, 415],
  [{ 'content-encoding': 'gzip, br' }, 415],
  [{ 'transfer-encoding': 'gzip, chunked' }, 501],
  [{ 'content-transfer-encoding': 'quoted-printable' }, 415],
  [{ expect: 'a-miracle' }, 417],
  [{ 'content-digest': `sha-256=:${digestOf('sha256', 'other')}:` }, 400],
  [{ 'repr-digest': `sha-512=:${digestOf('sha512', 'other')}:` }, 400],
  [{ 'content-digest': 'crc32c=:AAAAAA==:' }, 400],
  [{ digest: `SHA-256=${digestOf('sha256', 'other')}` }, 400],
  [{ 'content-md5': digestOf('md5', 'other') }, 400],
])('a write with %j is refused with %i, and changes nothing', async (headers, status) => {
  const { call, store } = await mounted();
  const before = await contentOf(store);
  for (const response of [
    await call(JUNE, put(TURTLE, TRIPLE, headers)),
    await call(JUNE, post(TURTLE, TRIPLE, headers)),
    await call('sparql', updating(CLEAR, headers)),
    await call('sparql', updating(CLEAR, { ...headers, 'content-length': String(CLEAR.length) })),
  ]) {
    expect(response.status).toBe(status);
  }
  expect(await contentOf(store)).toEqual(before);
});

test('a body that has its digests is taken, and they are of the bytes as sent', async () => {
  const { call } = await served();
  const body = gzipSync(TRIPLE);
  const headers = {
    'content-encoding': 'gzip',
    'content-digest': `unknown=:AA==:, sha-256=:${digestOf('sha256', body)}:`,
    digest: `SHA-256=${digestOf('sha256', body)},SHA=${digestOf('sha1', body)}`,
    'x-http-method-override': 'put',
  };
  expect((await call(JUNE, put(TURTLE, body, headers))).status).toBe(204);
  expect((await call('sparql', updating(CLEAR, { 'content-md5': digestOf('md5', CLEAR) }))).status).toBe(204);
});

test('a refused coding is answered with the one that is taken', async () => {
  const { call } = await mounted();
  const headers = { 'content-encoding': 'deflate' };
  const [upload, script] = [
    await call(JUNE, put(TURTLE, deflateSync(TRIPLE), headers)),
    await call('gizmo', post('text/plain', deflateSync('g.V().all()'), headers)),
  ];
  expect([upload, script].map(({ headers }) => headers.get('accept-encoding'))).toEqual(['gzip', 'identity']);
});

test.each<[RequestInit, number, string]>([
  [{ ...post(TURTLE, TRIPLE), method: 'DELETE' }, 400, 'whole graph'],
  [put(`${TURTLE}; charset=klingon`, TRIPLE), 415, 'klingon'],
  [
    put('application/json', '{}', { link: '<urn:c>; rel="http://www.w3.org/ns/json-ld#context"' }),
    400,
    '<urn:c>',
  ],
])('a graph is left alone by a request that it would misread (%#)', async (init, status, reason) => {
  const { call, store } = await served();
  const response = await call(JUNE, init);
  expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(reason)]);
  expect(await store.count()).toBe(3);
});

const JSON_LD = '{"@id": "urn:s", "urn:p": "é"}';
const RDF_XML =
  '<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Description xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" r:about="urn:s"><p xmlns="urn:">é</p></Description></RDF>';

test.each([
  ['text/plain;charset=UTF-8', TRIPLE],
  ['text/n3', 'PREFIX : <urn:> :s :p "é" .'],
  ['text/rdf+n3', TRIPLE],
  ['application/x-turtle', TRIPLE],
  ['Application/Turtle; version=1.2', TRIPLE],
  ['text/x-nquads', TRIPLE],
  ['application/x-trig', `{ ${TRIPLE} }`],
  ['application/json', JSON_LD],
  ['application/ld+json; profile="urn:a;charset=latin1"', JSON_LD],
  ['application/xml', RDF_XML],
])('a document is read as %s', async (type, text) => {
  const { call, store } = await mounted();
  expect((await call(JUNE, put(type, text))).status).toBe(204);
  expect(await store.count({ subject: iri('urn:s'), object: 'é' })).toBe(1);
});

test.each([
  ['text/plain', 'application/n-triples'],
  ['text/n3', TURTLE],
  ['text/rdf+n3', TURTLE],
  ['application/x-turtle', TURTLE],
  ['text/x-nquads', 'application/n-quads'],
  ['application/x-trig', 'application/trig'],
  ['application/json', 'application/ld+json'],
  ['application/json, text/javascript, */*; q=0.01', 'application/ld+json'],
  ['text/turtle;q=0.5, text/plain', 'application/n-triples'],
  ['text/plain, application/json', 'application/n-triples'],
  ['application/json, text/plain, */*', TURTLE],
  ['application/json, application/trig', 'application/trig'],
  ['application/ld+json;q=0, application/json, text/n3;q=0.1', TURTLE],
  ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', TURTLE],
])('with Accept: %s, triples come as %s', async (accept, type) => {
  const { call } = await mounted();
  for (const path of [CONSTRUCT, JUNE]) {
    const { status, headers } = await call(path, accepting(accept));
    expect([status, headers.get('content-type')?.split(';')[0]]).toEqual([200, type]);
  }
});

test('a dataset comes in a format without graphs only while it has none', async () => {
  const { call } = await mounted();
  const type = async (): Promise<string | null> =>
    (await call('store', accepting('text/plain, */*; q=0.01'))).headers.get('content-type');
  expect(await type()).toBe('application/n-quads');
  await call(JUNE, { method: 'DELETE' });
  expect(await type()).toBe('application/n-triples');
});

test('a page of an allowed origin may send conditions and read tags', async () => {
  const { call } = await mounted({ cors: ['*'] });
  const headers = { origin: 'https://app.example.org' };
  const preflight = await call(JUNE, { method: 'OPTIONS', headers });
  expect(preflight.headers.get('access-control-allow-headers')).toContain('If-Match, If-None-Match');
  expect((await call(JUNE, { headers })).headers.get('access-control-expose-headers')).toContain('ETag');
});

test.each([TRIPLE, `${TRIPLE}#${'-'.repeat(1024 ** 2)}\n`])(
  'a client that expects 100 is asked for its body (%#)',
  async (body) => {
    const { url } = await served();
    for (const [path, type] of [
      [JUNE, TURTLE],
      ['sparql', 'application/sparql-update'],
    ]) {
      const text = type === TURTLE ? body : `INSERT DATA { ${body} }`;
      const headers = {
        expect: '100-continue',
        'content-type': type,
        'content-length': Buffer.byteLength(text),
      };
      const sending = request(url + path, { method: 'POST', headers, agent: false });
      await once(sending, 'continue');
      expect((await once(sending.end(text), 'response'))[0].statusCode).toBe(204);
    }
  },
);

test.each([
  [['GET /health HTTP/1.0'], 200],
  [['HEAD /health/?probe HTTP/1.0'], 200],
  [['GET /health HTTP/1.1', 'Host: pool.internal:80', 'Connection: close'], 200],
  [['GET /health HTTP/1.1', 'Host: *', 'Connection: close'], 200],
  [['GET /health HTTP/1.1', 'Host:', 'Connection: close'], 200],
  [['OPTIONS /health HTTP/1.0'], 204],
  [['OPTIONS / HTTP/1.0'], 204],
  [['OPTIONS * HTTP/1.0'], 204],
  [['GET /store HTTP/1.0'], 400],
  [['GET /health/../store HTTP/1.0'], 400],
  [['GET /info HTTP/1.0', 'Host: pool.internal'], 403],
])("a load balancer's %j gets %i", async (lines, status) => {
  expect(await exchangeText((await served()).url, ...lines)).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
});

test('a probe by OPTIONS fails with the store, under a prefix too', async () => {
  const { url, store } = await served({ basePath: '/graph' });
  expect(await exchangeText(url, 'GET /graph/health HTTP/1.0')).toMatch(/ 200 .*\r\n\r\nok\n$/s);
  await store.close();
  expect(await exchangeText(url, 'OPTIONS /graph/health HTTP/1.0')).toMatch(/^HTTP\/1.1 503 /);
});
