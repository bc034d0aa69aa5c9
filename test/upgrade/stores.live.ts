import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryLevel } from 'memory-level';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Change } from '../../src/backend/backend.ts';
import * as library from '../../src/index.ts';
import { DEFAULT_TUNING } from '../../src/storage/tuning.ts';
import { PostgresServer } from '../postgres/server.ts';
import { gate, tempFolder, tinyStore } from '../support.ts';
import { QUADS } from './content.ts';
import { backendWith, faultSuite } from './faults.ts';
import { type Records, recordsAt } from './records.ts';
import { type Ending, importReleased, releasedFolder, writeReleased } from './released.ts';
import { FIRST_WRITES, findProblems, subjectAt } from './subject.ts';
import { expectWhole, REFUSAL, upgradeSuite } from './suite.ts';

const released = await importReleased(releasedFolder());
const KIT = { library, input: undefined };
const REFUSED = { code: 'UNSUPPORTED', message: expect.stringContaining('has format 2') };

let server: PostgresServer;

beforeAll(async () => {
  server = await PostgresServer.create();
});
afterAll(() => server.remove());

async function written(location: string, ending: Ending): Promise<string> {
  await writeReleased(releasedFolder(), location, ending);
  return location;
}

upgradeSuite('a closed folder', false, async () =>
  subjectAt(await written(tempFolder(), 'closed'), released),
);
upgradeSuite('a killed folder', true, async () => subjectAt(await written(tempFolder(), 'killed'), released));
upgradeSuite('a store in PostgreSQL', true, async () =>
  subjectAt(await written(server.url(), 'closed'), released),
);

faultSuite(
  'a local store',
  undefined,
  async () => recordsAt(await written(tempFolder(), 'killed')),
  released,
);
faultSuite('a shared store', 0, async () => recordsAt(await written(server.url(), 'closed')), released);

test.each(FIRST_WRITES)(
  'the released code refuses a folder whose head $kind has upgraded, while its marker says format 1',
  async ({ write, added }) => {
    const folder = await written(tempFolder(), 'killed');
    const { use, useReleased } = subjectAt(folder, released);
    const marker = readFileSync(join(folder, 'QUADRAT'), 'utf8');
    expect(JSON.parse(marker).format).toBe(1);
    await use(write);
    expect(JSON.parse(readFileSync(join(folder, 'QUADRAT'), 'utf8')).format).toBe(2);
    writeFileSync(join(folder, 'QUADRAT'), marker);
    for (const readOnly of [true, false])
      await expect(useReleased?.(findProblems, { readOnly })).rejects.toThrow(REFUSAL);
    await expectWhole(use, added);
  },
);

