/** PostgreSQL as providers set it up: their defaults, gateways, poolers and standbys. */
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, type TestContext, test, vi } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { findPeer } from '../peers/peer.ts';
import { codeOf, contentOf, failureOf, linesOf, numbered } from '../support.ts';
import { Relay } from './proxy.ts';
import { freePort, NOBODY, PASSWORD, PostgresServer } from './server.ts';
import { refusalOf, withStore } from './support.ts';

const PGBOUNCER = { name: 'PgBouncer', commands: ['pgbouncer', '/usr/sbin/pgbouncer'], probe: ['--version'] };

let server: PostgresServer;
let standbys: PostgresServer[] = [];

beforeAll(async () => {
  server = await PostgresServer.create();
  standbys = [await server.standby(), await server.standby()];
});

afterAll(async () => {
  await Promise.all(standbys.map((standby) => standby.remove()));
  await server?.remove();
});

/** The URL of a new database, whose sessions start with these settings. */
async function databaseWith(name: string, ...settings: string[]): Promise<string> {
  await server.sql(`CREATE DATABASE ${name}`);
  for (const setting of settings) await server.sql(`ALTER DATABASE ${name} SET ${setting}`);
  return server.url('quadrat').replace('/postgres?', `/${name}?`);
}

async function relayed(
  context: TestContext,
  target: Relay['target'],
): Promise<{ relay: Relay; port: number }> {
  const relay = new Relay(target);
  context.onTestFinished(() => relay.close());
  return { relay, port: await relay.listen() };
}

async function replayed(standby: PostgresServer): Promise<void> {
  const [{ lsn }] = await server.sql('SELECT pg_current_wal_lsn() AS lsn');
  await vi.waitUntil(
    async () => (await standby.sql(`SELECT pg_last_wal_replay_lsn() >= '${lsn}' AS done`))[0].done,
    30_000,
  );
}

/** Four stores each add ten quads, numbered by what they read. */
async function expectWritersToAgree(url: string): Promise<void> {
  const raise = (store: Store) => store.transaction(async (tx) => tx.add(numbered(1, await tx.count())));
  const write = async (store: Store) => {
    for (let left = 10; left > 0; left--) await raise(store);
  };
  await Promise.all([1, 2, 3, 4].map(() => withStore(url, write)));
  expect(await withStore(url, contentOf)).toEqual(linesOf(numbered(40)));
}

describe("a database's defaults", () => {
  test.each(['serializable', 'repeatable read'])(
    'of %s isolation make no writer fail, nor a standby refuse',
    async (level) => {
      const name = level.replace(' ', '_');
      const url = await databaseWith(name, `default_transaction_isolation = '${level}'`);
      await withStore(url, async () => {});
      await expectWritersToAgree(url);
      expect(await server.log()).not.toContain('could not serialize');
      await replayed(standbys[0]);
      const onStandby = url.replace(`:${server.port}`, `:${standbys[0].port}`);
      expect(await withStore(onStandby, (store) => store.count(), { readOnly: true })).toBe(40);
    },
  );

  test('of asynchronous commits do not apply to a store, unless its URL asks for them', async () => {
    const url = await databaseWith('hasty', 'synchronous_commit = off');
    await withStore(url, async () => {});
    const client = new pg.Client(url);
    await client.connect();
    await client.query(
      `ALTER TABLE quadrat.quadrat_records ADD how TEXT DEFAULT current_setting('synchronous_commit')`,
    );
    await withStore(url, (store) => store.add(numbered(1)));
    await withStore(`${url}&options=-c synchronous_commit=off`, (store) => store.add(numbered(1, 1)));
    const { rows } = await client.query(
      `SELECT how FROM quadrat.quadrat_records WHERE get_byte(key, 0) = ascii('l') ORDER BY key`,
    );
    await client.end();
    expect(rows).toEqual([{ how: 'on' }, { how: 'off' }]);
  });

  test('that end idle sessions and waits for locks, or spell bytes otherwise, fail no call', async () => {
    const url = await databaseWith(
      'strict',
      'idle_session_timeout = 40',
      'lock_timeout = 5',
      `bytea_output = 'escape'`,
    );
    await withStore(url, async (store) => {
      for (let round = 0; round < 20; round++) {
        await new Promise((resolve) => setTimeout(resolve, 30 + round));
        await store.add(numbered(1, round));
      }
      const client = new pg.Client(`${url}&options=-c idle_session_timeout=0`);
      await client.connect();
      await client.query('BEGIN; LOCK quadrat.quadrat_turn');
      const adding = store.add(numbered(1, 20));
      await vi.waitUntil(async () => (await server.log()).includes('due to lock timeout'), 30_000);
      await client.end();
      await adding;
    });
    expect(await withStore(url, contentOf)).toEqual(linesOf(numbered(21)));
  });

  test('that allow a role one connection and no new schema are explained, or lived with', async () => {
    await server.sql(`CREATE ROLE tenant LOGIN PASSWORD '${PASSWORD}' CONNECTION LIMIT 1`);
    await server.sql('CREATE SCHEMA tenant AUTHORIZATION tenant');
    const url = server.url('tenant').replace('//postgres', '//tenant');
    await withStore(url, async (store) => {
      await Promise.all(numbered(20).flatMap((each) => [store.add(each), store.stats({ space: true })]));
      expect(await store.count()).toBe(20);
    });
    await server.sql('ALTER ROLE tenant CONNECTION LIMIT -1');
    expect((await refusalOf(url.replace('schema=tenant', ''))).message).toContain('schema=NAME');
  });
});

