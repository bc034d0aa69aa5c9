/** How ids map to the entries of value pages. */

import { QuadratError } from '../../errors.ts';
import { FIRST_VALUE_ID } from '../../ids/reserved.ts';
import type { Soon } from '../../soon.ts';
import { ByteReader, type ByteWriter } from '../../value/byte-buffer.ts';
import { checkEncodedLength } from '../../value/encoding.ts';
import type { ValuePage } from '../pages/page.ts';
import { FETCH_PAGES, PAGES_AT_ONCE } from '../pages/pager.ts';
import type { State } from '../state.ts';

/** Leaves the upper half of 32 bits for the values that a query computes. */
export const MAX_VALUES = 2_000_000_000;

const PAGE_BITS = 7;
export const PAGE_VALUES = 1 << PAGE_BITS;

/** A longer encoding lies in chunks, and its entry says where. */
export const MAX_INLINE_BYTES = 2048;
export const CHUNK_BYTES = 256 * 1024;

const LONG_BATCH = 1024;

/** The first byte of the entry of a large value. No type ID has it. */
const LARGE = 0xff;

export interface LargeEntry {
  readonly typeId: number;
  /** The length of the whole encoding. */
  readonly length: number;
  readonly firstChunk: number;
}

export function writeLargeEntry(writer: ByteWriter, { typeId, length, firstChunk }: LargeEntry): void {
  writer.byte(LARGE);
  writer.byte(typeId);
  writer.varint(length);
  writer.varint(firstChunk);
}

function readLargeEntry(reader: ByteReader): LargeEntry {
  try {
    const entry = { typeId: reader.byte(), length: reader.varint(), firstChunk: reader.varint() };
    checkEncodedLength(entry.length);
    return entry;
  } catch (cause) {
    throw new QuadratError('CORRUPT', 'The entry of a large value in the dictionary cannot be read.', {
      cause,
    });
  }
}

/** `undefined` if the entry is the encoding itself. */
export function largeEntry(
  { entries: { bytes, offsets } }: Pick<ValuePage, 'entries'>,
  slot: number,
): LargeEntry | undefined {
  if (bytes[offsets[slot]] !== LARGE) return undefined;
  return readLargeEntry(new ByteReader(bytes, offsets[slot] + 1, offsets[slot + 1]));
}

export function pageIndexOf(id: number): number {
  return (id - FIRST_VALUE_ID) >>> PAGE_BITS;
}

/** Receives the page that has the entries of the ids from one place up to another. */
type Visitor = (page: ValuePage, from: number, to: number) => void;

type Held = ReadonlyMap<number, ValuePage> | undefined;

export function slotOf(id: number): number {
  return (id - FIRST_VALUE_ID) & (PAGE_VALUES - 1);
}

/** Visits until a page is missing, and gives the position at which it stopped. */
function visitLoaded(state: State, ids: Uint32Array, from: number, held: Held, visit: Visitor): number {
  const endOfValues = FIRST_VALUE_ID + state.valueCount;
  let readsLeft = held ? 0 : PAGES_AT_ONCE;
  for (let at = from, end = at + 1; at < ids.length; at = end++) {
    const id = ids[at];
    if (id < FIRST_VALUE_ID || id >= endOfValues) continue;
    const page =
      state.values.peek(pageIndexOf(id)) ??
      held?.get(pageIndexOf(id)) ??
      (readsLeft-- > 0 ? state.values.readAtOnce(pageIndexOf(id)) : undefined);
    if (page === undefined) return at;
    const first = id - slotOf(id);
    const last = Math.min(first + PAGE_VALUES, endOfValues);
    while (end < ids.length && ids[end] >= first && ids[end] < last) end++;
    visit(page, at, end);
  }
  return ids.length;
}

async function fetchUpcoming(state: State, ids: Uint32Array, from: number): Promise<Held> {
  const wanted = new Set([pageIndexOf(ids[from])]);
  for (let at = from; at < ids.length && wanted.size < FETCH_PAGES; at++) {
    const isStored = ids[at] >= FIRST_VALUE_ID && ids[at] - FIRST_VALUE_ID < state.valueCount;
    if (isStored && !state.values.peek(pageIndexOf(ids[at]))) wanted.add(pageIndexOf(ids[at]));
  }
  // A long batch is seldom the last, and the next mostly goes on in the pages that follow.
  const start = pageIndexOf(ids[from]);
  const most = ids.length < LONG_BATCH ? 0 : FETCH_PAGES;
  for (let index = start; wanted.size < most && index < Math.min(start + most, state.values.count); index++) {
    if (!state.values.peek(index)) wanted.add(index);
  }
  const indexes = [...wanted];
  const pages = await state.values.load(indexes);
  return new Map(indexes.map((index, at) => [index, pages[at]]));
}

async function fetchAndVisit(state: State, ids: Uint32Array, from: number, visit: Visitor): Promise<void> {
  for (let at = from; at < ids.length; )
    at = visitLoaded(state, ids, at, await fetchUpcoming(state, ids, at), visit);
}

/** Visits the ids in turn, by runs in one page, fetching missing pages together. Ids of no stored value are skipped. */
export function visitPages(state: State, ids: Uint32Array, visit: Visitor): Soon<void> {
  const at = visitLoaded(state, ids, 0, undefined, visit);
  if (at < ids.length) return fetchAndVisit(state, ids, at, visit);
}

/** `visitPages` for one id at a time, with the slot of its entry. */
export function visitEntries(
  state: State,
  ids: Uint32Array,
  visit: (page: ValuePage, slot: number, at: number) => void,
): Soon<void> {
  return visitPages(state, ids, (page, from, to) => {
    for (let at = from; at < to; at++) visit(page, slotOf(ids[at]), at);
  });
}
