import type { Change, Turn } from '../../backend/backend.ts';
import { Pacer } from '../../pacer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { type PageSink, PageWriter } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { deleteRecord, listRecords } from '../pages/records.ts';
import { isTooDirty, storeState } from '../state.ts';
import type { Draft } from './draft.ts';
import { deletePages, putFreeList } from './free-list.ts';
import { findGarbage } from './garbage.ts';
import { GroupWriter } from './group-writer.ts';
import { type Head, type Position, positionAt, putHead, putWitness, type Version } from './head.ts';
import { LazyState } from './lazy-state.ts';
import { type Commit, putCheckpoint, putJournal, versionsAfter } from './log.ts';
import { SmallAdds } from './small-adds.ts';

/** Holds the backend's turn, and makes drafts durable: as a log record, or as a checkpoint. */
export class Committer implements PageSink {
  /** The newest position, which may not be durable yet. The next draft starts from it. */
  tip: Position;
  readonly #pager: Pager;
  readonly #turn: Turn;
  readonly #writer: GroupWriter;
  /** Those that no one has been told of yet, oldest first. */
  readonly #commits = new Set<Commit>();
  #smallAdds: SmallAdds | undefined;
  #nextId: number;

  private constructor(pager: Pager, turn: Turn, start: Position, nextId: number) {
    this.tip = start;
    this.#pager = pager;
    this.#turn = turn;
    this.#writer = new GroupWriter(turn);
    this.#nextId = nextId;
  }

  /** `latest` is asked for once no one else can write. */
  static async takeTurn(pager: Pager, pacer: Pacer, latest: () => Promise<Position>): Promise<Committer> {
    const { backend, tuning } = pager;
    const turn = await backend.takeTurn(pacer, tuning.writeTimeoutMs);
    try {
      const start = await latest();
      // Pages past the head are left from an interrupted write. Counting them as ours makes them garbage.
      const strays = await listRecords(backend, 'page', start.head.nextId);
      // They may be what has filled the disk. In a shared store they stay until a head has put their ids out of use.
      if (strays.length > 0 && backend.retentionMs === undefined) await deletePages(strays, pager, turn);
      return new Committer(pager, turn, start, Math.max(start.head.nextId, (strays.at(-1) ?? 0) + 1));
    } catch (error) {
      await turn.release();
      throw error;
    }
  }

  /** After a failed write, nothing more can be done in this turn. */
  get hasFailed(): boolean {
    return this.#writer.hasFailed;
  }

  /** Whether another process waits for the turn. */
  get isWanted(): boolean {
    return this.#turn.isWanted === true;
  }

  /** Settles when the tip is durable. */
  get durable(): Promise<void> {
    return this.#writer.done;
  }

  /** Whether pages have been written that no head accounts for. */
  get hasStrayPages(): boolean {
    return this.#nextId > this.tip.head.nextId;
  }

  get needsCheckpoint(): boolean {
    const { version, head, logBytes, state } = this.tip;
    const { tuning } = this.#pager;
    const isLogFull = logBytes > tuning.logBytes || version - head.version > tuning.logRecords;
    return isLogFull || this.hasStrayPages || isTooDirty(state.base);
  }

  allocate(): number {
    return this.#nextId++;
  }

  write(changes: readonly Change[]): Promise<void> {
    return this.#writer.write(changes);
  }

  /** Makes a draft of the tip the new tip. A log record may still be on its way: see `durable`. */
  async commit({ state, journal: { body } }: Draft): Promise<void> {
    // The draft may use the stray pages, which a replay of the log would not know of.
    if (body && !this.hasStrayPages) return this.#log(new LazyState(state), [body]);
    const version = this.tip.version + 1;
    const change = body ? { journal: body } : { before: await this.tip.state.get() };
    await this.#writeHead({ version, state });
    this.#commits.add({ version, change, after: this.tip.state });
  }

  /** Commits each chunk on its own, and gives how many quads it added. They may still be on their way: see `durable`. */
  async addEach(chunks: readonly QuadChunk[]): Promise<number[]> {
    if (!this.#smallAdds?.canFollow(this.tip.state)) {
      await this.tip.state.get();
      this.#smallAdds = new SmallAdds(this.tip.state);
    }
    const { state, journals, added } = await this.#smallAdds.addEach(chunks);
    if (journals.length > 0) this.#log(state, journals);
    return added;
  }

  /** Hands over, once, the commits up to a version. */
  *commitsUpTo(version: number): Iterable<Commit> {
    for (const commit of this.#commits) {
      if (commit.version > version) return;
      this.#commits.delete(commit);
      yield commit;
    }
  }

  /** Makes the tip the head. */
  async checkpoint(): Promise<void> {
    const { version, head, state } = this.tip;
    if (version > head.version || this.hasStrayPages)
      await this.#writeHead({ version, state: await state.get() });
  }

  release(): Promise<void> {
    return this.#writer.release();
  }

  /** Commits the journals that lead from the tip to a state. */
  #log(state: LazyState, journals: readonly Uint8Array[]): void {
    let { version, logBytes } = this.tip;
    const changes = journals.map((journal) => {
      logBytes += journal.length;
      this.#commits.add({ version: ++version, change: { journal }, after: state });
      return putJournal(version, journal);
    });
    this.tip = { version, state, head: this.tip.head, logBytes };
    this.write([...changes, putWitness(this.tip)]).catch(() => {});
  }

  /** Writes the dirty pages, then, in one batch, a new head in place of the log. */
  async #writeHead({ version, state: dirty }: Version): Promise<void> {
    const garbage = await findGarbage(this.tip.head, dirty, this.#nextId);
    const writer = new PageWriter(this.#pager, this, new Pacer());
    const state = await storeState(dirty, writer);
    const freeListId = this.allocate();
    const head = { version, state, nextId: this.#nextId };
    await writer.finish([
      putHead(head),
      putWitness(positionAt(head)),
      ...this.#retire(head, freeListId, garbage),
    ]);
    this.tip = positionAt(head);
    // The commit is durable, so it must not be reported as failed. A witness that lags does no harm.
    await this.#pager.backend.witness?.record(version).catch(() => {});
  }

  /** The changes that dispose of what a new head replaces. Other processes may still need the log. */
  #retire(head: Head, id: number, pages: readonly number[]): Change[] {
    const { version } = head;
    const [lastLogged, lastHead] = [this.tip.version, this.tip.head.version];
    if (this.#pager.backend.retentionMs !== undefined) {
      const list = putFreeList({ id, version, pages, time: Date.now(), logRecords: version - lastHead });
      return version > lastLogged ? [list, putCheckpoint(head)] : [list];
    }
    const log = versionsAfter(lastHead, lastLogged).map((each) => deleteRecord('log record', each));
    return pages.length === 0 ? log : [...log, putFreeList({ id, version, pages, time: 0, logRecords: 0 })];
  }
}
