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
import { locate } from './fault.ts';
import { cannot, type Family, FORMATS, type Format, type FormatName } from './formats.ts';
import { peek } from './input/peek.ts';
import { paced, QUICK_PIECE_BYTES, textPieces } from './input/pieces.ts';
import { HEAD_BYTES, recognise, showsFormat } from './input/recognise.ts';
import { type DocumentSource, SourceReader } from './input/source.ts';
import { readNQuads } from './nquads/read.ts';
import type { Change, ReadContext, Reader, ReadSettings } from './reader.ts';

export type { DocumentSource };

export interface ReadOptions extends ReadSettings, Pick<ReadContext, 'fileUrl' | 'warn'> {
  /** Without it, the content decides, and where that leaves a choice, `namedFormat`. */
  readonly format?: FormatName | undefined;
  readonly namedFormat?: FormatName | undefined;
  /** Is told of each relative IRI that is resolved against `base`, or without that against `fileUrl`. */
  readonly onRelative?: ((reference: string) => void) | undefined;
  /** Where the statements that name no graph go. */
  readonly graph?: Resource | undefined;
  /** Receives the prefixes that the document declares, and loses those that it deletes. */
  readonly prefixes?: Map<string, string> | undefined;
  /** Is told how many bytes of the source have been read so far, counted before any decompression. */
  readonly onBytes?: ((rawBytesConsumedSoFar: number) => void) | undefined;
  /** Reads a table that has a `map`, which takes the query engine. */
  readonly readMappedTable?: Reader | undefined;
  readonly pacer: Pacer;
}

export function onFirstUse<Step>(load: () => Promise<Reader<Step>>): Reader<Step> {
  return async function* (pieces, context) {
    yield* (await load())(pieces, context);
  };
}

const READERS: Readonly<Record<Family, Reader | undefined>> = {
  nquads: readNQuads,
  turtle: onFirstUse(async () => (await import('./turtle/read.ts')).readTurtle),
  jsonld: onFirstUse(async () => (await import('./jsonld/read.ts')).readJsonLd),
  rdfxml: onFirstUse(async () => (await import('./rdfxml/read.ts')).readRdfXml),
  patch: onFirstUse(async () => (await import('./patch/read.ts')).readAdditions),
  html: onFirstUse(async () => (await import('./html/read.ts')).readHtml),
  table: onFirstUse(async () => (await import('./table/read.ts')).readTable),
  dot: undefined,
};

const readPatch = onFirstUse(async () => (await import('./patch/read.ts')).readPatch);

export function checkBase(base: string): void {
  if (typeof base !== 'string') {
    throw new QuadratError('INVALID_ARGUMENT', `The base must be a string, not ${describeInput(base)}.`);
  }
  const problem = iriProblem(base);
  if (problem) throw new QuadratError('INVALID_ARGUMENT', `The base <${excerpt(base)}> ${problem}.`);
}

/** The line formats allow no relative IRIs, and a table's base would put the path into every predicate. */
const WITHOUT_OWN_BASE: readonly Family[] = ['nquads', 'patch', 'table'];

function contextOf({ prefixes = new Map(), ...options }: ReadOptions, name: FormatName): ReadContext {
  const format = FORMATS[name];
  const ownBase = WITHOUT_OWN_BASE.includes(format.family) ? undefined : options.fileUrl;
  return {
    ...options,
    format,
    isFormatGiven: options.format !== undefined,
    base: options.base ?? ownBase,
    isLocalFile: options.base === undefined && ownBase !== undefined,
    graph: options.graph,
    // The labels of a patch name the store's own nodes.
    labelPrefix: options.keepBlankLabels || name === 'patch' ? '' : freshLabelPrefix(),
    prefixes,
    onPrefix: (name, namespace) => notePrefix(prefixes, name, namespace),
  };
}

function readerFor(format: Format, { dialect, map, readMappedTable }: ReadOptions): Reader {
  const reader = format.family === 'table' && map !== undefined ? readMappedTable : READERS[format.family];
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

function formatOf(head: string, isWhole: boolean, options: ReadOptions): FormatName {
  const { namedFormat, name, dialect, map } = options;
  // Cayley's bare words look like nothing else, and the name of its dump says only which of the line formats it is.
  const given = options.format ?? (dialect === undefined ? undefined : (namedFormat ?? 'nquads'));
  const named = namedFormat ?? (map === undefined ? undefined : 'csv');
  try {
    const clues = {
      given,
      named,
      isWhole,
      takesTable: options.base !== undefined,
      hasDialect: dialect !== undefined,
      isFile: options.fileUrl !== undefined,
      mayBeDirty: options.lenient === true,
    };
    const format = recognise(head, clues);
    if (!given && namedFormat && format !== namedFormat)
      options.warn?.(
        `Read as ${FORMATS[format].title}, which is what it holds, though its name says ${FORMATS[namedFormat].title}.`,
      );
    return format;
  } catch (error) {
    throw locate(error, name, 1);
  }
}

/** `patchReader` stands in for that of the table. */
async function* read<Step>(
  source: DocumentSource,
  options: ReadOptions,
  patchReader?: Reader<Step>,
): AsyncIterable<QuadChunk | Step> {
  const input = new SourceReader(source, options);
  try {
    if (options.base !== undefined) checkBase(options.base);
    if (options.format) readerFor(FORMATS[options.format], options);
    const { head, isWhole, pieces } = await peek(textPieces(input, options), showsFormat, HEAD_BYTES);
    const context = contextOf(options, formatOf(head, isWhole, options));
    const reader = readerFor(context.format, options);
    const isQuick = reader === readNQuads || reader === READERS.turtle;
    const chosen = (context.format === FORMATS.patch && patchReader) || reader;
    yield* chosen(paced(pieces, options.pacer, isQuick ? QUICK_PIECE_BYTES : undefined), context);
  } finally {
    await input.close();
  }
}

/**
 * The quads of a document, repeats included. Gzip, the encoding and the format are recognised. A stream that is
 * not read to its end is cancelled.
 *
 * @throws `SYNTAX` or `LIMIT`, with `line`, for a fault in the document, and for a patch that does more than
 * add; `IO` if the source fails.
 */
export function readDocument(source: DocumentSource, options: ReadOptions): AsyncIterable<QuadChunk> {
  return read<never>(source, options);
}

/** As `readDocument`, for a caller who can apply any patch. */
export function readChanges(source: DocumentSource, options: ReadOptions): AsyncIterable<Change> {
  return read(source, options, readPatch);
}
