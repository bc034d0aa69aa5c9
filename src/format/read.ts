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
import { notePrefix } from '../value/prefix.ts';
import type { Resource } from '../value/value.ts';
import { readCayley } from './cayley/read.ts';
import { cannot, type Family, FORMATS, type FormatName } from './formats.ts';
import { refuseArchive, refuseLookalike, showsFormat } from './input/lookalikes.ts';
import { peek } from './input/peek.ts';
import { textPieces } from './input/pieces.ts';
import { type DocumentSource, SourceReader } from './input/source.ts';
import { NQUADS_PIECE_BYTES, readNQuads } from './nquads/read.ts';
import type { ReadContext, Reader, ReadSettings } from './reader.ts';
import { readTurtle } from './turtle/read.ts';

export type { DocumentSource };

export interface ReadOptions extends ReadSettings, Pick<ReadContext, 'onRelative' | 'warn'> {
  readonly format: FormatName;
  /** Where the statements that name no graph go. */
  readonly graph?: Resource | undefined;
  /** Receives the prefixes that the document declares. */
  readonly prefixes?: Map<string, string> | undefined;
  /** Is told how many bytes of the source have been read so far, counted before any decompression. */
  readonly onBytes?: ((rawBytesConsumedSoFar: number) => void) | undefined;
  /** Reads a table that has a `map`, which takes the query engine. */
  readonly readMappedTable?: Reader | undefined;
  readonly pacer: Pacer;
}

export function onFirstUse(load: () => Promise<Reader>): Reader {
  return async function* (pieces, context) {
    yield* (await load())(pieces, context);
  };
}

const READERS: Readonly<Record<Family, Reader | undefined>> = {
  nquads: readNQuads,
  turtle: readTurtle,
  jsonld: onFirstUse(async () => (await import('./jsonld/read.ts')).readJsonLd),
  rdfxml: onFirstUse(async () => (await import('./rdfxml/read.ts')).readRdfXml),
  html: onFirstUse(async () => (await import('./html/read.ts')).readHtml),
  table: onFirstUse(async () => (await import('./table/read.ts')).readTable),
  dot: undefined,
};

function checkBase(base: string): void {
  if (typeof base !== 'string') {
    throw new QuadratError('INVALID_ARGUMENT', `The base must be a string, not ${describeInput(base)}.`);
  }
  const problem = iriProblem(base);
  if (problem) throw new QuadratError('INVALID_ARGUMENT', `The base <${excerpt(base)}> ${problem}.`);
}

function contextOf({ prefixes = new Map(), ...options }: ReadOptions): ReadContext {
  if (options.base !== undefined) checkBase(options.base);
  return {
    ...options,
    format: FORMATS[options.format],
    graph: options.graph,
    labelPrefix: options.keepBlankLabels ? '' : freshLabelPrefix(),
    onPrefix: (name, namespace) => notePrefix(prefixes, name, namespace),
  };
}

function readerFor({ format, dialect }: ReadContext): Reader {
  const reader = READERS[format.family];
  if (!reader) throw cannot('read', format);
  if (dialect === undefined) return reader;
  if (dialect === 'cayley' && format.family === 'nquads') return readCayley;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    dialect === 'cayley'
      ? `The dialect cayley is one of N-Quads, not of ${format.title}.`
      : `The only dialect is cayley, not ${describeInput(dialect)}.`,
  );
}

async function* documentPieces(
  input: SourceReader,
  options: ReadOptions,
  pieceBytes?: number,
): AsyncIterable<Uint8Array> {
  const { head, pieces } = await peek(textPieces(input, { ...options, pieceBytes }), showsFormat);
  refuseArchive(head, options.name);
  if (options.format !== 'html') refuseLookalike(head, FORMATS[options.format]);
  yield* pieces;
}

/**
 * The quads of a document, repeats included. Gzip and the encoding are recognised. A stream that is
 * not read to its end is cancelled.
 *
 * @throws `SYNTAX` or `LIMIT`, with `line`, for a fault in the document; `IO` if the source fails.
 */
export async function* readDocument(source: DocumentSource, options: ReadOptions): AsyncIterable<QuadChunk> {
  const input = new SourceReader(source, options);
  try {
    const context = contextOf(options);
    const reader =
      context.format.family === 'table' && context.map !== undefined && options.readMappedTable
        ? options.readMappedTable
        : readerFor(context);
    yield* reader(
      documentPieces(input, options, reader === readNQuads ? NQUADS_PIECE_BYTES : undefined),
      context,
    );
  } finally {
    await input.close();
  }
}
