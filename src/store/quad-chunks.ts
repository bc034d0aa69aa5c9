import { describeInput, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import { ChunkBuilder, type QuadChunk, type QuadChunks } from '../value/chunk.ts';
import { isQuadInput, type QuadInput, toQuad } from '../value/convert.ts';

/** One quad, or any number of them. */
export type Quads = QuadInput | Iterable<QuadInput> | AsyncIterable<QuadInput>;

function addNumbered(builder: ChunkBuilder, input: QuadInput, index: number): void {
  try {
    builder.add(toQuad(input));
  } catch (error) {
    if (!(error instanceof QuadratError)) throw error;
    throw new QuadratError(error.code, `The quad at index ${index}: ${error.message}`);
  }
}

function* chunksOfSync(quads: Iterable<QuadInput>): Generator<QuadChunk> {
  const builder = new ChunkBuilder();
  let index = 0;
  for (const quad of quads) {
    addNumbered(builder, quad, index++);
    if (builder.isFull) yield builder.take();
  }
  if (!builder.isEmpty) yield builder.take();
}

async function* chunksOfAsync(quads: AsyncIterable<QuadInput>, pacer: Pacer): AsyncGenerator<QuadChunk> {
  const builder = new ChunkBuilder();
  let index = 0;
  for await (const quad of quads) {
    pacer.check();
    addNumbered(builder, quad, index++);
    if (builder.isFull) yield builder.take();
  }
  if (!builder.isEmpty) yield builder.take();
}

/** Gives up on a source that has stalled, so that it cannot keep the writer's turn past the caller's wish. */
async function* stoppable(chunks: AsyncGenerator<QuadChunk>, pacer: Pacer): AsyncGenerator<QuadChunk> {
  try {
    for (let next = await pacer.race(chunks.next()); !next.done; next = await pacer.race(chunks.next()))
      yield next.value;
  } finally {
    chunks.return(undefined).catch(() => {});
  }
}

/**
 * Checks and encodes quads. One quad, an array or a set is copied at once, so the caller may change it
 * while the write waits for its turn. Other iterables are read during the turn, in bounded memory.
 */
export function chunksOf(quads: Quads, pacer: Pacer): QuadChunks {
  // An n3 quad is itself iterable, so this test comes first.
  if (isQuadInput(quads)) {
    const builder = new ChunkBuilder();
    builder.add(toQuad(quads));
    return [builder.take()];
  }
  if (Array.isArray(quads) || quads instanceof Set) return [...chunksOfSync(quads)];
  if (typeof quads === 'object' && quads !== null) {
    if (Symbol.iterator in quads) return chunksOfSync(quads);
    if (Symbol.asyncIterator in quads) return stoppable(chunksOfAsync(quads, pacer), pacer);
  }
  throw new QuadratError(
    'INVALID_VALUE',
    `Expected a quad or an iterable of quads, but found ${describeInput(quads)}.`,
  );
}
