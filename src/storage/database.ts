import type { Backend } from '../backend/backend.ts';
import { QuadratError } from '../errors.ts';
import { Pacer } from '../pacer.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { Committer } from './commit/committer.ts';
import type { Draft } from './commit/draft.ts';
import { SharedPager } from './commit/expiry.ts';
import { Reclaimer } from './commit/free-list.ts';
import { type Position, positionAt, type Version } from './commit/head.ts';
import type { Note } from './commit/journal.ts';
import { type Creation, recover } from './commit/recovery.ts';
import { MAX_ADDS } from './commit/small-adds.ts';
import { deleteUnfinished, eraseUnfinished, hasUnfinishedRecord, isUnfinished } from './commit/unfinished.ts';
import { WriterQueue } from './commit/writer-queue.ts';
import { Holds, type Lease, type Leaser } from './lease.ts';
import { Pager } from './pages/pager.ts';
import { type Subscriber, Timeline } from './timeline.ts';
import type { Tuning } from './tuning.ts';

interface DatabaseOptions {
  readonly readOnly: boolean;
  readonly create: Creation;
  readonly tuning: Tuning;
}

/** A lease of the newest version, with the position from which its past is found. */
export interface PresentLease extends Lease, Version {
  readonly position: Position;
}

/** The versions of one store: any number of readers, each on its own, and one writer at a time. */
export class Database implements Leaser {
  readonly pager: Pager;
  readonly holds = new Holds();
  /** Leases the newest version together with its history, which a checkpoint can change without a commit. */
  readonly withPast: Leaser<PresentLease> = { lease: (pacer) => this.lease(pacer, true) };
  readonly #readOnly: boolean;
  readonly #queue: WriterQueue;
  readonly #timeline: Timeline;
  readonly #reclaimer: Reclaimer;
  /** Set while this process has the backend's turn. */
  #committer: Committer | undefined;
  #turnEnded: Promise<void> = Promise.resolve();
  #writesUnderWay = 0;
  /** The last write in the queue, if it is made of small additions and has not begun. */
  #lastAdds: { readonly chunks: QuadChunk[]; readonly added: Promise<(number | QuadratError)[]> } | undefined;
  #closing: Promise<void> | undefined;
  #isClosed = false;

  private constructor(pager: Pager, start: Position, readOnly: boolean) {
    this.pager = pager;
    this.#readOnly = readOnly;
    this.#queue = new WriterQueue(pager.tuning.writeTimeoutMs);
    this.#timeline = new Timeline(pager, start);
    this.#reclaimer = new Reclaimer(pager);
  }

