/** What waits to be deleted. The lists are stored, so that a crash leaks nothing. */
import type { Backend, Change } from '../../backend/backend.ts';
import { readCount } from '../pages/codec.ts';
import type { PageSink } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { deleteRecord, listRecords, putRecord, readRecords } from '../pages/records.ts';
import type { Head } from './head.ts';
import { versionsAfter } from './log.ts';

const DELETES_AT_ONCE = 8192;

/** Far more than any log has; it keeps a damaged count from exhausting memory. */
const MAX_LOG_RECORDS = 2 ** 20;

export interface FreeList {
  readonly id: number;
  /** Only versions before this one use the pages. */
  readonly version: number;
  /** When it was written, in milliseconds since 1970. */
  readonly time: number;
  /** How many log records, up to that of `version`, go with the pages. */
  readonly logRecords: number;
  /** In ascending order. */
  readonly pages: readonly number[];
}

export function putFreeList({ id, version, time, logRecords, pages }: FreeList): Change {
  return putRecord('free list', id, (writer) => {
    for (const number of [version, time, logRecords, pages.length]) writer.varint(number);
    for (const [at, page] of pages.entries()) writer.varint(page - (pages[at - 1] ?? 0));
  });
}

/** The stored lists, oldest first. */
export async function readFreeLists(backend: Backend, limit?: number): Promise<FreeList[]> {
  const ids = await listRecords(backend, 'free list', 0, limit);
  if (ids.length === 0) return [];
  const lists = await readRecords(backend, 'free list', ids, (reader) => {
    const [version, time, logRecords] = [reader.varint(), reader.varint(), reader.varint()];
    if (logRecords > Math.min(version, MAX_LOG_RECORDS))
      throw new RangeError('it names too many log records');
    const pages: number[] = [];
    for (let left = readCount(reader); left > 0; left--) pages.push((pages.at(-1) ?? 0) + reader.varint());
    return { version, time, logRecords, pages };
  });
  return lists.map((list, at) => ({ id: ids[at], ...list }));
}

/** Deletes pages in batches of bounded size. The `last` changes go with the last batch. */
export async function deletePages(
  pages: readonly number[],
  pager: Pager,
  sink: Pick<PageSink, 'write'>,
  last: readonly Change[] = [],
): Promise<void> {
  for (const page of pages) pager.cache.delete(page);
  for (let at = 0; at === 0 || at < pages.length; at += DELETES_AT_ONCE) {
    const changes = pages.slice(at, at + DELETES_AT_ONCE).map((page) => deleteRecord('page', page));
    await sink.write(at + DELETES_AT_ONCE < pages.length ? changes : changes.concat(last));
  }
}

/** Deletes what the free lists name, oldest first. It looks at the backend only when there may be news. */
export class Reclaimer {
  readonly #pager: Pager;
  /** If another process deletes it first, deleting it again does no harm. */
  #oldest: FreeList | undefined;
  /** The `nextId` of the head under which there was no list. */
  #noneAt = 0;

  constructor(pager: Pager) {
    this.#pager = pager;
  }

  /** `oldestRead` is the oldest version that this process still reads. The caller holds the turn. */
  async reclaim(head: Head, oldestRead: number, sink: PageSink): Promise<void> {
    const { backend } = this.#pager;
    while (this.#noneAt !== head.nextId) {
      this.#oldest ??= (await readFreeLists(backend, 1))[0];
      if (!this.#oldest) {
        this.#noneAt = head.nextId;
        return;
      }
      const { id, version, time, logRecords, pages } = this.#oldest;
      if (version > oldestRead || Date.now() < time + (backend.retentionMs ?? -Infinity)) return;
      const log = versionsAfter(version - logRecords, version).map((each) =>
        deleteRecord('log record', each),
      );
      await deletePages(pages, this.#pager, sink, [...log, deleteRecord('free list', id)]);
      this.#oldest = undefined;
    }
  }
}
