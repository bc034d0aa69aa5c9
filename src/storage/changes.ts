/** The quads that a commit added and deleted. */

import type { Quad } from '../value/value.ts';
import { netEffectOf } from './commit/journal.ts';
import { findValues } from './dictionary/find.ts';
import { decodeQuads } from './export.ts';
import { fitting, matchQuads, resolvePattern, type ValuePattern } from './indexes/match.ts';
import type { State } from './state.ts';
import { type Difference, type Differences, diffTrees } from './tree/diff.ts';
import { containsKeys } from './tree/probe.ts';

/** A part of a change. */
export interface QuadChanges {
  readonly added: Quad[];
  readonly deleted: Quad[];
}

/** The quads as objects, in at least one part, which may be empty. `state` must have all their values. */
export async function* decodeDifference(state: State, difference: Difference): AsyncGenerator<QuadChanges> {
  let deleted: Quad[] = [];
  for await (const part of decodeQuads(state, difference.removed)) {
    if (deleted.length > 0) yield { added: [], deleted };
    deleted = part;
  }
  for await (const added of decodeQuads(state, difference.added)) {
    yield { added, deleted };
    deleted = [];
  }
}

async function* decodeFitting(
  state: State,
  differences: Differences,
  pattern: ValuePattern,
): AsyncGenerator<QuadChanges> {
  const ids = await resolvePattern(state, pattern);
  if (!ids) return;
  for await (const { added, removed } of differences) {
    yield* decodeDifference(state, { added: fitting(added, ids), removed: fitting(removed, ids) });
  }
}

/** The changes in a log record. `state` is the one that it led to, or a later one with the same ids. */
export function loggedChanges(
  journal: Uint8Array,
  state: State,
  pattern: ValuePattern,
): AsyncIterable<QuadChanges> {
  return decodeFitting(state, [netEffectOf(journal)], pattern);
}

/** The fitting quads of one state that another, whose ids differ, does not have. */
async function* missingFrom(other: State, state: State, pattern: ValuePattern): AsyncGenerator<Quad[]> {
  const ids = await resolvePattern(state, pattern);
  for await (const rows of ids ? matchQuads(state, ids) : []) {
    for await (const quads of decodeQuads(state, rows)) {
      const parts =
        other.spog.count === 0
          ? []
          : quads.flatMap(({ subject, predicate, object, graph }) => [subject, predicate, object, graph]);
      const isThere = await containsKeys(other.spog, await findValues(other, parts), 4);
      yield quads.filter((_, at) => !isThere[at]);
    }
  }
}

/** The changes from one state to another. */
export async function* changesBetween(
  before: State,
  after: State,
  pattern: ValuePattern,
): AsyncGenerator<QuadChanges> {
  if (before.idSpace === after.idSpace)
    return yield* decodeFitting(after, diffTrees(before.spog, after.spog), pattern);
  for await (const deleted of missingFrom(after, before, pattern)) yield { added: [], deleted };
  for await (const added of missingFrom(before, after, pattern)) yield { added, deleted: [] };
}
