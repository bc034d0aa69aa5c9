import { QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { LazyState } from '../storage/commit/lazy-state.ts';
import type { Commit } from '../storage/commit/log.ts';
import type { Database, PresentLease } from '../storage/database.ts';
import { dirtyBytesOf, type State } from '../storage/state.ts';

/** The memory that the commits which a watcher has yet to read may hold. */
const BACKLOG_BYTES = 256 * 1024 * 1024;

/** Makes of a commit what its watcher wants to know. */
export interface CommitReader<Changes> {
  /** `state` is the one that the log record led to, or a later one with the same ids. */
  logged(journal: Uint8Array, state: State): Changes;
  between(before: State, after: State): Changes;
}

interface Unread<Changes> {
  readonly version: number;
  readonly bytes: number;
  readonly changes: () => Promise<Awaited<Changes>>;
  readonly release: () => void;
}

/** The commits that one watcher has yet to read, from the moment that it begins. */
export class Backlog<Changes> {
  readonly #database: Database;
  readonly #reader: CommitReader<Changes>;
  readonly #unread = new Set<Unread<Changes>>();
  #unsubscribe = (): void => {};
  /** Small commits share the newest state that has their ids, so that none keeps a state of its own alive. */
  #newest: { state: LazyState } | undefined;
  #present: PresentLease | undefined;
  #bytes = 0;
  #wake = (): void => {};
  #failure: unknown;
  hasEnded = false;

  constructor(database: Database, reader: CommitReader<Changes>) {
    this.#database = database;
    this.#reader = reader;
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
  async first(): Promise<Unread<Changes> | undefined> {
    while (this.#unread.size === 0 && !this.hasEnded) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#failure) throw this.#failure;
    return this.#unread.values().next().value;
  }

  markRead(commit: Unread<Changes>): void {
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

  #fromLog(journal: Uint8Array, newest: { state: LazyState }): Unread<Changes>['changes'] {
    return async (): Promise<Awaited<Changes>> =>
      await this.#reader.logged(journal, await newest.state.get());
  }

  #fromStates(before: State, after: LazyState): Unread<Changes>['changes'] {
    return async (): Promise<Awaited<Changes>> => await this.#reader.between(before, await after.get());
  }
}
