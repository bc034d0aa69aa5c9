import type { Pacer } from '../../pacer.ts';
import { pagesOf } from '../commit/garbage.ts';
import type { Database } from '../database.ts';
import { keepsPast } from '../history/history.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import { damaged, recordKey } from '../pages/records.ts';
import { namedParts } from '../state.ts';
import { surveying } from './survey.ts';
import { walkPart } from './walk.ts';

/** The bytes of a store's records, before the backend compresses them or adds its own. */
export interface Space {
  /** The quads, in five orders. */
  readonly quadIndexes: number;
  /** The numbers and dates, in order. */
  readonly orderIndex: number;
  /** The text and vector indexes. */
  readonly searchIndexes: number;
  /** What finds a value's id from its hash. */
  readonly hashIndex: number;
  readonly values: number;
  /** Those of over 2 kB. */
  readonly largeValues: number;
  /** What only past versions need, besides their values. */
  readonly history: number;
  /** The commits since the last checkpoint. */
  readonly log: number;
  /** Replaced pages that are kept for readers. */
  readonly replaced: number;
}

const HEADINGS: Partial<Record<string, keyof Space>> = {
  order: 'orderIndex',
  hashes: 'hashIndex',
  values: 'values',
  chunks: 'largeValues',
};

export function measureSpace(database: Database, pacer: Pacer): Promise<Space> {
  const { backend } = database.pager;
  return surveying(database, async ({ position: { head, logBytes }, freeLists }) => {
    const space = {
      quadIndexes: 0,
      orderIndex: 0,
      searchIndexes: 0,
      hashIndex: 0,
      values: 0,
      largeValues: 0,
      history: 0,
      log: logBytes,
      replaced: 0,
    };
    const bytesOf = async (ids: readonly number[]): Promise<number> => {
      let bytes = 0;
      for (let at = 0; at < ids.length; at += FETCH_PAGES) {
        const keys = ids.slice(at, at + FETCH_PAGES).map((id) => recordKey('page', id));
        for (const value of await backend.read(keys)) bytes += value?.length ?? 0;
        await pacer.pause();
      }
      return bytes;
    };
    const uncounted = keepsPast(head.history) ? await pagesOf(head) : new Set<number>();
    for (const [name, part] of namedParts(head.state)) {
      for await (const visit of walkPart(part)) {
        if (!visit.page) throw damaged(backend, visit.problem);
        space[HEADINGS[name] ?? (name in head.state.derived ? 'searchIndexes' : 'quadIndexes')] +=
          visit.storedBytes;
        uncounted.delete(visit.ref as number);
        await pacer.pause();
      }
    }
    space.history = await bytesOf([...uncounted]);
    space.replaced = await bytesOf(freeLists.flatMap(({ pages }) => pages));
    return space;
  });
}
