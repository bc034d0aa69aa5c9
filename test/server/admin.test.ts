import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { blank, type CheckReport, iri, open, quad, type Store, typed } from '../../src/index.ts';
import { restoreBackup, writeBackup } from '../../src/transfer/backup-stream.ts';
import { anyQuad } from '../arbitraries.ts';
import { codeOf, collect, contentOf, ex, failureOf, gate, holds, numbered } from '../support.ts';
import { activeRequests, type Call, mounted, plainGet, queryPath, served } from './support.ts';

const ROUTES = [
  ['POST', 'admin/check'],
  ['POST', 'admin/compact'],
  ['GET', 'admin/backup'],
  ['HEAD', 'admin/backup'],
];

async function emptyStore(): Promise<Store> {
  const store = await open();
  onTestFinished(() => store.close());
  return store;
}

async function backupOf(call: Call): Promise<Buffer> {
  return Buffer.from(await (await call('admin/backup')).arrayBuffer());
}

async function copyOf(store: Store): Promise<Store> {
  const copy = await emptyStore();
  await restoreBackup(copy, writeBackup(store));
  return copy;
}

/** Gzip cannot pack it, so that a backup of it fills a connection's buffers. */
function noise(mebibytes: number): Uint8Array[] {
  return Array.from({ length: mebibytes * 16 }, () => crypto.getRandomValues(new Uint8Array(65_536)));
}

test.each(ROUTES)('%s /%s needs the right to write, and takes no parameter', async (method, path) => {
  const headers = { authorization: 'Bearer secret' };
  const [writable, readOnly] = [
    await mounted({ token: 'secret' }),
    await mounted({ token: 'secret', readOnly: true }),
  ];
  expect((await writable.call(path, { method })).status).toBe(401);
  expect((await readOnly.call(path, { method, headers })).status).toBe(403);
  expect((await (await mounted({ readOnly: undefined })).call(path, { method })).status).toBe(403);
  expect((await writable.call(`${path}?to=copy`, { method, headers })).status).toBe(400);
  expect((await writable.call(path, { method, headers })).status).toBe(200);
});

test('a served store is checked and compacted, however short the time for a query', async () => {
  const { call, store } = await mounted({ timeoutMs: 0.001 });
  await store.deleteMatches({ graph: iri('https://example.org/june') });
  const report: CheckReport = await (await call('admin/check', { method: 'POST' })).json();
  expect(report).toMatchObject({ ok: true, problems: [], quads: 2 });
  expect(await (await call('admin/compact', { method: 'POST' })).json()).toMatchObject({
    before: { quads: 2, values: 8 },
    after: { quads: 2, values: 5 },
  });
});

test('a compaction that waits lets others read, and is dropped when its client leaves', async () => {
  const { call, store, records } = await served();
  const [turn, client] = [gate(), new AbortController()];
  const writing = store.transaction(() => turn.opened);
  const compacting = call('admin/compact', { method: 'POST', signal: client.signal }).catch(() => {});
  await vi.waitFor(async () => expect(await activeRequests(call)).toBe(1));
  expect([(await call('health')).status, (await call(queryPath('ASK {}'))).status]).toEqual([200, 200]);
  client.abort();
  await compacting;
  await vi.waitFor(() => expect(records.at(-1)).toMatchObject({ path: '/admin/compact', status: 499 }));
  turn.open();
  await writing;
});

test('a read-only server tells where its space goes, when asked', async () => {
  const { call } = await mounted({ readOnly: true });
  expect((await (await call('info')).json()).stats.space).toBeUndefined();
  expect((await (await call('info?space=true')).json()).stats.space).toHaveProperty('quadIndexes');
});

test('a backup is gzipped N-Quads that names itself, and that a load takes', async () => {
  const { call, store } = await served();
  const { headers } = await call('admin/backup', { method: 'HEAD' });
  expect(headers.get('content-type')).toBe('application/gzip');
  expect(headers.get('content-disposition')).toMatch(/^attachment; filename="quadrat-\w+\.nq\.gz"$/);
  const backup = await backupOf(call);
  expect(gunzipSync(backup).toString().split('\n').slice(0, 3)).toEqual([
    '# Quadrat backup, format 1',
    '# quads: 3',
    '# prefixes: {"ex":"https://example.org/"}',
  ]);
  const copy = await emptyStore();
  await copy.load(backup);
  expect(await contentOf(copy)).toEqual(await contentOf(store));
});

