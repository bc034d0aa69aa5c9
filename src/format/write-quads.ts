import { ChunkBuilder, type QuadChunk } from '../value/chunk.ts';
import type { Quad } from '../value/value.ts';
import { type WriteOptions, writeDocument } from './write.ts';

type QuadBatches = AsyncIterable<readonly Quad[]> | Iterable<readonly Quad[]>;

async function* chunksOf(batches: QuadBatches): AsyncGenerator<QuadChunk> {
  const builder = new ChunkBuilder();
  for await (const batch of batches) {
    for (const quad of batch) {
      builder.add(quad);
      if (builder.isFull) yield builder.take();
    }
    if (!builder.isEmpty) yield builder.take();
  }
}

/** As `writeDocument`, for batches of quads, such as a query gives. */
export function writeQuads(batches: QuadBatches, options: WriteOptions): AsyncIterable<Uint8Array> {
  return writeDocument(chunksOf(batches), options);
}