describe('a process of the released code that has a store in PostgreSQL open', () => {
  const INSERT = 'INSERT DATA { <urn:s> <urn:p> "old" }';
  const OLD_LINE = '<urn:s> <urn:p> "old" .\n';

  test.each(FIRST_WRITES)('is refused its reads, writes and watch after $kind', async ({ write, added }) => {
    const url = await written(server.url(), 'closed');
    await using store = await library.open(url);
    // Each is the first of its opening to meet the new format.
    await using reader = await released.open(url, { readOnly: true });
    await using writer = await released.open(url);
    await using adder = await released.open(url);
    await using watcher = await released.open(url);
    const changes = watcher.watch();
    const first = changes.next();
    await watcher.count();
    await writer.update(INSERT);
    expect((await first).value.added).toHaveLength(1);
    expect(await reader.count()).toBe(QUADS.length + 1);
    expect(await store.stats()).toMatchObject({ formatVersion: 1, quads: QUADS.length + 1 });
    const watched = changes.next().catch((error) => error);

    await write(store, KIT);
    expect(await watched).toMatchObject(REFUSED);
    const { iri, quad } = released;
    for (let attempt = 0; attempt < 2; attempt++) {
      await expect(reader.count()).rejects.toMatchObject(REFUSED);
      await expect(reader.select('SELECT * { ?s ?p ?o }').toArray()).rejects.toMatchObject(REFUSED);
      await expect(writer.clear()).rejects.toMatchObject(REFUSED);
      await expect(writer.compact()).rejects.toMatchObject(REFUSED);
      await expect(adder.add(quad(iri('urn:s'), iri('urn:p'), 'late'))).rejects.toMatchObject(REFUSED);
    }
    // The refused writers must have given up the turn.
    expect(await store.update('DELETE DATA { <urn:s> <urn:p> "old" }')).toMatchObject({ deleted: 1 });
    await expectWhole(subjectAt(url).use, added);
  });

  test('commits the transaction that it has begun, and the upgrade behind it keeps that', async () => {
    const url = await written(server.url(), 'closed');
    await using old = await released.open(url);
    await using store = await library.open(url);
    const [begun, mayEnd] = [gate(), gate()];
    const transaction = old.transaction(async (tx) => {
      await tx.update(INSERT);
      begun.open();
      await mayEnd.opened;
    });
    await begun.opened;
    const upgrade = store.setHistory({ keep: 'all' });
    const schema = new URL(url).searchParams.get('schema');
    await expect
      .poll(() => server.sql(`SELECT 1 FROM ${schema}.quadrat_turn WHERE waiter IS NOT NULL`))
      .toHaveLength(1);
    mayEnd.open();
    await Promise.all([transaction, upgrade]);
    await expect(old.count()).rejects.toMatchObject(REFUSED);
    await expectWhole(subjectAt(url).use, [OLD_LINE]);
  });
});

describe('the cost of an upgrade', () => {
  /** A store with a large value for each 10,000 quads, and one commit in its log. */
  async function recordsOfSize(quads: number): Promise<Records> {
    const { iri, quad } = released;
    const level = new MemoryLevel();
    await using store = await released.open(level);
    const objectAt = (at: number) => (at % 10_000 === 0 ? `${at}`.padEnd(300_000) : at);
    await store.add(
      Array.from({ length: quads }, (_, at) => quad(iri(`urn:s:${at}`), iri('urn:n'), objectAt(at))),
    );
    await store.setPrefixes({ s: 'urn:s:' });
    await store.add(quad(iri('urn:s:1'), iri('urn:n'), -1));
    const entries = await level
      .iterator<Uint8Array, Uint8Array>({ keyEncoding: 'view', valueEncoding: 'view' })
      .all();
    return entries.map(([key, value]) => ({ key: new Uint8Array(key), value: new Uint8Array(value) }));
  }

  /** The records that an opening, a write and a closing read and change. */
  async function costOf(records: Records, { write }: (typeof FIRST_WRITES)[number]) {
    const backend = await backendWith(records);
    const cost = { read: 0, changed: 0, bytes: 0 };
    const [read, takeTurn] = [backend.read.bind(backend), backend.takeTurn.bind(backend)];
    backend.read = (keys) => {
      cost.read += keys.length;
      return read(keys);
    };
    backend.takeTurn = async () => {
      const turn = await takeTurn();
      const counting = (changes: readonly Change[]): Promise<void> => {
        cost.changed += changes.length;
        for (const { value } of changes) cost.bytes += value?.length ?? 0;
        return turn.write(changes);
      };
      return { ...turn, write: counting };
    };
    const store = await tinyStore(backend, DEFAULT_TUNING);
    await write(store, KIT);
    await store.close();
    return cost;
  }

  const sizes: Records[] = [];

  beforeAll(async () => {
    sizes.push(await recordsOfSize(10_000), await recordsOfSize(400_000));
  });

  // The log goes into the trees, and one that is forty times as large is a level deeper, with fuller branches.
  test.each(FIRST_WRITES.filter(({ kind }) => kind !== 'compact'))(
    'by $kind is at most three times as high in a store forty times as large',
    async (firstWrite) => {
      const [small, large] = [await costOf(sizes[0], firstWrite), await costOf(sizes[1], firstWrite)];
      expect(small.changed).toBeGreaterThan(2);
      for (const measure of ['read', 'changed', 'bytes'] as const)
        expect(large[measure], measure).toBeLessThanOrEqual(3 * small[measure]);
    },
  );
});
