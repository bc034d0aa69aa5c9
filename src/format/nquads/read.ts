import type { QuadChunk } from '../../value/chunk.ts';
import type { ReadContext } from '../reader.ts';
import { scanLines } from './scanner.ts';
import { StatementParser } from './statement.ts';

/** The `Reader` of N-Quads and N-Triples, in RDF 1.1 and 1.2. */
export function readNQuads(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  return scanLines(pieces, new StatementParser(context), context, async () =>
    (await import('./kernel.ts')).kernelParser(context),
  );
}
