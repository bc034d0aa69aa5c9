/**
 * How a commit goes.
 *
 * 1. A write gets the turn, and works on the tip: the newest version, durable or not. A draft changes the trees,
 *    derived indexes included, as it goes; small additions only find out what they will change. Pages may be
 *    written on the way, under ids past the head's, where nothing points at them.
 * 2. The write ends in a `NetChange`, and all of those pass through `#accept`. Nothing is durable before that,
 *    and no quad changes in any other way, unless a backup replaces an empty store whole (`fillFrom`).
 * 3. If a log record can describe it, the commit is that record and the witness, in one batch. The turn passes on
 *    before the sync, so that waiting commits share it. Otherwise the commit is a checkpoint.
 * 4. A checkpoint moves the log into the history, if one is kept, and writes the dirty pages. Its last batch
 *    has the new head, the witness and the list of the pages that are no longer used, and retires the log.
 * 5. Only once the batch is durable does `Database` show the version to readers, and answer the caller.
 *
 * What always holds:
 *
 * - A stored page never changes, its id is never used again, and it is older than every page that points at it.
 * - The head and the log after it give the last commit. A crash before a last batch leaves only stray pages.
 * - Every page below the head's `nextId` is used by the head or its history, or is on one free list.
 * - Replaying a log record gives the values the ids that the commit gave them.
 * - A derived index agrees with the quads of its state, or is stale, and then no one reads it. It may refuse a quad
 *   in step 1, but never in a replay.
 * - The present and every kept version have the same ids.
 * - The log of an older format is never added to: the first write makes a head of this one.
 * - After a failed write nothing more is written in that turn.
 */
import { type Change, FORMAT_VERSION, type Turn } from '../../backend/backend.ts';
import { QuadratError } from '../../errors.ts';
import { NO_ROWS } from '../../ids/rows.ts';
import { Pacer } from '../../pacer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { declareTheSame, unsettledIndexes, withFreshIndexes } from '../derived/derived.ts';
import { type Archived, archive, type Dropped } from '../history/archive.ts';
import {
  type Base,
  basesOf,
  type History,
  keepsPast,
  type Lineage,
  loggedAfter,
} from '../history/history.ts';
import { Past } from '../history/past.ts';
import { type PageSink, PageWriter } from '../pages/page-writer.ts';
import type { Pager } from '../pages/pager.ts';
import { storePart } from '../pages/part.ts';
import { deleteRecord, listRecords } from '../pages/records.ts';
import { isTooDirty, type State, storeState } from '../state.ts';
import { Draft } from './draft.ts';
import { deletePages, putFreeList } from './free-list.ts';
import { findGarbage } from './garbage.ts';
import { GroupWriter } from './group-writer.ts';
import { type Head, type Position, positionAt, putHead, putWitness } from './head.ts';
import { type Note, writeJournal } from './journal.ts';
import { LazyState } from './lazy-state.ts';
import { type Commit, putCheckpoint, putJournal, versionsAfter } from './log.ts';
import { fewQuads, type NetChange, netQuadsOf, valuesSince } from './net-change.ts';
import { SmallAdds } from './small-adds.ts';

const NO_DIFFERENCE = { added: NO_ROWS, removed: NO_ROWS };

/** Whether two states differ in no more than quads and values, which is all that a log record can say. */
function hasSameSettings(before: State, after: State): boolean {
  return (
    before.idSpace === after.idSpace &&
    before.prefixes === after.prefixes &&
    declareTheSame(before.derived, after.derived)
  );
}

/** All the bases, for a head that keeps none of them. */
async function droppingAll(history: History): Promise<Dropped[]> {
  const bases: Base[] = [];
  for await (const base of basesOf(history)) bases.push(base);
  return bases.map((base, at) => ({ base, next: bases[at + 1], floor: 0 }));
}

