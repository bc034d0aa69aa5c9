/**
 * Kills a primary under load and promotes its synchronous standby: no acknowledged commit may be lost,
 * and the writers must go on. `embedded-postgres` cannot make a standby, so this needs an installed
 * PostgreSQL: Debian's, or the folder of programs in POSTGRES_BIN.
 */
import { ok, strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { iri, open, type Store } from '../../src/index.ts';
import { Counter, verifyCount } from './counters.ts';
import { Relay } from './proxy.ts';
import { PostgresServer } from './server.ts';

const DEBIAN = '/usr/lib/postgresql';
const SCHEMA = 'failover';
const WRITERS = 3;
const COMMITS_EACH = 50;

/** A run that hangs fails. */
const signal = AbortSignal.timeout(120_000);
const cleanUp: (() => unknown)[] = [];

function findPrograms(): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const found =
    process.env.POSTGRES_BIN ||
    versions.map((version) => join(DEBIAN, version, 'bin')).find((bin) => existsSync(join(bin, 'initdb')));
  if (found) return found;
  throw new Error("Install Debian's postgresql, or name the folder of pg_basebackup in POSTGRES_BIN.");
}

async function follow(primary: PostgresServer, standby: PostgresServer): Promise<void> {
  const source = ['--host=127.0.0.1', `--port=${primary.port}`, '--username=postgres'];
  const settings = ['--write-recovery-conf', '--checkpoint=fast', '--no-sync'];
  await standby.run('pg_basebackup', `--pgdata=${standby.data}`, ...source, ...settings);
  await standby.start();
  await primary.sql(`ALTER SYSTEM SET synchronous_standby_names = '*'`);
  await primary.sql('SELECT pg_reload_conf()');
  const synchronous = `SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'`;
  while ((await primary.sql(synchronous)).length === 0) await setTimeout(20, undefined, { signal });
}

/** As a power cut would. The postmaster is stopped first, so that it starts no process meanwhile. */
function kill({ pid: postmaster }: PostgresServer): void {
  process.kill(postmaster, 'SIGSTOP');
  const children = execFileSync('pgrep', ['-P', String(postmaster)], { encoding: 'utf8' });
  for (const pid of [...children.trim().split('\n').map(Number), postmaster]) process.kill(pid, 'SIGKILL');
}

/** Reads for as long as `work` lasts. Each version must be whole, and none older than the last. */
async function readDuring(store: Store, work: Promise<void>): Promise<number> {
  const counts: number[] = [];
  const ended = work.then(() => true);
  while (!(await Promise.race([ended, setTimeout(10, false)]))) {
    const snapshot = await store.snapshot();
    const values = await snapshot.from(iri('urn:counter')).out(iri('urn:is')).toArray();
    const count = await snapshot.count({ predicate: iri('urn:was') });
    await snapshot.close();
    strictEqual(values.map(({ value }) => value).join() || '0', `${count}`, 'The reader saw half a commit.');
    ok(count >= (counts.at(-1) ?? 0), 'The reader went back to an older version.');
    counts.push(count);
  }
  const versions = new Set(counts).size;
  ok(versions > 1, 'The reader saw no new version.');
  return versions;
}

async function progress(counters: readonly Counter[]): Promise<void> {
  await Promise.all(counters.map((counter) => counter.reach(counter.acknowledged.length + COMMITS_EACH)));
}

async function stop(counters: readonly Counter[]): Promise<void> {
  for (const counter of counters) counter.process.kill('SIGKILL');
  await Promise.all(counters.map(({ ended }) => ended));
}

function acknowledged(counters: readonly Counter[]): number {
  return counters.reduce((sum, counter) => sum + counter.acknowledged.length, 0);
}

async function failOver(primary: PostgresServer, standby: PostgresServer): Promise<void> {
  await follow(primary, standby);
  const relay = new Relay(primary.port);
  cleanUp.push(() => relay.close());
  const url = primary.url(SCHEMA, await relay.listen());
  // A promotion may outlast a lease, whose holder then gets CONFLICT.
  const counters = Array.from({ length: WRITERS }, () => new Counter(url, Infinity, 'persist'));
  cleanUp.push(() => stop(counters));
  await progress(counters);

  const reader = await open(standby.url(SCHEMA), { readOnly: true });
  cleanUp.push(() => reader.close());
  console.log(`A reader on the standby saw ${await readDuring(reader, progress(counters))} whole versions.`);

  kill(primary);
  console.log(`Killed the primary after ${acknowledged(counters)} acknowledged commits.`);
  const promoted = standby.run('pg_ctl', 'promote', '-w', '-D', standby.data).then(() => {
    relay.target = standby.port;
    return progress(counters);
  });
  console.log(`Through the promotion, the reader saw ${await readDuring(reader, promoted)} more.`);

  await stop(counters);
  const count = await verifyCount(standby.url(SCHEMA), counters);
  // A writer that is killed may have made one commit that it has not printed.
  ok(count <= acknowledged(counters) + WRITERS, 'A commit was made twice, or never acknowledged.');
  console.log(
    `All ${WRITERS} writers went on, and all ${acknowledged(counters)} acknowledged commits are there.`,
  );
}

for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => process.exit(1));

try {
  const programs = findPrograms();
  const primary = await PostgresServer.create(programs);
  cleanUp.push(() => primary.remove());
  const standby = await PostgresServer.prepare(programs);
  cleanUp.push(() => standby.remove());
  const late = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  await Promise.race([failOver(primary, standby), late]);
} finally {
  for (const step of cleanUp.reverse()) await step();
}
