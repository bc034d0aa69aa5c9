/** From documents straight into another, with no store between. */
import type { FormatName } from '../format/formats.ts';
import { writeDocument } from '../format/write.ts';
import type { QuadChunk } from '../value/chunk.ts';
import type { Documents } from './documents.ts';

/** The output has the prefixes that `documents` have declared by the end of the first chunk. */
export async function* convert(
  documents: Documents,
  chunks: AsyncGenerator<QuadChunk>,
  format: FormatName,
): AsyncIterable<Uint8Array> {
  try {
    const first = await chunks.next();
    async function* all(): AsyncIterable<QuadChunk> {
      if (!first.done) yield first.value;
      yield* chunks;
    }
    yield* writeDocument(all(), { format, prefixes: Object.fromEntries(documents.prefixes) });
  } finally {
    await chunks.return(undefined);
  }
}
