/** From ids to values. */
import { after, type Soon } from '../../soon.ts';
import { decodeValue } from '../../value/encoding.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import type { Value } from '../../value/value.ts';
import type { ValuePage } from '../pages/page.ts';
import type { State } from '../state.ts';
import { type LargeEntry, largeEntry, pageIndexOf, slotOf, visitEntries, visitPages } from './entries.ts';
import { readLarge } from './large.ts';

/** How much of large values one slice of rows may bring into memory. */
const SLICE_BYTES = 16 * 1024 * 1024;

/** Tells the cache that the page of an id has grown. */
function reweigh({ values }: State, id: number): void {
  const ref = values.peekRef(pageIndexOf(id));
  if (typeof ref === 'number') values.pager.cache.reweigh(ref);
}

function decodeEntry(state: State, id: number, page: ValuePage, slot: number): Value {
  const { bytes, offsets, count } = page.entries;
  const value = decodeValue(bytes, offsets[slot], offsets[slot + 1]);
  // Bytes and dates can be changed by whoever gets them, so they are decoded anew each time.
  if (typeof value.value === 'object') return value;
  if (!page.decoded) {
    page.decoded = new Array(count).fill(undefined);
    reweigh(state, id);
  }
  page.decoded[slot] = Object.freeze(value);
  return value;
}

async function withLarge(
  state: State,
  values: (Value | undefined)[],
  large: readonly [number, LargeEntry][],
): Promise<(Value | undefined)[]> {
  for (const [at, entry] of large) values[at] = decodeValue(await readLarge(state, entry));
  return values;
}

function readInline(
  state: State,
  ids: Uint32Array,
  large: [number, LargeEntry][],
): Soon<(Value | undefined)[]> {
  const values = new Array<Value | undefined>(ids.length).fill(undefined);
  const visiting = visitPages(state, ids, (page, from, to) => {
    for (let at = from; at < to; at++) {
      const slot = slotOf(ids[at]);
      values[at] = page.decoded?.[slot];
      if (values[at] !== undefined) continue;
      const entry = largeEntry(page, slot);
      if (entry) large.push([at, entry]);
      else values[at] = decodeEntry(state, ids[at], page, slot);
    }
  });
  return after(visiting, () => values);
}

/** The value of each id; `undefined` for an id of no stored value. */
export function readValues(state: State, ids: Uint32Array): Soon<(Value | undefined)[]> {
  const large: [number, LargeEntry][] = [];
  return after(readInline(state, ids, large), (values) =>
    large.length > 0 ? withLarge(state, values, large) : values,
  );
}

/** As `readValues`, but `undefined` also for a value that lies in chunks. */
export function readSmallValues(state: State, ids: Uint32Array): Soon<(Value | undefined)[]> {
  return readInline(state, ids, []);
}

/** The encoding of each id. All must be ids of stored values. */
export async function readEncodings(state: State, ids: Uint32Array): Promise<Packed> {
  const list = new PackedList(ids.length);
  const large: [number, LargeEntry][] = [];
  await visitEntries(state, ids, (page, slot, at) => {
    const entry = largeEntry(page, slot);
    if (entry) {
      large.push([at, entry]);
      list.writer.reserve(entry.length);
      list.writer.length += entry.length;
      list.end();
    } else {
      list.push(page.entries.bytes, page.entries.offsets[slot], page.entries.offsets[slot + 1]);
    }
  });
  for (const [at, entry] of large) await readLarge(state, entry, list.bytes.subarray(list.offsets[at]));
  return list;
}

/** Cuts rows of `width` ids into slices whose large values fit in memory together. */
export async function sliceBySize(state: State, ids: Uint32Array, width: number): Promise<Uint32Array[]> {
  if (state.chunks.count === 0) return [ids];
  const slices: Uint32Array[] = [];
  let [start, bytes] = [0, 0];
  await visitEntries(state, ids, (page, slot, at) => {
    const length = largeEntry(page, slot)?.length ?? 0;
    const row = at - (at % width);
    if (bytes > 0 && bytes + length > SLICE_BYTES && row > start) {
      slices.push(ids.subarray(start, row));
      [start, bytes] = [row, 0];
    }
    bytes += length;
  });
  return [...slices, ids.subarray(start)];
}
