/** How ids map to the entries of value pages. */

import { QuadratError } from '../../errors.ts';
import { FIRST_VALUE_ID } from '../../ids/reserved.ts';
import type { Soon } from '../../soon.ts';
import { ByteReader, type ByteWriter } from '../../value/byte-buffer.ts';
import { checkEncodedLength } from '../../value/encoding.ts';
import { HASH_WORDS } from '../../value/hash.ts';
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
const IDS_AT_ONCE = 32 * PAGE_VALUES;
const CACHE_PER_PAGE_AHEAD = 256 * 1024;

/** The first byte of the entry of a large value. No type ID has it. */
const LARGE = 0xff;

export interface LargeEntry {
  readonly typeId: number;
  /** The length of the whole encoding. */
  readonly length: number;
  readonly firstChunk: number;
  /** An entry that format 1 wrote has none. */
  readonly hash: Uint8Array | undefined;
}

export function writeLargeEntry(writer: ByteWriter, { typeId, length, firstChunk, hash }: LargeEntry): void {
  writer.byte(LARGE);
  writer.byte(typeId);
  writer.varint(length);
  writer.varint(firstChunk);
  if (hash) writer.append(hash);
}

function readLargeEntry(reader: ByteReader): LargeEntry {
  try {
    const entry = { typeId: reader.byte(), length: reader.varint(), firstChunk: reader.varint() };
    checkEncodedLength(entry.length);
    return { ...entry, hash: reader.at < reader.end ? reader.take(HASH_WORDS * 4) : undefined };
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

/** Where the ids end, from `from` on, that lie in one page. */
function endOfRun({ valueCount }: State, ids: Uint32Array, from: number): number {
  const first = ids[from] - slotOf(ids[from]);
  const last = Math.min(first + PAGE_VALUES, FIRST_VALUE_ID + valueCount);
  let end = from + 1;
  while (end < ids.length && ids[end] >= first && ids[end] < last) end++;
  return end;
}

/** The ids of all stored values, in order, some whole pages at a time. */
export function* storedIds({ valueCount }: State): Generator<Uint32Array> {
  for (let done = 0; done < valueCount; done += IDS_AT_ONCE)
    yield new Uint32Array(Math.min(IDS_AT_ONCE, valueCount - done)).map(
      (_, at) => FIRST_VALUE_ID + done + at,
    );
}

function isStored({ valueCount }: State, id: number): boolean {
  return id >= FIRST_VALUE_ID && id - FIRST_VALUE_ID < valueCount;
}

/** Visits until a page is missing, and gives the position at which it stopped. */
function visitLoaded(state: State, ids: Uint32Array, from: number, held: Held, visit: Visitor): number {
  let readsLeft = held ? 0 : PAGES_AT_ONCE;
  for (let at = from, end = at + 1; at < ids.length; at = end++) {
    if (!isStored(state, ids[at])) continue;
    const index = pageIndexOf(ids[at]);
    const page =
      state.values.peek(index) ??
      held?.get(index) ??
      (readsLeft-- > 0 ? state.values.readAtOnce(index) : undefined);
    if (page === undefined) return at;
    end = endOfRun(state, ids, at);
    visit(page, at, end);
  }
  return ids.length;
}

/** A long batch is seldom the last, and the next mostly goes on in the pages that follow. They must stay cached until then. */
function addFollowing({ values }: State, ids: Uint32Array, start: number, wanted: Set<number>): void {
  const room = Math.min(values.pager.tuning.cacheBytes / CACHE_PER_PAGE_AHEAD, FETCH_PAGES);
  const most = ids.length < LONG_BATCH ? 0 : room;
  for (let index = start; wanted.size < most && index < Math.min(start + most, values.count); index++) {
    if (!values.peek(index)) wanted.add(index);
  }
}

async function fetchUpcoming(state: State, ids: Uint32Array, from: number): Promise<Held> {
  const wanted = new Set([pageIndexOf(ids[from])]);
  for (let at = from; at < ids.length && wanted.size < FETCH_PAGES; at++) {
    if (isStored(state, ids[at]) && !state.values.peek(pageIndexOf(ids[at])))
      wanted.add(pageIndexOf(ids[at]));
  }
  addFollowing(state, ids, pageIndexOf(ids[from]), wanted);
  const indexes = [...wanted];
  const pages = await state.values.load(indexes);
  return new Map(indexes.map((index, at) => [index, pages[at]]));
}

async function visitRestInTurn(state: State, ids: Uint32Array, from: number, visit: Visitor): Promise<void> {
  for (let at = from; at < ids.length; )
    at = visitLoaded(state, ids, at, await fetchUpcoming(state, ids, at), visit);
}

async function visitRestByPage(state: State, ids: Uint32Array, from: number, visit: Visitor): Promise<void> {
  const runsByPage = new Map<number, number[]>();
  for (let at = from, end = at + 1; at < ids.length; at = end++) {
    if (!isStored(state, ids[at])) continue;
    end = endOfRun(state, ids, at);
    const index = pageIndexOf(ids[at]);
    const page = state.values.peek(index);
    if (page) visit(page, at, end);
    else if (!runsByPage.get(index)?.push(at)) runsByPage.set(index, [at]);
  }
  const wanted = new Set(runsByPage.keys());
  addFollowing(state, ids, pageIndexOf(ids[from]), wanted);
  const indexes = [...wanted].sort((a, b) => a - b);
  for (let first = 0; first < indexes.length; first += FETCH_PAGES) {
    const pages = await state.values.load(indexes.slice(first, first + FETCH_PAGES));
    pages.forEach((page, place) => {
      for (const at of runsByPage.get(indexes[first + place]) ?? [])
        visit(page, at, endOfRun(state, ids, at));
    });
  }
}

/**
 * Visits the ids by runs in one page, in no set order, and reads no page twice however small the cache is. Ids of
 * no stored value are skipped.
 */
export function visitPages(state: State, ids: Uint32Array, visit: Visitor): Soon<void> {
  const at = visitLoaded(state, ids, 0, undefined, visit);
  if (at < ids.length) return visitRestByPage(state, ids, at, visit);
}

/** Visits the ids of stored values in turn, each with the slot of its entry. Missing pages are fetched together. */
export function visitEntries(
  state: State,
  ids: Uint32Array,
  visit: (page: ValuePage, slot: number, at: number) => void,
): Soon<void> {
  const visitRun: Visitor = (page, from, to) => {
    for (let at = from; at < to; at++) visit(page, slotOf(ids[at]), at);
  };
  const at = visitLoaded(state, ids, 0, undefined, visitRun);
  if (at < ids.length) return visitRestInTurn(state, ids, at, visitRun);
}