test.for(['transaction', 'session'])(
  'writers share a store through PgBouncer in %s mode',
  async (mode, context) => {
    const pgbouncer = findPeer(context, PGBOUNCER);
    const url = await databaseWith(`pooled_${mode}`, `default_transaction_isolation = 'serializable'`);
    const [port, settings, users] = [
      await freePort(),
      join(server.folder, 'pool.ini'),
      join(server.folder, 'users'),
    ];
    writeFileSync(users, `"postgres" "${PASSWORD}"\n`);
    writeFileSync(
      settings,
      `[databases]\n* = host=127.0.0.1 port=${server.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\n` +
        `unix_socket_dir =\nauth_type = scram-sha-256\nauth_file = ${users}\npool_mode = ${mode}\n` +
        `default_pool_size = ${mode === 'session' ? 10 : 2}\n`,
    );
    const pooler = spawn(pgbouncer, [settings], { ...NOBODY, stdio: 'ignore' });
    context.onTestFinished(() => void pooler.kill('SIGKILL'));
    const pooled = `${url.replace(`:${server.port}`, `:${port}`)}&pgbouncer=true`;
    await vi.waitFor(() => withStore(pooled, async () => {}), 30_000);
    await expectWritersToAgree(pooled);
  },
);

test('a store makes do with the sessions that it has while a pooler lets further ones wait', async (context) => {
  const { relay, port } = await relayed(context, server.port);
  await withStore(server.url(undefined, port), async (store) => {
    relay.isSilent = true;
    await Promise.all(numbered(20).flatMap((each) => [store.add(each), store.check()]));
    expect(await store.count()).toBe(20);
  });
});

test('a store that has seen commits vanish stays refused, even once others have taken their numbers', async () => {
  const url = server.url('restored');
  await withStore(url, async (store) => {
    await server.sql('CREATE TABLE earlier AS TABLE restored.quadrat_records');
    await store.add(numbered(1));
    await server.sql('TRUNCATE restored.quadrat_records; INSERT INTO restored.quadrat_records TABLE earlier');
    expect((await failureOf(store.count())).message).toContain('gone back from commit 1 to 0');
    await withStore(url, (other) => other.add(numbered(1, 1)));
    expect([await codeOf(store.count()), await codeOf(store.add(numbered(1)))]).toEqual([
      'CORRUPT',
      'CORRUPT',
    ]);
  });
  expect(await withStore(url, contentOf)).toEqual(linesOf(numbered(1, 1)));
});

