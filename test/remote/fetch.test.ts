import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { Pacer } from '../../src/pacer.ts';
import { fetchRemote, type RemoteAccess, type RemoteRequest } from '../../src/remote/fetch.ts';
import { failure } from '../format/documents.ts';
import { type Page, redirect, site } from './site.ts';

type Options = Partial<RemoteRequest & RemoteAccess>;

/** Unless told otherwise, it allows the URL's own origin. */
async function get(url: string, options: Options = {}): Promise<{ url: string; text: string }> {
  const answer = await fetchRemote(
    { url, headers: {}, maxBytes: 1000, timeoutMs: 20_000, ...options },
    { pacer: new Pacer(), fetchFrom: options.fetchFrom ?? [new URL(url).origin], ...options },
  );
  try {
    return { url: answer.url, text: await text(answer.body) };
  } finally {
    answer.close();
  }
}

const MOCKED = 'https://a.example';

test('redirects are followed among the allowed origins, with no cookie and no referrer', async () => {
  const second = await site({ '/b': redirect('c#part', 301), '/c': (response) => response.end('here') });
  const first = await site({ '/a': redirect(`${second.origin}/b`) });
  const answer = await get(`${first.origin}/a`, { fetchFrom: [first.origin, second.origin] });
  expect(answer).toEqual({ url: `${second.origin}/c`, text: 'here' });
  const sent = second.requests.flatMap(({ headers }) => Object.keys(headers));
  expect(sent.filter((name) => /cookie|authorization|referer/.test(name))).toEqual([]);
});

test('a redirect to another port is refused before anything goes there', async () => {
  const other = await site({ '/': {} });
  const { origin } = await site({ '/': redirect(other.origin) });
  const error = await failure(get(origin));
  expect(error.code).toBe('UNSUPPORTED');
  expect(error.message).toContain(`redirects to <${other.origin}/>`);
  expect(error.message).toContain(`--fetch-from ${other.origin} `);
  expect(other.requests).toEqual([]);
});

test.each([
  ['http://a.example/', 'not at an allowed origin'],
  ['https://a.example:8443/', 'not at an allowed origin'],
  ['https://www.a.example/', 'not at an allowed origin'],
  ['https://a.example.b.example/', 'not at an allowed origin'],
  ['https://a.example@b.example/', 'a user or a password'],
  ['https://ada:secret@a.example/', 'a user or a password'],
  ['blob:https://a.example/1', 'no URL of http or https'],
  ['file:///context.jsonld', 'no URL of http or https'],
  ['data:,1', 'no URL of http or https'],
])('%s is reached neither directly nor by a redirect', async (location, cause) => {
  const fetch = vi.fn(async () => new Response(null, { status: 302, headers: { location } }));
  for (const url of [location, MOCKED]) {
    const { message } = await failure(get(url, { fetch, fetchFrom: [MOCKED] }));
    expect(message).toContain(cause);
    expect(message).not.toContain('secret');
  }
  const options = expect.objectContaining({ redirect: 'manual', credentials: 'omit' });
  expect(fetch.mock.calls).toEqual([[`${MOCKED}/`, options]]);
});

test('a loop of redirects ends', async () => {
  const { origin, requests } = await site({ '/': redirect('/') });
  expect((await failure(get(origin))).message).toContain('redirects more than 10 times');
  expect(requests).toHaveLength(11);
});

test('a body is posted again after 307, and not after 303', async () => {
  const { origin, requests } = await site({ '/': redirect('/b', 307), '/b': redirect('/c', 303), '/c': {} });
  await get(origin, { body: 'ASK {}', headers: { accept: 'a/b', 'content-type': 'c/d' } });
  expect(
    requests.map(({ method, headers, body }) => [method, headers.accept, headers['content-type'], body]),
  ).toEqual([
    ['POST', 'a/b', 'c/d', 'ASK {}'],
    ['POST', 'a/b', 'c/d', 'ASK {}'],
    ['GET', 'a/b', undefined, ''],
  ]);
});

test('the limit on size counts what is unpacked', async () => {
  const packed =
    (size: number): Page =>
    (response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(' '.repeat(size)));
  const { origin } = await site({ '/fits': packed(1000), '/over': packed(1001) });
  expect((await get(`${origin}/fits`)).text).toHaveLength(1000);
  const error = await failure(get(`${origin}/over`));
  expect([error.code, error.message]).toEqual([
    'LIMIT',
    `<${origin}/over> answers with more than 1,000 bytes.`,
  ]);
});

test.each([
  ['before the headers', ''],
  ['in the body', '{'],
])(
  'an answer that stalls %s ends at its time limit, or at the signal, and is hung up on',
  async (_, start) => {
    const controller = new AbortController();
    const closings: Promise<unknown>[] = [];
    const stall: Page = (response) => {
      closings.push(once(response, 'close'));
      if (start) response.write(start);
      if (response.req.url === '/abort') setTimeout(() => controller.abort(), 20);
    };
    const { origin } = await site({ '/': stall, '/abort': stall });
    const pacer = new Pacer({ signal: controller.signal });
    expect((await failure(get(`${origin}/abort`, { pacer }))).code).toBe('ABORTED');
    expect((await failure(get(origin, { timeoutMs: 100 }))).message).toContain('within 0.1 seconds');
    expect((await failure(get(origin, { pacer: new Pacer({ timeoutMs: 50 }) }))).message).toContain(
      'of 50 ms',
    );
    await Promise.all(closings);
  },
);

test('a fetch that ignores its signal is not waited for, and none starts once the call is stopped', async () => {
  const never = vi.fn(() => new Promise<Response>(() => {}));
  for (const fetch of [never, async () => new Response(new ReadableStream())]) {
    expect((await failure(get(MOCKED, { fetch, timeoutMs: 10 }))).code).toBe('TIMEOUT');
  }
  const pacer = new Pacer({ signal: AbortSignal.abort() });
  expect((await failure(get(MOCKED, { fetch: never, pacer }))).code).toBe('ABORTED');
  expect(never).toHaveBeenCalledOnce();
});

test('a failure is named', async () => {
  const { origin } = await site({
    '/busy': (response) => response.writeHead(503).end(),
    '/cut': (response) => response.write('{', () => response.destroy()),
  });
  const told = async (path: string) => {
    const { code, message } = await failure(get(origin + path));
    return `${code} ${message.replace(origin, '')}`;
  };
  expect(await told('/none')).toBe('NOT_FOUND </none> answers with the HTTP status 404.');
  expect(await told('/busy')).toBe('IO </busy> answers with the HTTP status 503.');
  expect(await told('/cut')).toMatch(/^IO The request to <\/cut> failed: (?!fetch failed|terminated)/);
});

const answering = (fields: object) => async () => ({
  status: 200,
  ok: true,
  headers: new Headers(),
  ...fields,
});

test.each([
  [answering({ type: 'opaqueredirect', status: 0, ok: false }), 'a browser does not tell where to'],
  [answering({ redirected: true, url: 'https://b.example/' }), '--fetch-from https://b.example '],
  [async () => '{}', 'must give a standard Response'],
  ['fetch', 'must be a function'],
])('what a fetch gives is checked: %#', async (fetch, cause) => {
  expect((await failure(get(MOCKED, { fetch: fetch as never }))).message).toContain(cause);
});
