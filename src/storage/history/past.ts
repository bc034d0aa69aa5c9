import { excerpt, QuadratError } from '../../errors.ts';
import { columnsOf, prefixOf } from '../../ids/layout.ts';
import { permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Head, Position } from '../commit/head.ts';
import { type Edit, editsOf, inverse, netEffect } from '../commit/journal.ts';
import { fewQuads } from '../commit/net-change.ts';
import { bestAccess, fitting, type IdPattern } from '../indexes/match.ts';
import { applyDifference } from '../indexes/update.ts';
import { damaged } from '../pages/records.ts';
import type { State } from '../state.ts';
import { type Difference, diffTrees } from '../tree/diff.ts';
import { baseAt, baseIndex, decodeCommit, type Keep, type KeptCommit, type Logged } from './history.ts';

/** A version, by its number, by a tag, or by a time at which it was the present. */
export type VersionName = number | string | Date;

/** The past states that were made last. The same state serves again with the plans that were chosen for it. */
const recentStates = new WeakMap<Head, Map<number, State>>();
const RECENT_STATES = 2;

/** Reads the versions that a position keeps. The version before the position's must be held meanwhile. */
export class Past {
  readonly #position: Position;
  /** The log since the head, newest first, as far back as it has been asked for. */
  readonly #log: Logged[];

  constructor(position: Position) {
    this.#position = position;
    this.#log = position.log ? [position.log] : [];
  }

  get version(): number {
    return this.#position.version;
  }

