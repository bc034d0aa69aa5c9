/** From a document into a draft. */
import { openFile } from '../format/file.ts';
import { formatOfPath, resolveFormat } from '../format/formats.ts';
import { type DocumentSource, readDocument } from '../format/read.ts';
import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { type GraphInput, toGraph } from '../value/convert.ts';
import { defaultGraph } from '../value/value.ts';

/** How far a load has come. */
export interface LoadProgress {
  /** Bytes read from the source, before any decompression. */
  readonly bytes: number;
  /** The size of the source, if it is a file. */
  readonly totalBytes?: number | undefined;
  /** Statements read, repeats included. */
  readonly quads: number;
}

/** The options of `load` and `loadFile`. */
export interface LoadOptions extends CallOptions {
  /** A format's name or media type. The default is the one that a file's name shows, or else N-Quads. */
  readonly format?: string | undefined;
  /** The IRI against which relative IRIs are resolved. Without it they are errors. */
  readonly base?: string | undefined;
  /** Where the statements that name no graph go. */
  readonly graph?: GraphInput | undefined;
  /** Keeps blank node labels as written. Otherwise each document has blank nodes of its own. */
  readonly keepBlankLabels?: boolean | undefined;
  /** What error messages call the document. */
  readonly name?: string | undefined;
  readonly onProgress?: ((progress: LoadProgress) => void) | undefined;
}

export const LOAD_OPTIONS: OptionNames<LoadOptions> = {
  ...CALL_OPTIONS,
  format: true,
  base: true,
  graph: true,
  keepBlankLabels: true,
  name: true,
  onProgress: true,
};

/** What a load changed. */
export interface LoadResult {
  readonly added: number;
  readonly deleted: number;
  /** The lines that a lenient load left out. */
  readonly skipped: number;
}

/** Reads a document into a draft, once it is the caller's turn to write. */
export type Load = (draft: Draft, pacer: Pacer) => Promise<LoadResult>;

export function loadOf(source: DocumentSource, options: LoadOptions, totalBytes?: number): Load {
  const { name, base, keepBlankLabels, onProgress } = options;
  const format = resolveFormat(options.format ?? formatOfPath(name ?? '') ?? 'nquads');
  const target = toGraph(options.graph ?? defaultGraph);
  const graph = target.kind === 'default' ? undefined : target;

  async function* chunks(pacer: Pacer): AsyncGenerator<QuadChunk> {
    let [bytes, quads] = [0, 0];
    const onBytes = (total: number): void => {
      bytes = total;
    };
    for await (const chunk of readDocument(source, {
      format,
      name,
      base,
      graph,
      keepBlankLabels,
      onBytes,
      pacer,
    })) {
      quads += chunk.quads.length / 4;
      onProgress?.({ bytes, totalBytes, quads });
      yield chunk;
    }
    onProgress?.({ bytes, totalBytes, quads });
  }

  return async (draft, pacer) => ({
    added: await draft.insert(chunks(pacer), pacer),
    deleted: 0,
    skipped: 0,
  });
}

export function loadOfFile(path: string, options: LoadOptions): Load {
  const named = { ...options, name: options.name ?? path, format: options.format ?? formatOfPath(path) };
  return async (draft, pacer) => {
    const { source, size } = await openFile(path);
    return loadOf(source, named, size)(draft, pacer);
  };
}
