/** The IRIs that files have as their base. */
import { requireNodeModule } from '../../platform.ts';

/** What a URL's path may hold in some releases of Node, but no IRI may. */
const NOT_IN_IRI = /[[\]^|]/g;

export function fileUrlOf(path: string): string {
  return requireNodeModule('node:url').pathToFileURL(path).href.replace(NOT_IN_IRI, encodeURIComponent);
}

/** The IRI of a file below a folder that has the IRI `folderIri`. */
export function iriBelow(folderIri: string, folder: string, path: string): string {
  const below = fileUrlOf(path).slice(fileUrlOf(`${folder}/`).length);
  return /[/#:=]$/.test(folderIri) ? folderIri + below : `${folderIri}/${below}`;
}

/** The deepest folder that holds all the files. */
export function commonFolder(files: readonly string[]): string {
  const { dirname, join, resolve, sep } = requireNodeModule('node:path');
  let folder = dirname(resolve(files[0]));
  for (const file of files) {
    while (!resolve(file).startsWith(join(folder, sep)) && folder !== dirname(folder))
      folder = dirname(folder);
  }
  return folder;
}
