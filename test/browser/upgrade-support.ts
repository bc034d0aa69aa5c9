/** A store of format 1 in the IndexedDB of the library's page. */
import type { Page } from 'playwright-core';
import type { Store } from '../../src/index.ts';
import { type Records, recordsOf } from '../upgrade/records.ts';
import type { Subject, Use } from '../upgrade/subject.ts';

export const STORE_NAME = 'released';

function usingIn(page: Page, code: 'current' | 'released'): Use {
  return async (work, { readOnly, input } = {}) => {
    const handle = await page.evaluateHandle(
      (code) => (code === 'current' ? library : released.library),
      code,
    );
    const store = await handle.evaluateHandle(
      ({ open }, { name, readOnly }): Promise<Store> =>
        open(name, { readOnly }).catch(({ code, message }) =>
          Promise.reject(new Error(`${code}: ${message}`)),
        ),
      { name: STORE_NAME, readOnly },
    );
    const working = store.evaluate(work as () => never, { library: handle, input });
    return working.finally(() => store.evaluate((store) => store.close()));
  };
}

export async function recordsIn(page: Page): Promise<Records> {
  const backend = await page.evaluateHandle((name) => library.openIndexedDb(name, false), STORE_NAME);
  return backend.evaluate(recordsOf).finally(() => backend.evaluate((backend) => backend.close()));
}

export function subjectIn(page: Page, hasReleased: boolean): Subject {
  return {
    use: usingIn(page, 'current'),
    useReleased: hasReleased ? usingIn(page, 'released') : undefined,
    records: () => recordsIn(page),
  };
}
