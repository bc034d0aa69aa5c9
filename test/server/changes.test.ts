import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { iri, open, type Quad, quad } from '../../src/index.ts';
import { listen } from '../../src/server/listen.ts';
import { activeRequests, HAS_CURL, mounted, queryPath, served } from './support.ts';

const fact = (object: string | number, subject = 'urn:s'): Quad => quad(iri(subject), iri('urn:p'), object);

/** The blocks of a stream, each with its lines. It holds the response, which fetch would cancel once that is collected. */
async function* blocksOf(response: { body: AsyncIterable<Uint8Array> | null }): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let text = '';
  for await (const piece of response.body ?? []) {
    const blocks = (text + decoder.decode(piece, { stream: true })).split('\n\n');
    text = blocks.pop() ?? '';
    yield* blocks;
  }
}

async function nextEvent(blocks: AsyncGenerator<string>) {
  let block = ':';
  while (block === ':') block = (await blocks.next()).value;
  const [, id, data] = /^(?:id: (\d+)\n)?data: (.*)$/.exec(block) ?? [];
  return { id, ...JSON.parse(data) };
}

test('a feed needs no history, takes a pattern, and keeps text as text', async () => {
  const { store, call } = await served();
  const response = await call('changes?subject=urn:s');
  expect(response.headers.get('content-type')).toBe('text/event-stream');
  const blocks = blocksOf(response);
  await store.add(fact(1, 'urn:other'));
  await store.add({ ...fact('a\n\nid: 9\r\ndata: \u009b'), graph: iri('urn:g') });
  const { version } = await store.stats();
  const object = '"a\\n\\nid: 9\\r\\ndata: \u009b"';
  const added = [{ subject: '<urn:s>', predicate: '<urn:p>', object, graph: '<urn:g>' }];
  expect(await nextEvent(blocks)).toEqual({ id: String(version), version, added, deleted: [] });
});

test('a feed starts after since, or after Last-Event-ID, and goes on with what comes', async () => {
  const { store, call } = await served();
  await store.setHistory({ keep: 'all' });
  const start = await store.tag('start');
  for (const text of ['a', 'b']) await store.add(fact(text));
  await store.tag(String(start + 1), { at: start });
  const [whole, resumed] = [
    blocksOf(await call('changes?since=start')),
    blocksOf(await call('changes?since=start', { headers: { 'last-event-id': String(start + 1) } })),
  ];
  await store.delete(fact('a'));
  for (const step of [1, 2, 3]) expect((await nextEvent(whole)).version).toBe(start + step);
  expect((await nextEvent(resumed)).added).toEqual([
    { subject: '<urn:s>', predicate: '<urn:p>', object: '"b"' },
  ]);
  expect((await nextEvent(resumed)).deleted).toMatchObject([{ object: '"a"' }]);
  expect((await call('changes', { headers: { 'last-event-id': 'start' } })).status).toBe(400);
});

test('a tag does not keep the commits after it', async () => {
  const { store, call } = await served();
  await store.tag('start');
  await store.add(fact(1));
  expect((await call('changes?since=start')).status).toBe(410);
  expect((await call(`changes?since=${(await store.stats()).version}`)).status).toBe(200);
});

test('only the last part of a large commit has an id', async () => {
  const { store, call } = await served();
  const blocks = blocksOf(await call('changes'));
  await store.add(Array.from({ length: 20 }, (_, at) => fact(String(at).padEnd(1_000_000))));
  const parts = [await nextEvent(blocks)];
  while (parts.at(-1).more) parts.push(await nextEvent(blocks));
  expect(parts.length).toBeGreaterThan(1);
  expect(parts.map(({ id }) => id).filter(Boolean)).toEqual([String(parts[0].version)]);
  expect(parts.at(-1).id).toBeDefined();
  expect(parts.flatMap(({ added }) => added)).toHaveLength(20);
});

test('a feed beats, outlasts the limits of a query, and has a limit of its own', async () => {
  const { store, call } = await served({ maxFeeds: 1, maxConcurrent: 1, timeoutMs: 300, idleTimeoutMs: 300 });
  const blocks = blocksOf(await call('changes'));
  for (let beat = 0; beat < 5; beat++) expect((await blocks.next()).value).toBe(':');
  expect([await activeRequests(call), (await call(queryPath('ASK {}'))).status]).toEqual([0, 200]);
  const refused = await call('changes');
  expect([refused.status, await refused.text()]).toEqual([503, expect.stringContaining('--max-feeds')]);
  await store.add(fact(1));
  expect((await nextEvent(blocks)).added).toHaveLength(1);
  await blocks.return(undefined);
  await expect.poll(async () => (await call('metrics')).text()).toContain('quadrat_open_feeds 0');
});

test('a client that reads nothing is sent next to nothing, and is dropped', async () => {
  const { store, call, records } = await mounted({ idleTimeoutMs: 200 });
  await call('changes');
  await store.add(Array.from({ length: 10_000 }, (_, at) => fact(at)));
  await expect.poll(() => records).toMatchObject([{ status: 408 }]);
  expect(records[0].bytes).toBeLessThan(100_000);
});

test('a feed ends in order when the server stops, or its store closes', async () => {
  const store = await open();
  const { url, close } = await listen(store, { host: '127.0.0.1', port: 0 });
  const feed = await fetch(`${url}changes`);
  await close(600_000);
  expect(await feed.text()).toBe(':\n\n');
  await store.close();
  const site = await mounted();
  const text = (await site.call('changes')).text();
  await site.store.close();
  expect(await text).toBe(':\n\n');
});

test.runIf(HAS_CURL)('curl gets each event as it happens', async () => {
  const { store, url } = await served();
  const curl = spawn('curl', ['-sN', '--noproxy', '*', `${url}changes`]);
  onTestFinished(() => void curl.kill());
  await once(curl.stdout, 'readable');
  await store.add(fact('a'));
  expect((await nextEvent(blocksOf({ body: curl.stdout }))).added).toMatchObject([{ object: '"a"' }]);
});
