/** Drives the example application over HTTP, as a browser would. */
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { expectToCompile } from '../compiler.ts';
import { filesBelow, ROOT, textAt } from '../project/sources.ts';
import { tempFolder } from '../support.ts';

async function start(folder = tempFolder()) {
  const server = spawn(process.execPath, ['--import', 'tsx', 'examples/noticeboard/main.ts', folder, '0'], {
    cwd: ROOT,
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  const [line] = await once(server.stdout, 'data');
  const origin = /http:\S+(?=\/)/.exec(String(line))?.[0] as string;
  const visitor = () => {
    let cookie = '';
    const get = (path: string, headers = {}) => fetch(origin + path, { headers: { cookie, ...headers } });
    const post = async (path: string, fields: Record<string, string | File>) => {
      const body = new FormData();
      for (const [name, value] of Object.entries(fields)) body.set(name, value);
      const response = await fetch(origin + path, {
        method: 'POST',
        body,
        redirect: 'manual',
        headers: { cookie, origin },
      });
      cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
      return response.status;
    };
    const list = async (path = '/') => {
      const page = await (await get(path)).text();
      const links = [...page.matchAll(/<li><a href="([^"]+)">(.*?)<\/a>/g)];
      const next = /rel="next" href="([^"]+)"/.exec(page)?.[1].replaceAll('&amp;', '&');
      return { titles: links.map((link) => link[2]), paths: links.map((link) => link[1]), next };
    };
    return { get, post, list };
  };
  const ada = visitor();
  await ada.post('/members', { name: 'Ada', email: 'ada@example.org' });
  return { server, visitor, ada };
}

test('it compiles, and has no SPARQL and no cast', () => {
  const options =
    '--ignoreConfig --noEmit --strict --skipLibCheck --allowImportingTsExtensions --target es2023 --module nodenext --types node';
  expectToCompile(...options.split(' '), 'examples/noticeboard/main.ts');
  const source = filesBelow('examples/noticeboard', '.ts').map(textAt).join('');
  expect(source.replace(/\/\*.*?\*\/|\/\/ [^\n]*/gs, '')).not.toMatch(/ as |\bany\b|\w!\W|SELECT|@ts-/);
});

test('of those who sign up with one address at once, one gets it', async () => {
  const { visitor } = await start();
  const tries = ['bo@example.org', 'BO@example.org', 'bo@example.org', 'ada@example.org'];
  const statuses = await Promise.all(tries.map((email) => visitor().post('/members', { name: 'Bo', email })));
  expect(statuses.sort()).toEqual([303, 409, 409, 409]);
  expect(await visitor().post('/notices', { title: 'T', text: 'T' })).toBe(403);
});

test('the list is paged and searchable, keeps text as text, and outlasts the process', async () => {
  const folder = tempFolder();
  const { ada, server } = await start(folder);
  for (let at = 1; at <= 23; at++)
    await ada.post('/notices', { title: `Notice ${at}`, text: at % 2 ? 'Selling bicycles' : 'A sofa' });
  const first = await ada.list();
  await ada.post('/notices', { title: '<b>" } .*', text: 'Late' });
  const second = await ada.list(first.next);
  const third = await ada.list(second.next);
  expect([first, second, third].map(({ titles }) => titles.length)).toEqual([10, 10, 3]);
  expect([new Set([first, second, third].flatMap(({ titles }) => titles)).size, third.next]).toEqual([
    23,
    undefined,
  ]);
  const bicycles = await ada.list('/?q=bicycle');
  expect(bicycles.titles.length + (await ada.list(bicycles.next)).titles.length).toBe(12);
  expect((await ada.list('/?q=NOTICE+23')).titles).toEqual(['Notice 23']);
  expect((await ada.list(`/?q=${encodeURIComponent('" } .*')}`)).titles).toEqual(['&lt;b&gt;&quot; } .*']);
  expect((await ada.get('/?after=damaged')).status).toBe(400);
  server.kill('SIGINT');
  await once(server, 'exit');
  expect((await (await start(folder)).ada.list(first.next)).titles).toEqual(second.titles);
});

test('of two edits of one version, the second is a conflict', async () => {
  const { ada, visitor } = await start();
  await ada.post('/notices', { title: 'Old', text: 'T' });
  const [path] = (await ada.list()).paths;
  expect(await ada.post(path, { title: 'First', text: 'T', version: '1' })).toBe(303);
  expect(await ada.post(path, { title: 'Second', text: 'T', version: '1' })).toBe(409);
  expect(await visitor().post(path, { title: 'Stranger', text: 'T', version: '2' })).toBe(403);
  expect(await (await ada.get(path)).text()).toMatch(/<h2>First<.*name="version" value="2"/s);
});

test('an upload comes back whole, and in ranges', async () => {
  const { ada } = await start();
  await ada.post('/notices', { title: 'T', text: 'T' });
  const path = `${(await ada.list()).paths[0]}/file`;
  const bytes = randomBytes(1_000_000);
  expect(await ada.post(path, { file: new File([bytes], 'a b.bin') })).toBe(303);
  const fetched = async (headers: object, start: number, end?: number) => {
    const response = await ada.get(path, headers);
    const isRight = Buffer.from(await response.arrayBuffer()).equals(bytes.subarray(start, end));
    return [response.status, response.headers.get('content-range'), isRight];
  };
  expect(await fetched({}, 0)).toEqual([200, null, true]);
  expect(await fetched({ range: 'bytes=262000-600000' }, 262_000, 600_001)).toEqual([
    206,
    'bytes 262000-600000/1000000',
    true,
  ]);
  expect(await fetched({ range: 'bytes=-10' }, -10)).toEqual([206, 'bytes 999990-999999/1000000', true]);
  expect(await fetched({ range: 'bytes=1000000-' }, 0, 0)).toEqual([416, 'bytes */1000000', true]);
});

test('the live view shows each new notice', async () => {
  const { ada } = await start();
  const events = ((await ada.get('/live')).body as ReadableStream)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  const titles = async () =>
    JSON.parse((await events.read()).value?.slice('data:'.length) ?? '').map(
      ({ title }: { title: string }) => title,
    );
  expect(await titles()).toEqual([]);
  await ada.post('/notices', { title: 'One', text: 'T' });
  expect(await titles()).toEqual(['One']);
  await ada.post('/notices', { title: 'Two', text: 'T' });
  expect(await titles()).toEqual(['Two', 'One']);
  await events.cancel();
});
