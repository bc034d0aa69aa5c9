import type { Change } from '../../backend/backend.ts';
import type { QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import { type PageSink, PageWriter } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { deleteRecord, listRecords, putRecord } from '../pages/records.ts';
import { isTooDirty, storeState } from '../state.ts';
import type { Draft } from './draft.ts';
import { deleteFreeList, type FreeList, putFreeList, readFreeLists } from './free-list.ts';
import { findGarbage } from './garbage.ts';
import { GroupWriter } from './group-writer.ts';
import { type Head, putHead, putWitness, type Version } from './head.ts';
import type { Recovered } from './recovery.ts';

/** Holds the backend's turn, and makes drafts durable: as a log record, or as a checkpoint. */
export class Committer implements PageSink {
  /** The newest version, which may not be durable yet. The next draft starts from it. */
  tip: Version;
  readonly #pager: Pager;
  readonly #writer: GroupWriter;
  readonly #freeLists: FreeList[];
  #head: Head;
  #nextId: number;
  #logBytes: number;

  private constructor(
    pager: Pager,
    writer: GroupWriter,
    start: Recovered,
    freeLists: FreeList[],
    nextId: number,
  ) {
    this.tip = start.latest;
    this.#pager = pager;
    this.#writer = writer;
    this.#freeLists = freeLists;
    this.#head = start.head;
    this.#nextId = nextId;
    this.#logBytes = start.logBytes;
  }

  static async takeTurn(pager: Pager, start: Recovered): Promise<Committer> {
    const { backend } = pager;
    const turn = await backend.takeTurn();
    try {
      // Pages past the head are left from an interrupted write. Counting them as ours makes them garbage.
      const strays = await listRecords(backend, 'page', start.head.nextId);
      const nextId = strays.length > 0 ? strays[strays.length - 1] + 1 : start.head.nextId;
      return new Committer(pager, new GroupWriter(turn), start, await readFreeLists(backend), nextId);
    } catch (error) {
      await turn.release();
      throw error;
    }
  }

  /** The last checkpoint, which is durable. */
  get head(): Head {
    return this.#head;
  }

  get failure(): QuadratError | undefined {
    return this.#writer.failure;
  }

  /** Settles when the tip is durable. */
  get durable(): Promise<void> {
    return this.#writer.done;
  }

  /** Whether pages have been written that no head accounts for. */
  get hasStrayPages(): boolean {
    return this.#nextId > this.#head.nextId;
  }

  allocate(): number {
    return this.#nextId++;
  }

  write(changes: readonly Change[]): Promise<void> {
    return this.#writer.write(changes);
  }

  /** Makes a draft of the tip the new tip. A log record may still be on its way: see `durable`. */
  async commit({ state, journal: { body } }: Draft): Promise<void> {
    const next = { version: this.tip.version + 1, state };
    const { logBytes, logRecords } = this.#pager.tuning;
    const logHasRoom =
      body && this.#logBytes + body.length <= logBytes && next.version - this.#head.version <= logRecords;
    if (!logHasRoom || this.hasStrayPages || isTooDirty(state)) return this.checkpoint(next);
    const record = putRecord('log record', next.version, (writer) => writer.append(body));
    this.write([record, putWitness(next.version)]).catch(() => {});
    this.#logBytes += body.length;
    this.tip = next;
  }

  /** Writes the dirty pages, then, in one batch, a new head in place of the log. */
  async checkpoint({ version, state: dirty }: Version = this.tip): Promise<void> {
    if (version === this.#head.version && !this.hasStrayPages) return;
    const pages = await findGarbage(this.#head, dirty, this.#nextId);
    const writer = new PageWriter(this.#pager, this, new Pacer());
    const state = await storeState(dirty, writer);
    const freeLists = pages.length > 0 ? [{ id: this.allocate(), version, pages }] : [];
    const head = { version, state, nextId: this.#nextId };
    const changes = [putHead(head), putWitness(version), ...freeLists.map(putFreeList)];
    for (let logged = this.#head.version + 1; logged <= this.tip.version; logged++) {
      changes.push(deleteRecord('log record', logged));
    }
    await writer.finish(changes);
    this.tip = this.#head = head;
    this.#logBytes = 0;
    this.#freeLists.push(...freeLists);
    // The commit is durable, so it must not be reported as failed. A witness that lags does no harm.
    await this.#pager.backend.witness?.record(version).catch(() => {});
  }

  /** Deletes the replaced pages that no version from `oldestRead` on uses. */
  async reclaim(oldestRead: number): Promise<void> {
    while (this.#freeLists.length > 0 && this.#freeLists[0].version <= oldestRead) {
      await deleteFreeList(this.#freeLists[0], this.#pager, this);
      this.#freeLists.shift();
    }
  }

  release(): Promise<void> {
    return this.#writer.release();
  }
}
