import type { StoreLocation } from '../backend/open.ts';
import { QuadratError } from '../errors.ts';
import type { CallOptions, Pacer } from '../pacer.ts';
import type { Committer } from '../storage/commit/committer.ts';
import type { Database, PresentLease } from '../storage/database.ts';
import { encodeAll } from '../storage/export.ts';
import { archive } from '../storage/history/archive.ts';
import { keepsPast, noHistory } from '../storage/history/history.ts';
import { withLease } from '../storage/results.ts';
import { fillDatabase } from '../storage/upkeep/fill.ts';
import type { WriteResult } from './writer.ts';

/** The options of `backup`. */
export interface BackupOptions extends CallOptions {
  /** Also copies the history, the tags and what is kept. The copy then has the same version numbers, so it must be new. */
  readonly history?: boolean | undefined;
}

async function copy(
  { state, position }: PresentLease,
  withHistory: boolean,
  target: Committer,
  pacer: Pacer,
): Promise<void> {
  const draft = await target.newDraft();
  const { version, head } = target.tip;
  const hasPast = keepsPast(head.history);
  if (draft.state.spog.count > 0 || (withHistory && (version > 0 || hasPast))) {
    const what = draft.state.spog.count > 0 ? 'quads' : 'versions of its own';
    const { location } = head.state.spog.pager.backend;
    throw new QuadratError(
      'CONFLICT',
      `The store at ${location} already has ${what}. Back up to a new place.`,
    );
  }
  if (withHistory)
    return target.fillFrom({ state, history: (await archive(position)).history }, position.version, pacer);
  if (!hasPast) return target.fillFrom({ state, history: noHistory(state.spog.pager) }, undefined, pacer);
  // The target's past needs its ids.
  const names = Object.keys({ ...draft.state.derived, ...state.derived });
  await draft.declareIndexes(new Map(names.map((name) => [name, state.derived[name] ?? null])), pacer);
  await draft.insert(encodeAll(state), pacer);
  draft.replacePrefixes(state.prefixes);
  await target.commit(draft, {});
}

/** The copy is one commit, so a backup that is cut short leaves the location as it was. */
export async function backup(
  source: Database,
  location: StoreLocation,
  withHistory: boolean,
  pacer: Pacer,
): Promise<WriteResult> {
  if (location === undefined)
    throw new QuadratError('INVALID_ARGUMENT', 'backup needs a location to copy to.');
  return withLease(source.withPast, async (state, lease) => {
    await fillDatabase(location, source.pager.tuning, (target) =>
      target.inTurn(pacer, (committer) => copy(lease, withHistory, committer, pacer)),
    );
    return { added: state.spog.count, deleted: 0 };
  });
}