describe('several hosts', () => {
  const urlOf = (schema: string, ports: number[]) =>
    server.url(schema).replace(`127.0.0.1:${server.port}`, ports.map((port) => `127.0.0.1:${port}`).join());

  test('are tried in turn, until one is of the kind that is asked for', async () => {
    const dead = await freePort();
    const url = urlOf('listed', [dead, standbys[0].port, server.port]);
    await withStore(`${url}&target_session_attrs=read-write`, (store) => store.add(numbered(1)));
    await replayed(standbys[0]);
    const add = (store: Store) => store.add(numbered(2));
    for (const query of ['', '&target_session_attrs=standby', '&target_session_attrs=prefer-standby'])
      expect(await codeOf(withStore(url + query, add))).toBe('READ_ONLY');
    await withStore(`${urlOf('listed', [dead, server.port])}&target_session_attrs=prefer-standby`, add);
    const { message } = await refusalOf(
      `${urlOf('listed', [dead, server.port])}&target_session_attrs=standby`,
    );
    expect(message).toMatch(/ECONNREFUSED.*is not standby/);
  });
});

describe('two standbys of different lag behind one address', () => {
  async function lagging(schema: string, context: TestContext): Promise<void> {
    await withStore(server.url(schema), async (store) => {
      await store.add(numbered(1));
      await replayed(standbys[1]);
      await standbys[1].sql('SELECT pg_wal_replay_pause()');
      context.onTestFinished(async () => void (await standbys[1].sql('SELECT pg_wal_replay_resume()')));
      await store.add(numbered(5000));
      await store.compact();
    });
    await replayed(standbys[0]);
  }

  test('give a reader whole versions, and none older than the last', async (context) => {
    await lagging('balanced', context);
    let connections = 0;
    const { relay, port } = await relayed(context, () => standbys[connections++ % 2].port);
    const store = await open(server.url('balanced', port), { readOnly: true, cacheBytes: 0 });
    context.onTestFinished(() => store.close());
    for (let round = 0; round < 3; round++) {
      const snapshot = await store.snapshot();
      relay.cut();
      expect(await contentOf(snapshot)).toEqual(linesOf(numbered(5000)));
      relay.cut();
      expect(await store.count()).toBe(5000);
    }
    expect((await store.check()).problems).toEqual([]);
  });

  test('make a reader wait for the one that is left', async (context) => {
    await lagging('left', context);
    const { relay, port } = await relayed(context, standbys[0].port);
    const store = await open(server.url('left', port), { readOnly: true });
    context.onTestFinished(() => store.close());
    let asked = 0;
    relay.target = () => {
      if (++asked === 3) standbys[1].sql('SELECT pg_wal_replay_resume()');
      return standbys[1].port;
    };
    relay.cut();
    expect(await contentOf(store)).toEqual(linesOf(numbered(5000)));
  });
});

describe.concurrent('a connection that goes silent', () => {
  test('does not hold a call past its timeout', async (context) => {
    const { relay, port } = await relayed(context, server.port);
    await withStore(server.url(undefined, port), async (store) => {
      relay.isSilent = true;
      relay.freeze();
      const [limit, [some]] = [{ timeoutMs: 50 }, numbered(1)];
      const calls = [
        store.count({}, limit),
        store.has(some, limit),
        store.prefixes(limit),
        store.match({}, limit).toArray(),
        store.ask('ASK {}', limit),
        store.add(some, limit),
      ];
      context.expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => 'TIMEOUT'));
    });
  });

  test('is replaced, and the call goes on', async (context) => {
    const { relay, port } = await relayed(context, server.port);
    await withStore(server.url(undefined, port), async (store) => {
      relay.freeze();
      context.expect(await store.add(numbered(1))).toMatchObject({ added: 1 });
    });
  });

  test('fails the calls if the server is silent too, and the store is usable once it is back', {
    timeout: 60_000,
  }, async (context) => {
    const { relay, port } = await relayed(context, server.port);
    await withStore(server.url(undefined, port), async (store) => {
      relay.isSilent = true;
      relay.freeze();
      const errors = await Promise.all([failureOf(store.count()), failureOf(store.add(numbered(1)))]);
      for (const error of errors)
        context.expect(error).toMatchObject({ code: 'IO', message: expect.stringContaining('answer') });
      relay.isSilent = false;
      context.expect(await store.add(numbered(1))).toMatchObject({ added: 1 });
      relay.freeze();
    });
  });
});
