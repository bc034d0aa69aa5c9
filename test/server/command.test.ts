import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { afterEach, expect, test, vi } from 'vitest';
import { RequestLog } from '../../src/cli/request-log.ts';
import { QuadratError } from '../../src/index.ts';
import { manyQuads, type Outcome, outcomeOf, Shell } from '../cli/support.ts';
import { site } from '../remote/site.ts';
import {
  accepting,
  activeRequests,
  type Call,
  PLANTS,
  pausedBody,
  post,
  queryPath,
  updating,
} from './support.ts';

interface Running {
  readonly url: string;
  readonly call: Call;
  /** Sends SIGTERM, and resolves once it is taken. */
  signal(): Promise<void>;
  readonly outcome: Promise<Outcome>;
}

async function serve(shell: Shell, line: string, env = {}): Promise<Running> {
  const child = shell.start(`serve ${line} --port 0`, { env });
  const outcome = outcomeOf(child);
  let messages = '';
  child.stderr.on('data', (chunk) => {
    messages += chunk;
  });
  async function told(pattern: RegExp): Promise<string> {
    while (!pattern.test(messages)) await once(child.stderr, 'data');
    return pattern.exec(messages)?.[0] ?? '';
  }
  const url = await told(/http:\/\/127\.0\.0\.1:\d+\//);
  async function signal(): Promise<void> {
    child.kill('SIGTERM');
    await told(/Finishing/);
  }
  return { url, outcome, signal, call: (path, init) => fetch(url + path, init) };
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test('SIGTERM finishes the request under way, closes the store and exits with 0', async () => {
  const shell = new Shell();
  const { call, signal, outcome } = await serve(shell, 'db');
  const { body, finish } = pausedBody('<urn:s> <urn:p> ');
  const upload = call('store', post('application/n-quads', body));
  await vi.waitFor(async () => expect(await activeRequests(call)).toBe(1), { timeout: 30_000 });
  await signal();
  finish('"late" .\n');
  expect((await upload).status).toBe(204);
  expect(await outcome).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('POST /store 204'),
  });
  expect(await shell.lines('dump db')).toEqual(['<urn:s> <urn:p> "late" .']);
});

test('SIGTERM does not wait for a connection that has sent nothing', async () => {
  const { url, call, signal, outcome } = await serve(new Shell(), 'db');
  const silent = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  await once(silent, 'connect');
  await call('health');
  await signal();
  expect(await outcome).toMatchObject({ code: 0 });
}, 30_000);

test('a file is served read-only, the token comes from the environment, and the log shows no secret', async () => {
  const shell = new Shell({ 'plants.trig': PLANTS });
  const { url, call, signal, outcome } = await serve(shell, 'plants.trig --union-graph', {
    QUADRAT_TOKEN: 'sesame',
  });
  const headers = { authorization: 'Bearer sesame' };
  const path = queryPath('ASK { ?s ex:grows ?o FILTER(?o != "sesame") }');
  expect((await call(path)).status).toBe(401);
  expect(await (await call(path, { headers })).json()).toMatchObject({ boolean: true });
  expect((await call('sparql', updating('CLEAR ALL', headers))).status).toBe(403);
  expect(await shell.fails(1, `serve plants.trig --port ${new URL(url).port}`)).toContain('in use');
  await signal();
  expect((await outcome).stderr).not.toContain('sesame');
});

test('an open address without a token is wrong usage, as is an empty token, and neither creates a store', async () => {
  const shell = new Shell();
  expect(await shell.fails(2, 'serve db --host 0.0.0.0')).toContain('QUADRAT_TOKEN');
  expect(await shell.fails(2, 'serve db', { env: { QUADRAT_TOKEN: '' } })).toContain('not empty');
  expect(readdirSync(shell.folder)).toEqual([]);
});

test("the log spells out the server's own faults, without the password of a URL", () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const error = new QuadratError('IO', 'Lost postgres://ada:s3cr@t@localhost/db?password=s3cr3t\x1b');
  const log = new RequestLog();
  log.add({ method: 'GET', path: '/info', status: 500, bytes: 0, durationMs: 1, error });
  log.flush();
  expect(write.mock.calls).toEqual([
    [expect.stringContaining('IO Lost postgres://…localhost/db?password=…')],
  ]);
});

test('64 large sorts at once spill in a small heap, while /health answers', async () => {
  vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=120');
  const shell = new Shell({ 'a.nq': manyQuads(400) });
  await shell.ok('load db a.nq');
  const { call } = await serve(shell, 'db --timeout 10m');
  const sort = 'SELECT ?x ?y { ?a ?p ?x . ?b ?p ?y } ORDER BY ?y ?x ?a ?b OFFSET 159999';
  let left = 64;
  const answers = Array.from({ length: left }, async () => {
    const response = await call(queryPath(sort), accepting('text/csv')).finally(() => left--);
    return response.text();
  });
  while (left > 0) expect((await call('health')).status).toBe(200);
  expect(await Promise.all(answers)).toEqual(Array(64).fill('x,y\r\nvalue 99,value 99\r\n'));
});

test('--fetch-from lets an upload name a context at that origin', async () => {
  const { origin } = await site({ '/names': { '@context': { name: 'urn:name' } } });
  const { call, signal, outcome } = await serve(new Shell(), `db --fetch-from ${origin}`);
  await call(`store?context=${origin}/names`, post('application/json', '{"@id": "urn:s", "name": "a"}'));
  expect(await (await call('store')).text()).toBe('<urn:s> <urn:name> "a" .\n');
  await signal();
  await outcome;
});