/** Holds the backend's turn, and makes changes durable. */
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
  #settled: Head | undefined;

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
      const committer = new Committer(
        pager,
        turn,
        start,
        Math.max(start.head.nextId, (strays.at(-1) ?? 0) + 1),
      );
      await committer.settleIndexes(pacer);
      return committer;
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

  /** The id that the next page gets. */
  get nextId(): number {
    return this.#nextId;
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

  /** Whether there is a head that `settleIndexes` has not seen. */
  get hasNewHead(): boolean {
    return this.tip.head !== this.#settled;
  }

  allocate(): number {
    return this.#nextId++;
  }

  write(changes: readonly Change[]): Promise<void> {
    return this.#writer.write(changes);
  }

  async newDraft(): Promise<Draft> {
    return new Draft(await this.tip.state.get(), this, keepsPast(this.tip.head.history));
  }

  /** Makes a draft of the tip the new tip. A log record may still be on its way: see `durable`. */
  async commit(draft: Draft, note: Note): Promise<void> {
    const { start, state } = draft;
    const quads = await draft.netQuads(new Pacer());
    // The record of more would bring on a checkpoint anyway.
    const isFew = quads.added + quads.deleted < fewQuads(this.#pager.tuning) / 4;
    // The draft may use the stray pages, which a replay of the log would not know of.
    const mayLog =
      isFew && quads.rows && hasSameSettings(start, state) && !this.hasStrayPages && !this.#isOldFormat;
    const room = this.#pager.tuning.logBytes - 16 * (quads.added + quads.deleted);
    const values = mayLog ? await valuesSince(start, state, room) : undefined;
    await this.#accept([{ ...quads, values, note }], state);
  }

  /**
   * Commits each chunk on its own, and gives how many quads it added, or why an index refused it. They may still be
   * on their way: see `durable`.
   */
  async addEach(chunks: readonly QuadChunk[]): Promise<(number | QuadratError)[]> {
    try {
      return await this.#addAll(chunks);
    } catch (error) {
      if (!(error instanceof QuadratError) || error.code !== 'INVALID_VALUE') throw error;
      if (chunks.length === 1) return [error];
      const half = chunks.length >> 1;
      return [...(await this.addEach(chunks.slice(0, half))), ...(await this.addEach(chunks.slice(half)))];
    }
  }

  async #addAll(chunks: readonly QuadChunk[]): Promise<number[]> {
    if (this.#isOldFormat)
      await this.#writeHead(this.tip.version, await this.tip.state.get(), await archive(this.tip));
    if (!this.#smallAdds?.canFollow(this.tip.state)) {
      await this.tip.state.get();
      this.#smallAdds = new SmallAdds(this.tip.state);
    }
    const smallAdds = this.#smallAdds;
    const changes = await smallAdds.addEach(chunks);
    await this.#accept(changes.filter(({ added }) => added > 0));
    smallAdds.goOnFrom(this.tip.state);
    return changes.map(({ added }) => added);
  }

  /** Commits the same quads and history, written anew without the unused values. `erase` and the result are those of `rewrite`. */
  async compact(erase: readonly Uint8Array[], note: Note, pacer: Pacer): Promise<number[]> {
    const { tip } = this;
    const state = await tip.state.get();
    const commit = {
      ...netQuadsOf(NO_DIFFERENCE),
      ...note,
      time: await this.#now(),
      isUndoable: true,
      after: state,
    };
    const { history } = await archive(tip, { commit });
    const target = { pager: this.#pager, sink: this, idSpace: state.idSpace + 1 };
    const { rewrite } = await import('../upkeep/rewrite.ts');
    const lineage = await rewrite({ state, history }, target, pacer, erase);
    pacer.check();
    await this.#writeHead(tip.version + 1, lineage.state, {
      ...lineage,
      dropped: await droppingAll(tip.head.history),
    });
    this.#commits.add({
      version: tip.version + 1,
      change: { journal: new Uint8Array() },
      after: this.tip.state,
    });
    return lineage.notFound;
  }

  /** Commits a copy of another store to this one, which has no quads and no past. With a `version`, it takes that number. */
  async fillFrom(source: Lineage, version: number | undefined, pacer: Pacer): Promise<void> {
    const before = await this.tip.state.get();
    const { rewrite } = await import('../upkeep/rewrite.ts');
    const lineage = await rewrite(
      source,
      { pager: this.#pager, sink: this, idSpace: before.idSpace + 1 },
      pacer,
    );
    pacer.check();
    await this.#writeHead(version ?? this.tip.version + 1, lineage.state, { ...lineage, dropped: [] });
    this.#commits.add({ version: this.tip.version, change: { before }, after: this.tip.state });
  }

  /** Changes what the history keeps. That is no commit, so the version stays. */
  async amendHistory(changes: Partial<Pick<History, 'keep' | 'tags'>>): Promise<void> {
    if (this.tip.head.history.keep === 'none') await this.checkpoint();
    await this.#writeHead(this.tip.version, await this.tip.state.get(), await archive(this.tip, changes));
  }

  /** Adds a tag. While a history is kept, the version needs no base yet, so the log stays and only the head is written. */
  async addTag(name: string, version: number): Promise<void> {
    const { head: old } = this.tip;
    const tags = new Map(old.history.tags).set(name, version);
    if (old.history.keep === 'none' || this.hasStrayPages) return this.amendHistory({ tags });
    // Other processes know a later head by its `nextId`.
    const tip = {
      ...this.tip,
      head: { ...old, history: { ...old.history, tags }, nextId: this.allocate() + 1 },
    };
    await this.write([putHead(tip.head), putWitness(tip)]);
    this.tip = tip;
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
    const { tip } = this;
    if (tip.version > tip.head.version || this.hasStrayPages)
      await this.#writeHead(tip.version, await tip.state.get(), await archive(tip));
  }

  /** Builds anew the indexes of the head that are stale, or due to be fitted. That is no commit, so the version stays. */
  async settleIndexes(pacer: Pacer): Promise<void> {
    const { tip } = this;
    this.#settled = tip.head;
    if ((await unsettledIndexes(tip.head.state)).length === 0) return;
    const state = await withFreshIndexes(await tip.state.get(), this, false, pacer);
    await this.#writeHead(tip.version, state, await archive(tip));
  }

  release(): Promise<void> {
    return this.#writer.release();
  }

  get #isOldFormat(): boolean {
    return this.tip.head.format < FORMAT_VERSION;
  }

  /** The time of the next commit. A clock that is set back must not put the history out of order. */
  async #now(): Promise<number> {
    const { tip } = this;
    if (tip.head.history.keep === 'none') return Date.now();
    return Math.max(Date.now(), (tip.log ?? (await new Past(tip).commitAt(tip.version))).time);
  }

  /** Makes each change a commit. `state` is what they lead to; without it, all must fit the log, whose replay gives it. */
  async #accept(changes: readonly NetChange[], state?: State): Promise<void> {
    if (changes.length === 0) return;
    const { tip } = this;
    const time = tip.head.history.keep === 'none' ? undefined : await this.#now();
    const [first] = changes;
    if (state && !first.values) {
      const before = await tip.state.get();
      const isUndoable = first.rows !== undefined && hasSameSettings(before, state);
      const commit = { ...first, ...first.note, time: time ?? 0, isUndoable, after: state };
      await this.#writeHead(tip.version + 1, state, await archive(tip, { commit }));
      return void this.#commits.add({ version: tip.version + 1, change: { before }, after: this.tip.state });
    }
    let { version, logBytes, log } = tip;
    const journals = changes.map(({ values = [], rows = NO_DIFFERENCE, note: { message, author } }) => {
      const note = time === undefined ? undefined : { time, message, author };
      if (note) log = loggedAfter(log, note, rows);
      return writeJournal(values, rows, note);
    });
    const after = state ? new LazyState(state) : tip.state.followedBy(journals);
    const records = journals.map((journal) => {
      logBytes += journal.length;
      this.#commits.add({ version: ++version, change: { journal }, after });
      return putJournal(version, journal);
    });
    this.tip = { version, state: after, head: tip.head, logBytes, log };
    this.write([...records, putWitness(this.tip)]).catch(() => {});
  }

  /** Writes the dirty pages, then, in one batch, a new head in place of the log. */
  async #writeHead(version: number, dirty: State, { history: kept, dropped }: Archived): Promise<void> {
    const garbage = await findGarbage(this.tip.head, { state: dirty, history: kept }, dropped, this.#nextId);
    const writer = new PageWriter(this.#pager, this, new Pacer());
    const state = await storeState(dirty, writer);
    const history = {
      ...kept,
      commits: await storePart(kept.commits, writer),
      bases: await storePart(kept.bases, writer),
    };
    const freeListId = this.allocate();
    const head = { format: FORMAT_VERSION, version, state, history, nextId: this.#nextId };
    await writer.finish([
      putHead(head),
      putWitness(positionAt(head)),
      ...this.#retire(head, freeListId, garbage),
    ]);
    this.tip = positionAt(head);
    // The commit is durable, so it must not be reported as failed. A witness that lags does no harm.
    await this.#pager.backend.witness?.record(version, FORMAT_VERSION).catch(() => {});
  }

  /** The changes that dispose of what a new head replaces. Other processes may still need the log. */
  #retire(head: Head, id: number, pages: readonly number[]): Change[] {
    const { version } = head;
    const [lastLogged, lastHead] = [this.tip.version, this.tip.head.version];
    if (this.#pager.backend.retentionMs !== undefined) {
      const logRecords = lastLogged - lastHead + (version > lastLogged ? 1 : 0);
      const list = putFreeList({ id, version, pages, time: Date.now(), logRecords });
      return version > lastLogged ? [list, putCheckpoint(head)] : [list];
    }
    const log = versionsAfter(lastHead, lastLogged).map((each) => deleteRecord('log record', each));
    return pages.length === 0 ? log : [...log, putFreeList({ id, version, pages, time: 0, logRecords: 0 })];
  }
}
