import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { hashValue, open, quad, type StoredBytes } from '../../src/index.ts';
import { expectNoLeak } from '../storage/support.ts';
import { codeOf, ex, holds, tempFolder, tinyStore } from '../support.ts';

const CHUNK = 256 * 1024;
const PLACE = { subject: ex('s'), predicate: ex('p') };
const BYTES = new Uint8Array(randomBytes(6 * CHUNK));

const read = async (stream: ReadableStream<Uint8Array>) =>
  Buffer.from(await new Response(stream).arrayBuffer());

/** It overwrites each piece once the next is pulled, as a reader of files may. */
function* piecesOf(bytes: Uint8Array, size: number): Iterable<Uint8Array> {
  const piece = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) {
    piece.set(bytes.subarray(at, at + size));
    yield piece.subarray(0, Math.min(size, bytes.length - at));
  }
}

class ChunkCounter extends MemoryBackend {
  chunks = 0;

  override async read(keys: readonly Uint8Array[]) {
    const values = await super.read(keys);
    this.chunks += values.filter((value, at) => keys[at][0] === 0x70 && value?.[0] === 4).length;
    return values;
  }
}

test('a stream of any length is the same value as its bytes, and any range of it comes back', () => {
  const nearEdge = fc.tuple(
    fc.constantFrom(0, 2047, CHUNK, 2 * CHUNK, 5 * CHUNK),
    fc.integer({ min: -2, max: 2 }),
  );
  const anyPlace = fc.oneof(
    nearEdge.map(([edge, off]) => Math.max(edge + off, 0)),
    fc.nat(6 * CHUNK),
  );
  const anyPiece = fc.constantFrom(1000, CHUNK - 1, CHUNK, 3 * CHUNK);
  return holds(
    fc.asyncProperty(anyPlace, anyPiece, anyPlace, anyPlace, async (size, piece, a, b) => {
      const [backend, bytes] = [new MemoryBackend(), BYTES.slice(0, size)];
      const [start, end] = [Math.min(a, b), Math.max(a, b)];
      const first = await tinyStore(backend);
      const hash = hashValue(bytes);
      expect(await first.putBytes(PLACE, piecesOf(bytes, piece))).toEqual({
        added: 1,
        deleted: 0,
        hash,
        size,
      });
      // It is opened again without a close, so that a short value comes from the log.
      const store = await tinyStore(backend);
      expect(await store.add(quad(PLACE.subject, PLACE.predicate, bytes))).toMatchObject({ added: 0 });
      expect(await store.putBytes({ ...PLACE, graph: ex('g') }, bytes)).toMatchObject({ added: 1 });
      const stored = (await store.openBytes(hash)) as StoredBytes;
      expect([stored.size, stored.hash, (await store.stats()).values]).toEqual([size, hash, 4]);
      expect((await read(stored.stream({ start, end }))).equals(bytes.subarray(start, end))).toBe(true);
      expect((await read(stored.stream())).equals(bytes)).toBe(true);
      expect((await store.check()).problems).toEqual([]);
      await store.close();
      await expectNoLeak(backend);
    }),
    60,
  );
});

test('a range reads only its chunks, and opening, comparing, deleting and compacting read none', async () => {
  const backend = new ChunkCounter();
  const store = await tinyStore(backend, { cacheBytes: 0 });
  await store.putBytes(PLACE, Readable.from([BYTES]));
  const stored = (await store.openBytes(PLACE)) as StoredBytes;
  await store.add(quad(ex('other'), ex('p'), BYTES));
  await store.delete(quad(ex('other'), ex('p'), BYTES));
  await store.compact();
  expect(backend.chunks).toBe(0);
  expect(await read(stored.stream({ start: 3 * CHUNK, end: 3 * CHUNK + 1000 }))).toHaveLength(1000);
  expect(backend.chunks).toBe(1);
});

