import { inspect } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openPostgres } from '../../src/backend/postgres/postgres.ts';
import { blank, type Change, type OpenOptions, open, quad, type Store } from '../../src/index.ts';
import { fillStore } from '../../src/store/fill.ts';
import { backendSuite } from '../backend/suite.ts';
import { Shell } from '../cli/support.ts';
import { searchSuite } from '../search/model.ts';
import { historySuite } from '../store/history-model.ts';
import { modelSuite } from '../store/model.ts';
import {
  codeOf,
  contentOf,
  ex,
  failureOf,
  gate,
  linesOf,
  numbered,
  tempFolder,
  tinyStore,
} from '../support.ts';
import { Counter, verifyCount } from './counters.ts';
import { Relay } from './proxy.ts';
import { freePort, PASSWORD, PostgresServer } from './server.ts';

let server: PostgresServer;
beforeAll(async () => {
  server = await PostgresServer.create();
});
afterAll(() => server?.remove());

function closedAfter(store: Store): Store {
  onTestFinished(() => store.close());
  return store;
}

const opened = async (url: string, options?: OpenOptions) => closedAfter(await open(url, options));
const tiny = async (url: string) =>
  closedAfter(
    await tinyStore(await openPostgres(url, true), { logRecords: 3, logBytes: 1000, runQuads: 16 }),
  );

function counterAt(url: string, times: number, mode?: string): Counter {
  const counter = new Counter(url, times, mode);
  onTestFinished(() => void counter.process.kill('SIGKILL'));
  return counter;
}

async function relayed(): Promise<{ relay: Relay; port: number }> {
  const relay = new Relay(server.port);
  onTestFinished(() => relay.close());
  return { relay, port: await relay.listen() };
}

const inPostgres = () => {
  const url = server.url();
  return () => openPostgres(url, true);
};

backendSuite('in PostgreSQL', inPostgres);
modelSuite('in PostgreSQL', inPostgres, 5);
historySuite('in PostgreSQL', inPostgres, 3);
searchSuite('in PostgreSQL', inPostgres, 3);

describe('stores that share a database', () => {
  test('may all be the first, and each reads what any has committed', async () => {
    const url = server.url();
    const stores = await Promise.all([tiny(url), tiny(url), tiny(url)]);
    const expected = new Set<string>();
    for (let round = 0; round < 24; round++) {
      const [writer, reader] = [stores[round % 3], stores[(round * round + 1) % 3]];
      const quads = numbered(round % 7 === 0 ? 120 : 2, (round * 5) % 30);
      if (round === 15) await writer.compact();
      await (round % 4 === 3 ? writer.delete(quads) : writer.add(quads));
      for (const line of linesOf(quads)) round % 4 === 3 ? expected.delete(line) : expected.add(line);
      expect(await contentOf(reader)).toEqual([...expected].sort());
    }
    expect((await stores[0].check()).problems).toEqual([]);
  });

  test("watch one another's commits, small and large, in order and from the call on", async () => {
    const url = server.url();
    const [watcher, writer] = [await tiny(url), await tiny(url)];
    await writer.add(numbered(1, 900));
    const changes = watcher.watch();
    await watcher.count();
    for (const added of numbered(5)) await writer.add(added);
    await writer.add(numbered(120, 5));
    await watcher.delete(numbered(2));
    await writer.clear();
    const totals: Record<number, number> = {};
    for (let left = 1; left > 0; ) {
      const { version, added, deleted } = (await changes.next()).value as Change;
      totals[version] = (totals[version] ?? 0) + added.length - deleted.length;
      left += added.length - deleted.length;
    }
    expect(totals).toEqual({ 2: 1, 3: 1, 4: 1, 5: 1, 6: 1, 7: 120, 8: -2, 9: -124 });
  });

  test('keep a snapshot for the retention, and then it is EXPIRED, not CORRUPT', async () => {
    const url = server.url();
    const writer = await tiny(url);
    await writer.add(numbered(120));
    const [early, late] = [await (await tiny(url)).snapshot(), await (await tiny(url)).snapshot()];
    await writer.clear();
    expect(await contentOf(early)).toEqual(linesOf(numbered(120)));
    await (await tiny(`${url}&retention=0`)).add(numbered(1));
    expect(await codeOf(contentOf(late))).toBe('EXPIRED');
    expect(await writer.stats({ space: true })).toMatchObject({ space: { replaced: 0 } });
  });

  test('report a page that the newest version has lost as CORRUPT', async () => {
    const url = server.url('damaged');
    await (await tiny(url)).add(numbered(120));
    await server.sql(`DELETE FROM damaged.quadrat_records WHERE get_byte(key, 0) = ascii('p')`);
    expect(await codeOf(contentOf(await tiny(url)))).toBe('CORRUPT');
  });

  test('wait for a long transaction of another, up to their patience or their signal', async () => {
    const url = server.url();
    const [first, second] = [await opened(url), await opened(url, { writeTimeoutMs: 200 })];
    const [entered, finish] = [gate(), gate()];
    const long = first.transaction(() => [entered.open(), finish.opened][1]);
    await entered.opened;
    expect(await codeOf(second.add(numbered(1)))).toBe('TIMEOUT');
    expect(await codeOf(second.add(numbered(1), { timeoutMs: 20 }))).toBe('TIMEOUT');
    expect(await second.count()).toBe(0);
    finish.open();
    await long;
  });

  test('are not starved by one that never stops writing', async () => {
    const url = server.url();
    const [busy, other] = [await opened(url), await opened(url)];
    let [isDone, next] = [false, 0];
    const loops = Array.from({ length: 4 }, async () => {
      while (!isDone) await busy.add(numbered(1, next++));
    });
    for (const added of numbered(5, -5)) await other.add(added);
    isDone = true;
    await Promise.all(loops);
    expect(await other.count()).toBe(next + 5);
  });
});

