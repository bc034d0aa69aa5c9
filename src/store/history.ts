/** The calls of a store that read its history. Their arguments are checked already. */
import type { Pacer } from '../pacer.ts';
import { decodeDifference, type QuadChanges } from '../storage/changes.ts';
import type { PresentLease } from '../storage/database.ts';
import { Past, type VersionName } from '../storage/history/past.ts';
import { type IdPattern, resolvePattern, type ValuePattern } from '../storage/indexes/match.ts';
import type { Differences } from '../storage/tree/diff.ts';

const MOST_ENTRIES = 1024;

/** One commit. */
export interface HistoryEntry {
  readonly version: number;
  readonly time: Date;
  readonly message?: string;
  readonly author?: string;
  /** The numbers of quads that it changed; with a pattern, of those that fit. */
  readonly added: number;
  readonly deleted: number;
}

/** Newest first. A commit that changed no quad is left out, unless it has a message or an author. */
export async function* historyEntries(
  { position, state }: PresentLease,
  pattern: ValuePattern,
  pacer: Pacer,
): AsyncGenerator<HistoryEntry[]> {
  const ids = await resolvePattern(state, pattern);
  if (!ids || position.head.history.keep === 'none') return;
  const past = new Past(position);
  const isFiltered = pattern.some(Boolean);
  // What the oldest commit changed cannot be told without the version before it.
  const first = (await past.oldest()) + (isFiltered ? 1 : 0);
  let [entries, size] = [[] as HistoryEntry[], 1];
  for (let version = past.version; version >= first; version--) {
    const commit = await past.commitAt(version);
    const { time, message, author } = commit;
    let { added, deleted } = commit;
    if (isFiltered) {
      [added, deleted] = [0, 0];
      for await (const part of past.changeOf(version, commit, ids, pacer)) {
        added += part.added.length / 4;
        deleted += part.removed.length / 4;
      }
    }
    if (added + deleted > 0 || (!isFiltered && (message || author)))
      entries.push({
        version,
        time: new Date(time),
        ...(message && { message }),
        ...(author && { author }),
        added,
        deleted,
      });
    if (entries.length < size && !pacer.due) continue;
    yield entries;
    [entries, size] = [[], Math.min(size * 4, MOST_ENTRIES)];
  }
  yield entries;
}

/** As quads of the lease's ids. A version that is not kept is refused before anything is read. */
export async function differencesBetween(
  { position, state }: PresentLease,
  from: VersionName,
  to: VersionName | undefined,
  pattern: ValuePattern,
  pacer: Pacer,
): Promise<Differences> {
  const past = new Past(position);
  const [first, second] = [await past.resolve(from), await past.resolve(to ?? past.version)];
  const ids = await resolvePattern(state, pattern);
  return ids ? past.differences(first, second, ids, pacer) : [];
}

/** The changes of each commit after a version, up to the lease's. */
export async function* commitsSince(
  { position, state }: PresentLease,
  since: VersionName,
  pattern: ValuePattern,
  pacer: Pacer,
): AsyncGenerator<[version: number, changes: AsyncIterable<QuadChanges>]> {
  const past = new Past(position);
  const start = await past.resolve(since);
  if (start < (await past.oldest())) throw await past.expired(`The commit after version ${start}`);
  const ids = await resolvePattern(state, pattern);
  async function* changesOf(version: number, fitting: IdPattern): AsyncGenerator<QuadChanges> {
    for await (const part of past.changeOf(version, await past.commitAt(version), fitting, pacer))
      yield* decodeDifference(state, part);
  }
  for (let version = start + 1; ids && version <= past.version; version++)
    yield [version, changesOf(version, ids)];
}

/** The lease with the state of a past version. It is released if that fails. */
export async function leaseAt(lease: PresentLease, at: VersionName, pacer: Pacer): Promise<PresentLease> {
  try {
    const past = new Past(lease.position);
    const version = await past.resolve(at);
    return { ...lease, version, state: await past.stateAt(version, pacer) };
  } catch (error) {
    lease.release();
    throw lease.ended() ?? error;
  }
}
