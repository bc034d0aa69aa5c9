/** Reads the documents of one load or conversion, and keeps its accounts. */
import { listDocuments, openFile } from '../format/file.ts';
import { formatOfPath, resolveFormat } from '../format/formats.ts';
import { type DocumentSource, onFirstUse, readDocument } from '../format/read.ts';
import type { ReadSettings, SkippedLine } from '../format/reader.ts';
import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { type GraphInput, toGraph } from '../value/convert.ts';
import { isIllFormed } from '../value/datum.ts';
import { decodeValue } from '../value/encoding.ts';
import { defaultGraph, type Resource, TYPE_ID, type TypedValue } from '../value/value.ts';

/** How far a load has come. */
export interface LoadProgress {
  /** Bytes read from the source, before any decompression. */
  readonly bytes: number;
  /** The size of the source, if it is a file or a folder. */
  readonly totalBytes?: number | undefined;
  /** Statements read, repeats included. */
  readonly quads: number;
}

/** The options of `load` and `loadFile`. */
export interface LoadOptions extends CallOptions, ReadSettings {
  /** A format's name or media type. The default is the one that a file's name shows, or else N-Quads. */
  readonly format?: string | undefined;
  /** Where the statements that name no graph go. */
  readonly graph?: GraphInput | undefined;
  /** Is told of what may surprise, such as a format other than the one that the name shows. */
  readonly onWarning?: ((warning: { readonly message: string }) => void) | undefined;
  readonly onProgress?: ((progress: LoadProgress) => void) | undefined;
  /** Is told, at least once, of each literal that is not valid for its datatype. It is stored all the same. */
  readonly onIllFormed?: ((literal: TypedValue) => void) | undefined;
}

export const LOAD_OPTIONS: OptionNames<LoadOptions> = {
  ...CALL_OPTIONS,
  format: true,
  base: true,
  graph: true,
  encoding: true,
  dialect: true,
  lenient: true,
  documentLoader: true,
  fetchFrom: true,
  fetch: true,
  context: true,
  map: true,
  onWarning: true,
  keepBlankLabels: true,
  name: true,
  onSkip: true,
  onIllFormed: true,
  onProgress: true,
};

const readMappedTable = onFirstUse(async () => (await import('./mapping/read.ts')).readMappedTable);

function* illFormedIn({ values: { count, bytes, offsets } }: QuadChunk): Iterable<TypedValue> {
  for (let at = 0; at < count; at++) {
    if (bytes[offsets[at]] !== TYPE_ID.typed) continue;
    const value = decodeValue(bytes, offsets[at], offsets[at + 1]) as TypedValue;
    if (isIllFormed(value)) yield value;
  }
}

export class Documents {
  /** The lines left out so far. */
  skipped = 0;
  /** The prefixes declared so far. */
  readonly prefixes = new Map<string, string>();
  readonly #options: LoadOptions;
  readonly #graph: Resource | undefined;
  readonly #progress: { bytes: number; totalBytes?: number | undefined; quads: number } = {
    bytes: 0,
    quads: 0,
  };

  constructor(options: LoadOptions) {
    this.#options = options;
    if (options.format !== undefined) resolveFormat(options.format);
    const graph = toGraph(options.graph ?? defaultGraph);
    this.#graph = graph.kind === 'default' ? undefined : graph;
  }

  /** `path` chooses the format, unless the options do. */
  async *read(source: DocumentSource, pacer: Pacer, path?: string): AsyncGenerator<QuadChunk> {
    const { name = path, format, onSkip, onIllFormed, onProgress } = this.#options;
    const progress = this.#progress;
    const bytesBefore = progress.bytes;
    const chunks = readDocument(source, {
      ...this.#options,
      name,
      format: resolveFormat(format ?? formatOfPath(path ?? name ?? '') ?? 'nquads'),
      graph: this.#graph,
      prefixes: this.prefixes,
      pacer,
      readMappedTable,
      warn: (message: string) => this.#options.onWarning?.({ message }),
      onBytes: (bytes: number) => {
        progress.bytes = bytesBefore + bytes;
      },
      onSkip: (line: SkippedLine) => {
        this.skipped++;
        onSkip?.(line);
      },
    });
    for await (const chunk of chunks) {
      progress.quads += chunk.quads.length / 4;
      onProgress?.({ ...progress });
      if (onIllFormed) for (const literal of illFormedIn(chunk)) onIllFormed(literal);
      yield chunk;
    }
    onProgress?.({ ...progress });
  }

  /** Reads a file, or each RDF file of a folder. */
  async *readPath(path: string, pacer: Pacer): AsyncGenerator<QuadChunk> {
    const { documents } = await listDocuments(path, this.#options.format !== undefined);
    const files = [];
    for (const document of documents) files.push(await openFile(document));
    const sizes = files.map(({ size }) => size ?? Number.NaN);
    this.#progress.totalBytes = sizes.reduce((sum, size) => sum + size) || undefined;
    for (const [at, { source }] of files.entries()) yield* this.read(source, pacer, documents[at]);
  }
}