describe('processes', () => {
  test('four that each raise a counter 100 times leave 400', async () => {
    const url = server.url();
    const counters = Array.from({ length: 4 }, () => counterAt(url, 100));
    expect(await Promise.all(counters.map(({ ended }) => ended))).toEqual([0, 0, 0, 0]);
    expect(await verifyCount(url, counters)).toBe(400);
  });

  test('that are killed lose no acknowledged commit, and one that dies in its turn holds up no one', async () => {
    const url = server.url();
    const killed = counterAt(url, Infinity);
    await killed.reach(20);
    const hanging = counterAt(url, 1, 'hang');
    await hanging.reach(1);
    for (const each of [killed, hanging]) each.process.kill('SIGKILL');
    const survivor = counterAt(url, 5);
    expect(await survivor.ended).toBe(0);
    expect(await verifyCount(url, [killed, survivor])).toBe(killed.acknowledged.length + 5);
  });

  test('go on through a restart and a crash of the server, and lose nothing', async () => {
    const url = server.url();
    const counters = [counterAt(url, Infinity), counterAt(url, Infinity)];
    const progress = () =>
      Promise.all(counters.map((counter) => counter.reach(counter.acknowledged.length + 10)));
    for (const mode of ['fast', 'immediate'] as const) {
      await progress();
      await server.stop(mode);
      await server.start();
    }
    await progress();
    for (const counter of counters) counter.process.kill('SIGKILL');
    await Promise.all(counters.map(({ ended }) => ended));
    await verifyCount(url, counters);
  });
});

describe('a lost connection', () => {
  test.each(['cut before', 'cut after'] as const)(
    'at any message of a commit (%s) leaves it made once',
    async (cut) => {
      const { relay, port } = await relayed();
      const store = await opened(server.url(undefined, port));
      for (let failing = 1, messages = 1; failing <= messages; failing++) {
        messages = 0;
        // A turn that is not released would only make the test wait for its lease.
        relay.judge = (message) =>
          !message.includes('holder = NULL') && ++messages === failing ? cut : 'pass';
        expect(await store.add(numbered(1, failing))).toMatchObject({ added: 1 });
        relay.judge = () => 'pass';
        expect(await store.stats()).toMatchObject({ version: failing, quads: failing });
        messages = Math.min(messages, 8);
      }
    },
  );

  test.each([
    ['cut before', 'CONFLICT', 1],
    ['cut after', 'made', 2],
  ] as const)('that costs a writer its turn (%s) still tells it the outcome', async (cut, outcome, count) => {
    const { relay, port } = await relayed();
    const schema = `lost_${count}`;
    const [cutOff, other] = [await opened(server.url(schema, port)), await opened(server.url(schema))];
    relay.judge = (message) => {
      relay.isDown = message.includes('unnest');
      return relay.isDown ? cut : 'pass';
    };
    const write = cutOff.add(numbered(1)).then(
      () => 'made',
      (error) => error.code,
    );
    await vi.waitUntil(async () => relay.isDown && (await other.count()) === count - 1, 10_000);
    await server.sql(`UPDATE ${schema}.quadrat_turn SET held_until = now()`);
    await other.add(numbered(1, 1));
    relay.judge = () => 'pass';
    relay.isDown = false;
    expect([await write, await cutOff.count()]).toEqual([outcome, count]);
    expect(await cutOff.add(numbered(1, 2))).toMatchObject({ added: 1 });
  });
});

