import fc from 'fast-check';
import { expect } from 'vitest';
import type { Backend } from '../../src/backend/backend.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { NO_ROWS } from '../../src/ids/rows.ts';
import { Pacer } from '../../src/pacer.ts';
import { pagesOf } from '../../src/storage/commit/garbage.ts';
import { readHead } from '../../src/storage/commit/head.ts';
import type { Ref } from '../../src/storage/pages/page.ts';
import { PageWriter } from '../../src/storage/pages/page-writer.ts';
import { Pager } from '../../src/storage/pages/pager.ts';
import { listRecords } from '../../src/storage/pages/records.ts';
import { Probe, scanPrefix } from '../../src/storage/tree/probe.ts';
import type { Tree } from '../../src/storage/tree/tree.ts';
import { DEFAULT_TUNING, type Tuning } from '../../src/storage/tuning.ts';
import { writeTo } from '../backend/places.ts';
import { collect, TINY_PAGES } from '../support.ts';

export type Row = number[];

export const flat = (rows: readonly Row[]): Uint32Array => Uint32Array.from(rows.flat());

export function split(rows: Uint32Array, width: number): Row[] {
  return Array.from({ length: rows.length / width }, (_, at) => [
    ...rows.subarray(at * width, (at + 1) * width),
  ]);
}

/** Compares as many columns as the key has. */
export const compare = (row: Row, key: Row): number =>
  key.map((entry, column) => row[column] - entry).find((difference) => difference !== 0) ?? 0;

export const sortedSet = (rows: readonly Row[]): Row[] =>
  [...new Map(rows.map((row) => [row.join(), row])).values()].sort(compare);

/** Mostly small, so that rows share prefixes, but also on both sides of the sign bit. */
const anyEntry = fc.oneof(
  { weight: 6, arbitrary: fc.nat(5) },
  fc.constantFrom(2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1),
  fc.integer({ min: 0, max: 2 ** 32 - 1 }),
);

export const anyRow = (width: number) => fc.array(anyEntry, { minLength: width, maxLength: width });

export const anyRows = (width: number, maxLength = 200) =>
  fc.array(anyRow(width), { maxLength, size: 'max' });

export function newPager(tuning: Partial<Tuning> = {}, backend: Backend = new MemoryBackend()): Pager {
  return new Pager(backend, { ...DEFAULT_TUNING, ...TINY_PAGES, ...tuning });
}

let nextId = 1;

/** The same tree or list with its pages in the backend, and none in the cache. */
export async function stored<T>(
  part: T & { pager: Pager; root: Ref | undefined; withRoot(root: Ref): T },
): Promise<T> {
  const { pager, root } = part;
  if (root === undefined) return part;
  const writer = new PageWriter(
    pager,
    { allocate: () => nextId++, write: (changes) => writeTo(pager.backend, changes) },
    new Pacer(),
  );
  const id = await writer.store(root);
  await writer.finish();
  pager.cache.clear();
  return part.withRoot(id);
}

export async function rowsOf(tree: Tree): Promise<Row[]> {
  return (await collect(scanPrefix(tree, NO_ROWS))).flatMap((rows) => split(rows, tree.width));
}

/** Each id of the first column, with the number of its rows. */
export async function countsByFirstColumn(tree: Tree): Promise<Row[]> {
  const probe = new Probe(tree, 0, 1, true).start(NO_ROWS, 1);
  const counts: Row[] = [];
  for (let count = await probe.next(); count > 0; count = await probe.next())
    for (let at = 0; at < count; at++) counts.push([probe.rows[at * tree.width], probe.counts[at]]);
  return counts;
}

/** Checks that a closed store holds the pages that its head reaches, and nothing else. */
export async function expectNoLeak(backend: Backend): Promise<void> {
  const reached = [...(await pagesOf(await readHead(newPager({}, backend))))];
  expect(await listRecords(backend, 'page')).toEqual(reached.sort((a, b) => a - b));
  expect(await listRecords(backend, 'free list')).toEqual([]);
  expect(await listRecords(backend, 'log record')).toEqual([]);
}
