/**
 * An input is two bytes that pick a record of a small store, and a new body for it, which gets a correct
 * checksum. Only `check` can tell such a body from a true one: a store that passes must work, and serve its past.
 */
import assert from 'node:assert/strict';
import type { Change } from '../../../src/backend/backend.ts';
import { MemoryBackend } from '../../../src/backend/memory.ts';
import { lang, type Quad, quad, type Reader, type Store, triple } from '../../../src/index.ts';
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

/** Commits in pages and in the log, and a tag before the window with a base of its own. */
async function sampleWithHistory(hasBaseInWindow: boolean): Promise<MemoryBackend> {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.setHistory({ keep: { versions: hasBaseInWindow ? 7 : 6 } });
  await store.add(numbered(3));
  await store.add(quad(ex('a'), ex('q'), 'gone', ex('g')));
  await store.tag('early', { at: 1 });
  await store.delete(numbered(1), { message: 'One less', author: 'é' });
  await store.clear();
  // It cannot be undone by its quads, so the version before it gets a base.
  if (hasBaseInWindow) await store.setPrefixes({ a: 'urn:a' });
  await store.restore(2, { message: 'Back' });
  await store.add(quad(ex('b'), ex('p'), new Date(0), ex('g')));
  await store.tag('late');
  await store.delete(numbered(2), { author: 'b' });
  await store.add(quad(ex('b'), ex('q'), 1.5));
  return backend;
}

async function checkPageCodec(backend: MemoryBackend, number: number, { value }: Change): Promise<void> {
  const page = await attempt(() => decodeRecord(backend, 'page', number, value, readPage));
  if (isRefusal(page)) return assert.equal(page.code, 'CORRUPT');
  const again = putRecord('page', number, (writer) => writePage(writer, page));
  assert.deepEqual(decodeRecord(backend, 'page', number, again.value, readPage), page);
}

/** The quads, on which the indexes must agree. */
async function checkedQuads(reader: Reader): Promise<Quad[]> {
  const quads = await reader.match().toArray();
  assert.equal(await reader.count(), quads.length);
  for (const part of ['predicate', 'object'] as const) {
    const values = new Map(quads.map((each) => [linesOf([quad(ex(0), ex(0), each[part])])[0], each[part]]));
    const found = await Promise.all(
      [...values.values()].map((value) => reader.match({ [part]: value }).toArray()),
    );
    assert.deepEqual(linesOf(found.flat()), linesOf(quads));
  }
  return quads;
}

/** The lines of each kept version, whose difference from the present must be what `diff` gives. */
async function checkedPast(store: Store): Promise<Map<number, string[]>> {
  const { version, history } = await store.stats();
  const kept = new Set(Object.values(await store.tags()));
  for (let at = history?.oldest ?? Infinity; at <= version; at++) kept.add(at);
  const present = await contentOf(store);
  const without = (lines: string[], others: string[]): string[] =>
    lines.filter((line) => !others.includes(line));
  const past = new Map<number, string[]>();
  for (const at of kept) {
    await using snapshot = await store.snapshot({ at });
    const lines = linesOf(await checkedQuads(snapshot));
    const parts = await store.diff(at).toArray();
    assert.deepEqual(linesOf(parts.flatMap(({ added }) => added)), without(present, lines));
    assert.deepEqual(linesOf(parts.flatMap(({ deleted }) => deleted)), without(lines, present));
    past.set(at, lines);
  }
  for (const { version, added, deleted } of await store.history().toArray()) {
    const [before, after] = [past.get(version - 1), past.get(version)];
    assert.ok(after, `The log lists version ${version}, which is not kept.`);
    if (before)
      assert.deepEqual([added, deleted], [without(after, before).length, without(before, after).length]);
  }
  return past;
}

async function checkWorks(store: Store): Promise<void> {
  const [quads, past] = [await checkedQuads(store), await checkedPast(store)];
  const added = quad(ex('new'), ex('new'), 'new');
  await store.add(added);
  await store.compact();
  assert.deepEqual(await contentOf(store), linesOf([...quads, added]));
  for (const [at, lines] of await checkedPast(store)) if (past.has(at)) assert.deepEqual(lines, past.get(at));
  await store.close();
}

interface SampleRecord {
  /** The records of its store. */
  readonly all: readonly Change[];
  readonly kind: (typeof KINDS)[number];
  readonly number: number;
  readonly body: Uint8Array;
}

async function recordsOf(sample: MemoryBackend): Promise<SampleRecord[]> {
  const keys = await sample.list(Uint8Array.of(0), Uint8Array.of(255));
  const all = (await sample.read(keys)).map((value, at) => ({ key: keys[at], value }));
  const records: SampleRecord[] = [];
  for (const kind of KINDS) {
    for (const number of await listRecords(sample, kind)) {
      const [value] = await sample.read([recordKey(kind, number)]);
      const record = { all, kind, number, body: (value as Uint8Array).subarray(0, -4) };
      // The pages would crowd out the rest.
      records.push(...Array<typeof record>(kind === 'page' ? 1 : 6).fill(record));
    }
  }
  return records;
}

export async function pagesTarget(): Promise<Target> {
  const samples = [await sampleBackend(), await sampleWithHistory(true), await sampleWithHistory(false)];
  const records = (await Promise.all(samples.map(recordsOf))).flat();
  return {
    samples: records.map(({ body }, at) => Buffer.concat([Buffer.of(at % 256, at >> 8), body])),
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
      const { all, kind, number } = records[((input[0] ?? 0) + 256 * (input[1] ?? 0)) % records.length];
      const change = putRecord(kind, number, (writer) => writer.append(input.subarray(2)));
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
