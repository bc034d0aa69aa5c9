/** From documents into a draft. */
import { excerpt, QuadratError } from '../errors.ts';
import { formatOfPath } from '../format/formats.ts';
import type { DocumentSource } from '../format/read.ts';
import type { Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { QuadChunks } from '../value/chunk.ts';
import { notePrefix } from '../value/prefix.ts';
import { Documents, type LoadOptions } from './documents.ts';

/** What a load changed. */
export interface LoadResult {
  readonly added: number;
  readonly deleted: number;
  /** The lines, statements, nodes, keys or rows that were left out. */
  readonly skipped: number;
}

/** Reads documents into a draft, once it is the caller's turn to write. */
type Load = (draft: Draft, pacer: Pacer) => Promise<LoadResult>;

function loading(options: LoadOptions, read: (documents: Documents, pacer: Pacer) => QuadChunks): Load {
  const documents = new Documents(options);
  return async (draft, pacer) => {
    const added = await draft.insert(read(documents, pacer), pacer);
    const prefixes = new Map(Object.entries(draft.state.prefixes));
    for (const [name, namespace] of documents.prefixes) notePrefix(prefixes, name, namespace);
    draft.replacePrefixes(Object.fromEntries(prefixes));
    return { added, deleted: 0, skipped: documents.skipped };
  };
}

export function loadOf(source: DocumentSource, options: LoadOptions): Load {
  if (typeof source === 'string' && /^[^\s<>"#]{1,4096}$/.test(source) && formatOfPath(source)) {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `load takes a document's text. For the file ${excerpt(source)}, call loadFile.`,
    );
  }
  return loading(options, (documents, pacer) => documents.read(source, pacer));
}

export function loadOfFile(path: string | readonly string[], options: LoadOptions): Load {
  return loading(options, (documents, pacer) => documents.readPaths([path].flat(), pacer));
}