describe('opening', () => {
  test('makes nothing if it may not, and takes any name for a schema', async () => {
    const url = server.url('Odd "name"; --');
    expect(await codeOf(open(url, { readOnly: true }))).toBe('NOT_FOUND');
    await (await opened(url)).add(numbered(1));
    const readOnlyConnection = `${url}&options=${encodeURIComponent('-c default_transaction_read_only=on')}`;
    expect(await (await opened(readOnlyConnection, { readOnly: true })).count()).toBe(1);
    expect(await codeOf((await opened(readOnlyConnection)).add(numbered(2)))).toBe('READ_ONLY');
    expect(await codeOf(open(server.url('x'.repeat(64))))).toBe('INVALID_ARGUMENT');
    expect(await codeOf(open(url.replace('schema', 'shema')))).toBe('INVALID_ARGUMENT');
  });

  test('takes from the PG variables what the URL leaves out', async () => {
    const variables = {
      PGHOST: '127.0.0.1',
      PGPORT: `${server.port}`,
      PGUSER: 'postgres',
      PGPASSWORD: PASSWORD,
    };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await (await opened('postgres:///postgres')).add(numbered(1))).toMatchObject({ added: 1 });
    vi.stubEnv('PGSSLMODE', 'require');
    expect((await failureOf(open('postgres:///postgres'))).message).toContain('SSL');
  });

  test('never shows a password, in the library or the command', async () => {
    const shell = new Shell({ 'a.nq': '<urn:a> <urn:p> "x" .' });
    const at = `127.0.0.1:${server.port}`;
    for (const url of [
      `postgres://postgres:sorrel-wrong@${at}/postgres`,
      `postgres://postgres:${PASSWORD}@${at}/missing`,
      `postgres://postgres@127.0.0.1:${await freePort()}/postgres?password=${PASSWORD}`,
      `postgres://postgres:12/sorrel@${at}/postgres`,
      `postgres:/postgres:sorrel@${at}/postgres`,
    ]) {
      expect(inspect(await failureOf(open(url)), { depth: 9 })).not.toContain('sorrel');
    }
    expect((await shell.ok(['load', server.url(), 'a.nq'])).stderr).toMatch(
      /^Added 1 quad to postgres:\/\/postgres:\*\*\*@/,
    );
    expect(await shell.fails(1, ['stats', `postgres://postgres@${at}/postgres`])).toContain('PGPASSWORD');
    expect(await shell.fails(1, ['load', 'db', server.url()])).not.toContain('sorrel');
    expect(await shell.fails(2, ['dump', 'db', server.url()])).not.toContain('sorrel');
  });
});

test('a load or backup that fails leaves no tables, and no schema that it made', async () => {
  await server.sql('CREATE SCHEMA given');
  for (const schema of ['made', 'given'])
    expect(await codeOf(fillStore(server.url(schema), (store) => store.load('<urn:cut')))).toBe('SYNTAX');
  const left = `SELECT nspname, relname FROM pg_namespace n LEFT JOIN pg_class ON relnamespace = n.oid
    WHERE nspname IN ('made', 'given')`;
  expect(await server.sql(left)).toEqual([{ nspname: 'given', relname: null }]);
});

test('a store is none until its first load succeeds, and stays if another process has opened it', async () => {
  const url = server.url();
  let other: Store | undefined;
  const filling = fillStore(url, async (store) => {
    expect(await codeOf(open(url, { readOnly: true }))).toBe('NOT_FOUND');
    other = await opened(url);
    await store.load('<urn:cut');
  });
  expect(await codeOf(filling)).toBe('SYNTAX');
  expect(await other?.add(numbered(1))).toMatchObject({ added: 1 });
});

test('reuse gives the store at the same URL, and one for readers beside it', async () => {
  const url = server.url();
  const [store, again] = [await opened(url), await opened(url, { reuse: true })];
  expect(again).toBe(store);
  expect(await codeOf((await opened(url, { reuse: true, readOnly: true })).add(numbered(1)))).toBe(
    'READ_ONLY',
  );
});

test('backup moves a live folder to PostgreSQL and back', async () => {
  const [url, home] = [server.url(), tempFolder()];
  const source = await opened(tempFolder());
  await source.add([...numbered(50), quad(blank('b'), ex('p'), new Uint8Array(600_000).fill(7), ex('g'))]);
  await source.setPrefixes({ ex: 'http://t.example/' });
  const expected = await contentOf(source);
  await Promise.all([source.backup(url), source.clear()]);
  const moved = await opened(url);
  expect(await moved.backup(home)).toMatchObject({ added: 51 });
  const back = await opened(home);
  expect([await contentOf(back), await back.prefixes()]).toEqual([expected, { ex: 'http://t.example/' }]);
  expect(await codeOf(back.backup(url))).toBe('CONFLICT');
});
