import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { MemoryLevel } from 'memory-level';
import { expect, onTestFinished, test } from 'vitest';
import { hashValue, iri, open, quad, type ValueInput } from '../../src/index.ts';
import { tempFolder } from '../support.ts';
import { HAS_CURL, pausedBody, post, put, served } from './support.ts';

const SIZE = 3_000_000;
const BYTES = randomBytes(SIZE);
const SLOT = 'values?subject=urn:s&predicate=urn:p';
const PLACE = { subject: iri('urn:s'), predicate: iri('urn:p') };
const hexOf = (value: ValueInput): string => Buffer.from(hashValue(value)).toString('hex');
const [PATH, TAG] = [`values/${hexOf(BYTES)}`, `"${hexOf(BYTES)}"`];

async function withBytes() {
  const site = await served();
  await site.store.putBytes(PLACE, BYTES);
  return site;
}

test.each<[Record<string, string>, number, number?, number?]>([
  [{}, 200],
  [{ range: 'bytes=0-0' }, 206, 0, 1],
  [{ range: 'bytes=100000-2100000' }, 206, 100_000, 2_100_001],
  [{ range: 'bytes=2999990-' }, 206, 2_999_990, SIZE],
  [{ range: `bytes=5-${'9'.repeat(30)}` }, 206, 5, SIZE],
  [{ range: 'bytes=-10', 'if-range': TAG }, 206, SIZE - 10, SIZE],
  [{ range: 'bytes=-9999999' }, 206, 0, SIZE],
  [{ range: 'bytes=0-1', 'if-range': `W/${TAG}` }, 200],
  [{ range: 'bytes=0-1', 'if-range': 'Sat, 01 Jan 2000 00:00:00 GMT' }, 200],
  [{ range: 'bytes=0-1,5-6' }, 200],
  [{ range: 'bytes=5-1' }, 200],
  [{ range: 'lines=0-1' }, 200],
])('%j gets %i', async (headers, status, start = 0, end = SIZE) => {
  const { call } = await withBytes();
  for (const [path, method] of [
    [PATH, 'GET'],
    [PATH, 'HEAD'],
    [SLOT, 'GET'],
  ]) {
    const response = await call(path, { method, headers });
    expect(response.status).toBe(status);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      etag: TAG,
      'accept-ranges': 'bytes',
      'content-length': String(end - start),
    });
    expect(response.headers.get('content-range')).toBe(
      status === 206 ? `bytes ${start}-${end - 1}/${SIZE}` : null,
    );
    expect(
      BYTES.subarray(start, method === 'GET' ? end : start).equals(Buffer.from(await response.arrayBuffer())),
    ).toBe(true);
  }
});

test.each([`bytes=${SIZE}-`, 'bytes=-0'])('%s gets 416', async (range) => {
  const response = await (await withBytes()).call(PATH, { headers: { range } });
  expect([response.status, response.headers.get('content-range')]).toEqual([416, `bytes */${SIZE}`]);
});

test('a 304, a HEAD and a range do not read the value', async () => {
  const level = new MemoryLevel<Uint8Array, Uint8Array>({ keyEncoding: 'view', valueEncoding: 'view' });
  const text = randomBytes(SIZE).toString('hex');
  const first = await open(level);
  await first.add([quad(PLACE.subject, PLACE.predicate, BYTES), quad(PLACE.subject, iri('urn:text'), text)]);
  await first.compact();
  await first.close();
  const store = await open(level);
  onTestFinished(() => store.close());
  const { call } = await served({}, store);
  let read = 0;
  const getMany = level.getMany.bind(level);
  level.getMany = (async (keys: Uint8Array[], options: object) => {
    const values = await getMany<Uint8Array, Uint8Array>(keys, options);
    for (const value of values) read += value?.length ?? 0;
    return values;
  }) as typeof getMany;
  for (const path of [PATH, SLOT, `values/${hexOf(text)}`])
    expect((await call(path, { headers: { 'if-none-match': `${TAG}, "${hexOf(text)}"` } })).status).toBe(304);
  await call(PATH, { method: 'HEAD' });
  await (await call(PATH, { headers: { range: 'bytes=2000000-2000009' } })).arrayBuffer();
  expect(read).toBeGreaterThan(0);
  expect(read).toBeLessThan(SIZE / 4);
});

test('POST adds bytes, and PUT replaces them', async () => {
  const { store, call } = await served();
  const created = await call(SLOT, post('image/png', BYTES));
  expect([created.status, created.headers.get('location')]).toEqual([201, `/${PATH}`]);
  expect(await created.json()).toEqual({ added: 1, deleted: 0, hash: hexOf(BYTES), size: SIZE });
  await call(SLOT, post('image/png', 'second'));
  expect((await call(SLOT)).status).toBe(409);
  expect(await (await call(SLOT, put('image/png', BYTES))).json()).toMatchObject({ added: 0, deleted: 1 });
  const { version } = await store.stats();
  expect((await call(SLOT, put('image/png', BYTES))).status).toBe(200);
  expect((await store.stats()).version).toBe(version);
  await store.add({ ...PLACE, object: 'text' });
  expect((await call(SLOT, put('image/png', ''))).status).toBe(400);
  expect(await (await call(`${SLOT}&force=true`, put('image/png', ''))).json()).toMatchObject({
    deleted: 2,
    size: 0,
  });
  expect((await call(SLOT, { headers: { range: 'bytes=-5' } })).status).toBe(200);
  expect((await call(`${SLOT}&graph=urn:g`)).status).toBe(404);
});

test('an upload that is refused stores nothing', async () => {
  const { store, call } = await served({ maxUploadBytes: 10 });
  const refusals: [string, RequestInit, number][] = [
    [SLOT, post('image/png', 'x'.repeat(11)), 413],
    [SLOT, post('image/png', 'x', { 'content-encoding': 'gzip' }), 415],
    [SLOT, post('multipart/form-data; boundary=a', 'x'), 415],
    [
      SLOT,
      post('image/png', 'x', { 'content-digest': `sha-256=:${Buffer.alloc(32).toString('base64')}:` }),
      400,
    ],
    [SLOT, put('image/png', 'x', { 'if-match': '"a"' }), 412],
    ['values?subject=urn:s', post('image/png', 'x'), 400],
  ];
  for (const [path, init, status] of refusals) expect((await call(path, init)).status).toBe(status);
  expect(await store.count(PLACE)).toBe(0);
});

test('a slow upload holds up no writer', async () => {
  const { store, call } = await served();
  const { body, finish } = pausedBody('x'.repeat(2_000_000));
  const uploading = call(SLOT, post('text/plain', body));
  await expect.poll(async () => (await call('metrics')).text()).toContain('quadrat_active_requests 1');
  await store.add(quad(iri('urn:a'), iri('urn:b'), 1), { timeoutMs: 5000 });
  finish('y');
  expect(await (await uploading).json()).toMatchObject({ size: 2_000_001 });
});

test.runIf(HAS_CURL)('curl uploads a file, and resumes its download', async () => {
  const { url } = await served();
  const file = join(tempFolder(), 'file');
  const curl = (...words: string[]) => promisify(execFile)('curl', ['-sf', '--noproxy', '*', ...words]);
  writeFileSync(file, BYTES);
  expect(JSON.parse((await curl('-T', file, url + SLOT)).stdout).hash).toBe(hexOf(BYTES));
  await curl('-r', '0-1234566', '-o', file, url + PATH);
  expect(readFileSync(file)).toHaveLength(1_234_567);
  await curl('-C', '-', '-o', file, url + PATH);
  expect(readFileSync(file).equals(BYTES)).toBe(true);
});
