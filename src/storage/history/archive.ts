/** What a checkpoint does to the history: it takes in the log, adds the bases that are due, and drops what has expired. */
import { Pacer } from '../../pacer.ts';
import type { Position } from '../commit/head.ts';
import { editsOf, netEffect } from '../commit/journal.ts';
import { sorted } from '../commit/net-change.ts';
import { EntryList } from '../pages/entry-list.ts';
import type { State } from '../state.ts';
import {
  type Base,
  baseAt,
  baseIndex,
  encodeBase,
  encodeCommit,
  type History,
  type KeptCommit,
} from './history.ts';
import { Past } from './past.ts';

/** What a checkpoint brings besides the log. */
export interface News extends Partial<Pick<History, 'keep' | 'tags'>> {
  /** Set if the checkpoint is a commit. It is not undoable if its `rows` are not all that it changed. */
  readonly commit?: (KeptCommit & { readonly isUndoable: boolean; readonly after: State }) | undefined;
}

/** A base that is dropped, between the two that decide which of its pages go with it. */
export interface Dropped {
  readonly base: Base;
  /** The one that followed it; the old head if there is none. */
  readonly next: Base | undefined;
  /** Pages with lower ids belong to an earlier base that stays. */
  readonly floor: number;
}

export interface Archived {
  /** Its lists may have dirty pages. */
  readonly history: History;
  readonly dropped: readonly Dropped[];
}

const ROW_BYTES = 16;
const INDEXES = 5;
/** Stands for the time that undoing a quad takes, however few pages it touches. */
const BYTES_PER_QUAD = 400;

/** What derived indexes hold for each quad beyond one row, as those of long texts do. Undoing it makes those rows again. */
function furtherBytesPerQuad({ spog, derived }: State): number {
  const trees = Object.values(derived).flatMap((index) => index.trees);
  const bytes = trees.reduce((sum, { count, width }) => sum + 4 * count * width, 0);
  return Math.max(bytes / Math.max(spog.count, 1) - ROW_BYTES, 0);
}

/** A base is due before finding a version could take about four times the memory that a writer's pages may. */
function isBaseDue(quads: number, state: State): boolean {
  const { spog } = state;
  const { leafRows, dirtyBytes } = spog.pager.tuning;
  const copied = Math.min(quads * leafRows, spog.count) * INDEXES * ROW_BYTES;
  return quads > 0 && copied + quads * (BYTES_PER_QUAD + 4 * furtherBytesPerQuad(state)) >= 4 * dirtyBytes;
}

/** Gives a version a base, made of the pages of the next base or else of the old head, unless it has one. */
async function withBase(
  bases: EntryList,
  version: number,
  past: Past,
  { head }: Position,
): Promise<EntryList> {
  const at = await baseIndex(bases, version);
  const next = await baseAt(bases, at);
  if (next?.version === version) return bases;
  const pacer = new Pacer();
  const steps = await past.stepsBetween((next ?? head).version, version, pacer);
  const patch = await sorted(next ? netEffect([...editsOf(next.patch), ...editsOf(steps)]) : steps, pacer);
  const base = { version, nextId: (next ?? head).nextId, content: next?.content ?? head.state, patch };
  return bases.splice(at, at, [encodeBase(base)]);
}

/** Takes out the bases before a version that no tag names. */
async function dropBases(
  all: EntryList,
  oldest: number,
  tagged: ReadonlySet<number>,
): Promise<[EntryList, Dropped[]]> {
  const dropped: Dropped[] = [];
  const gaps: [from: number, to: number][] = [];
  for (let at = 0, floor = 0, end = await baseIndex(all, oldest); at < end; at++) {
    const base = (await baseAt(all, at)) as Base;
    if (tagged.has(base.version)) {
      floor = base.nextId;
      continue;
    }
    dropped.push({ base, next: await baseAt(all, at + 1), floor });
    if (gaps.at(-1)?.[1] === at) gaps[gaps.length - 1][1]++;
    else gaps.push([at, at + 1]);
  }
  let bases = all;
  for (const [from, to] of gaps.reverse()) bases = await bases.splice(from, to);
  return [bases, dropped];
}

/** The history of the head that follows `tip`. One that is turned on, or gets a tag while it is off, needs a tip without a log. */
export async function archive(tip: Position, { commit, ...changes }: News = {}): Promise<Archived> {
  const { head } = tip;
  const old = head.history;
  const { keep = old.keep, tags = old.tags } = changes;
  const past = new Past(tip);
  const version = tip.version + (commit ? 1 : 0);
  let { commits, bases, sinceBase } = old;

  const entries: Uint8Array[] = [];
  if (old.keep !== 'none') {
    if (isBaseDue(sinceBase, head.state))
      [bases, sinceBase] = [await withBase(bases, head.version, past, tip), 0];
    for (let logged = tip.log; logged; logged = logged.before) {
      entries.push(logged.entry);
      sinceBase += Math.max(logged.size, 1);
    }
    entries.reverse();
    if (commit) entries.push(encodeCommit(commit));
    const quads = commit ? Math.max(commit.added + commit.deleted, 1) : 0;
    if (commit?.isUndoable && !isBaseDue(quads, head.state) && !isBaseDue(quads, commit.after))
      sinceBase += quads;
    else if (commit) [bases, sinceBase] = [await withBase(bases, tip.version, past, tip), 0];
  } else if (keep !== 'none') {
    entries.push(encodeCommit({ time: Date.now(), added: 0, deleted: 0, rows: undefined }));
  }

  // A longer `keep` does not bring back what has expired under the shorter one.
  const byCount = typeof keep === 'object' && 'versions' in keep ? version - keep.versions + 1 : 0;
  const oldest =
    keep === 'none' ? version + 1 : Math.max(await past.oldest(), await past.oldest(keep), byCount);
  const tagged = new Set(tags.values());
  const hadBase = new Set(old.tags.values());
  const firstListed = old.keep === 'none' ? Infinity : head.version - old.commits.count + 1;
  for (const each of [...tagged].sort((a, b) => b - a))
    if (each < oldest && (each >= firstListed || !hadBase.has(each)))
      bases = await withBase(bases, each, past, tip);
  const [remaining, dropped] = await dropBases(bases, oldest, tagged);

  commits = keep === 'none' ? new EntryList(commits.pager) : await commits.append(entries);
  commits = await commits.splice(0, Math.max(commits.count - (version - oldest + 1), 0));
  return {
    history: { keep, commits, bases: remaining, tags, sinceBase: keep === 'none' ? 0 : sinceBase },
    dropped,
  };
}
