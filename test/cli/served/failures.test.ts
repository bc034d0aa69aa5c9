import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { type RequestListener, request } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { createServer } from 'node:net';
import { expect, test, vi } from 'vitest';
import { open } from '../../../src/index.ts';
import { numbered } from '../../support.ts';
import { manyQuads, outcomeOf, Shell } from '../support.ts';
import { mockServer, serveStore, stallingProxy, TOKEN, urlOf, WITH_TOKEN } from './support.ts';

const INSERT = 'INSERT DATA { <urn:s> <urn:p> 1 }';
const JSON_TYPE = { 'content-type': 'application/json' };

/** Passes each request on to a server, by the path that `rewrite` gives. */
function proxyTo(server: string, rewrite = (path: string) => path): RequestListener {
  return (incoming, outgoing) => {
    const { method, headers, url = '' } = incoming;
    const upstream = request(new URL(rewrite(url), server), { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(upstream);
  };
}

/** The one line that a command fails with. */
async function failure(line: string | string[], options?: Parameters<Shell['run']>[1]): Promise<string> {
  const message = await new Shell().fails(1, line, options);
  expect(message).toMatch(/^quadrat: \P{Cc}+\n$/u);
  return message;
}

test.each([
  ['put db urn:s urn:p URL', '<file> cannot be a URL'],
  ['keys ls URL', "keys ls does not take a server's URL"],
  ['serve URL', "serve does not take a server's URL"],
  ['convert URL a.nq', '<in> cannot be a URL'],
  ['load db URL', '<file> cannot be a URL'],
  ['backup db URL', "the target cannot be a server's URL"],
  ['check URL --salvage rest.nq', '--salvage'],
  ['dump URL --base urn:base', '--base is for an RDF file'],
  ['query URL ASK{} --input-format turtle', '--input-format is for an RDF file'],
  ['stats URL?token=secret', 'must end before its ?'],
  ['stats http://user:1/secret@127.0.0.1:1', 'not percent-encoded'],
  ['stats http:/127.0.0.1:1', 'is not valid'],
  ['stats https://', 'is not valid'],
])('%s is wrong usage, and shows no password', async (line, reason) => {
  const shell = new Shell();
  const url = (await mockServer((_, response) => response.end())).replace('//', '//user:secret@');
  const message = await shell.fails(2, line.replace('URL', url));
  expect(message).toContain(reason);
  expect(message).not.toContain('secret');
  expect(readdirSync(shell.folder)).toEqual([]);
});

test("a URL's password stands for the token, and is not shown", async () => {
  const url = await serveStore(await open(), { token: TOKEN });
  const { stderr } = await new Shell().ok(`load ${url.replace('//', `//me:${TOKEN}@`)} -`, {
    input: manyQuads(1),
  });
  expect(stderr).toContain(`Added 1 quad to ${url.replace('//', '//***@')} in`);
  expect(await failure(`stats ${url.replace('//', '//me:wrong@')}`)).toContain(
    `${url.slice(0, -1)} refuses the URL's password`,
  );
  expect(await failure(`stats ${url}`, { env: { QUADRAT_TOKEN: 'wrong' } })).toContain('refuses the token');
  expect(await new Shell().fails(2, `stats ${url}`, { env: { QUADRAT_TOKEN: 'a\nb' } })).toContain(
    'QUADRAT_TOKEN is set',
  );
});

test('a port where nothing listens, or that speaks another protocol, is named so', async () => {
  const gone = createServer();
  const url = await urlOf(gone);
  await once(gone.close(), 'close');
  expect(await failure(['update', url, INSERT])).toContain('the connection was refused');
  const plain = await serveStore(await open());
  expect(await failure(`stats ${plain.replace('http', 'https')}`)).toContain('write http://');
  expect(await failure(`stats ${plain}elsewhere`)).toContain('Queries go to /sparql');
  expect(
    await failure(`stats ${await urlOf(createServer((socket) => socket.end('220 ready\r\n')))}`),
  ).toContain('does not speak HTTP');
});

const hasOpenssl = spawnSync('openssl', ['version']).status === 0;

test.runIf(hasOpenssl)('a server behind TLS is reached once its certificate is trusted', async () => {
  const shell = new Shell();
  const settings =
    '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  spawnSync('openssl', `req -x509 ${settings} -keyout key -out cert`.split(' '), { cwd: shell.folder });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(shell.path(name)));
  const proxy = createTlsServer({ key, cert }, proxyTo(await serveStore(await open())));
  const line = ['update', (await urlOf(proxy)).replace('http', 'https'), INSERT];
  expect(await failure(line)).toMatch(/not trusted.*NODE_EXTRA_CA_CERTS/);
  const { stderr } = await shell.ok(line, { env: { NODE_EXTRA_CA_CERTS: shell.path('cert') } });
  expect(stderr).toContain('Added 1 quad');
});

test.each([
  ['dump URL', 200, { 'content-type': 'text/html' }, '<html>', 'does not answer as a Quadrat server'],
  [
    'dump URL',
    200,
    { 'content-type': 'application/n-quads', 'content-encoding': 'br' },
    'x',
    'the coding br',
  ],
  ['backup URL copy', 200, { 'content-type': 'application/gzip' }, 'other', 'not a Quadrat backup'],
  ['stats URL', 200, JSON_TYPE, '{"stats": {"quads": "many"}}', 'not what Quadrat sends'],
  ['check URL', 200, JSON_TYPE, '{"ok": true}', 'not what Quadrat sends'],
  ['compact URL', 200, JSON_TYPE, 'null', 'not what Quadrat sends'],
  ['stats URL', 404, {}, 'Not found', 'it gave the status 404'],
  ['stats URL', 503, {}, '<html>\n', 'Check that Quadrat is running behind it'],
  [
    'stats URL',
    503,
    JSON_TYPE,
    '{"error": {"code": "LIMIT", "message": "Busy\\n\\u001b[2J"}}',
    'Busy\\u000A\\u001B[2J',
  ],
])('%s fails in one harmless line on the answer %d %j %s', async (line, status, headers, body, message) => {
  const url = await mockServer((_, response) => response.writeHead(status, headers).end(body));
  expect(await failure(line.replace('URL', url))).toContain(message);
});

test('a dump is refused where a cut could not be told from its end', async () => {
  const answer = `HTTP/1.0 200 OK\r\nContent-Type: application/n-quads\r\n\r\n${manyQuads(1)}`;
  const url = await urlOf(createServer((socket) => socket.once('data', () => socket.end(answer))));
  expect(await failure(`dump ${url}`)).toContain('does not mark the end');
});

test('a redirect is followed within its origin, and no other origin is asked', async () => {
  const pass = proxyTo(await serveStore(await open(), { token: TOKEN, basePath: '/new' }));
  const asked = vi.fn<RequestListener>((_, response) => response.end());
  const other = await mockServer(asked);
  const url = await mockServer((incoming, outgoing) => {
    const [, start, rest] = /^\/(\w+)\/(.*)/.exec(incoming.url ?? '') ?? [];
    if (start === 'new') return pass(incoming, outgoing);
    outgoing.writeHead(308, { location: { old: '/new/', loop: '/loop/', away: other }[start] + rest }).end();
  });
  expect((await new Shell().ok(['update', `${url}old`, INSERT], WITH_TOKEN)).stderr).toContain(
    'Added 1 quad',
  );
  expect(await failure(`stats ${url}away`, WITH_TOKEN)).toContain(`redirects to ${other.slice(0, -1)}.`);
  expect(await failure(`stats ${url}loop`, WITH_TOKEN)).toContain('redirects to');
  expect(asked).not.toHaveBeenCalled();
});

test('an update is not sent to a server that would ignore its bindings', async () => {
  const store = await open();
  await store.add(numbered(3));
  const url = await mockServer(proxyTo(await serveStore(store), (path) => path.replace('bind=', 'unknown=')));
  expect(await failure(['update', url, 'DELETE WHERE { ?s ?p ?o }', '--bind', 's=urn:s'])).toContain(
    'Upgrade',
  );
  expect(await store.count()).toBe(3);
});

test("a request past the server's limit names the limit, and changes nothing", async () => {
  const store = await open();
  const url = await serveStore(store, { maxUploadBytes: 10_000, maxQueryBytes: 10_000 });
  expect(await failure(`load ${url} -`, { input: manyQuads(50_000) })).toMatch(/413.*--max-upload/);
  expect(await failure(`update ${url}`, { input: `${INSERT} #${'x'.repeat(8_000_000)}` })).toMatch(
    /413.*--max-query/,
  );
  expect(await store.count()).toBe(0);
});

test('a write whose answer is lost says that its outcome is unknown', async () => {
  const server = await serveStore(await open());
  for (const [command, ...rest] of [
    ['update', INSERT],
    ['load', '-'],
  ]) {
    const { url, stalled } = await stallingProxy(server, /^POST/, 0);
    void stalled.then((connection) => connection.destroy());
    expect(await failure([command, url, ...rest], { input: manyQuads(1) })).toContain(
      'the outcome is unknown',
    );
  }
  const pass = proxyTo(server);
  const gateway = await mockServer((incoming, outgoing) =>
    incoming.method === 'GET'
      ? pass(incoming, outgoing)
      : incoming.resume().on('end', () => outgoing.writeHead(504).end()),
  );
  expect(await failure(['update', gateway, INSERT])).toContain('the outcome is unknown');
});

test.each([
  ['query', 'SELECT (SUM(RAND()) AS ?n)', 'Interrupted. Nothing was changed.'],
  ['update', 'INSERT { <urn:s> <urn:p> 1 } WHERE', 'Interrupted. The server was told to stop'],
])('Ctrl-C cancels a running %s on the server', async (command, start, message) => {
  const store = await open();
  await store.add(numbered(2000));
  const run = vi.spyOn(store, command as 'query' | 'update');
  const log = vi.fn();
  const text = `${start} { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER(RAND() * (?c + ?f + ?i) < 0) }`;
  const child = new Shell().start([command, await serveStore(store, { log }), text]);
  await vi.waitUntil(() => run.mock.calls.length > 0, 20_000);
  child.kill('SIGINT');
  expect(await outcomeOf(child)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  await vi.waitUntil(() => log.mock.lastCall?.[0].status === 499, 20_000);
});

test('a closed pipe ends a dump through a server quietly', async () => {
  const store = await open();
  await store.add(numbered(30_000));
  const child = new Shell().start(`dump ${await serveStore(store)}`);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await outcomeOf(child)).toMatchObject({ code: 0, stderr: '' });
});
