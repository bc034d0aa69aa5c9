/** Gets out of a damaged store every quad that can still be read with certainty. It needs a sound head. */

import { columnsOf, type QuadIndex } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, FIRST_VALUE_ID } from '../../ids/reserved.ts';
import { RowSet } from '../../ids/row-set.ts';
import { compareRows, filterRows, NO_ROWS, permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { ChunkBuilder, type QuadChunk } from '../../value/chunk.ts';
import { decodeValue } from '../../value/encoding.ts';
import { defaultGraph, type Quad, type Value } from '../../value/value.ts';
import { type Head, readHead, readWitness } from '../commit/head.ts';
import { type JournalEntry, netEffect, readJournal } from '../commit/journal.ts';
import { readValues } from '../dictionary/read.ts';
import type { Pager } from '../pages/pager.ts';
import { listRecords, readRecords } from '../pages/records.ts';
import type { State } from '../state.ts';
import { problemOf, walkPart } from './walk.ts';

interface Losses {
  savedQuads: number;
  /** Those that are written with a placeholder for each value that is gone. */
  incompleteQuads: number;
  /** Those of the last commit that could be read, which no index has any more. */
  lostQuads: number;
  /** The commits after that one, as far as is known. */
  lostCommits: number;
}

/** The entries of the log up to its first gap, since later ones rest on what is missing. */
async function readableLog(pager: Pager, head: Head, losses: Losses): Promise<JournalEntry[]> {
  const { backend } = pager;
  const ignoreDamage = (error: unknown): undefined => void problemOf(error);
  const witness = await readWitness(pager).catch(ignoreDamage);
  const logged = await listRecords(backend, 'log record', head.version + 1).catch(ignoreDamage);
  const last = Math.max(
    head.version,
    witness?.version ?? 0,
    logged?.at(-1) ?? 0,
    backend.witness?.version ?? 0,
  );
  const records: JournalEntry[][] = [];
  for (let version = head.version + 1; version <= last; version++) {
    const read = await readRecords(backend, 'log record', [version], readJournal).catch(ignoreDamage);
    if (!read) break;
    records.push(read[0]);
  }
  losses.lostCommits = last - head.version - records.length;
  return records.flat();
}

/** The quads of each leaf, or `undefined` where some are missing. */
async function* leavesOf(state: State, index: QuadIndex): AsyncGenerator<Uint32Array | undefined> {
  for await (const { page } of walkPart(state[index])) {
    if (page?.kind !== 'branch')
      yield page?.kind === 'leaf' ? permuteRows(page.rows, columnsOf(index)) : undefined;
  }
}

/** Every quad once. What one index has lost is looked for in the others. */
async function* readableQuads(state: State): AsyncGenerator<Uint32Array> {
  const gaps: { after: Uint32Array; before?: Uint32Array }[] = [];
  let lastRow = NO_ROWS;
  for await (const quads of leavesOf(state, 'spog')) {
    const open = gaps.at(-1)?.before ? undefined : gaps.at(-1);
    if (!quads && !open) gaps.push({ after: lastRow });
    if (!quads) continue;
    if (open) open.before = quads.slice(0, 4);
    lastRow = quads.slice(-4);
    yield quads;
  }
  const found = new RowSet(4);
  const isNew = (quads: Uint32Array, at: number): boolean =>
    gaps.some(
      ({ after, before }) =>
        (after.length === 0 || compareRows(quads, at, after, 0, 4) > 0) &&
        (!before || compareRows(quads, at, before, 0, 4) < 0),
    ) && found.count === found.add(quads, at);
  for (const index of gaps.length > 0 ? (['psog', 'posg', 'ospg'] as const) : []) {
    for await (const quads of leavesOf(state, index))
      if (quads) yield filterRows(quads, 4, (at) => isNew(quads, at));
  }
}

async function readableValues(state: State, ids: Uint32Array): Promise<(Value | undefined)[]> {
  try {
    return await readValues(state, ids);
  } catch (error) {
    problemOf(error);
    if (ids.length === 1) return [undefined];
    const half = ids.length >> 1;
    return [
      ...(await readableValues(state, ids.subarray(0, half))),
      ...(await readableValues(state, ids.subarray(half))),
    ];
  }
}

/** One page of values can hold every predicate, so without these a small fault could cost every quad. */
function placeholder(id: number): Value {
  return { kind: 'iri', value: `urn:quadrat:lost:${id}` };
}

/** `losses` is complete once the last chunk has been taken. */
export async function* salvage(pager: Pager, pacer: Pacer, losses: Losses): AsyncGenerator<QuadChunk> {
  const head = await readHead(pager);
  const { state } = head;
  const log = await readableLog(pager, head, losses);
  const loggedValues = log.flatMap((entry) => (entry.kind === 'value' ? [decodeValue(entry.encoding)] : []));
  const { added, removed } = netEffect(log);
  const deleted = new RowSet(4);
  for (let at = 0; at < removed.length; at += 4) deleted.add(removed, at);
  async function* rows(): AsyncGenerator<Uint32Array> {
    for await (const quads of readableQuads(state))
      yield filterRows(quads, 4, (at) => deleted.find(quads, at) < 0);
    yield added;
  }
  const builder = new ChunkBuilder();
  // Few at a time if some values are large.
  const step = 4 * (state.chunks.count > 0 ? 8 : 512);
  for await (const quads of rows()) {
    for (let start = 0; start < quads.length; start += step) {
      const ids = quads.subarray(start, start + step);
      const parts = (await readableValues(state, ids)).map((value, at) =>
        ids[at] === DEFAULT_GRAPH_ID
          ? defaultGraph
          : (value ?? loggedValues[ids[at] - FIRST_VALUE_ID - state.valueCount]),
      );
      for (let at = 0; at < parts.length; at += 4) {
        const found = parts.slice(at, at + 4);
        const [subject, predicate, object, graph] = found.map(
          (part, place) => part ?? placeholder(ids[at + place]),
        );
        builder.add({ subject, predicate, object, graph } as Quad);
        losses[found.every(Boolean) ? 'savedQuads' : 'incompleteQuads']++;
      }
      if (builder.isFull) yield builder.take();
      await pacer.pause();
    }
  }
  yield builder.take();
  losses.lostQuads =
    state.spog.count + (added.length - removed.length) / 4 - losses.savedQuads - losses.incompleteQuads;
}
