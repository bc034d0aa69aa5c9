import { QuadratError } from '../errors.ts';
import { type CallOptions, Pacer } from '../pacer.ts';
import { changesBetween, loggedChanges, type QuadChanges } from '../storage/changes.ts';
import type { LazyState } from '../storage/commit/lazy-state.ts';
import type { Commit } from '../storage/commit/log.ts';
import type { Database } from '../storage/database.ts';
import type { ValuePattern } from '../storage/indexes/match.ts';
import { dirtyBytesOf, type State } from '../storage/state.ts';
import type { Quad } from '../value/value.ts';

/** What one commit changed. A large commit comes as several of these, with one `version`. */
export interface Change {
  readonly version: number;
  readonly added: readonly Quad[];
  readonly deleted: readonly Quad[];
}

/** The memory that the commits which a watcher has yet to read may hold. */
const BACKLOG_BYTES = 256 * 1024 * 1024;

interface Unread {
  readonly version: number;
  readonly bytes: number;
  readonly changes: () => Promise<AsyncIterable<QuadChanges>>;
  readonly release: () => void;
}

/** The commits that one watcher has yet to read, from the moment it is made. */
class Backlog {
  readonly #database: Database;
  readonly #pattern: ValuePattern;
  readonly #unread = new Set<Unread>();
  readonly #unsubscribe: () => void;
  /** Small commits share the newest state that has their ids, so that none keeps a state of its own alive. */
  #newest: { state: LazyState } | undefined;
  #bytes = 0;
  #wake = (): void => {};
  #failure: unknown;
  hasEnded = false;

  constructor(database: Database, pattern: ValuePattern) {
    this.#database = database;
    this.#pattern = pattern;
    this.#unsubscribe = database.subscribe({
      onCommit: (commit) => this.#add(commit),
      onEnd: (error) => this.end(error),
    });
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

async function* read(backlog: Backlog, pacer: Pacer): AsyncGenerator<Change> {
  const endWatch = pacer.watch(() => backlog.end());
  try {
    for (let commit = await backlog.first(); commit; commit = await backlog.first()) {
      try {
        for await (const { added, deleted } of await commit.changes()) {
          if (backlog.hasEnded) break;
          if (added.length + deleted.length > 0) yield { version: commit.version, added, deleted };
          await pacer.pause();
        }
      } catch (error) {
        // A watch that has ended no longer holds the pages that it was reading.
        if (!backlog.hasEnded) throw error;
      }
      backlog.markRead(commit);
    }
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
  options: CallOptions | undefined,
): AsyncIterableIterator<Change> {
  const pacer = new Pacer(options);
  const backlog = new Backlog(database, pattern);
  const changes = read(backlog, pacer);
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
