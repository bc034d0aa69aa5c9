import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadRemoteContext } from '../../src/format/jsonld/remote.ts';
import type { ReadOptions } from '../../src/format/read.ts';
import { open } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { type Page, redirect, site } from '../remote/site.ts';
import { failure, lineOf, read } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const CONTEXT = { '@context': { p: 'urn:p' } };
const QUAD = '<urn:s> <urn:p> "o" .\n';
const MIB = 1024 * 1024;

const naming = (context: unknown): string => JSON.stringify({ '@context': context, '@id': 'urn:s', p: 'o' });

async function linesWith(context: unknown, options: Partial<ReadOptions> = {}): Promise<string> {
  return (await read(naming(context), { format: 'jsonld', name: 'a.jsonld', ...options }))
    .map(lineOf)
    .join('');
}

function sent(type: string, body: string | Uint8Array, headers: object = {}): Page {
  return (response) => response.writeHead(200, { 'content-type': type, ...headers }).end(body);
}

function folderOf(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(tmpdir(), 'quadrat-contexts-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

afterEach(() => vi.restoreAllMocks());

test('by default no socket is opened, and the refusal names both ways out', async () => {
  const { origin, requests } = await site({ '/c': CONTEXT });
  const connect = vi.spyOn(Socket.prototype, 'connect');
  const fetch = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('It must not be called.'));
  expect(await linesWith('https://schema.org')).toContain('<http://schema.org/p>');
  for (const options of [{}, { fetch }, { fetchFrom: [] }, { fetchFrom: ['https://a.example'] }]) {
    const { message } = await failure(linesWith(`${origin}/c`, options));
    expect(message).toMatch(/^a\.jsonld:1: /);
    expect(message).toContain(`--fetch-from ${origin} or the fetchFrom option`);
    expect(message).toContain(`--context ${origin}/c=FILE or the documentLoader option`);
  }
  expect([connect.mock.calls, fetch.mock.calls, requests]).toEqual([[], [], []]);
});

test('the loader comes first, then what is built in, and then a fetch', async () => {
  const fetch = vi.fn(async () => Response.json(CONTEXT));
  const fetching = { fetch, fetchFrom: ['https://schema.org'] };
  const own = { '@context': { p: 'urn:own' } };
  expect(await linesWith('https://schema.org', { ...fetching, documentLoader: () => own })).toContain(
    '<urn:own>',
  );
  expect(Object.isFrozen(own['@context'])).toBe(false);
  for (const none of [undefined, null]) {
    const lines = await linesWith('https://schema.org', { ...fetching, documentLoader: async () => none });
    expect(lines).toContain('<http://schema.org/p>');
  }
  expect(fetch).not.toHaveBeenCalled();
  expect(await linesWith('https://schema.org/other', { ...fetching, documentLoader: () => null })).toBe(QUAD);
});

test('a loader gives each context once, parsed, as text or as bytes, and namespaces become prefixes', async () => {
  const documents = new Map<string, unknown>([
    ['http://c/1', { '@context': ['2', { '@import': '3', '@base': 'http://ignored/' }] }],
    ['http://c/2', Promise.resolve('{"@context": {"u": "urn:"}}')],
    ['http://c/3', Buffer.from('\ufeff{"@context": {"p": "u:p"}}')],
  ]);
  const documentLoader = (url: string): unknown => {
    const document = documents.get(url);
    documents.delete(url);
    return document;
  };
  const prefixes = new Map<string, string>();
  const nodes = JSON.stringify([1, 2].map((p) => ({ '@context': 'http://c/1', '@id': 's', p })));
  expectSameDataset(
    await read(nodes, { format: 'jsonld', base: 'http://h/a/b', documentLoader, prefixes }),
    await trig('<http://h/a/s> :p 1, 2 .'),
  );
  expect([...prefixes]).toEqual([['u', 'urn:']]);
});

test.each([
  ['{"@context": "http://c/"}', 'include itself'],
  ['{\n"@context": }', 'cannot be read. Line 2'],
  ['{}', 'with the key @context'],
])('the remote context %j is refused', async (document, cause) => {
  const error = await failure(
    read('{"@context": "http://c/"}', { format: 'jsonld', documentLoader: () => document }),
  );
  expect(error.message).toContain(cause);
});

describe('a fetched context', () => {
  test.each([
    ['application/ld+json; charset=utf-8', JSON.stringify(CONTEXT)],
    ['text/plain', `\ufeff${JSON.stringify(CONTEXT)}`],
    ['application/octet-stream', gzipSync(JSON.stringify(CONTEXT))],
  ])('is asked for as JSON-LD, and read when it comes as %s', async (type, body) => {
    const { origin, requests } = await site({ '/c': sent(type, body) });
    expect(await linesWith(`${origin}/c`, { fetchFrom: [origin] })).toBe(QUAD);
    expect(requests[0].headers.accept).toMatch(/^application\/ld\+json, application\/json/);
  });

  test('is fetched once for a whole folder, and again by the next load', async () => {
    const { origin, requests } = await site({ '/c': CONTEXT });
    const folder = folderOf({ 'a.jsonld': naming(`${origin}/c`), 'b.jsonld': naming(`${origin}/c#`) });
    await using store = await open();
    expect(await store.loadFile(folder, { fetchFrom: [origin] })).toMatchObject({ added: 1 });
    expect(requests).toHaveLength(1);
    await failure(store.loadFile(folder));
    await store.loadFile(folder, { fetchFrom: [origin] });
    expect(requests).toHaveLength(2);
  });

  test.each([
    ['a list', ['inner']],
    ['@import', { '@import': 'inner' }],
    ['a scoped context', { p: { '@id': 'urn:p', '@context': 'inner' } }],
  ])('names others, in %s, relative to where the redirects ended', async (_, context) => {
    const { origin, requests } = await site({
      '/c': redirect('/moved/c'),
      '/moved/c': { '@context': context },
      '/moved/inner': CONTEXT,
    });
    expect(await linesWith(`${origin}/c`, { fetchFrom: [origin] })).toBe(QUAD);
    expect(requests.map(({ path }) => path)).toEqual(['/c', '/moved/c', '/moved/inner']);
  });

  test.each([
    '<real>; rel="alternate"; type="application/ld+json"',
    '<a,b>; rel=alternate; type=text/turtle; title="<c>, d", <real>;TYPE=application/ld+json;rel="meta alternate"',
    '<no>; rel=alternates; type="application/ld+json", </real>; rel=alternate; type="application/ld+json"',
  ])('is found from a page with the link %s', async (link) => {
    const { origin } = await site({ '/': sent('text/html', '<html>', { link }), '/real': CONTEXT });
    expect(await linesWith(origin, { fetchFrom: [origin] })).toBe(QUAD);
  });

  test('is found by one link at most, to an allowed origin, and not from JSON', async () => {
    const other = await site({ '/': CONTEXT });
    const to = (url: string) => ({ link: `<${url}>; rel="alternate"; type="application/ld+json"` });
    const { origin } = await site({
      '/away': sent('text/html', '<html>', to(other.origin)),
      '/loop': sent('text/html', '<html>', to('loop')),
      '/json': sent('application/json', JSON.stringify(CONTEXT), to(other.origin)),
    });
    const lines = (path: string) => linesWith(origin + path, { fetchFrom: [origin] });
    expect((await failure(lines('/away'))).message).toContain(`--fetch-from ${other.origin} `);
    expect((await failure(lines('/loop'))).message).toContain('is an HTML page');
    expect(await lines('/json')).toBe(QUAD);
    expect(other.requests).toEqual([]);
  });

  test.each<[string, string, Page]>([
    ['is an HTML page', 'SYNTAX', sent('application/json', '<!DOCTYPE html><title>Sign in</title>')],
    ['sends it as text/turtle', 'SYNTAX', sent('text/turtle', '<urn:s> <urn:p> 1 .')],
    ['with the key @context', 'SYNTAX', { error: 'none' }],
    ['truncated', 'SYNTAX', sent('application/json', '{"@context": {')],
    ['HTTP status 404', 'NOT_FOUND', redirect('/none')],
    ['HTTP status 500', 'IO', (response) => response.writeHead(500).end(JSON.stringify(CONTEXT))],
    ['more than 8,388,608 bytes', 'LIMIT', sent('application/json', ' '.repeat(8 * MIB + 1))],
    ['larger than 8 MiB', 'LIMIT', sent('application/gzip', gzipSync(' '.repeat(8 * MIB + 1)))],
  ])('is refused with "%s"', async (cause, code, page) => {
    const { origin } = await site({ '/c': page });
    const error = await failure(linesWith(`${origin}/c`, { fetchFrom: [origin] }));
    expect(error.message).toMatch(/^a\.jsonld:/);
    expect(error.message).toContain(`<${origin}/c>`);
    expect(error.message).toContain(cause);
    expect(error.code).toBe(code);
  });

  test('that fails ends even a lenient load, as the document is not at fault', async () => {
    const { origin } = await site({ '/': (response) => response.writeHead(503).end() });
    expect((await failure(linesWith(origin, { fetchFrom: [origin], lenient: true }))).code).toBe('IO');
  });

  test('is not waited for past the timeout of the load', async () => {
    const { origin } = await site({ '/': (response) => response.write('{') });
    const pacer = new Pacer({ timeoutMs: 200 });
    const { message } = await failure(linesWith(origin, { fetchFrom: [origin], pacer }));
    expect(message).toBe('The call took longer than its timeout of 200 ms.');
  });

  test.each([
    [256, 0, '256 contexts'],
    [9, 7 * MIB, '64 MiB of contexts'],
  ])('is one of at most %d with %d bytes of padding', async (most, padding, limit) => {
    const body = JSON.stringify(CONTEXT) + ' '.repeat(padding);
    const sources = {
      pacer: new Pacer(),
      fetchFrom: ['https://a.example'],
      fetch: async () => new Response(body),
    };
    for (let at = 0; at < most; at++) await loadRemoteContext(`https://a.example/${at}`, sources);
    await expect(loadRemoteContext('https://a.example/last', sources)).rejects.toThrow(`at most ${limit}`);
    expect(await loadRemoteContext('https://a.example/0', sources)).toEqual(CONTEXT['@context']);
  });
});

describe('a context in a file', () => {
  const find = (folder: string, reference: string, isLocalFile = true) => {
    const url = new URL(reference, pathToFileURL(join(folder, 'data/a.jsonld'))).href;
    return loadRemoteContext(url, { pacer: new Pacer(), isLocalFile }, reference);
  };

  test('is read only for a local file that names it by a relative path', async () => {
    const folder = folderOf({ 'my context.json': JSON.stringify(CONTEXT) });
    const { href, pathname } = pathToFileURL(join(folder, 'my context.json'));
    expect(await find(folder, '../my%20context.json')).toEqual(CONTEXT['@context']);
    await expect(find(folder, '../my%20context.json', false)).rejects.toThrow('by a relative path');
    await expect(find(folder, href)).rejects.toThrow('by a relative path');
    await expect(find(folder, `//a.example${pathname}`)).rejects.toThrow('by a relative path');
  });

  test('may name another, and is not read for a document with a base or for text', async () => {
    const folder = folderOf({
      'data/a.jsonld': naming('../contexts/outer.json'),
      'contexts/outer.json': '{"@context": ["https://schema.org", "inner.json"]}',
      'contexts/inner.json': JSON.stringify(CONTEXT),
    });
    const path = join(folder, 'data/a.jsonld');
    await using store = await open();
    await store.loadFile(path);
    expect(await text(store.dump())).toBe(QUAD);
    const based = await failure(store.loadFile(path, { base: 'https://a.example/data/' }));
    expect(based.message).toContain('--context https://a.example/contexts/outer.json=FILE');
    const asText = await failure(linesWith('../contexts/outer.json', { base: pathToFileURL(path).href }));
    expect(asText.message).toContain('by a relative path');
  });

  test('is never read for a fetched context', async () => {
    const folder = folderOf({
      'context.json': JSON.stringify(CONTEXT),
      'a.jsonld': naming('https://a.example/'),
    });
    await using store = await open();
    const fetch = async () => Response.json({ '@context': pathToFileURL(join(folder, 'context.json')) });
    const { message } = await failure(store.loadFile(folder, { fetch, fetchFrom: ['https://a.example'] }));
    expect(message).toContain('by a relative path');
  });

  test.each([
    ['secret = 1', 'It is not valid JSON'],
    ['{"secret": 1, "secret": 2}', 'It is not valid JSON'],
    ['{"secret": 1}', 'with the key @context'],
    [gzipSync(`["secret"${' '.repeat(8 * MIB)}]`), 'larger than 8 MiB'],
  ])('that is none is refused without a word of its text: %#', async (content, cause) => {
    const error = await find(folderOf({ 'data/c': content }), 'c').catch((thrown) => thrown);
    expect(error.message).toContain(cause);
    expect(`${error.message} ${error.cause}`).not.toContain('secret');
  });

  test.each([
    ['none.json', 'there is no such file'],
    ['a%2Fb', 'No file can have this name'],
    ['.', 'it is a folder'],
  ])('named %s is reported as what it is', async (reference, cause) => {
    await expect(find(folderOf({ 'data/c': '' }), reference)).rejects.toThrow(cause);
  });
});
