/**
 * A store that is made for one load or backup is unfinished until its first commit, or until that work has
 * succeeded without one. Till then it does not count as a store, so not even a kill leaves an empty one.
 */
import type { Change, Turn } from '../../backend/backend.ts';
import { QuadratError } from '../../errors.ts';
import type { Pager } from '../pages/pager.ts';
import { deleteRecord, putRecord, recordKey } from '../pages/records.ts';
import { readWitness } from './head.ts';

/** A little longer than a dead process keeps the turn of a shared store. */
const PATIENCE_MS = 6000;

export const putUnfinished = (): Change => putRecord('unfinished', 0, () => {});

export const deleteUnfinished = (): Change => deleteRecord('unfinished', 0);

export async function hasUnfinishedRecord({ backend }: Pager): Promise<boolean> {
  return (await backend.read([recordKey('unfinished', 0)]))[0] !== undefined;
}

export async function isUnfinished(pager: Pager, { version }: { version: number }): Promise<boolean> {
  return version === 0 && hasUnfinishedRecord(pager);
}

/** Does nothing if another process is at work on the store, whose commit will finish it. */
async function inFreeTurn({ backend }: Pager, work: (turn: Turn) => Promise<void>): Promise<void> {
  const turn = await backend.takeTurn(undefined, PATIENCE_MS).catch((error) => {
    if (!(error instanceof QuadratError) || error.code !== 'TIMEOUT') throw error;
  });
  if (turn) await work(turn).finally(() => turn.release());
}

/** Makes an unfinished store an ordinary, empty one. */
export function adopt(pager: Pager): Promise<void> {
  return inFreeTurn(pager, (turn) => turn.write([deleteUnfinished()]));
}

/** Removes an unfinished store, unless another process has come to use it. */
export function eraseUnfinished(pager: Pager): Promise<void> {
  const { backend } = pager;
  // After a failed write, as on a full disk, a local backend gives no more turns.
  if (backend.retentionMs === undefined) return backend.erase();
  return inFreeTurn(pager, async () => {
    if (await isUnfinished(pager, await readWitness(pager))) await backend.erase();
  });
}
