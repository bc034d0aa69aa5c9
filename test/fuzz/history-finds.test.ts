/** What the fuzzer has found in the history, each as the smallest store that shows it. */
import { expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { readHead } from '../../src/storage/commit/head.ts';
import { writeJournal } from '../../src/storage/commit/journal.ts';
import { putJournal } from '../../src/storage/commit/log.ts';
import { type Base, baseAt, decodeCommit, encodeCommit } from '../../src/storage/history/history.ts';
import { writePage } from '../../src/storage/pages/codec.ts';
import { Branch } from '../../src/storage/pages/page.ts';
import { listRecords, putRecord, recordKey } from '../../src/storage/pages/records.ts';
import type { Difference } from '../../src/storage/tree/diff.ts';
import { writeTo } from '../backend/places.ts';
import { newPager } from '../storage/support.ts';
import { numbered, tinyStore } from '../support.ts';

/** A closed store that keeps all, with its one commit as the history has it. That added one quad. */
async function oneCommit() {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.setHistory({ keep: 'all' });
  await store.add(numbered(1));
  await store.close();
  const pager = newPager({}, backend);
  const entry = await (await readHead(pager)).history.commits.at(1);
  return { backend, entry, commit: decodeCommit(pager, entry) };
}

test('check reports a commit that deletes a quad which was not there, and so adds it to the past', async () => {
  const { backend, commit } = await oneCommit();
  const [subject, predicate, object, graph] = (commit.rows as Difference).added;
  const change = { added: new Uint32Array(), removed: Uint32Array.of(object, predicate, subject, graph) };
  await writeTo(backend, [putJournal(2, writeJournal([], change, { time: commit.time }))]);
  await using store = await tinyStore(backend);
  expect(await store.check()).toMatchObject({ ok: false });
});

test('check reports a commit whose counts are not those of its quads', async () => {
  const { backend, entry, commit } = await oneCommit();
  let replaced = 0;
  for (const id of await listRecords(backend, 'page')) {
    const [value] = await backend.read([recordKey('page', id)]);
    const body = Buffer.from((value as Uint8Array).subarray(0, -4));
    if (!body.includes(Buffer.from(entry))) continue;
    body.set(encodeCommit({ ...commit, added: 2 }), body.indexOf(entry));
    await writeTo(backend, [putRecord('page', id, (writer) => writer.append(body))]);
    replaced++;
  }
  expect(replaced).toBe(1);
  await using store = await tinyStore(backend);
  expect(await store.check()).toMatchObject({ ok: false });
});

test('check reports a wrong key in a branch that only a past version uses', async () => {
  const backend = new MemoryBackend();
  const first = await tinyStore(backend);
  await first.add(numbered(10));
  await first.tag('full');
  await first.clear();
  await first.close();
  const pager = newPager({}, backend);
  const { content } = (await baseAt((await readHead(pager)).history.bases, 0)) as Base;
  const root = content.ospg.root as number;
  const [{ width, children, keys, ends }] = await pager.load<Branch>([root]);
  const wrong = new Branch(width, children, keys.with(width, keys[0]), ends);
  await writeTo(backend, [putRecord('page', root, (writer) => writePage(writer, wrong))]);
  await using store = await tinyStore(backend);
  await using past = await store.snapshot({ at: 'full' });
  const found = await Promise.all(numbered(10).map(({ object }) => past.match({ object }).toArray()));
  expect(found.map(({ length }) => length)).not.toEqual(Array(10).fill(1));
  expect(await store.check()).toMatchObject({ ok: false });
});
