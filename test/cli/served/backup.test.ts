import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { blank, iri, open, quad, type Store } from '../../../src/index.ts';
import { codeOf, numbered } from '../../support.ts';
import { outcomeOf, Shell } from '../support.ts';
import { serveCommand, serveStore, stallingProxy, TOKEN, WITH_TOKEN } from './support.ts';

/** Its backup does not pack, and is more than the buffers of a connection hold. */
async function bulky(location?: string, megabytes = 1): Promise<Store> {
  const store = await open(location);
  await store.add(
    Array.from({ length: megabytes * 10 }, (_, at) =>
      quad(iri(`urn:s:${at}`), iri('urn:p'), randomBytes(100_000)),
    ),
  );
  return store;
}

test('a backup that is taken while writers run is one snapshot, with its prefixes and blank labels', async () => {
  const [shell, store] = [new Shell(), await open()];
  const labelled = quad(blank('kept'), iri('urn:p'), 'x', blank('graph'));
  await store.add([labelled, ...numbered(30_000)]);
  await store.setPrefixes({ ex: 'http://t.example/' });
  const url = await serveStore(store, { token: TOKEN });
  let isOver = false;
  // Each commit writes to both ends of a dump.
  async function write(writer: string): Promise<void> {
    for (let at = 0; !isOver; at++) {
      const entry = [iri(`urn:${writer}`), iri('urn:entry'), at] as const;
      await store.add([quad(...entry), quad(...entry, iri('urn:mirror'))]);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
  }
  const writers = ['a', 'b'].map(write);
  const { stdout } = await shell.ok(`backup ${url} copy --json`, WITH_TOKEN).finally(() => {
    isOver = true;
  });
  await Promise.all(writers);
  await shell.ok('check copy');
  const copy = await open(shell.path('copy'));
  const entries = await copy.count({ graph: iri('urn:mirror') });
  expect(entries).toBeGreaterThan(0);
  expect(entries).toBeLessThan(await store.count({ graph: iri('urn:mirror') }));
  expect([await copy.count(), JSON.parse(stdout).quads]).toEqual([
    30_001 + 2 * entries,
    30_001 + 2 * entries,
  ]);
  expect(await copy.ask('ASK { ?s <urn:entry> ?n MINUS { GRAPH <urn:mirror> { ?s ?p ?n } } }')).toBe(false);
  expect([await copy.has(labelled), await copy.prefixes()]).toEqual([true, { ex: 'http://t.example/' }]);
  await copy.close();
});

/** A backup that has begun to fill its target, and then gets no more. */
async function stalledBackup(shell: Shell, server: string) {
  const { url, stalled } = await stallingProxy(server, /admin\/backup/, 500_000);
  const child = shell.start(`backup ${url} new/copy`, WITH_TOKEN);
  const outcome = outcomeOf(child);
  const connection = await stalled;
  await vi.waitUntil(
    () => existsSync(shell.path('new/copy')) && readdirSync(shell.path('new/copy')).length > 1,
    20_000,
  );
  return { child, outcome, connection };
}

test.each(['end', 'resetAndDestroy'] as const)(
  'a backup whose connection a proxy cuts by %s leaves nothing',
  async (cut) => {
    const shell = new Shell();
    const { outcome, connection } = await stalledBackup(shell, await serveStore(await bulky()));
    connection[cut]();
    expect(await outcome).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^quadrat: .*was cut off.*\n$/),
    });
    expect(readdirSync(shell.folder)).toEqual([]);
  },
);

test('a backup whose server is killed leaves nothing', async () => {
  const shell = new Shell();
  await (await bulky(shell.path('db'), 30)).close();
  const server = await serveCommand(shell, 'db');
  const child = shell.start(`backup ${server.url} copy`, WITH_TOKEN);
  const outcome = outcomeOf(child);
  await vi.waitUntil(() => existsSync(shell.path('copy')), { timeout: 20_000, interval: 2 });
  server.child.kill('SIGKILL');
  expect(await outcome).toMatchObject({ code: 1, stderr: expect.stringContaining('was cut off') });
  expect(readdirSync(shell.folder)).toEqual(['db']);
});

test('an interrupted backup leaves nothing', async () => {
  const shell = new Shell();
  const { child, outcome } = await stalledBackup(shell, await serveStore(await bulky()));
  child.kill('SIGINT');
  expect(await outcome).toMatchObject({ code: 1, stderr: 'quadrat: Interrupted. Nothing was changed.\n' });
  expect(readdirSync(shell.folder)).toEqual([]);
});

test('a backup that is killed leaves no store, and the next one can take its place', async () => {
  const shell = new Shell();
  const url = await serveStore(await bulky());
  const { child } = await stalledBackup(shell, url);
  child.kill('SIGKILL');
  await once(child, 'close');
  expect(await codeOf(open(shell.path('new/copy'), { readOnly: true }))).toBe('NOT_FOUND');
  await shell.fails(1, 'check new/copy');
  expect((await shell.ok(`backup ${url} new/copy`)).stderr).toBe('Copied 10 quads to new/copy.\n');
});

test('a dump that is cut off fails, and leaves no file', async () => {
  const shell = new Shell();
  const { url, stalled } = await stallingProxy(await serveStore(await bulky()), /GET \/store/, 500_000);
  void stalled.then((connection) => connection.end());
  expect(await shell.fails(1, `dump ${url} -o all.nq`)).toContain('was cut off');
  expect(readdirSync(shell.folder)).toEqual([]);
});

test.each(['check URL', 'compact URL', 'backup URL copy', 'load URL -', 'update URL CLEAR\tALL'])(
  '%s is refused without the right to write',
  async (line) => {
    const shell = new Shell();
    const cases = [
      [{ token: TOKEN, readOnly: true }, WITH_TOKEN, 'needs the right to write'],
      [{ token: TOKEN }, {}, 'needs a token. Set QUADRAT_TOKEN'],
    ] as const;
    for (const [server, client, message] of cases)
      expect(
        await shell.fails(1, line.replace('URL', await serveStore(await open(), server)), client),
      ).toContain(message);
    expect(readdirSync(shell.folder)).toEqual([]);
  },
);
