import { QuadratError } from '../../src/errors.ts';
import { type DocumentSource, type ReadOptions, readDocument } from '../../src/format/read.ts';
import { Pacer } from '../../src/pacer.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import { formatTerm } from '../../src/value/term-syntax.ts';
import type { Quad } from '../../src/value/value.ts';

/** The quads of a document, by the store's own reader. */
export async function readQuads(
  source: DocumentSource,
  options: Omit<ReadOptions, 'pacer'>,
): Promise<Quad[]> {
  const chunks: Quad[][] = [];
  for await (const chunk of readDocument(source, { ...options, pacer: new Pacer() }))
    chunks.push(decodeChunk(chunk));
  return chunks.flat();
}

export function linesOf(quads: readonly Quad[]): string {
  const termsOf = (quad: Quad): string[] =>
    [quad.subject, quad.predicate, quad.object, quad.graph].map((term) =>
      term.kind === 'default' ? '' : formatTerm(term),
    );
  return quads.map((quad) => termsOf(quad).join(' ')).join('\n');
}

/** Passes only if the reading fails with a syntax error that has a line. */
export async function expectSyntaxError(reading: Promise<unknown>): Promise<void> {
  try {
    await reading;
  } catch (error) {
    if (error instanceof QuadratError && error.code === 'SYNTAX' && error.line !== undefined) return;
    throw error;
  }
  throw new Error('An invalid document was accepted.');
}
