/**
 * Verifies a store, then goes on with its history until it is killed or a write fails. It prints each
 * event as a line. Arguments: the folder; `small`, `default` or `verify`; and what to keep, as JSON.
 */
import assert from 'node:assert/strict';
import { writeSync } from 'node:fs';
import type { Backend, Change } from '../../src/backend/backend.ts';
import { openFolder } from '../../src/backend/folder.ts';
import { type Store as OpenStore, QuadratError } from '../../src/index.ts';
import { Database } from '../../src/storage/database.ts';
import { recordKey } from '../../src/storage/pages/records.ts';
import { DEFAULT_TUNING } from '../../src/storage/tuning.ts';
import { Store } from '../../src/store/store.ts';
import { Story } from './history.ts';

/** Frequent checkpoints, deep trees, and loads that spill. */
const SMALL = { leafRows: 32, fanout: 8, logRecords: 5, runQuads: 250, dirtyBytes: 50_000 };
const COMMITS_BETWEEN_CLOSES = 10;

const [folder, mode, keep = '"none"'] = process.argv.slice(2);
const story = new Story(JSON.parse(keep));
const tell = (event: string, detail: string | number = ''): void => void writeSync(1, `${event} ${detail}\n`);

function purposeOf(changes: readonly Change[]): string {
  const pages = changes.filter(({ key }) => key[0] === recordKey('page', 0)[0]);
  if (changes.some(({ key }) => key[0] === recordKey('head', 0)[0])) return 'a checkpoint';
  return pages.length === 0 ? 'the log' : pages[0].value ? 'pages ahead of their head' : 'a reclaiming';
}

function tellingOfWrites(backend: Backend): Backend {
  const takeTurn = backend.takeTurn.bind(backend);
  backend.takeTurn = async () => {
    const turn = await takeTurn();
    const write = async (changes: readonly Change[]): Promise<void> => {
      tell('writing', purposeOf(changes));
      await turn.write(changes);
      tell('writing');
    };
    return { write, release: () => turn.release() };
  };
  return backend;
}

async function openStore(): Promise<OpenStore> {
  tell('doing', 'open');
  const tuning = { ...DEFAULT_TUNING, ...(mode === 'small' ? SMALL : {}) };
  const backend = tellingOfWrites(await openFolder(folder, true));
  return new Store(await Database.open(backend, { readOnly: false, create: true, tuning }));
}

/** Up to three small commits wait together, and so share a sync. Gives the last version. */
async function writeSome(store: OpenStore, first: number): Promise<number> {
  const isSmall = (version: number): boolean => story.kindAt(version) === 'commit';
  if (story.needsPreparing(first)) {
    tell('doing', 'tag');
    await story.prepare(store, first);
  }
  const joins = (next: number): boolean => isSmall(next) && next % 3 !== 0 && !story.needsPreparing(next);
  const versions = [first];
  for (let next = first + 1; isSmall(first) && joins(next); next++) versions.push(next);
  const last = first + versions.length - 1;
  tell('doing', story.kindAt(first));
  tell('asked', last);
  await Promise.all(
    versions.map((version) => story.commit(store, version).then(() => tell('acknowledged', version))),
  );
  return last;
}

let store = await openStore();
tell('doing', 'check');
let version = await story.verify(store);
assert.deepEqual((await store.check()).problems, []);
tell('verified', version);
try {
  while (mode !== 'verify') {
    version = await writeSome(store, version + 1);
    if (version % COMMITS_BETWEEN_CLOSES !== 0) continue;
    tell('doing', 'close');
    await store.close();
    store = await openStore();
  }
} catch (error) {
  if (!(error instanceof QuadratError)) throw error;
  tell('failed', error.code);
  await story.verify(store);
  await story.commit(store, version + 1).catch((next: QuadratError) => tell('refused', next.code));
}
await store.close();
