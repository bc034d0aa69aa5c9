/** From documents into a draft. */
import { excerpt, QuadratError } from '../errors.ts';
import { formatOfPath } from '../format/formats.ts';
import type { DocumentSource } from '../format/read.ts';
import type { Change } from '../format/reader.ts';
import type { Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import { applyChanges } from './apply.ts';
import { Documents, type LoadOptions } from './documents.ts';

/** What a load changed. A quad that a patch deletes and puts back counts as neither. */
export interface LoadResult {
  readonly added: number;
  readonly deleted: number;
  /** The lines, statements, nodes, keys or rows that were left out. */
  readonly skipped: number;
}

/** Reads documents into a draft, once it is the caller's turn to write. */
type Load = (draft: Draft, pacer: Pacer) => Promise<LoadResult>;

const ONLY_ADDS = Symbol.for('quadrat.onlyAdds');

/** For a load whose documents stand for the whole of a dataset: it refuses a patch that does more than add. */
export function onlyAdding<Options extends LoadOptions>(options: Options): Options {
  return { ...options, [ONLY_ADDS]: true };
}

function loading(
  options: LoadOptions,
  read: (documents: Documents, pacer: Pacer) => AsyncGenerator<Change>,
): Load {
  const documents = new Documents(options);
  return async (draft, pacer) => {
    const { prefixes } = documents;
    for (const [name, namespace] of Object.entries(draft.state.prefixes)) prefixes.set(name, namespace);
    const counts = await applyChanges(draft, read(documents, pacer), pacer);
    draft.replacePrefixes(Object.fromEntries(prefixes));
    return { ...counts, skipped: documents.skipped };
  };
}

export function loadOf(source: DocumentSource, options: LoadOptions): Load {
  if (typeof source === 'string' && /^[^\s<>"#]{1,4096}$/.test(source) && formatOfPath(source)) {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `load takes a document's text. For the file ${excerpt(source)}, call loadFile.`,
    );
  }
  return loading(options, (documents, pacer) =>
    ONLY_ADDS in options ? documents.read(source, pacer) : documents.changes(source, pacer),
  );
}

export function loadOfFile(path: string | readonly string[], options: LoadOptions): Load {
  const paths = [path].flat();
  return loading(options, (documents, pacer) =>
    ONLY_ADDS in options ? documents.readPaths(paths, pacer) : documents.changesOfPaths(paths, pacer),
  );
}