  /** The first version of the window: those from there to the present are all kept. */
  async oldest(keep: Keep = this.#position.head.history.keep): Promise<number> {
    const { version } = this;
    if (keep === 'none' || this.#position.head.history.keep === 'none') return version;
    if (keep === 'all') return this.#firstListed;
    const wanted =
      'versions' in keep ? version - keep.versions + 1 : await this.#versionAt(Date.now() - keep.ms);
    return Math.max(wanted, this.#firstListed);
  }

  /** @throws `NOT_FOUND` for an unknown tag or a version to come, and `EXPIRED` for one that is not kept. */
  async resolve(name: VersionName): Promise<number> {
    const { keep, tags } = this.#position.head.history;
    if (typeof name === 'string') {
      const tagged = tags.get(name);
      if (tagged !== undefined) return tagged;
      const hint = /^\d+(?:$|-\d\d-\d\d)/.test(name)
        ? ' A string is a tag: for a version give a number, and for a time a Date.'
        : '';
      throw new QuadratError('NOT_FOUND', `There is no tag "${excerpt(name)}".${hint}`);
    }
    if (typeof name !== 'number') {
      const version = keep === 'none' ? -1 : await this.#versionAt(name.getTime());
      if (version >= (await this.oldest())) return version;
      throw await this.expired(`The version of ${name.toISOString()}`);
    }
    if (name > this.version)
      throw new QuadratError(
        'NOT_FOUND',
        `There is no version ${name} yet: the store is at version ${this.version}.`,
      );
    if (name >= (await this.oldest()) || [...tags.values()].includes(name)) return name;
    throw await this.expired(`Version ${name}`);
  }

  async expired(what: string): Promise<QuadratError> {
    const oldest = await this.oldest();
    const reason =
      this.#position.head.history.keep === 'none'
        ? 'this store keeps no history. To keep it from now on, call setHistory, or run quadrat history --keep all'
        : `the history begins with version ${oldest}, at ${new Date((await this.commitAt(oldest)).time).toISOString()}`;
    return new QuadratError('EXPIRED', `${what} is not kept: ${reason}.`);
  }

  /** The commit that made a version of the window. */
  async commitAt(version: number): Promise<KeptCommit> {
    const { head } = this.#position;
    const { commits } = head.history;
    const entry =
      version > head.version ? this.#logged(version).entry : await commits.at(version - this.#firstListed);
    return decodeCommit(commits.pager, entry);
  }

  /** The edits of the commits after one version of the window up to another, if each has them and they are not too many. */
  async editsBetween(from: number, to: number, pacer: Pacer, most = Infinity): Promise<Edit[] | undefined> {
    if (to - from > most) return undefined;
    const edits: Edit[] = [];
    for (let version = from + 1, quads = 0; version <= to; version++) {
      const commit = await this.commitAt(version);
      quads += commit.added + commit.deleted;
      const rows = quads <= most ? commit.rows : undefined;
      if (!rows) return undefined;
      edits.push(...editsOf(rows));
      if (pacer.due) await pacer.pause();
    }
    return edits;
  }

  /** What turns one version of the window into another, where no base lies between them. */
  async stepsBetween(from: number, to: number, pacer: Pacer): Promise<Difference> {
    const edits = await this.editsBetween(Math.min(from, to), Math.max(from, to), pacer);
    const { backend } = this.#position.head.state.spog.pager;
    if (!edits) throw damaged(backend, `the history lacks a base between versions ${from} and ${to}`);
    return from < to ? netEffect(edits) : inverse(netEffect(edits));
  }

  /** The state of a version that is kept. */
  async stateAt(version: number, pacer: Pacer): Promise<State> {
    const { head } = this.#position;
    const present = await this.#position.state.get();
    if (version === this.version) return present;
    const recent = recentStates.get(head) ?? new Map<number, State>();
    const state = recent.get(version) ?? (await this.#rebuild(present, version, pacer));
    recent.delete(version);
    recentStates.set(head, recent.set(version, state));
    if (recent.size > RECENT_STATES) recent.delete(recent.keys().next().value as number);
    return state;
  }

  /** The fitting quads in which two kept versions differ, in parts. */
  async *differences(from: number, to: number, pattern: IdPattern, pacer: Pacer): AsyncGenerator<Difference> {
    const [first, last] = [Math.min(from, to), Math.max(from, to)];
    const most = 4 * fewQuads(this.#position.head.state.spog.pager.tuning);
    const edits =
      first >= (await this.oldest()) ? await this.editsBetween(first, last, pacer, most) : undefined;
    if (edits) {
      const net = netEffect(edits.map(({ kind, quads }) => ({ kind, quads: fitting(quads, pattern) })));
      return yield from < to ? net : inverse(net);
    }
    yield* this.#compare(from, to, pattern, pacer);
  }

  /** The fitting quads that a commit changed, in parts. The version before it must be kept. */
  async *changeOf(
    version: number,
    { rows }: KeptCommit,
    pattern: IdPattern,
    pacer: Pacer,
  ): AsyncGenerator<Difference> {
    if (rows) yield { added: fitting(rows.added, pattern), removed: fitting(rows.removed, pattern) };
    else yield* this.#compare(version - 1, version, pattern, pacer);
  }

  async *#compare(from: number, to: number, pattern: IdPattern, pacer: Pacer): AsyncGenerator<Difference> {
    const [before, after] = [await this.stateAt(from, pacer), await this.stateAt(to, pacer)];
    const access = await bestAccess(after.spog.count > before.spog.count ? after : before, pattern);
    const quadsOf = (rows: Uint32Array): Uint32Array =>
      fitting(permuteRows(rows, columnsOf(access.index)), pattern);
    for await (const { added, removed } of diffTrees(
      before[access.index],
      after[access.index],
      prefixOf(access, pattern),
    )) {
      yield { added: quadsOf(added), removed: quadsOf(removed) };
      await pacer.pause();
    }
  }

  get #firstListed(): number {
    const { version, history } = this.#position.head;
    return version - history.commits.count + 1;
  }

  #logged(version: number): Logged {
    const log = this.#log;
    while (log.length <= this.version - version) log.push(log[log.length - 1].before as Logged);
    return log[this.version - version];
  }

  /** The last listed version that was made no later than a time, or else the one before them all. */
  async #versionAt(time: number): Promise<number> {
    const { head } = this.#position;
    const { commits } = head.history;
    for (let version = this.version; version > head.version; version--)
      if (this.#logged(version).time <= time) return version;
    return (
      this.#firstListed -
      1 +
      (await commits.search((entry) => decodeCommit(commits.pager, entry).time > time))
    );
  }

  async #rebuild(present: State, version: number, pacer: Pacer): Promise<State> {
    const { bases } = this.#position.head.history;
    const base = await baseAt(bases, await baseIndex(bases, version));
    const undone = await this.stepsBetween(base?.version ?? this.version, version, pacer);
    if (!base) return applyDifference(present, undone, pacer);
    const patch = netEffect([...editsOf(base.patch), ...editsOf(undone)]);
    return applyDifference({ ...present, ...base.content }, patch, pacer);
  }
}
