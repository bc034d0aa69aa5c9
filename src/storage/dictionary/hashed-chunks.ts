import { NO_ROWS } from '../../ids/rows.ts';
import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import { HASH_WORDS, hashAll } from '../../value/hash.ts';
import { withRoom } from '../../value/packed.ts';

/** Fewer values are hashed before a kernel has started. */
const KERNEL_FROM_VALUES = 2048;

export interface HashedChunk extends QuadChunk {
  /** What `hashAll` gives for the values. It is valid until the next chunk is pulled. */
  readonly hashes: Uint32Array;
}

export async function* withHashes(chunks: QuadChunks): AsyncGenerator<HashedChunk> {
  let room = NO_ROWS;
  for await (const chunk of chunks) {
    const { values } = chunk;
    const isLong = values.count >= KERNEL_FROM_VALUES;
    const hasher = isLong ? await (await import('../../value/hash-kernel.ts')).kernelHasher() : undefined;
    room = withRoom(room, values.count * HASH_WORDS);
    yield { ...chunk, hashes: (hasher ?? hashAll)(values, room.subarray(0, values.count * HASH_WORDS)) };
  }
}