test('a backup that is read while others write and compact is of one moment, and passes check', async () => {
  const { call, store } = await served();
  await store.add([...numbered(3000), ...noise(4).map((bytes) => quad(blank(), ex('noise'), bytes))]);
  const before = await contentOf(store);
  const { body } = await call('admin/backup');
  await store.clear();
  await store.add(numbered(10, 5000));
  await store.compact();
  const copy = await emptyStore();
  await copy.setPrefixes({ old: 'urn:old:' });
  expect(await restoreBackup(copy, body as ReadableStream)).toEqual({ added: before.length, deleted: 0 });
  expect(await contentOf(copy)).toEqual(before);
  expect(await copy.prefixes()).toEqual({ ex: 'https://example.org/' });
  expect((await copy.check()).ok).toBe(true);
});

test('a backup ends when its client leaves', async () => {
  const { url, call, store, records } = await served();
  await store.add(noise(24).map((bytes) => quad(ex('s'), ex('noise'), bytes)));
  (await plainGet(`${url}admin/backup`)).destroy();
  await vi.waitFor(() => expect(records).toMatchObject([{ status: 499 }]), { timeout: 30_000 });
  expect(await activeRequests(call)).toBe(0);
});

test('a backup that fails on the server has no end that gzip would accept', async () => {
  const { call, store } = await mounted();
  await store.add([...numbered(20_000), ...noise(24).map((bytes) => quad(ex('s'), ex('noise'), bytes))]);
  const response = await call('admin/backup');
  await store.close();
  await expect(response.arrayBuffer()).rejects.toMatchObject({ code: 'CLOSED' });
});

test('any quads come back from a backup as they were', async () => {
  const odd = quad(
    blank('0..é-·'),
    ex('p'),
    typed('not a number', 'http://www.w3.org/2001/XMLSchema#integer'),
  );
  await holds(
    fc.asyncProperty(fc.array(anyQuad, { maxLength: 30 }), async (quads) => {
      const store = await emptyStore();
      await store.add([...quads, odd]);
      expect(await contentOf(await copyOf(store))).toEqual(await contentOf(store));
    }),
    40,
  );
});

test('a value whose line is too long to hand to a load comes back from a backup, with its neighbours', async () => {
  const store = await emptyStore();
  const long = quad(blank('b'), ex('p'), '\0'.repeat(11 * 1024 ** 2), ex('g'));
  await store.add([...numbered(5), long, quad(blank('b'), ex('p'), 1, ex('later'))]);
  const copy = await copyOf(store);
  expect([await copy.count(), await copy.count({ subject: blank('b') }), await copy.has(long)]).toEqual([
    7,
    2,
    true,
  ]);
});

test('a backup that is cut off anywhere, packed or not, restores nothing', async () => {
  const { call } = await mounted();
  const [packed, copy] = [await backupOf(call), await emptyStore()];
  for (const whole of [packed, gunzipSync(packed)]) {
    for (let length = 0; length < whole.length; length++)
      expect(await codeOf(restoreBackup(copy, whole.subarray(0, length)))).toBe('SYNTAX');
  }
  expect([await copy.count(), await copy.prefixes()]).toEqual([0, {}]);
});

test('a restore refuses a plain dump, a later format, and a store that has quads', async () => {
  const { call, store } = await mounted();
  const [backup, copy] = [await backupOf(call), await emptyStore()];
  expect((await failureOf(restoreBackup(copy, await collect(store.dump())))).message).toMatch(
    /not a Quadrat backup/,
  );
  const later = gzipSync(gunzipSync(backup).toString().replace('format 1', 'format 2'));
  expect(await codeOf(restoreBackup(copy, later))).toBe('UNSUPPORTED');
  expect(await codeOf(restoreBackup(store, backup))).toBe('CONFLICT');
});

test('a restore that waits for its source is stopped by its signal', async () => {
  const [copy, controller] = [await emptyStore(), new AbortController()];
  const cancel = vi.fn();
  const source = new ReadableStream({ pull: () => controller.abort(), cancel }, { highWaterMark: 0 });
  expect(await codeOf(restoreBackup(copy, source, { signal: controller.signal }))).toBe('ABORTED');
  expect(cancel).toHaveBeenCalled();
});
