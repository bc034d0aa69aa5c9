import { QuadratError } from '../../errors.ts';
import type { Page } from '../pages/page.ts';
import { Pager } from '../pages/pager.ts';
import { recordKey } from '../pages/records.ts';
import { pagesOf } from './garbage.ts';
import { readHead } from './head.ts';

export function expired({ backend }: Pager, what: string): QuadratError {
  return new QuadratError(
    'EXPIRED',
    `${what} older than the time for which ${backend.location} keeps replaced data, which is the shortest ` +
      'retention of any writer. Start again, or raise the retention in the URL of every writer.',
  );
}

/** In a shared store, a page that is gone is damage only if the newest head still uses it. */
export class SharedPager extends Pager {
  protected override async fetch(ids: readonly number[], isPassing?: boolean): Promise<Page[]> {
    try {
      return await super.fetch(ids, isPassing);
    } catch (error) {
      const isExpired =
        error instanceof QuadratError && error.code === 'CORRUPT' && (await this.#wereFreed(ids));
      throw isExpired ? expired(this, 'This read is of a version') : error;
    }
  }

  async #wereFreed(ids: readonly number[]): Promise<boolean> {
    const values = await this.backend.read(ids.map((id) => recordKey('page', id)));
    const gone = ids.filter((_, at) => !values[at]);
    if (gone.length === 0) return false;
    const used = await pagesOf(await readHead(new Pager(this.backend, this.tuning)));
    return !gone.some((id) => used.has(id));
  }
}
