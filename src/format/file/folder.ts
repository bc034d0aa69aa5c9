import { printable, QuadratError } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import { isDocumentName } from '../formats.ts';
import { checkPath, fileError } from './errors.ts';

interface Listing {
  readonly documents: string[];
  /** The files of a folder whose names show no RDF format. */
  readonly others: string[];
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
export async function listDocuments(path: string, hasFormat: boolean): Promise<Listing> {
  checkPath(path);
  const files: string[] = [];
  for await (const file of filesAt(path, new Set())) files.push(file);
  const documents = files.filter(isDocumentName);
  if (documents.length > 0) return { documents, others: files.filter((file) => !isDocumentName(file)) };
  if (files[0] === path || (hasFormat && files.length > 0)) return { documents: files, others: [] };
  const advice = files.length > 0 ? ' If the names of its files show no format, give one.' : '';
  throw new QuadratError('NOT_FOUND', `The folder ${printable(path)} holds no RDF files.${advice}`);
}
