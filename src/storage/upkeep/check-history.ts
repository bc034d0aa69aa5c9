/** Checks that the bases and the commits of a history agree with one another, and lead to the present. */
import { columnsOf } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { RowSet } from '../../ids/row-set.ts';
import { permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Position } from '../commit/head.ts';
import { basesOf, keepsPast } from '../history/history.ts';
import { Past } from '../history/past.ts';
import { applyDifference } from '../indexes/update.ts';
import type { Part } from '../pages/part.ts';
import { namedParts, QUAD_INDEXES, type State, treesOf } from '../state.ts';
import { type Difference, diffTrees } from '../tree/diff.ts';
import { containsKeys } from '../tree/probe.ts';
import { checkPart, Fingerprint, hasKnownIds, type Report } from './check-pages.ts';
import type { Claims } from './walk.ts';

const isAny = (): boolean => true;
const isNamed = (graph: number): boolean => graph !== DEFAULT_GRAPH_ID;

function note(
  print: Fingerprint,
  { added, removed }: Difference,
  isCounted: (graph: number) => boolean = isAny,
): void {
  print.add(added, isCounted);
  print.add(removed, isCounted, -1);
}

/** A fingerprint of the change between two states, if all indexes agree on it. */
async function changeBetween(before: State, after: State, pacer: Pacer): Promise<string | undefined> {
  const [prints, named] = [QUAD_INDEXES.map(() => new Fingerprint()), new Fingerprint()];
  for (const [at, name] of QUAD_INDEXES.entries()) {
    for await (const { added, removed } of diffTrees(before[name], after[name])) {
      const quads = {
        added: permuteRows(added, columnsOf(name)),
        removed: permuteRows(removed, columnsOf(name)),
      };
      note(prints[at], quads);
      if (name === 'spog') note(named, quads, isNamed);
      await pacer.pause();
    }
  }
  const agree = QUAD_INDEXES.every(
    (name, at) => String(prints[at]) === String(name === 'gspo' ? named : prints[0]),
  );
  return agree ? String(prints[0]) : undefined;
}

/** A version whose state is known without a commit. */
interface Fixed {
  readonly version: number;
  readonly state: State;
}

/** Follows quads back through some commits, each of which must change what the later ones left. */
class Undoing {
  readonly print = new Fingerprint();
  readonly #quads = new RowSet(4);
  /** For each quad, 1 if it must be in the state after all the commits; and 1 if it is in the one reached. */
  readonly #atEnd: number[] = [];
  readonly #now: number[] = [];

  undo(rows: Difference): boolean {
    note(this.print, rows);
    return this.#flip(rows.added, 1) && this.#flip(rows.removed, 0);
  }

  async leadsTo({ spog }: State): Promise<boolean> {
    const found = await containsKeys(spog, this.#quads.rows.subarray(0, 4 * this.#quads.count), 4);
    return found.every((isThere, at) => isThere === this.#atEnd[at]);
  }

  #flip(quads: Uint32Array, isThere: 0 | 1): boolean {
    for (let at = 0; at < quads.length; at += 4) {
      const number = this.#quads.add(quads, at);
      this.#atEnd[number] ??= isThere;
      if ((this.#now[number] ?? isThere) !== isThere) return false;
      this.#now[number] = 1 - isThere;
    }
    return true;
  }
}

/** What is wrong with the commits after a version up to a fixed one. `change` is what they must come to, if that is known. */
async function commitsProblem(
  past: Past,
  from: number,
  to: Fixed,
  change: string | undefined,
  pacer: Pacer,
): Promise<string | undefined> {
  const undoing = new Undoing();
  for (let version = to.version; version > from; version--) {
    const { rows, added, deleted, time } = await past.commitAt(version);
    if (time < (await past.commitAt(version - 1)).time)
      return `commit ${version} is older than the one before it`;
    if (!rows)
      return change !== undefined && version === from + 1 ? undefined : `version ${version - 1} has no base`;
    const isWhole = rows.added.length === 4 * added && rows.removed.length === 4 * deleted;
    if (
      !isWhole ||
      !hasKnownIds(rows.added, to.state) ||
      !hasKnownIds(rows.removed, to.state) ||
      !undoing.undo(rows)
    )
      return `commit ${version} does not fit its counts, the dictionary or the commits after it`;
    if (pacer.due) await pacer.pause();
  }
  const isRight =
    (await undoing.leadsTo(to.state)) && (change ?? String(undoing.print)) === String(undoing.print);
  return isRight ? undefined : `the commits between versions ${from} and ${to.version} are not what changed`;
}

/** The bases, whose own pages are checked on the way, the head and the present. */
async function* fixedVersions(
  position: Position,
  seen: Claims | undefined,
  pacer: Pacer,
  report: Report,
): AsyncGenerator<Fixed> {
  const [{ head }, present] = [position, await position.state.get()];
  for await (const { version, content, patch } of basesOf(head.history)) {
    const stored = { ...present, ...content };
    const reportHere: Report = (problem) => report(`history: version ${version}, ${problem}`);
    const trees = new Set<Part>(treesOf(content));
    for (const named of namedParts(stored))
      if (trees.has(named[1])) await checkPart(stored, named, pacer, reportHere, seen);
    if (version > head.version || !hasKnownIds(patch.added, present))
      return reportHere('its base does not fit the head');
    yield { version, state: await applyDifference(stored, patch, pacer) };
  }
  yield head;
  yield { version: position.version, state: present };
}

/** `seen` has the claims of the present's pages. */
export async function checkHistory(
  position: Position,
  seen: Claims | undefined,
  pacer: Pacer,
  report: Report,
): Promise<void> {
  const { history } = position.head;
  if (!keepsPast(history)) return;
  const past = new Past(position);
  const oldest = history.keep === 'none' ? Infinity : await past.oldest('all');
  const unbased = new Set(
    [...history.tags.values()].filter((version) => version < oldest || version > position.version),
  );
  const complain = (problem: string | undefined): void => void (problem && report(`history: ${problem}`));
  let last: Fixed | undefined;
  for await (const fixed of fixedVersions(position, seen, pacer, report)) {
    const change = last && (await changeBetween(last.state, fixed.state, pacer));
    if (last && (change === undefined || last.version > fixed.version))
      complain(`versions ${last.version} and ${fixed.version} do not agree`);
    const from = Math.max(last?.version ?? 0, oldest);
    complain(await commitsProblem(past, from, fixed, last?.version === from ? change : undefined, pacer));
    unbased.delete(fixed.version);
    last = fixed;
  }
  for (const version of unbased) complain(`the tagged version ${version} has no base`);
}
