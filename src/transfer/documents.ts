/** Reads the documents of one load or conversion, and keeps its accounts. */
import { printable, QuadratError } from '../errors.ts';
import { commonFolder, fileUrlOf, iriBelow, listDocuments, openFile } from '../format/file.ts';
import { formatOfPath, resolveFormat } from '../format/formats.ts';
import {
  checkBase,
  type DocumentSource,
  onFirstUse,
  type ReadOptions,
  readChanges,
  readDocument,
} from '../format/read.ts';
import { type Change, isAddition, type ReadSettings, type SkippedLine } from '../format/reader.ts';
import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import { checkFetchFrom } from '../remote/origins.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { type GraphInput, toGraph } from '../value/convert.ts';
import { isIllFormed } from '../value/datum.ts';
import { decodeValue } from '../value/encoding.ts';
import { defaultGraph, type Resource, TYPE_ID, type TypedValue } from '../value/value.ts';
import { RelativeNames } from './relative-names.ts';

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
  /** A format's name or media type. Without it, a file's name and the content decide. */
  readonly format?: string | undefined;
  /** For `loadFile`: each file's base is this IRI and its path below the folder. */
  readonly baseFolder?: string | undefined;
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
  baseFolder: true,
  graph: true,
  encoding: true,
  dialect: true,
  lenient: true,
  documentLoader: true,
  fetchFrom: true,
  fetch: true,
  context: true,
  map: true,
  delimiter: true,
  headerLine: true,
  quotes: true,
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

/** What is known of a document besides its bytes. */
type Origin = Pick<ReadOptions, 'name' | 'namedFormat' | 'base' | 'fileUrl' | 'onRelative'>;

/** `readDocument` or `readChanges`. */
type Read<Step> = (source: DocumentSource, options: ReadOptions) => AsyncIterable<Step>;

export class Documents {
  /** The parts left out so far. */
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
    checkFetchFrom(options.fetchFrom);
    if (options.baseFolder !== undefined) {
      checkBase(options.baseFolder);
      if (options.base !== undefined)
        throw new QuadratError('INVALID_ARGUMENT', 'Give a base or a base folder, not both.');
    }
    const graph = toGraph(options.graph ?? defaultGraph);
    this.#graph = graph.kind === 'default' ? undefined : graph;
  }

  /** Reads a document that is no file. Its name may show its format. */
  read(source: DocumentSource, pacer: Pacer, name = this.#options.name): AsyncGenerator<QuadChunk> {
    return this.#readSource(readDocument, source, pacer, name);
  }

  /** Reads files, and each RDF file of the folders. */
  readPaths(paths: readonly string[], pacer: Pacer): AsyncGenerator<QuadChunk> {
    return this.#readPaths(readDocument, paths, pacer);
  }

  /** As `read`, which refuses a patch that does more than add. */
  changes(source: DocumentSource, pacer: Pacer): AsyncGenerator<Change> {
    return this.#readSource(readChanges, source, pacer, this.#options.name);
  }

  /** As `readPaths`, which refuses a patch that does more than add. */
  changesOfPaths(paths: readonly string[], pacer: Pacer): AsyncGenerator<Change> {
    return this.#readPaths(readChanges, paths, pacer);
  }

  #readSource<Step extends Change>(
    read: Read<Step>,
    source: DocumentSource,
    pacer: Pacer,
    name: string | undefined,
  ): AsyncGenerator<Step> {
    if (this.#options.baseFolder !== undefined)
      throw new QuadratError(
        'INVALID_ARGUMENT',
        'A base folder is for files. Give a text or a stream a base.',
      );
    return this.#read(read, source, pacer, { name, namedFormat: formatOfPath(name ?? '') });
  }

  async *#readPaths<Step extends Change>(
    read: Read<Step>,
    paths: readonly string[],
    pacer: Pacer,
  ): AsyncGenerator<Step> {
    const { base, baseFolder, name, onWarning } = this.#options;
    const files = [];
    for (const root of paths) {
      const { documents } = await listDocuments(root, this.#options);
      for (const path of documents)
        files.push({ path, folder: path === root ? undefined : root, ...(await openFile(path)) });
    }
    this.#progress.totalBytes = files.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0) || undefined;
    const loose = files.filter(({ folder }) => folder === undefined).map(({ path }) => path);
    const looseFolder = baseFolder !== undefined && loose.length > 0 ? commonFolder(loose) : '';
    const names = new RelativeNames();
    for (const { path, folder = looseFolder, source, hasUrl } of files) {
      const fileUrl = hasUrl ? fileUrlOf(path) : undefined;
      let onRelative: Origin['onRelative'];
      if (base !== undefined && files.length > 1)
        onRelative = (reference) => names.onSharedBase(path, reference);
      else if (fileUrl && (base ?? baseFolder) === undefined)
        onRelative = (reference) => names.onOwnBase(path, reference, fileUrl);
      yield* this.#read(read, source, pacer, {
        name: name ?? path,
        namedFormat: formatOfPath(path),
        base: baseFolder === undefined ? base : iriBelow(baseFolder, folder, path),
        fileUrl,
        onRelative: onWarning && onRelative,
      });
    }
    const message = names.warning();
    if (message) onWarning?.({ message });
  }

  async *#read<Step extends Change>(
    read: Read<Step>,
    source: DocumentSource,
    pacer: Pacer,
    origin: Origin,
  ): AsyncGenerator<Step> {
    const { format, onSkip, onIllFormed, onProgress, onWarning } = this.#options;
    const place = origin.name === undefined ? '' : `${printable(origin.name)}: `;
    const progress = this.#progress;
    const bytesBefore = progress.bytes;
    const steps = read(source, {
      ...this.#options,
      ...origin,
      format: format === undefined ? undefined : resolveFormat(format),
      graph: this.#graph,
      prefixes: this.prefixes,
      pacer,
      readMappedTable,
      warn: (message: string) => onWarning?.({ message: place + message }),
      onBytes: (bytes: number) => {
        progress.bytes = bytesBefore + bytes;
      },
      onSkip: (line: SkippedLine) => {
        this.skipped++;
        onSkip?.(line);
      },
    });
    for await (const step of steps) {
      const change: Change = step;
      if (isAddition(change)) progress.quads += change.quads.length / 4;
      else if (change.kind === 'delete') progress.quads += change.chunk.quads.length / 4;
      onProgress?.({ ...progress });
      if (onIllFormed && isAddition(change)) for (const literal of illFormedIn(change)) onIllFormed(literal);
      yield step;
    }
    onProgress?.({ ...progress });
  }
}
