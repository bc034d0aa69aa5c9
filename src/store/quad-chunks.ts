import type * as RDF from '@rdfjs/types';
import { describeInput, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import { ChunkBuilder, type QuadChunk, type QuadChunks } from '../value/chunk.ts';
import { isQuadInput, type QuadInput, toQuad } from '../value/convert.ts';
import { isEventStream, StreamReader } from './event-stream.ts';

/** One quad, or any number of them: an iterable, such as an RDF/JS dataset, or a stream. */
export type Quads = QuadInput | Iterable<QuadInput> | AsyncIterable<QuadInput> | RDF.Stream<RDF.BaseQuad>;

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

/** An array, a set or an RDF/JS dataset. Asking for the size itself could make a lazy dataset count. */
function isCollection(quads: Iterable<QuadInput>): boolean {
  return Array.isArray(quads) || 'size' in quads;
}

/**
 * Checks and encodes quads. One quad or a collection is copied at once, so the caller may change it
 * while the write waits for its turn. Other iterables are read during the turn, in bounded memory.
 */
function chunksOf(quads: Quads, pacer: Pacer): QuadChunks {
  // An n3 quad is itself iterable, so this test comes first.
  if (isQuadInput(quads)) {
    const builder = new ChunkBuilder();
    builder.add(toQuad(quads));
    return [builder.take()];
  }
  if (typeof quads === 'object' && quads !== null) {
    if (Symbol.iterator in quads) return isCollection(quads) ? [...chunksOfSync(quads)] : chunksOfSync(quads);
    if (Symbol.asyncIterator in quads) return stoppable(chunksOfAsync(quads, pacer), pacer);
  }
  throw new QuadratError(
    'INVALID_VALUE',
    `Expected a quad, or an iterable or a stream of quads, but found ${describeInput(quads)}.`,
  );
}

/** Runs a write on the chunks of some quads. A stream is listened to from now until the write ends. */
export function withChunks<T>(
  quads: Quads,
  pacer: Pacer,
  write: (chunks: QuadChunks) => Promise<T>,
): Promise<T> {
  if (!isEventStream<QuadInput>(quads)) return write(chunksOf(quads, pacer));
  const reader = new StreamReader(quads);
  return write(chunksOf(reader, pacer)).finally(() => reader.release());
}
