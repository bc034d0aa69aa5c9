import { QuadratError } from '../errors.ts';
import { type CallOptions, Pacer } from '../pacer.ts';
import { changesBetween, loggedChanges, type QuadChanges } from '../storage/changes.ts';
import type { LazyState } from '../storage/commit/lazy-state.ts';
import type { Commit } from '../storage/commit/log.ts';
import type { Database, PresentLease } from '../storage/database.ts';
import type { VersionName } from '../storage/history/past.ts';
import type { ValuePattern } from '../storage/indexes/match.ts';
import { dirtyBytesOf, type State } from '../storage/state.ts';
import type { Quad } from '../value/value.ts';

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

/** The memory that the commits which a watcher has yet to read may hold. */
const BACKLOG_BYTES = 256 * 1024 * 1024;

interface Unread {
  readonly version: number;
  readonly bytes: number;
  readonly changes: () => Promise<AsyncIterable<QuadChanges>>;
  readonly release: () => void;
}

/** The commits that one watcher has yet to read, from the moment that it begins. */
class Backlog {
  readonly #database: Database;
  readonly #pattern: ValuePattern;
  readonly #unread = new Set<Unread>();
  #unsubscribe = (): void => {};
  /** Small commits share the newest state that has their ids, so that none keeps a state of its own alive. */
  #newest: { state: LazyState } | undefined;
  #present: PresentLease | undefined;
  #bytes = 0;
  #wake = (): void => {};
  #failure: unknown;
  hasEnded = false;

  constructor(database: Database, pattern: ValuePattern) {
    this.#database = database;
    this.#pattern = pattern;
  }

  begin(fromVisible: boolean): void {
    if (this.hasEnded) return;
    const subscriber = {
      onCommit: (commit: Commit) => this.#add(commit),
      onEnd: (error: unknown) => this.end(error),
    };
    this.#unsubscribe = this.#database.subscribe(subscriber, fromVisible);
  }

  /** Begins after the newest version, and gives a lease of it, which ends with the backlog at the latest. */
  async beginAtPresent(pacer: Pacer): Promise<PresentLease> {
    this.#present = await this.#database.lease(pacer, true, () => this.begin(true));
    if (this.hasEnded) this.#present.release();
    return this.#present;
  }

  /** The oldest unread commit, once there is one; `undefined` at the end. */
  async first(): Promise<Unread | undefined> {
    while (this.#unread.size === 0 && !this.hasEnded) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#failure) throw this.#failure;
    return this.#unread.values().next().value;
  }

  markRead(commit: Unread): void {
    if (this.#unread.delete(commit)) this.#bytes -= commit.bytes;
    commit.release();
  }

  end(failure?: unknown): void {
    this.#failure ??= failure;
    this.hasEnded = true;
    this.#unsubscribe();
    this.#present?.release();
    for (const commit of this.#unread) this.markRead(commit);
    this.#wake();
  }

  #add({ version, change, after }: Commit): void {
    if (this.#newest?.state.base.idSpace !== after.base.idSpace) this.#newest = { state: after };
    this.#newest.state = after;
    const isLogged = 'journal' in change;
    const changes = isLogged
      ? this.#fromLog(change.journal, this.#newest)
      : this.#fromStates(change.before, after);
    const bytes = 512 + (isLogged ? change.journal.buffer.byteLength : dirtyBytesOf(change.before));
    this.#unread.add({ version, bytes, changes, release: this.#database.holds.hold(version - 1) });
    this.#bytes += bytes;
    this.#wake();
    if (this.#bytes <= BACKLOG_BYTES) return;
    const advice = 'Read changes as they come, or read the store afresh and watch again.';
    this.end(new QuadratError('EXPIRED', `A watcher fell too far behind the store. ${advice}`));
  }

  #fromLog(journal: Uint8Array, newest: { state: LazyState }): Unread['changes'] {
    return async () => loggedChanges(journal, await newest.state.get(), this.#pattern);
  }

  #fromStates(before: State, after: LazyState): Unread['changes'] {
    return async () => changesBetween(before, await after.get(), this.#pattern);
  }
}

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

async function* comingCommits(backlog: Backlog): Commits {
  for (let commit = await backlog.first(); commit; commit = await backlog.first()) {
    yield [commit.version, await commit.changes()];
    backlog.markRead(commit);
  }
}

async function* changesOf(commits: Commits, backlog: Backlog, pacer: Pacer): AsyncGenerator<Change> {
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

async function* read(backlog: Backlog, past: Commits | undefined, pacer: Pacer): AsyncGenerator<Change> {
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

const abandoned = new FinalizationRegistry<Backlog>((backlog) => backlog.end());

export function watch(
  database: Database,
  pattern: ValuePattern,
  since: VersionName | undefined,
  options: CallOptions,
): AsyncIterableIterator<Change> {
  const pacer = new Pacer(options);
  const backlog = new Backlog(database, pattern);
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
