/** Checks that the bases and the commits of a history agree with one another, and lead to the present. */
import { columnsOf } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Position } from '../commit/head.ts';
import { basesOf, keepsPast } from '../history/history.ts';
import { Past } from '../history/past.ts';
import { applyDifference } from '../indexes/update.ts';
import { QUAD_INDEXES, type State } from '../state.ts';
import { type Difference, diffTrees } from '../tree/diff.ts';
import { Tree } from '../tree/tree.ts';
import { Fingerprint, type Report } from './check-pages.ts';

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

/** Reads the pages that two states do not share, and gives a fingerprint of the change if all indexes agree on it. */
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
  for (const [name, { trees }] of Object.entries(before.derived)) {
    for (const [at, tree] of trees.entries()) {
      const other = after.derived[name]?.trees[at];
      for await (const _ of diffTrees(
        tree,
        other?.width === tree.width ? other : new Tree(tree.pager, tree.width),
      ))
        await pacer.pause();
    }
  }
  const agree = QUAD_INDEXES.every(
    (name, at) => String(prints[at]) === String(name === 'gspo' ? named : prints[0]),
  );
  return agree ? String(prints[0]) : undefined;
}

/** A fingerprint of what the commits after one version up to another changed, if each has its quads. */
async function commitsBetween(
  past: Past,
  from: number,
  to: number,
  pacer: Pacer,
): Promise<string | undefined> {
  const print = new Fingerprint();
  let isWhole = true;
  for (let version = from + 1; version <= to; version++) {
    const { rows } = await past.commitAt(version);
    if (rows) note(print, rows);
    else isWhole = false;
    if (pacer.due) await pacer.pause();
  }
  return isWhole ? String(print) : undefined;
}

export async function checkHistory(position: Position, pacer: Pacer, report: Report): Promise<void> {
  const { history } = position.head;
  if (!keepsPast(history)) return;
  const [past, present] = [new Past(position), await position.state.get()];
  const oldest = history.keep === 'none' ? Infinity : await past.oldest('all');
  const based = new Set<number>();
  let last: { version: number; state: State } | undefined;
  const follow = async (version: number, state: State): Promise<void> => {
    const between = `between versions ${last?.version} and ${version}`;
    const change = last && (await changeBetween(last.state, state, pacer));
    if (last && change === undefined) report(`history: the indexes do not agree on the change ${between}`);
    const listed =
      last && last.version >= oldest ? await commitsBetween(past, last.version, version, pacer) : undefined;
    if (change && listed && change !== listed) report(`history: the commits ${between} are not what changed`);
    last = { version, state };
  };
  for await (const { version, content, patch } of basesOf(history)) {
    await follow(version, await applyDifference({ ...present, ...content }, patch, pacer));
    based.add(version);
  }
  await follow(position.version, present);
  for (let version = oldest + 1; version <= position.version; version++) {
    if (!(await past.commitAt(version)).rows && !based.has(version - 1))
      report(`history: version ${version - 1} has no base`);
    if (pacer.due) await pacer.pause();
  }
  for (const version of history.tags.values())
    if (version < oldest && !based.has(version)) report(`history: the tagged version ${version} has no base`);
}
