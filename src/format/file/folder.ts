import { printable, QuadratError } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import { FORMATS, formatOfPath, isDocumentName, resolveFormat } from '../formats.ts';
import { checkPath, fileError } from './errors.ts';

interface Listing {
  readonly documents: string[];
  /** The files of a folder whose names show no RDF format. */
  readonly others: string[];
}

/** The options of a load that bring in the files whose endings are not those of RDF alone. */
export interface Wanted {
  readonly format?: string | undefined;
  readonly map?: unknown;
  readonly context?: unknown;
}

function isWanted(path: string, { format, map, context }: Wanted): boolean {
  const named = formatOfPath(path);
  const given = format === undefined ? undefined : FORMATS[resolveFormat(format)];
  // A patch may delete, so it is taken only when it is asked for.
  if (named === 'patch' || given === FORMATS.patch) return named === 'patch' && given === FORMATS.patch;
  if (named === undefined) return isDocumentName(path);
  // Pages and tables are no other format, and nothing else is a page or a table.
  if (given?.only === 'read') return FORMATS[named].family === given.family;
  if (FORMATS[named].family === 'table') return map !== undefined && !given;
  return isDocumentName(path) || (named === 'jsonld' && context !== undefined);
}

/** `seen` holds the real paths of the folders so far, since links can form a loop. */
async function* filesAt(path: string, seen: Set<string>): AsyncGenerator<string> {
  const fs = requireNodeModule('node:fs/promises');
  const refuse = (error: unknown): never => {
    throw fileError('read', path, error);
  };
  if (!(await fs.stat(path).catch(refuse)).isDirectory()) return yield path;
  const realPath = await fs.realpath(path).catch(refuse);
  if (seen.has(realPath)) return;
  seen.add(realPath);
  for (const name of (await fs.readdir(path).catch(refuse)).sort()) {
    if (!name.startsWith('.')) yield* filesAt(requireNodeModule('node:path').join(path, name), seen);
  }
}

/**
 * A file itself, or the files in and below a folder in the order of their names, but for hidden ones.
 * If no name shows a format and the caller has one, all the files are documents.
 */
export async function listDocuments(path: string, wanted: Wanted): Promise<Listing> {
  checkPath(path);
  const files: string[] = [];
  for await (const file of filesAt(path, new Set())) files.push(file);
  if (files[0] === path) return { documents: files, others: [] };
  const documents = files.filter((file) => isWanted(file, wanted));
  if (documents.length > 0) return { documents, others: files.filter((file) => !isWanted(file, wanted)) };
  if (wanted.format !== undefined && files.length > 0) return { documents: files, others: [] };
  const advice =
    files.length > 0
      ? ' To load patches, pages, tables, JSON or files whose names show no format, give a format, a map or a context.'
      : '';
  throw new QuadratError('NOT_FOUND', `The folder ${printable(path)} holds no RDF files.${advice}`);
}
