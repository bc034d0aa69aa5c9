/** Has the released code write the fixtures, after a build: `npx tsx test/upgrade/make-fixtures.ts RELEASED_FOLDER`. */
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serve } from '../browser/library-support.ts';
import { launchChromium } from '../browser/support.ts';
import { recordsIn, STORE_NAME } from '../browser/upgrade-support.ts';
import { PostgresServer } from '../postgres/server.ts';
import { fixture, recordsAt, saveRecords } from './records.ts';
import { importReleased, writeReleased, writeReleasedInPage } from './released.ts';

/** A shared store's free lists bear their time, and must be due by any clock that runs the tests. */
const IN_2020 = 'const now = Date.now, lead = now() - Date.UTC(2020, 0); Date.now = () => now() - lead';

const released = resolve(process.argv[2]);

for (const ending of ['closed', 'killed'] as const) {
  const folder = fileURLToPath(fixture(ending));
  rmSync(folder, { recursive: true, force: true });
  await writeReleased(released, folder, ending);
  // An opening moves LevelDB's log into a table, which is compressed.
  if (ending === 'closed') await (await (await importReleased(released)).open(folder)).close();
  for (const name of ['guard', 'level/LOCK', 'level/LOG', 'level/LOG.old'])
    rmSync(join(folder, name), { recursive: true, force: true });
}

const server = await PostgresServer.create();
const url = server.url();
await writeReleased(released, url, 'closed', IN_2020);
saveRecords(fixture('postgres.gz'), await recordsAt(url));
await server.remove();

const [site, browser] = [await serve('library', 'build'), await launchChromium()];
const page = await browser.newPage();
await page.goto(site.url);
await writeReleasedInPage(released, page, STORE_NAME);
saveRecords(fixture('indexed-db.gz'), await recordsIn(page));
await Promise.all([browser.close(), site.close()]);
