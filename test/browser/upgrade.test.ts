import { fixture, loadRecords } from '../upgrade/records.ts';
import { upgradeSuite } from '../upgrade/suite.ts';
import { useSite } from './library-support.ts';
import { useBrowser } from './support.ts';
import { STORE_NAME, subjectIn } from './upgrade-support.ts';

const openLibrary = useSite(useBrowser(), 'library', 'build');

upgradeSuite('a store in IndexedDB', true, async () => {
  const page = await openLibrary();
  // The database is laid out as the released code does it.
  await page.evaluate(
    ({ name, records }) =>
      new Promise<void>((resolve, reject) => {
        const request = indexedDB.open(name);
        request.onupgradeneeded = () => {
          const table = request.result.createObjectStore('quadrat-records');
          for (const { key, value } of records) table.put(value, key.slice());
        };
        request.onsuccess = () => resolve(request.result.close());
        request.onerror = () => reject(request.error);
      }),
    { name: STORE_NAME, records: loadRecords(fixture('indexed-db.gz')) },
  );
  return subjectIn(page, false);
});
