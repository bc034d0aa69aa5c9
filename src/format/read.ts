/**
 * Reads a document into chunks of encoded quads.
 *
 * ```ts
 * const text = '<urn:s> <urn:p> "o" .';
 * for await (const chunk of readDocument(text, { format: 'nquads', pacer: new Pacer() })) {
 *   console.log(decodeChunk(chunk));
 * }
 * ```
 */
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import { freshLabelPrefix } from '../value/blank-label.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { iriProblem } from '../value/iri.ts';
import type { Resource } from '../value/value.ts';
import { type Family, FORMATS, type FormatName } from './formats.ts';
import { textPieces } from './input/pieces.ts';
import { type DocumentSource, SourceReader } from './input/source.ts';
import { readNQuads } from './nquads/read.ts';
import type { ReadContext, Reader } from './reader.ts';
import { readTurtle } from './turtle/read.ts';

export type { DocumentSource };

export interface ReadOptions {
  readonly format: FormatName;
  /** The file name, for messages. */
  readonly name?: string | undefined;
  /** The IRI against which relative IRIs are resolved. Without it they are errors. */
  readonly base?: string | undefined;
  /** Where the statements that name no graph go. */
  readonly graph?: Resource | undefined;
  /** Keeps blank node labels as written. Otherwise they get a prefix that no other document has. */
  readonly keepBlankLabels?: boolean | undefined;
  /** Is told how many bytes of the source have been read so far, counted before any decompression. */
  readonly onBytes?: ((rawBytesConsumedSoFar: number) => void) | undefined;
  readonly pacer: Pacer;
}

const READERS: Readonly<Record<Family, Reader>> = { nquads: readNQuads, turtle: readTurtle };

function checkBase(base: string): void {
  if (typeof base !== 'string') {
    throw new QuadratError('INVALID_ARGUMENT', `The base must be a string, not ${describeInput(base)}.`);
  }
  const problem = iriProblem(base);
  if (problem) throw new QuadratError('INVALID_ARGUMENT', `The base <${excerpt(base)}> ${problem}.`);
}

function contextOf({ format, name, base, graph, keepBlankLabels }: ReadOptions): ReadContext {
  if (base !== undefined) checkBase(base);
  const labelPrefix = keepBlankLabels ? '' : freshLabelPrefix();
  return { format: FORMATS[format], name, base, graph, labelPrefix };
}

/**
 * The quads of a document, in its order, repeats included. Gzip is recognised. Memory is bounded by
 * the longest statement. A stream that is not read to its end is cancelled.
 *
 * @throws `SYNTAX` or `LIMIT`, with `line`, for a fault in the document; `IO` if the source fails.
 */
export async function* readDocument(source: DocumentSource, options: ReadOptions): AsyncIterable<QuadChunk> {
  const input = new SourceReader(source, options);
  try {
    const context = contextOf(options);
    yield* READERS[context.format.family](textPieces(input.pieces(), options.pacer), context);
  } finally {
    await input.close();
  }
}
