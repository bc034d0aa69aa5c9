import type { Backend } from '../../backend/backend.ts';
import type { Tuning } from '../tuning.ts';
import { PageCache } from './cache.ts';
import { readPage } from './codec.ts';
import type { Page, Ref } from './page.ts';
import { damaged, readRecords } from './records.ts';

/** The most pages that a reader asks for in one round trip. */
export const FETCH_PAGES = 256;

/** Reads pages through the cache. */
export class Pager {
  readonly backend: Backend;
  readonly tuning: Tuning;
  readonly cache: PageCache;

  constructor(backend: Backend, tuning: Tuning) {
    this.backend = backend;
    this.tuning = tuning;
    this.cache = new PageCache(tuning.cacheBytes);
  }

  /** The page, if it can be had without waiting. */
  peek(ref: Ref): Page | undefined {
    return typeof ref === 'number' ? this.cache.get(ref) : ref;
  }

  /** The pages, with those that are missing fetched in one round trip. */
  async load<P extends Page>(refs: readonly Ref[]): Promise<P[]> {
    const pages = refs.map((ref) => this.peek(ref));
    if (!pages.includes(undefined)) return pages as P[];
    const missing = [...new Set(refs.filter((_, at) => pages[at] === undefined) as number[])];
    const read = await this.fetch(missing);
    const fetched = new Map(missing.map((id, at) => [id, read[at]]));
    for (const [id, page] of fetched) this.cache.set(id, page);
    return pages.map((page, at) => page ?? fetched.get(refs[at] as number)) as P[];
  }

  protected async fetch(ids: readonly number[]): Promise<Page[]> {
    const pages = await readRecords(this.backend, 'page', ids, readPage);
    // A child is stored before its parent. One that is not could lead a descent in a circle.
    const at = pages.findIndex(
      (page, at) => page.kind === 'branch' && page.children.some((child) => (child as number) >= ids[at]),
    );
    if (at >= 0) throw damaged(this.backend, `page ${ids[at]} has a child that is not older than itself`);
    return pages;
  }
}
