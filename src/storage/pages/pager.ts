import type { Backend } from '../../backend/backend.ts';
import type { Tuning } from '../tuning.ts';
import { PageCache } from './cache.ts';
import { readPage } from './codec.ts';
import type { Page, Ref } from './page.ts';
import { damaged, decodeRecord, recordKey } from './records.ts';

/** The most pages that a reader asks for in one round trip. */
export const FETCH_PAGES = 256;

/** A reader takes so many pages one by one, with no wait, before it is worth looking ahead for it. */
export const PAGES_AT_ONCE = 16;

/** A child is stored before its parent. One that is not could lead a descent in a circle. */
function hasYoungerChild(page: Page, id: number): boolean {
  return page.kind === 'branch' && page.children.some((child) => (child as number) >= id);
}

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

  /** Reads a page that is not cached, if the backend need not wait. Whatever goes wrong is left for `load` to report. */
  readAtOnce(id: number): Page | undefined {
    const { backend } = this;
    if (!backend.readAtOnce) return undefined;
    try {
      const page = decodeRecord(backend, 'page', id, backend.readAtOnce(recordKey('page', id)), readPage);
      if (hasYoungerChild(page, id)) return undefined;
      this.cache.set(id, page);
      return page;
    } catch {
      return undefined;
    }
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

  /** As `load`, for pages that are read once: those that are missing do not enter the cache. */
  async loadOnce<P extends Page>(refs: readonly Ref[]): Promise<P[]> {
    const pages = refs.map((ref) => this.peek(ref));
    const missing = refs.filter((_, at) => pages[at] === undefined) as number[];
    const read = missing.length > 0 ? await this.fetch(missing, true) : [];
    return pages.map((page) => page ?? read.shift()) as P[];
  }

  protected async fetch(ids: readonly number[], isPassing = false): Promise<Page[]> {
    const { backend } = this;
    const keys = ids.map((id) => recordKey('page', id));
    const values = await (isPassing && backend.readPassing ? backend.readPassing(keys) : backend.read(keys));
    const pages = values.map((value, at) => decodeRecord(backend, 'page', ids[at], value, readPage));
    const at = pages.findIndex((page, at) => hasYoungerChild(page, ids[at]));
    if (at >= 0) throw damaged(this.backend, `page ${ids[at]} has a child that is not older than itself`);
    return pages;
  }
}
