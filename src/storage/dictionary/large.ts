/** Values that lie in chunks: whole, in pieces, or known by their entry alone. */
import { checkEncodedLength } from '../../value/encoding.ts';
import { hashEncoded, startHash } from '../../value/hash.ts';
import { TYPE_ID } from '../../value/value.ts';
import { ChunkPage, type Ref } from '../pages/page.ts';
import type { PageWriter } from '../pages/page-writer.ts';
import { damaged } from '../pages/records.ts';
import type { State } from '../state.ts';
import { CHUNK_BYTES, type LargeEntry, largeEntry, visitEntries } from './entries.ts';

const CHUNKS_AT_ONCE = 32;
const STREAMED_AT_ONCE = 4;

export function chunkIndexes({ length, firstChunk }: LargeEntry): number[] {
  return Array.from({ length: Math.ceil(length / CHUNK_BYTES) }, (_, at) => firstChunk + at);
}

/** The bytes of an encoding from `start` up to `end`, which must not be changed. Only their chunks are read. */
async function* piecesOf(
  { chunks }: State,
  entry: LargeEntry,
  start: number,
  end: number,
  how: 'load' | 'loadOnce',
): AsyncGenerator<Uint8Array> {
  const { length, firstChunk } = entry;
  const misfit = (): Error =>
    damaged(chunks.pager.backend, `the chunks from ${firstChunk} on do not fit their value`);
  if (firstChunk + Math.ceil(length / CHUNK_BYTES) > chunks.count) throw misfit();
  const indexes = chunkIndexes(entry).slice(Math.floor(start / CHUNK_BYTES), Math.ceil(end / CHUNK_BYTES));
  let offset = start - (start % CHUNK_BYTES);
  while (indexes.length > 0) {
    const refs = await chunks.refs(indexes.splice(0, how === 'load' ? CHUNKS_AT_ONCE : STREAMED_AT_ONCE));
    for (const { bytes } of await chunks.pager[how]<ChunkPage>(refs)) {
      if (bytes?.length !== Math.min(CHUNK_BYTES, length - offset)) throw misfit();
      yield bytes.subarray(Math.max(start - offset, 0), end - offset);
      offset += CHUNK_BYTES;
    }
  }
}

/** Reads the encoding of a large value into `target`. */
export async function readLarge(
  state: State,
  entry: LargeEntry,
  target: Uint8Array = new Uint8Array(entry.length),
): Promise<Uint8Array> {
  let at = 0;
  for await (const piece of piecesOf(state, entry, 0, entry.length, 'load')) {
    target.set(piece, at);
    at += piece.length;
  }
  return target;
}

/** By list of chunks, and the index of a value's first. */
const computedHashes = new WeakMap<object, Map<number, Uint8Array>>();

async function computeHash(state: State, entry: LargeEntry): Promise<Uint8Array> {
  if (entry.typeId === TYPE_ID.triple) return hashEncoded(await readLarge(state, entry));
  const hash = await startHash();
  for await (const piece of piecesOf(state, entry, 0, entry.length, 'loadOnce')) hash.update(piece);
  return new Uint8Array(hash.digest());
}

/** It reads the value only if format 1 wrote its entry, and then once for each list of chunks. */
export async function hashOfLarge(state: State, entry: LargeEntry): Promise<Uint8Array> {
  if (entry.hash) return entry.hash;
  const known = computedHashes.get(state.chunks) ?? new Map<number, Uint8Array>();
  const hash = known.get(entry.firstChunk) ?? (await computeHash(state, entry));
  computedHashes.set(state.chunks, known.set(entry.firstChunk, hash));
  return hash;
}

/** What a stored value's entry tells of it. */
export interface Description {
  readonly typeId: number;
  /** That of the payload. */
  readonly size: number;
  readonly hash: Uint8Array;
  /** The payload from `start` up to `end`, in pieces that must not be changed. */
  pieces(start: number, end: number): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export async function describeValue(state: State, id: number): Promise<Description> {
  let found: LargeEntry | Uint8Array | undefined;
  await visitEntries(state, Uint32Array.of(id), (page, slot) => {
    const { bytes, offsets } = page.entries;
    found = largeEntry(page, slot) ?? bytes.subarray(offsets[slot], offsets[slot + 1]);
  });
  const entry = found;
  if (!entry) throw damaged(state.values.pager.backend, `the dictionary lacks value ${id}`);
  const size = entry.length - 1;
  if (entry instanceof Uint8Array) {
    const pieces = (start: number, end: number): Uint8Array[] => [entry.subarray(start + 1, end + 1)];
    return { typeId: entry[0], size, hash: hashEncoded(entry), pieces };
  }
  return {
    typeId: entry.typeId,
    size,
    hash: await hashOfLarge(state, entry),
    pieces: (start, end) => piecesOf(state, entry, start + 1, end + 1, 'loadOnce'),
  };
}

/** The encoding of a `bytes` value that came as a stream. */
export interface Received {
  readonly length: number;
  readonly hash: Uint8Array;
  /** All but the last are stored. */
  readonly chunks: readonly Ref[];
}

/** Cuts a stream into chunks, and stores each as soon as another follows it. */
export async function receiveBytes(pieces: AsyncIterable<Uint8Array>, writer: PageWriter): Promise<Received> {
  const hash = await startHash();
  const chunks: Ref[] = [];
  const chunk = new Uint8Array(CHUNK_BYTES);
  chunk[0] = TYPE_ID.bytes;
  let filled = 1;
  for await (const piece of pieces) {
    checkEncodedLength(chunks.length * CHUNK_BYTES + filled + piece.length);
    for (let at = 0; at < piece.length; ) {
      if (filled === CHUNK_BYTES) {
        hash.update(chunk);
        chunks.push(await writer.store(new ChunkPage(chunk)));
        filled = 0;
      }
      const part = piece.subarray(at, at + CHUNK_BYTES - filled);
      chunk.set(part, filled);
      filled += part.length;
      at += part.length;
    }
  }
  await writer.finish();
  const last = new ChunkPage(chunk.slice(0, filled));
  hash.update(last.bytes);
  return {
    length: chunks.length * CHUNK_BYTES + filled,
    hash: new Uint8Array(hash.digest()),
    chunks: [...chunks, last],
  };
}
