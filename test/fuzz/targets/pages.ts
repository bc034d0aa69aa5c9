/**
 * An input is a byte that picks a record of a small store, and a new body for it, which gets a correct
 * checksum. Only `check` can tell such a body from a true one: a store that passes must work.
 */
import assert from 'node:assert/strict';
import type { Change } from '../../../src/backend/backend.ts';
import { MemoryBackend } from '../../../src/backend/memory.ts';
import { lang, quad, type Store, triple } from '../../../src/index.ts';
import { readPage, writePage } from '../../../src/storage/pages/codec.ts';
import { decodeRecord, listRecords, putRecord, recordKey } from '../../../src/storage/pages/records.ts';
import { writeTo } from '../../backend/places.ts';
import { contentOf, ex, linesOf, numbered, tinyStore } from '../../support.ts';
import { attempt, isRefusal, type Target } from '../target.ts';

const KINDS = ['page', 'log record', 'free list'] as const;

/** Pages of every type, a free list that a snapshot keeps, and a log. */
async function sampleBackend(): Promise<MemoryBackend> {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.add([...numbered(6), quad(ex('a'), ex('q'), 'long '.repeat(420), ex('g'))]);
  await store.setPrefixes({ a: 'urn:a' });
  await store.snapshot();
  await store.add(quad(ex('a'), ex('q'), triple(ex('a'), ex('p'), lang('é', 'fr'))));
  await store.setPrefixes({ b: 'urn:b' });
  await store.add([quad(ex('b'), ex('p'), new Date(0), ex('g')), quad(ex('b'), ex('p'), 1.5)]);
  await store.delete(numbered(2));
  await store.add(quad(ex('b'), ex('q'), triple(ex('b'), ex('q'), Uint8Array.of(0, 255))));
  return backend;
}

async function checkPageCodec(backend: MemoryBackend, number: number, { value }: Change): Promise<void> {
  const page = await attempt(() => decodeRecord(backend, 'page', number, value, readPage));
  if (isRefusal(page)) return assert.equal(page.code, 'CORRUPT');
  const again = putRecord('page', number, (writer) => writePage(writer, page));
  assert.deepEqual(decodeRecord(backend, 'page', number, again.value, readPage), page);
}

async function checkWorks(store: Store): Promise<void> {
  const quads = await store.match().toArray();
  assert.equal(await store.count(), quads.length);
  for (const part of ['predicate', 'object'] as const) {
    const values = new Map(quads.map((each) => [linesOf([quad(ex(0), ex(0), each[part])])[0], each[part]]));
    const found = await Promise.all(
      [...values.values()].map((value) => store.match({ [part]: value }).toArray()),
    );
    assert.deepEqual(linesOf(found.flat()), linesOf(quads));
  }
  const added = quad(ex('new'), ex('new'), 'new');
  await store.add(added);
  await store.compact();
  assert.deepEqual(await contentOf(store), linesOf([...quads, added]));
  await store.close();
}

export async function pagesTarget(): Promise<Target> {
  const sample = await sampleBackend();
  const keys = await sample.list(Uint8Array.of(0), Uint8Array.of(255));
  const all = (await sample.read(keys)).map((value, at) => ({ key: keys[at], value }));
  const records: { kind: (typeof KINDS)[number]; number: number; body: Uint8Array }[] = [];
  for (const kind of KINDS) {
    for (const number of await listRecords(sample, kind)) {
      const [value] = await sample.read([recordKey(kind, number)]);
      const record = { kind, number, body: (value as Uint8Array).subarray(0, -4) };
      // The pages would crowd out the rest.
      records.push(...Array<typeof record>(kind === 'page' ? 1 : 6).fill(record));
    }
  }
  return {
    samples: records.map(({ body }, at) => Buffer.concat([Buffer.of(at), body])),
    words: [
      '\0',
      '\0\0',
      '\x01',
      '\x02',
      '\x03',
      '\x04',
      '\x0a',
      '\x7f',
      '\uffff\x7f',
      '\u{10ffff}\x0f',
      '-',
    ],
    async check(input) {
      const { kind, number } = records[(input[0] ?? 0) % records.length];
      const change = putRecord(kind, number, (writer) => writer.append(input.subarray(1)));
      const backend = new MemoryBackend();
      await writeTo(backend, [...all, change]);
      if (kind === 'page') await checkPageCodec(backend, number, change);
      const store = await attempt(() => tinyStore(backend));
      if (isRefusal(store)) assert.equal(store.code, 'CORRUPT');
      if (isRefusal(store) || !(await store.check()).ok) return false;
      await checkWorks(store);
      return true;
    },
  };
}
