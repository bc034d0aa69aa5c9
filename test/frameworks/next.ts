import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { freePort } from '../postgres/server.ts';
import { type Application, PATIENCE_MS, SURVEY, TOKEN } from './application.ts';
import { writeRecipes } from './recipes.ts';

export type Bundler = 'turbopack' | 'webpack';

type Call = (path: string, init?: RequestInit) => Promise<Response>;

const NEXT = 'node_modules/next/dist/bin/next';

async function until(isDone: () => Promise<unknown>): Promise<void> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  while (!(await isDone())) await setTimeout(100, undefined, { signal });
}

async function serving(application: Application, args: string[], use: (call: Call) => Promise<void>) {
  const port = await freePort();
  const env = { ...application.newEnvironment(), PORT: String(port), HOSTNAME: '127.0.0.1' };
  const server = spawn(process.execPath, args, { cwd: application.folder, env });
  const closed = once(server, 'close');
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text));
  const call: Call = (path, init) =>
    fetch(`http://127.0.0.1:${port}${path}`, { ...init, signal: AbortSignal.timeout(PATIENCE_MS) });
  try {
    await until(async () => server.exitCode !== null || log.includes('Ready'));
    await use(call);
    assert.doesNotMatch(log, /warning|error/i);
  } catch (error) {
    console.error(log);
    throw error;
  } finally {
    server.kill();
    await closed;
  }
}

const textOf = async (response: Promise<Response>): Promise<string> => (await response).text();

/** Adds a note through the route, the server action and the handler, and reads all three through each. */
async function checkRecipes(call: Call): Promise<void> {
  assert.equal((await call('/notes', { method: 'POST', body: 'aster' })).status, 204);

  const form = new FormData();
  form.set(/name="(\$ACTION_ID_\w+)"/.exec(await textOf(call('/')))?.[1] ?? '', '');
  form.set('text', 'bluebell');
  const origin = new URL((await call('/notes')).url).origin;
  assert.equal((await call('/', { method: 'POST', body: form, headers: { origin } })).status, 200);

  const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'text/turtle', accept: 'text/csv' };
  const body = '<urn:notes> <urn:text> "clover" .';
  assert.ok((await call('/graph/store?default', { method: 'POST', headers, body })).ok);

  assert.equal(await textOf(call('/notes')), '["aster","bluebell","clover"]');
  assert.match(await textOf(call('/')), /<p>aster<\/p><p>bluebell<\/p><p>clover<\/p>/);
  const query = (text: string) => call(`/graph/sparql?query=${encodeURIComponent(text)}`, { headers });
  assert.equal(await textOf(query('SELECT (COUNT(*) AS ?notes) { ?s ?p ?o }')), 'notes\r\n3\r\n');
  assert.equal((await query('SELECT nothing')).status, 400);
  assert.match(await textOf(call('/graph')), /<title>Quadrat/);
  assert.equal((await call('/graph/assets/main.js')).status, 200);
}

const surveyOf = async (call: Call): Promise<typeof SURVEY> => (await call('/survey')).json();

async function checkAll(call: Call): Promise<void> {
  await checkRecipes(call);
  assert.deepEqual(await surveyOf(call), SURVEY);
}

/** Leaves the manual's configuration as it is, or takes out the line without which Next.js bundles the package. */
function configure(application: Application, { isBundled }: { isBundled: boolean }): void {
  writeRecipes(application.folder);
  const path = join(application.folder, 'next.config.js');
  if (isBundled) writeFileSync(path, readFileSync(path, 'utf8').replace(/.*serverExternalPackages.*/, ''));
}

async function build(application: Application, bundler: Bundler): Promise<void> {
  const env = application.newEnvironment();
  await application.run(`node ${NEXT} build --${bundler}`, env);
  assert.ok(!existsSync(env.STORE), 'The build opened the store.');
}

function standalone(application: Application, use: (call: Call) => Promise<void>): Promise<void> {
  return application.shipped('.next/standalone', (copy) =>
    serving(application, [join(copy, 'server.js')], use),
  );
}

export async function checkConfigured(application: Application, bundler: Bundler): Promise<void> {
  configure(application, { isBundled: false });
  await build(application, bundler);
  await standalone(application, checkAll);
}

export async function checkBundled(application: Application, bundler: Bundler): Promise<void> {
  configure(application, { isBundled: true });
  await build(application, bundler);
  await serving(application, [NEXT, 'start', '--hostname', '127.0.0.1'], checkAll);
  await standalone(application, async (call) => {
    const survey = await surveyOf(call);
    assert.deepEqual(survey, { ...SURVEY, folder: survey.folder });
    assert.match(survey.folder, /^UNSUPPORTED: .*serverExternalPackages: \['quadrat'\]/);
  });
}

export function checkHotReload(application: Application, bundler: Bundler): Promise<void> {
  configure(application, { isBundled: true });
  return serving(application, [NEXT, 'dev', `--${bundler}`, '--hostname', '127.0.0.1'], async (call) => {
    await checkRecipes(call);
    const route = join(application.folder, 'app/notes/route.js');
    const original = readFileSync(route, 'utf8');
    writeFileSync(route, original.replace('text.value', 'text.value.toUpperCase()'));
    await until(async () => (await textOf(call('/notes'))) !== '["aster","bluebell","clover"]');
    assert.equal((await call('/notes', { method: 'POST', body: 'daisy' })).status, 204);
    assert.equal(await textOf(call('/notes')), '["ASTER","BLUEBELL","CLOVER","DAISY"]');
    assert.match(await textOf(call('/')), /<p>daisy<\/p>/);
  });
}
