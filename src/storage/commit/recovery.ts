/** Finds the latest version of a store when it is opened. */
import type { Backend } from '../../backend/backend.ts';
import { QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import type { Pager } from '../pages/pager.ts';
import { damaged, listRecords, readRecords, recordKey } from '../pages/records.ts';
import { stateAt } from '../state.ts';
import { type Head, putHead, putWitness, readHead, type Version } from './head.ts';
import { readJournal, replay } from './journal.ts';

export interface Recovered {
  readonly head: Head;
  readonly latest: Version;
  /** The size of the log after the head. */
  readonly logBytes: number;
}

/** Whether the backend holds nothing yet. One that holds something else is refused. */
async function isBlank(backend: Backend): Promise<boolean> {
  if (backend.witness?.version !== undefined) return false;
  if ((await backend.read([recordKey('head', 0), recordKey('witness', 0)])).some(Boolean)) return false;
  const keys = await backend.list(Uint8Array.of(0), new Uint8Array(16).fill(255), 1);
  if (keys.length === 0) return true;
  throw new QuadratError(
    'NOT_A_STORE',
    `There is other data, and no store, in ${backend.location}. Use an empty one.`,
  );
}

async function initialise(pager: Pager): Promise<void> {
  const turn = await pager.backend.takeTurn();
  await turn
    .write([putHead({ version: 0, nextId: 1, state: stateAt(pager) }), putWitness(0)])
    .finally(() => turn.release());
  await pager.backend.witness?.record(0);
}

/** The numbers of the commits after the head, once it is certain that none has been lost. */
async function loggedVersions(backend: Backend, head: Head): Promise<number[]> {
  const [versions, [witness]] = await Promise.all([
    listRecords(backend, 'log record', head.version + 1),
    readRecords(backend, 'witness', [0], (reader) => reader.varint()),
  ]);
  const gap = versions.findIndex((version, at) => version !== head.version + 1 + at);
  if (gap >= 0) throw damaged(backend, `log record ${head.version + 1 + gap} is missing`);
  const [found, witnessed] = [
    head.version + versions.length,
    Math.max(witness, backend.witness?.version ?? 0),
  ];
  if (found < witnessed)
    throw damaged(backend, `it ends at commit ${found}, but commit ${witnessed} was made`);
  return versions;
}

/** Reads the head and replays the log in memory. It writes only to create a store. */
export async function recover(pager: Pager, create: boolean): Promise<Recovered> {
  const { backend } = pager;
  if (await isBlank(backend)) {
    if (!create) throw new QuadratError('NOT_FOUND', `There is no store at ${backend.location}.`);
    await initialise(pager);
  }
  const head = await readHead(pager);
  const versions = await loggedVersions(backend, head);
  if (versions.length === 0) return { head, latest: head, logBytes: 0 };
  let logBytes = 0;
  const records = await readRecords(backend, 'log record', versions, (reader) => {
    logBytes += reader.end;
    return readJournal(reader);
  });
  const state = await replay(head.state, records.flat(), new Pacer());
  return { head, latest: { version: head.version + versions.length, state }, logBytes };
}
