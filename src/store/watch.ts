import { type CallOptions, Pacer } from '../pacer.ts';
import { changesBetween, loggedChanges, type QuadChanges } from '../storage/changes.ts';
import type { Database, PresentLease } from '../storage/database.ts';
import type { VersionName } from '../storage/history/past.ts';
import type { ValuePattern } from '../storage/indexes/match.ts';
import type { Quad } from '../value/value.ts';
import { Backlog } from './backlog.ts';

/** What one commit changed. A large commit comes as several of these, with one `version`. */
export interface Change {
  readonly version: number;
  readonly added: readonly Quad[];
  readonly deleted: readonly Quad[];
  /** Set on every part of a commit but its last. Only after that one is it safe to resume from `version`. */
  readonly more?: true;
}

/** The options of `watch`. */
export interface WatchOptions extends CallOptions {
  /** Starts with the commit after this version, which the history must reach back to. */
  readonly since?: VersionName | undefined;
}

type QuadBacklog = Backlog<AsyncIterable<QuadChanges>>;

type Commits = AsyncIterable<readonly [version: number, changes: AsyncIterable<QuadChanges>]>;

async function* pastCommits(
  leasing: Promise<PresentLease>,
  since: VersionName,
  pattern: ValuePattern,
  pacer: Pacer,
): Commits {
  const lease = await leasing;
  yield* (await import('./history.ts')).commitsSince(lease, since, pattern, pacer);
  lease.release();
}

async function* comingCommits(backlog: QuadBacklog): Commits {
  for (let commit = await backlog.first(); commit; commit = await backlog.first()) {
    yield [commit.version, await commit.changes()];
    backlog.markRead(commit);
  }
}

async function* changesOf(commits: Commits, backlog: QuadBacklog, pacer: Pacer): AsyncGenerator<Change> {
  for await (const [version, parts] of commits) {
    let last: Change | undefined;
    for await (const { added, deleted } of parts) {
      if (backlog.hasEnded) return;
      if (added.length + deleted.length > 0) {
        if (last) yield { ...last, more: true };
        last = { version, added, deleted };
      }
      await pacer.pause();
    }
    if (last && !backlog.hasEnded) yield last;
  }
}

async function* read(backlog: QuadBacklog, past: Commits | undefined, pacer: Pacer): AsyncGenerator<Change> {
  const endWatch = pacer.watch(() => backlog.end());
  try {
    try {
      if (past) yield* changesOf(past, backlog, pacer);
      yield* changesOf(comingCommits(backlog), backlog, pacer);
    } catch (error) {
      // A watch that has ended no longer holds the pages that it was reading.
      if (!backlog.hasEnded) throw error;
    }
    // It has ended, so this only throws the reason, if there is one.
    await backlog.first();
    pacer.check();
  } finally {
    endWatch();
    backlog.end();
  }
}

const abandoned = new FinalizationRegistry<QuadBacklog>((backlog) => backlog.end());

export function watch(
  database: Database,
  pattern: ValuePattern,
  since: VersionName | undefined,
  options: CallOptions,
): AsyncIterableIterator<Change> {
  const pacer = new Pacer(options);
  const backlog: QuadBacklog = new Backlog(database, {
    logged: (journal, state) => loggedChanges(journal, state, pattern),
    between: (before, after) => changesBetween(before, after, pattern),
  });
  let past: Commits | undefined;
  if (since === undefined) {
    backlog.begin(false);
  } else {
    const leasing = backlog.beginAtPresent(pacer);
    // The first `next` reports a failure.
    leasing.catch(() => {});
    past = pastCommits(leasing, since, pattern, pacer);
  }
  const changes = read(backlog, past, pacer);
  const iterator: AsyncIterableIterator<Change> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => changes.next(),
    // A generator would put this behind a `next` that waits for a commit.
    return: () => {
      backlog.end();
      return changes.return(undefined);
    },
  };
  abandoned.register(changes, backlog);
  return iterator;
}
