import { cpSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as library from '../../src/index.ts';
import { DEFAULT_TUNING } from '../../src/storage/tuning.ts';
import { PostgresServer } from '../postgres/server.ts';
import { tempFolder, tinyStore } from '../support.ts';
import { QUADS } from './content.ts';
import { backendWith, faultSuite } from './faults.ts';
import { fixture, loadRecords, recordsAt, recordsOf } from './records.ts';
import { subjectAt, using } from './subject.ts';
import { expectWhole, fingerprint, upgradeSuite } from './suite.ts';

let server: PostgresServer;
let schemas = 0;

beforeAll(async () => {
  server = await PostgresServer.create();
});
afterAll(() => server.remove());

function copyOf(name: 'closed' | 'killed'): string {
  const folder = tempFolder();
  cpSync(fixture(name), folder, { recursive: true });
  return folder;
}

/** The tables are those that the released code makes. */
async function restoredInPostgres(): Promise<string> {
  const schema = `released_${schemas++}`;
  const bytea = (bytes: Uint8Array): string => `'\\x${Buffer.from(bytes).toString('hex')}'`;
  const rows = loadRecords(fixture('postgres.gz')).map(
    ({ key, value }) => `(${bytea(key)}, ${bytea(value)})`,
  );
  await server.sql(`
    CREATE SCHEMA ${schema};
    SET search_path = ${schema};
    CREATE TABLE quadrat_records (key BYTEA PRIMARY KEY, value BYTEA);
    CREATE TABLE quadrat_receipts (epoch INT8 PRIMARY KEY, writes INT8 NOT NULL);
    CREATE TABLE quadrat_turn (
      id INT8 PRIMARY KEY, epoch INT8 NOT NULL, writes INT8 NOT NULL, holder TEXT, held_until TIMESTAMPTZ,
      waiter TEXT, waiting_since TIMESTAMPTZ, waiting_until TIMESTAMPTZ);
    INSERT INTO quadrat_turn (id, epoch, writes) VALUES (1, 0, 0);
    INSERT INTO quadrat_records VALUES ${rows.join()}`);
  return server.url(schema);
}

upgradeSuite('a closed folder', false, async () => subjectAt(copyOf('closed')));
upgradeSuite('a killed folder', true, async () => subjectAt(copyOf('killed')));
upgradeSuite('a store in PostgreSQL', true, async () => subjectAt(await restoredInPostgres()));

faultSuite('a local store', undefined, () => recordsAt(copyOf('killed')));
faultSuite('a shared store', 0, async () => loadRecords(fixture('postgres.gz')));

test('an upgrade whose marker still says format 1, as after a crash, opens whole as format 2', async () => {
  const folder = copyOf('killed');
  const use = using(library, folder);
  await use((store) => store.tag('first'));
  cpSync(`${copyOf('killed')}/QUADRAT`, `${folder}/QUADRAT`);
  await expectWhole(use);
  expect(await use((store) => store.stats())).toMatchObject({ formatVersion: 2 });
});

test('the upgrade of a store without a log replaces its head and its witness, and no page', async () => {
  const records = await recordsAt(copyOf('closed'));
  const backend = await backendWith(records);
  await using store = await tinyStore(backend, DEFAULT_TUNING);
  expect(await store.add(QUADS[0])).toMatchObject({ added: 0 });
  expect(await store.stats()).toMatchObject({ formatVersion: 2 });
  const before = new Set(fingerprint(records));
  const changed = fingerprint(await recordsOf(backend)).filter((line) => !before.has(line));
  expect(changed.map((line) => Buffer.from(line.slice(0, 2), 'hex').toString())).toEqual(['h', 'w']);
});
