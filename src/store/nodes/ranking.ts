/**
 * All the nodes of a domain in one order, in memory: an index for the orders that the store has none for, such as by
 * text or by id. It remembers the leaves that it was made from, so in any other version it finds the nodes that differ
 * by reading only the leaves that do. No commit has to know of it.
 */
import { compareRows, concatRows, dropRepeats, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Ref } from '../../storage/pages/page.ts';
import type { State } from '../../storage/state.ts';
import { leavesWithin, rowsWithin } from '../../storage/tree/leaves.ts';
import { type Domain, rowsIn, type Strip } from './domain.ts';
import { countUpTo, type Entry, type EntryMaker, nodeIn, nodesIn } from './entries.ts';

const NODES_AT_ONCE = 4096;
/** Up to so many changed nodes are looked for one by one. */
const FEW_NODES = 16;
const SORTED_AT_ONCE = 16_384;

/** What a string and its places in two arrays take, besides its characters. */
const ENTRY_BYTES = 32;
const ROW_BYTES = 16;

export const weightOf = (entry: Entry): number => ENTRY_BYTES + entry.length;

/** The rows of a strip, by leaf and in order. */
type Leaves = ReadonlyMap<Ref, Uint32Array>;

export interface Ranking {
  readonly entries: readonly Entry[];
  /** That of each entry. */
  readonly nodes: Uint32Array;
  /** By strip. */
  readonly leaves: readonly Leaves[];
  readonly idSpace: number;
  readonly entryBytes: number;
  readonly bytes: number;
  /** The state that it was last found right for. */
  readonly state: WeakRef<State>;
}

/** What an order of nodes follows from. */
export interface Extent {
  readonly domain: Domain;
  /** By key. */
  readonly keys: readonly Strip[];
}

/** The memory that the ranking of an extent would take, at least. */
export function leastBytes({ domain, keys }: Extent): number {
  return domain.size * 2 * ENTRY_BYTES + rowsIn([...domain.strips, ...keys]) * ROW_BYTES;
}

async function leavesOf({ tree, prefix }: Strip, known: Leaves | undefined): Promise<Leaves> {
  const refs = await leavesWithin(tree, prefix);
  const fresh = refs.filter((ref) => !known?.has(ref));
  if (fresh.length === 0 && refs.length === known?.size) return known;
  const rows = (await rowsWithin(tree, fresh, prefix)).values();
  return new Map(refs.map((ref) => [ref, known?.get(ref) ?? (rows.next().value as Uint32Array)]));
}

function rowsOnlyIn(leaves: Leaves | undefined, others: Leaves | undefined): Uint32Array {
  return leaves
    ? concatRows([...leaves].flatMap(([ref, rows]) => (others?.has(ref) ? [] : [rows])))
    : NO_ROWS;
}

/** One column of the rows that are in only one of two sorted lists. */
function differing(a: Uint32Array, b: Uint32Array, column: number): Uint32Array {
  const ids: number[] = [];
  for (let [atA, atB] = [0, 0]; atA < a.length || atB < b.length; ) {
    const order = atA === a.length ? 1 : atB === b.length ? -1 : compareRows(a, atA, b, atB, 4);
    if (order !== 0) ids.push(order < 0 ? a[atA + column] : b[atB + column]);
    if (order <= 0) atA += 4;
    if (order >= 0) atB += 4;
  }
  return new Uint32Array(ids);
}

function merged(a: readonly Entry[], b: readonly Entry[]): Entry[] {
  const all: Entry[] = [];
  for (let [atA, atB] = [0, 0]; atA < a.length || atB < b.length; )
    all.push(atB === b.length || (atA < a.length && a[atA] < b[atB]) ? a[atA++] : b[atB++]);
  return all;
}

/** With pauses, which one `sort` would not make. */
export async function sortEntries(entries: Entry[], pacer: Pacer): Promise<Entry[]> {
  if (pacer.due) await pacer.pause();
  if (entries.length <= SORTED_AT_ONCE) return entries.sort();
  const half = entries.length >>> 1;
  return merged(
    await sortEntries(entries.slice(0, half), pacer),
    await sortEntries(entries.slice(half), pacer),
  );
}

type Ranked = Pick<Ranking, 'entries' | 'nodes' | 'entryBytes'>;

const NOTHING_RANKED: Ranked = { entries: [], nodes: NO_ROWS, entryBytes: 0 };

const weightOfAll = (entries: readonly Entry[]): number =>
  entries.reduce((sum, entry) => sum + weightOf(entry), 0);

/** Without the `changed` nodes, and with the sorted `fresh` entries. */
function replaced(old: Ranked, changed: Uint32Array, fresh: readonly Entry[]): Ranked {
  if (changed.length > FEW_NODES) {
    const gone = new Set(old.entries.length > 0 ? changed : []);
    const entries = merged(
      old.entries.filter((_, at) => !gone.has(old.nodes[at])),
      fresh,
    );
    return { entries, nodes: nodesIn(entries), entryBytes: weightOfAll(entries) };
  }
  const entries = old.entries.slice();
  const nodes = new Uint32Array(entries.length + fresh.length);
  nodes.set(old.nodes);
  let entryBytes = old.entryBytes + weightOfAll(fresh);
  for (const node of changed) {
    const at = nodes.subarray(0, entries.length).indexOf(node);
    if (at < 0) continue;
    nodes.copyWithin(at, at + 1);
    entryBytes -= weightOfAll(entries.splice(at, 1));
  }
  for (const entry of fresh) {
    const at = countUpTo(entries, entry);
    nodes.copyWithin(at + 1, at)[at] = nodeIn(entry);
    entries.splice(at, 0, entry);
  }
  return { entries, nodes: nodes.subarray(0, entries.length), entryBytes };
}

/**
 * The ranking for the maker's state, or `undefined` if it would take more than `mostBytes`. `old` is that of any state
 * in which the ids mean the same.
 */
export async function rankingOf(
  maker: EntryMaker,
  extent: Extent,
  old: Ranking | undefined,
  mostBytes: number,
  pacer: Pacer,
): Promise<Ranking | undefined> {
  const { state } = maker;
  const strips = [...extent.domain.strips, ...extent.keys];
  const [leaves, touched]: [Leaves[], Uint32Array[]] = [[], []];
  for (const [at, strip] of strips.entries()) {
    const before = old?.leaves[at];
    const now = await leavesOf(strip, before);
    leaves.push(now);
    if (now !== before && (old || at < extent.domain.strips.length))
      touched.push(differing(rowsOnlyIn(before, now), rowsOnlyIn(now, before), strip.prefix.length));
  }
  const changed = dropRepeats(concatRows(touched).sort(), 1);
  const rowBytes = rowsIn(strips) * ROW_BYTES;
  const fresh: Entry[] = [];
  for (let [from, bytes] = [0, rowBytes]; from < changed.length; from += NODES_AT_ONCE) {
    const entries = await maker.entriesOf(
      await extent.domain.within(changed.subarray(from, from + NODES_AT_ONCE)),
    );
    bytes += weightOfAll(entries);
    if (bytes > mostBytes) return undefined;
    fresh.push(...entries);
    await pacer.pause();
  }
  const kept = old ?? NOTHING_RANKED;
  const { entries, nodes, entryBytes } =
    changed.length > 0 ? replaced(kept, changed, await sortEntries(fresh, pacer)) : kept;
  const bytes = entryBytes + rowBytes;
  if (bytes > mostBytes) return undefined;
  return { entries, nodes, leaves, idSpace: state.idSpace, entryBytes, bytes, state: new WeakRef(state) };
}
