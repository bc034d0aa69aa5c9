import { QuadratError } from '../../errors.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import { ChunkPage, ValuePage } from '../pages/page.ts';
import type { State } from '../state.ts';
import { CHUNK_BYTES, MAX_INLINE_BYTES, MAX_VALUES, PAGE_VALUES, writeLargeEntry } from './entries.ts';

function pageOf({ count, writer, offsets }: PackedList): ValuePage {
  return new ValuePage({
    count,
    bytes: writer.bytes.slice(0, writer.length),
    offsets: offsets.slice(0, count + 1),
  });
}

/** The entries of the last page, if it has room for more. */
async function openTail(state: State): Promise<PackedList> {
  const list = new PackedList();
  if (state.valueCount % PAGE_VALUES === 0) return list;
  const [{ entries }] = await state.values.load([state.values.count - 1]);
  list.writer.reserve(entries.bytes.length + 256);
  list.writer.append(entries.bytes);
  list.offsets = new Uint32Array(PAGE_VALUES + 1);
  list.offsets.set(entries.offsets);
  list.count = entries.count;
  return list;
}

/**
 * Gives the next ids to the chosen values, which must be new. They can be read at once, but not
 * found until their hashes are in `state.hashes`.
 */
export async function appendValues(state: State, values: Packed, chosen: readonly number[]): Promise<State> {
  if (chosen.length === 0) return state;
  if (state.valueCount + chosen.length > MAX_VALUES) {
    throw new QuadratError(
      'LIMIT',
      `A store holds at most ${MAX_VALUES.toLocaleString('en')} distinct values.`,
    );
  }
  const pages: ValuePage[] = [];
  const chunks: ChunkPage[] = [];
  const list = await openTail(state);
  for (const index of chosen) {
    const start = values.offsets[index];
    const end = values.offsets[index + 1];
    if (end - start <= MAX_INLINE_BYTES) {
      list.writer.append(values.bytes, start, end);
    } else {
      const firstChunk = state.chunks.count + chunks.length;
      writeLargeEntry(list.writer, { typeId: values.bytes[start], length: end - start, firstChunk });
      for (let at = start; at < end; at += CHUNK_BYTES) {
        chunks.push(new ChunkPage(values.bytes.slice(at, Math.min(at + CHUNK_BYTES, end))));
      }
    }
    list.end();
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