  /** Takes the backend over, and closes it if the store cannot be opened. */
  static async open(backend: Backend, { readOnly, create, tuning }: DatabaseOptions): Promise<Database> {
    const pager = new (backend.retentionMs === undefined ? Pager : SharedPager)(backend, tuning);
    try {
      return new Database(pager, await recover(pager, create), readOnly);
    } catch (error) {
      await backend.close();
      throw error;
    }
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Leases the newest durable version. `onVisible` is called at the moment that this is chosen. */
  async lease(pacer?: Pacer, withPast = false, onVisible?: () => void): Promise<PresentLease> {
    if (this.#timeline.isShared && !this.#isClosed) await this.#catchUp(pacer);
    if (this.#isClosed) throw closedError();
    const position = this.#timeline.visible;
    const { version, state } = position;
    onVisible?.();
    const release = this.holds.hold(withPast ? version - 1 : version);
    const ended = (): QuadratError | undefined => (this.#isClosed ? closedError() : undefined);
    try {
      return { version, position, state: state.isApplied ? state.base : await state.get(), release, ended };
    } catch (error) {
      release();
      throw ended() ?? error;
    }
  }

  /** Tells of each commit from now on, or with `fromVisible` of each that this process has not seen yet. The result ends that. */
  subscribe(subscriber: Subscriber, fromVisible = false): () => void {
    if (this.#isClosed) throw closedError();
    return this.#timeline.subscribe(subscriber, fromVisible);
  }

  /** Runs `work` alone on the newest version, and resolves once what it changed is durable and visible. */
  write<T>(pacer: Pacer, work: (draft: Draft, tip: Position) => Promise<T>, note?: Note): Promise<T> {
    return this.inTurn(pacer, async (committer) => {
      const draft = await committer.newDraft();
      const result = await work(draft, committer.tip);
      pacer.check();
      if (draft.state !== draft.start) await committer.commit(draft, note ?? {});
      return result;
    });
  }

  /** Commits a small chunk, in one pass with those that wait next to it. Gives the number of new quads. */
  async addSmall(chunk: QuadChunk): Promise<number> {
    if (this.#closing || !this.#lastAdds || this.#lastAdds.chunks.length >= MAX_ADDS) {
      const chunks: QuadChunk[] = [];
      const forget = (): void => {
        if (this.#lastAdds?.chunks === chunks) this.#lastAdds = undefined;
      };
      const added = this.inTurn(new Pacer(), (committer) => {
        forget();
        return committer.addEach(chunks);
      });
      added.catch(forget);
      this.#lastAdds = { chunks, added };
    }
    const { chunks, added } = this.#lastAdds;
    const index = chunks.push(chunk) - 1;
    const outcome = (await added)[index];
    if (typeof outcome !== 'number') throw outcome;
    return outcome;
  }

  /** Writes the content anew, without unused values, and has the backend give back all the space that it can. */
  async compact(pacer: Pacer, erase: readonly Uint8Array[] = [], note: Note = {}): Promise<number[]> {
    const notFound = await this.inTurn(pacer, (committer) => committer.compact(erase, note, pacer));
    await this.inTurn(pacer, async (committer) => {
      await committer.durable;
      await this.#tidy(committer);
      await this.pager.backend.compact();
    });
    return notFound;
  }

  /** Makes a store that was opened as an unfinished one a store, even if nothing was committed. */
  async finish(): Promise<void> {
    if (!(await hasUnfinishedRecord(this.pager))) return;
    const finishing = this.inTurn(new Pacer(), (committer) => committer.write([deleteUnfinished()]));
    await (this.#timeline.visible.version > 0 ? finishing.catch(() => {}) : finishing);
  }

  /** Waits for the writes that have been asked for. Their callers learn how they went. */
  async settle(): Promise<void> {
    await this.#queue.enter(new Pacer());
    this.#queue.leave();
    await this.#committer?.durable.catch(() => {});
  }

  /** Finishes the writes that have been asked for, and ends every read. */
  close(): Promise<void> {
    return this.#closeAfter(() => this.#checkpoint());
  }

  /** As `close`, but removes the store if it is unfinished. */
  abandon(): Promise<void> {
    return this.#closeAfter(async () => {
      if (!(await isUnfinished(this.pager, this.#timeline.visible))) return this.#checkpoint();
      await this.#endTurn();
      await eraseUnfinished(this.pager);
    });
  }

  #closeAfter(last: () => Promise<void>): Promise<void> {
    this.#closing ??= this.#queue.enter(new Pacer()).then(
      () => this.#shutDown(last),
      (error) => {
        this.#closing = undefined;
        throw error;
      },
    );
    return this.#closing;
  }

  /** Runs `work` as the only writer, and resolves once what it committed is durable and visible. */
  async inTurn<T>(pacer: Pacer, work: (committer: Committer) => Promise<T>): Promise<T> {
    if (this.#closing) throw closedError();
    if (this.#readOnly) {
      throw new QuadratError(
        'READ_ONLY',
        `The store at ${this.pager.backend.location} was opened with readOnly.`,
      );
    }
    this.#writesUnderWay++;
    this.#lastAdds = undefined;
    try {
      await this.#queue.enter(pacer);
      // The next writer starts before the sync, so that it can share it.
      const { result, committer, tip, durable } = await this.#run(pacer, work).finally(() =>
        this.#queue.leave(),
      );
      await durable;
      this.#timeline.publish(tip, committer.commitsUpTo(tip.version));
      return result;
    } finally {
      if (--this.#writesUnderWay === 0 && this.#timeline.isShared) await this.#endTurn();
    }
  }

  async #run<T>(
    pacer: Pacer,
    work: (committer: Committer) => Promise<T>,
  ): Promise<{ result: T; committer: Committer; tip: Position; durable: Promise<void> }> {
    if (this.#committer?.hasFailed || this.#committer?.isWanted) this.#endTurn();
    this.#committer ??= await this.#beginTurn(pacer);
    const committer = this.#committer;
    try {
      return { result: await work(committer), committer, tip: committer.tip, durable: committer.durable };
    } finally {
      // Tidying decides no commit's fate.
      await this.#tidy(committer).catch(() => {});
    }
  }

  async #beginTurn(pacer: Pacer): Promise<Committer> {
    await this.#turnEnded;
    return Committer.takeTurn(this.pager, pacer, async () => {
      await this.#catchUp(pacer);
      return this.#timeline.visible;
    });
  }

  #catchUp(pacer: Pacer | undefined): Promise<void> {
    const catchingUp = this.#timeline.catchUp();
    return pacer?.race(catchingUp) ?? catchingUp;
  }

  #endTurn(): Promise<void> {
    if (this.#committer) this.#turnEnded = this.#committer.release();
    this.#committer = undefined;
    return this.#turnEnded;
  }

  async #tidy(committer: Committer): Promise<void> {
    if (committer.hasFailed) return;
    if (committer.needsCheckpoint) await committer.checkpoint();
    if (committer.hasNewHead) await committer.settleIndexes(new Pacer());
    const { head } = committer.tip;
    this.#timeline.publish(positionAt(head), committer.commitsUpTo(head.version));
    await this.#reclaimer.reclaim(
      head,
      Math.min(this.#timeline.visible.version, this.holds.oldest),
      committer,
    );
  }

  async #checkpoint(): Promise<void> {
    const committer = this.#committer;
    if (!committer || committer.hasFailed || this.#timeline.isShared) return;
    await committer.checkpoint();
    await this.#reclaimer.reclaim(committer.tip.head, Infinity, committer);
  }

  async #shutDown(last: () => Promise<void>): Promise<void> {
    this.#isClosed = true;
    this.#timeline.end();
    try {
      await last();
    } finally {
      await this.#endTurn();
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
