import type { Backend } from '../backend/backend.ts';
import { QuadratError } from '../errors.ts';
import { Pacer } from '../pacer.ts';
import { Committer } from './commit/committer.ts';
import { Draft } from './commit/draft.ts';
import type { Version } from './commit/head.ts';
import { type Recovered, recover } from './commit/recovery.ts';
import { WriterQueue } from './commit/writer-queue.ts';
import { Pager } from './pages/pager.ts';
import type { State } from './state.ts';
import type { Tuning } from './tuning.ts';

/** A state that stays readable until it is released. */
export interface Lease {
  readonly state: State;
  /** The error to throw, once the store, snapshot or transaction that gave the lease has ended. */
  ended(): QuadratError | undefined;
  /** May be called more than once. */
  release(): void;
}

/** Whatever can be read: a store, a snapshot or a transaction. */
export interface Leaser {
  lease(): Promise<Lease>;
}

/** One step from a version to the next. */
export interface Commit {
  readonly version: number;
  readonly before: State;
  readonly after: State;
  /** Its log record, if it was small enough to have one. */
  readonly journal: Uint8Array | undefined;
}

/** Is told of each commit as it becomes visible, and with `undefined`, that the store has closed. */
type Subscriber = (commit: Commit | undefined) => void;

interface DatabaseOptions {
  readonly readOnly: boolean;
  readonly create: boolean;
  readonly tuning: Tuning;
}

/** The versions of one store: any number of readers, each on its own, and one writer at a time. */
export class Database implements Leaser {
  readonly pager: Pager;
  readonly #readOnly: boolean;
  readonly #queue: WriterQueue;
  /** The number of leases on each version. */
  readonly #readers = new Map<number, number>();
  readonly #subscribers = new Set<Subscriber>();
  /** The commits that are not visible yet, oldest first. */
  readonly #unannounced = new Set<Commit>();
  /** What the first writer starts from, and then that writer. */
  #writing: Recovered | Committer;
  /** The newest durable version. */
  #visible: Version;
  #closing: Promise<void> | undefined;
  #isClosed = false;

  private constructor(pager: Pager, recovered: Recovered, readOnly: boolean) {
    this.pager = pager;
    this.#readOnly = readOnly;
    this.#queue = new WriterQueue(pager.tuning.writeTimeoutMs);
    this.#writing = recovered;
    this.#visible = recovered.latest;
  }

  /** Takes the backend over, and closes it if the store cannot be opened. */
  static async open(backend: Backend, { readOnly, create, tuning }: DatabaseOptions): Promise<Database> {
    const pager = new Pager(backend, tuning);
    try {
      return new Database(pager, await recover(pager, create), readOnly);
    } catch (error) {
      await backend.close();
      throw error;
    }
  }

  /** Leases the newest durable version. */
  async lease(): Promise<Lease & Version> {
    const { version, state } = this.#visible;
    if (this.#isClosed) throw closedError();
    return {
      version,
      state,
      release: this.hold(version),
      ended: () => (this.#isClosed ? closedError() : undefined),
    };
  }

  /** Keeps a version that is still readable, and all after it, readable until the result is called. */
  hold(version: number): () => void {
    this.#readers.set(version, (this.#readers.get(version) ?? 0) + 1);
    let isHeld = true;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      const others = (this.#readers.get(version) as number) - 1;
      if (others > 0) this.#readers.set(version, others);
      else this.#readers.delete(version);
    };
  }

  /** The result ends the subscription. While it is told of a commit, the version before that can be held. */
  subscribe(subscriber: Subscriber): () => void {
    if (this.#isClosed) throw closedError();
    this.#subscribers.add(subscriber);
    return () => this.#subscribers.delete(subscriber);
  }

  /** Runs `work` alone on the newest version, and resolves once what it changed is durable and visible. */
  async write<T>(pacer: Pacer, work: (draft: Draft) => Promise<T>): Promise<T> {
    if (this.#closing) throw closedError();
    if (this.#readOnly) {
      throw new QuadratError(
        'READ_ONLY',
        `The store at ${this.pager.backend.location} was opened with readOnly.`,
      );
    }
    await this.#queue.enter(pacer);
    // The turn passes on before the sync, so the next writers can share it.
    const { result, tip, durable } = await this.#takeTurn(pacer, work).finally(() => this.#queue.leave());
    await durable;
    this.#publish(tip);
    return result;
  }

  /** Finishes the writes that have been asked for, and ends every read. */
  close(): Promise<void> {
    this.#closing ??= this.#queue.enter(new Pacer()).then(
      () => this.#shutDown(),
      (error) => {
        this.#closing = undefined;
        throw error;
      },
    );
    return this.#closing;
  }

  async #takeTurn<T>(
    pacer: Pacer,
    work: (draft: Draft) => Promise<T>,
  ): Promise<{ result: T; tip: Version; durable: Promise<void> }> {
    if (!(this.#writing instanceof Committer))
      this.#writing = await Committer.takeTurn(this.pager, this.#writing);
    const committer = this.#writing;
    if (committer.failure) throw committer.failure;
    const draft = new Draft(committer.tip.state, committer);
    try {
      const result = await work(draft);
      pacer.check();
      const before = committer.tip.state;
      if (draft.state !== before) {
        await committer.commit(draft);
        const { version, state: after } = committer.tip;
        this.#unannounced.add({ version, before, after, journal: draft.journal.body });
      }
      return { result, tip: committer.tip, durable: committer.durable };
    } finally {
      // Tidying decides no commit's fate. If it fails, the next write reports that.
      await this.#tidy(committer).catch(() => {});
    }
  }

  async #tidy(committer: Committer): Promise<void> {
    if (committer.failure) return;
    if (committer.hasStrayPages) await committer.checkpoint();
    this.#publish(committer.head);
    let oldestRead = this.#visible.version;
    for (const version of this.#readers.keys()) oldestRead = Math.min(oldestRead, version);
    await committer.reclaim(oldestRead);
  }

  #publish(version: Version): void {
    if (version.version >= this.#visible.version) this.#visible = version;
    for (const commit of this.#unannounced) {
      if (commit.version > version.version) break;
      this.#unannounced.delete(commit);
      for (const subscriber of this.#subscribers) subscriber(commit);
    }
  }

  async #shutDown(): Promise<void> {
    this.#isClosed = true;
    for (const subscriber of this.#subscribers) subscriber(undefined);
    const committer = this.#writing instanceof Committer ? this.#writing : undefined;
    try {
      if (committer && !committer.failure) {
        await committer.checkpoint();
        await committer.reclaim(Infinity);
      }
    } finally {
      await committer?.release();
      await this.pager.backend.close();
      this.pager.cache.clear();
    }
  }
}

function closedError(): QuadratError {
  return new QuadratError(
    'CLOSED',
    'The store is closed. Open it again, and await every call before close().',
  );
}
