import { describe, expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { quad } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { deleteRecord, listRecords, putRecord, recordKey } from '../../src/storage/pages/records.ts';
import { ChunkBuilder } from '../../src/value/chunk.ts';
import { WatchedBackend, writeTo } from '../backend/places.ts';
import { codeOf, contentOf, ex, failureOf, linesOf, numbered, openDatabase, tinyStore } from '../support.ts';

/** A store that was not closed, with a checkpoint at commit 1 and commits 2 to 4 in its log. */
async function abandoned(): Promise<MemoryBackend> {
  const backend = new MemoryBackend();
  const first = await tinyStore(backend);
  await first.add([...numbered(5), quad(ex('s'), ex('large'), 'z'.repeat(3000), ex('g'))]);
  await first.close();
  const second = await tinyStore(backend);
  for (const added of numbered(3, 5)) await second.add(added);
  return backend;
}

describe('damage', () => {
  test('a flipped bit in any record is reported when the record is read, and never gives wrong quads', async () => {
    const backend = await abandoned();
    const expected = await contentOf(await tinyStore(backend));
    const keys = await backend.list(Uint8Array.of(0), Uint8Array.of(255));
    for (const [at, key] of keys.entries()) {
      const [value] = (await backend.read([key])) as Uint8Array[];
      const place = (at * 7) % value.length;
      await writeTo(backend, [{ key, value: value.with(place, value[place] ^ (1 << (at % 8))) }]);
      const outcome = await tinyStore(backend)
        .then(contentOf)
        .catch((error) => error.code);
      const isPage = key[0] === recordKey('page', 0)[0];
      expect(isPage ? ['CORRUPT', expected] : ['CORRUPT']).toContainEqual(outcome);
      await writeTo(backend, [{ key, value }]);
    }
  });

  test('a sound record under the key of another is reported', async () => {
    const backend = await abandoned();
    const [value] = await backend.read([recordKey('log record', 2)]);
    await writeTo(backend, [{ key: recordKey('log record', 3), value }]);
    expect((await failureOf(tinyStore(backend))).message).toContain('log record 3 cannot be read');
  });

  test.each([
    ['log record', 2, 'log record 2 is missing'],
    ['log record', 3, 'log record 3 is missing'],
    ['log record', 4, 'it ends at commit 3, but commit 4 was made'],
    ['head', 0, 'the head cannot be read'],
    ['witness', 0, 'the witness cannot be read'],
  ] as const)('the loss of %s %i is reported', async (kind, number, problem) => {
    const backend = await abandoned();
    await writeTo(backend, [deleteRecord(kind, number)]);
    expect(await failureOf(tinyStore(backend))).toMatchObject({
      code: 'CORRUPT',
      message: expect.stringContaining(problem),
    });
  });

  test('an older head that has come back is reported', async () => {
    const backend = await abandoned();
    const key = recordKey('head', 0);
    const [value] = await backend.read([key]);
    const store = await tinyStore(backend);
    await store.add(numbered(1, 99));
    await store.close();
    await writeTo(backend, [{ key, value }]);
    expect(await codeOf(tinyStore(backend))).toBe('CORRUPT');
  });

  test('a head of a newer format is refused by name, whatever else it holds', async () => {
    const backend = await abandoned();
    await writeTo(backend, [putRecord('head', 0, (writer) => writer.text('{"format":99}'))]);
    expect(await failureOf(tinyStore(backend))).toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining('format 99'),
    });
  });
});

describe('the log', () => {
  test('is replayed without a write', async () => {
    const backend = new WatchedBackend();
    await (await tinyStore(backend)).add(numbered(3));
    backend.writes = 0;
    const store = await tinyStore(backend);
    expect(await contentOf(store)).toEqual(linesOf(numbered(3)));
    await store.close();
    expect(backend.writes).toBe(0);
  });

  test('stays short, also across openings', async () => {
    const backend = new MemoryBackend();
    for (const added of numbered(12)) {
      await (await tinyStore(backend, { logRecords: 4 })).add(added);
      expect((await listRecords(backend, 'log record')).length).toBeLessThanOrEqual(4);
    }
  });

  test('does not record the values of an insert that added no quad', async () => {
    const backend = new MemoryBackend();
    const builder = new ChunkBuilder();
    await (await openDatabase(backend)).write(new Pacer(), async (draft) => {
      builder.value(ex('unused'));
      await draft.insert([builder.take()], new Pacer());
      builder.add(numbered(1)[0]);
      await draft.insert([builder.take()], new Pacer());
    });
    expect(await contentOf(await tinyStore(backend))).toEqual(linesOf(numbered(1)));
  });
});