test('a long value in a folder comes back at once, after reopening and through a compaction', async () => {
  const folder = tempFolder();
  const bytes = Buffer.concat([randomBytes(9e6), Buffer.alloc(3e6, 'packs well ')]);
  for (const isNew of [true, false]) {
    const store = await open(folder);
    if (isNew) await store.putBytes(PLACE, bytes);
    const stored = (await store.openBytes(PLACE)) as StoredBytes;
    const pieces: Uint8Array[] = [];
    for await (const piece of stored.stream()) if (pieces.push(piece) === 10) await store.compact();
    expect(Buffer.concat(pieces).equals(bytes)).toBe(true);
    await store.close();
  }
});

test('what a stream gives is a copy, and it goes on through a deletion that it began before', async () => {
  const store = await open();
  await store.putBytes(PLACE, new Blob([BYTES]));
  const stored = (await store.openBytes(PLACE)) as StoredBytes;
  for await (const piece of stored.stream()) piece.fill(0);
  const pieces: Uint8Array[] = [];
  for await (const piece of stored.stream()) if (pieces.push(piece) === 1) await store.clear();
  expect(Buffer.concat(pieces).equals(BYTES)).toBe(true);
  expect(await codeOf(read(stored.stream()))).toBe('NOT_FOUND');
  expect([await store.openBytes(PLACE), await store.openBytes(stored.hash)]).toEqual([undefined, undefined]);
});

test('a stream that fails, is too long or is undone leaves nothing', async () => {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  function* failing() {
    yield* [BYTES, BYTES];
    throw new Error('The disk is gone.');
  }
  function* endless() {
    for (;;) yield BYTES;
  }
  expect(await codeOf(store.putBytes(PLACE, failing()))).toBe('IO');
  expect(await codeOf(store.putBytes(PLACE, endless()))).toBe('LIMIT');
  expect(await codeOf(store.putBytes(PLACE, new ReadableStream(), { timeoutMs: 20 }))).toBe('TIMEOUT');
  const undone = store.transaction(async (tx) => {
    await tx.putBytes(PLACE, BYTES);
    expect((await read(((await tx.openBytes(PLACE)) as StoredBytes).stream())).equals(BYTES)).toBe(true);
    await tx.add(undefined as never);
  });
  expect(await codeOf(undone)).toBe('INVALID_VALUE');
  expect(await store.stats({ space: true })).toMatchObject({
    version: 0,
    values: 0,
    space: { largeValues: 0 },
  });
  await store.close();
  await expectNoLeak(backend);
});

test('a file that is missing fails a write that waits for its turn, and not the process', async () => {
  const store = await open();
  const missing = () => createReadStream(join(tempFolder(), 'missing'));
  const slow = store.transaction(() => new Promise((resolve) => setTimeout(resolve, 50)));
  const codes = await Promise.all([codeOf(store.putBytes(PLACE, missing())), codeOf(store.load(missing()))]);
  expect([codes, await slow]).toEqual([['IO', 'IO'], undefined]);
});

test('several matches, another kind, a wrong place and a wrong range are refused', async () => {
  const store = await open();
  await store.add([quad(ex('s'), ex('p'), Uint8Array.of(1)), quad(ex('s'), ex('q'), 'text')]);
  const stored = (await store.openBytes(PLACE)) as StoredBytes;
  expect(await codeOf(store.openBytes({ subject: ex('s') }))).toBe('CONFLICT');
  expect(await codeOf(store.openBytes({ predicate: ex('q') }))).toBe('TYPE_MISMATCH');
  expect(await codeOf(store.putBytes({ ...PLACE, object: 1 } as never, 'a'))).toBe('INVALID_ARGUMENT');
  expect(await codeOf(store.putBytes({ subject: 1, predicate: ex('p') }, 'a'))).toBe('INVALID_VALUE');
  for (const range of [{ start: -1 }, { end: 0.5 }, { start: 2, end: 1 }, { length: 1 }])
    expect(await codeOf(() => stored.stream(range))).toBe('INVALID_ARGUMENT');
});
