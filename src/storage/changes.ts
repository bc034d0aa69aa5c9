/** The quads that a commit added and deleted. */

import { RowSet } from '../ids/row-set.ts';
import { filterRows } from '../ids/rows.ts';
import { ByteReader } from '../value/byte-buffer.ts';
import type { Quad } from '../value/value.ts';
import { type JournalEntry, readJournal } from './commit/journal.ts';
import { findValues } from './dictionary/find.ts';
import { decodeQuads } from './export.ts';
import { matchQuads, resolvePattern, type ValuePattern } from './indexes/match.ts';
import type { State } from './state.ts';
import { type Difference, diffTrees } from './tree/diff.ts';
import { containsKeys } from './tree/probe.ts';

/** Some of the changes of one commit. */
export interface QuadChanges {
  readonly added: Quad[];
  readonly deleted: Quad[];
}

/** What is left of some entries of the log once the changes that undo each other are dropped. */
export function netEffect(entries: readonly JournalEntry[]): Difference {
  const quads = new RowSet(4);
  const balances: number[] = [];
  for (const entry of entries) {
    if (entry.kind === 'value') continue;
    for (let at = 0; at < entry.quads.length; at += 4) {
      const number = quads.add(entry.quads, at);
      balances[number] = (balances[number] ?? 0) + (entry.kind === 'insert' ? 1 : -1);
    }
  }
  const withBalance = (balance: number): Uint32Array =>
    filterRows(quads.rows, 4, (at) => balances[at / 4] === balance);
  return { added: withBalance(1), removed: withBalance(-1) };
}

/** `state` must have the values of all the quads. */
async function* decodeFitting(
  state: State,
  differences: AsyncIterable<Difference> | Iterable<Difference>,
  pattern: ValuePattern,
): AsyncGenerator<QuadChanges> {
  const ids = await resolvePattern(state, pattern);
  if (!ids) return;
  const fitting = (quads: Uint32Array): Uint32Array =>
    filterRows(quads, 4, (at) =>
      pattern.every((part, position) => !part || quads[at + position] === ids[position]),
    );
  for await (const difference of differences) {
    let deleted: Quad[] = [];
    for await (const part of decodeQuads(state, fitting(difference.removed))) {
      if (deleted.length > 0) yield { added: [], deleted };
      deleted = part;
    }
    for await (const added of decodeQuads(state, fitting(difference.added))) {
      yield { added, deleted };
      deleted = [];
    }
  }
}

/** The changes in a log record. `state` is the one that it led to, or a later one with the same ids. */
export function loggedChanges(
  journal: Uint8Array,
  state: State,
  pattern: ValuePattern,
): AsyncIterable<QuadChanges> {
  return decodeFitting(state, [netEffect(readJournal(new ByteReader(journal)))], pattern);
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
