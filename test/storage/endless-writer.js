/** Commits until it is killed, and prints the number of each commit that is acknowledged. */
import { writeSync } from 'node:fs';
import { openFolder } from '../../dist/src/backend/folder.js';
import { iri, quad } from '../../dist/src/index.js';
import { Database } from '../../dist/src/storage/database.js';
import { DEFAULT_TUNING } from '../../dist/src/storage/tuning.js';
import { Store } from '../../dist/src/store/store.js';

const [folder, size] = process.argv.slice(2);
const ex = (name) => iri(`http://t.example/${name}`);
const tuning = {
  ...DEFAULT_TUNING,
  leafRows: 32,
  fanout: 8,
  logRecords: 7,
  runQuads: 500,
  dirtyBytes: 50_000,
};
const store = new Store(
  await Database.open(await openFolder(folder, true), { readOnly: false, create: true, tuning }),
);

for (let version = (await store.stats()).version + 1; ; version++) {
  const lines = Array.from(
    { length: Number(size) },
    (_, at) => `<s${at}> <p> "${version}/${at}" <${version}> .\n`,
  );
  await store.transaction(async (tx) => {
    await tx.load(lines.join(''), { base: 'http://t.example/' });
    await tx.deleteMatches({ graph: ex(version - 1) });
    await tx.add(quad(ex('log'), ex('has'), version));
  });
  writeSync(1, `${version}\n`);
}
