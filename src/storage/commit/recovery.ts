/** Finds the latest version of a store. */
import { type Backend, FORMAT_VERSION } from '../../backend/backend.ts';
import { QuadratError } from '../../errors.ts';
import { builtInIndexes } from '../derived/derived.ts';
import { noHistory } from '../history/history.ts';
import type { Pager } from '../pages/pager.ts';
import { damaged, decodeRecord, listRecords, recordKey } from '../pages/records.ts';
import { emptyDictionary, type State } from '../state.ts';
import { Tree } from '../tree/tree.ts';
import {
  type Head,
  hasLaterHead,
  type Mark,
  type Position,
  positionAt,
  putHead,
  putWitness,
  readHeadBody,
  readWitnessBody,
} from './head.ts';
import { replayLog } from './log.ts';
import { adopt, eraseUnfinished, isUnfinished, putUnfinished } from './unfinished.ts';

/** Whether a missing store is made, and if so whether it begins as an unfinished one. */
export type Creation = boolean | 'unfinished';

const HEAD_AND_WITNESS = [recordKey('head', 0), recordKey('witness', 0)];

/** Whether the backend holds nothing yet. One that holds something else is refused. */
async function isBlank(backend: Backend): Promise<boolean> {
  if (backend.witness?.version !== undefined) return false;
  if ((await backend.list(Uint8Array.of(0), new Uint8Array(16).fill(255), 1)).length === 0) return true;
  if ((await backend.read(HEAD_AND_WITNESS)).some(Boolean)) return false;
  throw new QuadratError(
    'NOT_A_STORE',
    `There is other data, and no store, in ${backend.location}. Use an empty one.`,
  );
}

export function emptyState(pager: Pager): State {
  const [spog, psog, posg, ospg, gspo] = Array.from({ length: 5 }, () => new Tree(pager, 4));
  return {
    spog,
    psog,
    posg,
    ospg,
    gspo,
    derived: builtInIndexes(pager),
    prefixes: {},
    ...emptyDictionary(pager, 0),
  };
}

async function initialise(pager: Pager, creation: Creation): Promise<void> {
  const { backend, tuning } = pager;
  const head = {
    format: FORMAT_VERSION,
    version: 0,
    nextId: 1,
    state: emptyState(pager),
    history: noHistory(pager),
  };
  const turn = await backend.takeTurn(undefined, tuning.writeTimeoutMs);
  try {
    // Another process may have had the turn first.
    if (await isBlank(backend)) {
      const flags = creation === 'unfinished' ? [putUnfinished()] : [];
      await turn.write([putHead(head), putWitness(positionAt(head)), ...flags]);
    }
  } finally {
    await turn.release();
  }
  await backend.witness?.record(0, FORMAT_VERSION);
}

/** The number of the last commit, once it is certain that none has been lost. */
async function lastVersion(backend: Backend, head: Head, witness: Mark): Promise<number> {
  const logged = await listRecords(backend, 'log record', head.version + 1);
  // In a shared store, the records past the witness were written after it was read.
  const versions =
    backend.retentionMs === undefined ? logged : logged.filter((each) => each <= witness.version);
  const gap = versions.findIndex((version, at) => version !== head.version + 1 + at);
  if (gap >= 0) throw damaged(backend, `log record ${head.version + 1 + gap} is missing`);
  const found = head.version + versions.length;
  const witnessed = Math.max(witness.version, backend.witness?.version ?? 0);
  if (found < witnessed)
    throw damaged(backend, `it ends at commit ${found}, but commit ${witnessed} was made`);
  if (hasLaterHead(witness, positionAt(head))) throw damaged(backend, 'the head is older than its witness');
  return found;
}

/** Reads the head, and replays the log in memory. */
export async function readPosition(pager: Pager): Promise<Position> {
  const { backend } = pager;
  const [headRecord, witnessRecord] = await backend.read(HEAD_AND_WITNESS);
  const head = decodeRecord(backend, 'head', 0, headRecord, (reader) => readHeadBody(reader, pager));
  const witness = decodeRecord(backend, 'witness', 0, witnessRecord, readWitnessBody);
  return replayLog(pager, positionAt(head), await lastVersion(backend, head, witness));
}

/** The position of a store that is being opened. It writes records only to create the store. */
export async function recover(pager: Pager, creation: Creation): Promise<Position> {
  const { location, witness } = pager.backend;
  if (await isBlank(pager.backend)) {
    if (!creation) throw new QuadratError('NOT_FOUND', `There is no store at ${location}.`);
    await initialise(pager, creation).catch(async (error) => {
      if (creation === 'unfinished') await eraseUnfinished(pager).catch(() => {});
      throw error;
    });
  }
  const position = await readPosition(pager);
  if (creation !== 'unfinished' && (await isUnfinished(pager, position))) {
    const reason = 'the load or backup that began one has not finished';
    if (!creation) throw new QuadratError('NOT_FOUND', `There is no store at ${location}: ${reason}.`);
    await adopt(pager);
  }
  // LevelDB has just moved the log and the witness into one table, where one flipped bit could hide both.
  if (position.version > (witness?.version ?? 0))
    await witness?.record(position.version, position.head.format).catch(() => {});
  return position;
}
