import { QuadratError } from '../../errors.ts';
import { hashAt } from '../../value/hash.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import { ChunkPage, pageOf, type ValuePage } from '../pages/page.ts';
import type { State } from '../state.ts';
import { CHUNK_BYTES, MAX_INLINE_BYTES, MAX_VALUES, PAGE_VALUES, writeLargeEntry } from './entries.ts';

/** Appends chosen values until the page is full or one is large, and gives how far it came. Neighbours are copied together. */
function appendInline(
  list: PackedList,
  { bytes, offsets }: Packed,
  chosen: readonly number[],
  from: number,
): number {
  const to = Math.min(chosen.length, from + PAGE_VALUES - list.count);
  let copied = offsets[chosen[from]];
  let end = copied;
  let at = from;
  for (; at < to; at++) {
    const start = offsets[chosen[at]];
    const next = offsets[chosen[at] + 1];
    if (next - start > MAX_INLINE_BYTES) break;
    if (start !== end) {
      list.writer.append(bytes, copied, end);
      copied = start;
    }
    end = next;
    list.offsets[++list.count] = list.writer.length + end - copied;
  }
  list.writer.append(bytes, copied, end);
  return at;
}

/** @throws `LIMIT` if the state cannot take so many more values. */
export function checkRoom({ valueCount }: State, extra: number): void {
  if (valueCount + extra <= MAX_VALUES) return;
  throw new QuadratError(
    'LIMIT',
    `A store holds at most ${MAX_VALUES.toLocaleString('en')} distinct values.`,
  );
}

/** The last page of values. To append short values, no other page is read than those on the way to it. */
export async function loadTail({ values }: State): Promise<ValuePage | undefined> {
  return values.count === 0 ? undefined : (await values.load([values.count - 1]))[0];
}

/** The entries of the last page, if it has room for more. */
async function openTail(state: State): Promise<PackedList> {
  const list = new PackedList();
  list.offsets = new Uint32Array(PAGE_VALUES + 2);
  if (state.valueCount % PAGE_VALUES === 0) return list;
  const { entries } = (await loadTail(state)) as ValuePage;
  list.writer.reserve(entries.bytes.length + 256);
  list.writer.append(entries.bytes);
  list.offsets.set(entries.offsets);
  list.count = entries.count;
  return list;
}

/**
 * Gives the next ids to the chosen values, which must be new. They can be read at once, but not
 * found until their hashes are in `state.hashes`. In the place of a large value may stand its finished entry.
 */
export async function appendValues(
  state: State,
  values: Packed,
  chosen: readonly number[],
  hashes?: Uint32Array,
): Promise<State> {
  if (chosen.length === 0) return state;
  checkRoom(state, chosen.length);
  const pages: ValuePage[] = [];
  const chunks: ChunkPage[] = [];
  const list = await openTail(state);
  for (let done = 0; done < chosen.length; ) {
    done = appendInline(list, values, chosen, done);
    if (list.count < PAGE_VALUES && done < chosen.length) {
      const bytes = values.bytes.subarray(values.offsets[chosen[done]], values.offsets[chosen[done] + 1]);
      const firstChunk = state.chunks.count + chunks.length;
      const hash = hashAt(values, chosen[done], hashes);
      writeLargeEntry(list.writer, { typeId: bytes[0], length: bytes.length, firstChunk, hash });
      list.end();
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
        chunks.push(new ChunkPage(bytes.slice(at, at + CHUNK_BYTES)));
      done++;
    }
    if (list.count < PAGE_VALUES) continue;
    pages.push(pageOf(list));
    list.count = list.writer.length = 0;
  }
  if (list.count > 0) pages.push(pageOf(list));
  return {
    ...state,
    values: await state.values.replaceFrom(Math.floor(state.valueCount / PAGE_VALUES), pages),
    chunks: await state.chunks.replaceFrom(state.chunks.count, chunks),
    valueCount: state.valueCount + chosen.length,
  };
}
