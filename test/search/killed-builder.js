/** Builds two indexes in a folder, and kills itself once it has made so many writes. */
import { openFolder } from '../../dist/src/backend/folder.js';
import { iri } from '../../dist/src/index.js';
import { Database } from '../../dist/src/storage/database.js';
import { DEFAULT_TUNING } from '../../dist/src/storage/tuning.js';
import { Store } from '../../dist/src/store/store.js';

const backend = await openFolder(process.argv[2], false);
let writesLeft = Number(process.argv[3]);
const takeTurn = backend.takeTurn.bind(backend);
backend.takeTurn = async (...args) => {
  const turn = await takeTurn(...args);
  const write = async (changes) => {
    await turn.write(changes);
    if (--writesLeft === 0) process.kill(process.pid, 'SIGKILL');
  };
  return { write, release: () => turn.release() };
};
const tuning = { ...DEFAULT_TUNING, runQuads: 500, dirtyBytes: 10_000 };
const store = new Store(await Database.open(backend, { readOnly: false, create: false, tuning }));
await store.setIndexes({
  text: { names: {} },
  vectors: { meaning: { predicate: iri('http://t.example/v'), dimensions: 2 } },
});
