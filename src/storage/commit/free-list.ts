/** Pages that wait to be deleted. The lists are stored, so that a crash leaks no page. */
import type { Backend, Change } from '../../backend/backend.ts';
import { readCount } from '../pages/codec.ts';
import type { PageSink } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { deleteRecord, listRecords, putRecord, readRecords } from '../pages/records.ts';

const DELETES_AT_ONCE = 8192;

export interface FreeList {
  readonly id: number;
  /** Only versions before this one use the pages. */
  readonly version: number;
  /** In ascending order. */
  readonly pages: readonly number[];
}

export function putFreeList({ id, version, pages }: FreeList): Change {
  return putRecord('free list', id, (writer) => {
    writer.varint(version);
    writer.varint(pages.length);
    for (const [at, page] of pages.entries()) writer.varint(page - (pages[at - 1] ?? 0));
  });
}

/** Every stored list, oldest first. */
export async function readFreeLists(backend: Backend): Promise<FreeList[]> {
  const ids = await listRecords(backend, 'free list');
  const lists = await readRecords(backend, 'free list', ids, (reader) => {
    const version = reader.varint();
    const pages: number[] = [];
    for (let left = readCount(reader); left > 0; left--) pages.push((pages.at(-1) ?? 0) + reader.varint());
    return { version, pages };
  });
  return lists.map((list, at) => ({ id: ids[at], ...list }));
}

/** Deletes the pages, and the list last. */
export async function deleteFreeList({ id, pages }: FreeList, pager: Pager, sink: PageSink): Promise<void> {
  for (const page of pages) pager.cache.delete(page);
  for (let at = 0; at < pages.length; at += DELETES_AT_ONCE) {
    const changes = pages.slice(at, at + DELETES_AT_ONCE).map((page) => deleteRecord('page', page));
    if (at + DELETES_AT_ONCE >= pages.length) changes.push(deleteRecord('free list', id));
    await sink.write(changes);
  }
}
