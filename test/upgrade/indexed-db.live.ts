import { useSite } from '../browser/library-support.ts';
import { useBrowser } from '../browser/support.ts';
import { STORE_NAME, subjectIn } from '../browser/upgrade-support.ts';
import { addReleased, releasedFolder, writeReleasedInPage } from './released.ts';
import { upgradeSuite } from './suite.ts';

const openLibrary = useSite(useBrowser(), 'library', 'build');

upgradeSuite('a store in IndexedDB', true, async () => {
  const page = await openLibrary();
  await writeReleasedInPage(releasedFolder(), page, STORE_NAME);
  await addReleased(releasedFolder(), page);
  return subjectIn(page, true);
});
