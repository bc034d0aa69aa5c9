/** What a commit changes, all told. Every kind of write hands one of these to the committer. */
import { FIRST_VALUE_ID } from '../../ids/reserved.ts';
import { concatRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { largeEntry, visitEntries } from '../dictionary/entries.ts';
import { readEncodings } from '../dictionary/read.ts';
import type { State } from '../state.ts';
import { type Difference, diffTrees } from '../tree/diff.ts';
import { sortQuads } from '../tree/sort.ts';
import type { Tuning } from '../tuning.ts';
import { type Edit, type Note, netEffect } from './journal.ts';

/** The quads of a net change. */
export interface NetQuads {
  readonly added: number;
  readonly deleted: number;
  /** The quads themselves, if they are few. Otherwise comparing the states before and after gives them. */
  readonly rows: Difference | undefined;
}

export interface NetChange extends NetQuads {
  /** The encodings of the new values in the order of their ids, if a log record can describe the whole commit. */
  readonly values: readonly Uint8Array[] | undefined;
  readonly note: Note;
}

/** The most quads that are written down one by one. */
export function fewQuads({ logBytes }: Tuning): number {
  return logBytes / 16;
}

export function netQuadsOf(rows: Difference): NetQuads {
  return { added: rows.added.length / 4, deleted: rows.removed.length / 4, rows };
}

/** Sorted rows pack best. */
export async function sorted({ added, removed }: Difference, pacer: Pacer): Promise<Difference> {
  return { added: await sortQuads(added, pacer), removed: await sortQuads(removed, pacer) };
}

export async function netOfEdits(edits: readonly Edit[], pacer: Pacer): Promise<NetQuads> {
  return netQuadsOf(edits.length > 1 ? await sorted(netEffect(edits), pacer) : netEffect(edits));
}

/** The states must have the same ids. */
export async function netBetween(before: State, after: State, pacer: Pacer): Promise<NetQuads> {
  const most = fewQuads(after.spog.pager.tuning);
  const [from, to] = [before.spog.count, after.spog.count];
  if (Math.min(from, to) === 0 && from + to > most) return { added: to, deleted: from, rows: undefined };
  let [added, deleted] = [0, 0];
  const parts: Difference[] = [];
  for await (const part of diffTrees(before.spog, after.spog)) {
    added += part.added.length / 4;
    deleted += part.removed.length / 4;
    if (added + deleted <= most) parts.push({ added: part.added.slice(), removed: part.removed.slice() });
    await pacer.pause();
  }
  if (added + deleted > most) return { added, deleted, rows: undefined };
  const all = (side: keyof Difference): Uint32Array => concatRows(parts.map((part) => part[side]));
  return netQuadsOf({ added: all('added'), removed: all('removed') });
}

/** The values that only the later of two states has, unless they have more bytes than `room`. */
export async function valuesSince(
  before: State,
  after: State,
  room: number,
): Promise<Uint8Array[] | undefined> {
  const count = after.valueCount - before.valueCount;
  if (count === 0) return [];
  if (count > room / 2) return undefined;
  const ids = new Uint32Array(count).map((_, at) => FIRST_VALUE_ID + before.valueCount + at);
  const values: Uint8Array[] = [];
  let [length, hasLarge] = [0, false];
  await visitEntries(after, ids, (page, slot) => {
    const { bytes, offsets } = page.entries;
    const large = largeEntry(page, slot);
    hasLarge ||= large !== undefined;
    length += large?.length ?? offsets[slot + 1] - offsets[slot];
    values.push(bytes.subarray(offsets[slot], offsets[slot + 1]));
  });
  if (length > room) return undefined;
  if (!hasLarge) return values;
  const { bytes, offsets } = await readEncodings(after, ids);
  return values.map((_, at) => bytes.subarray(offsets[at], offsets[at + 1]));
}
