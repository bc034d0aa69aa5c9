import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';

export interface Query {
  readonly name: string;
  readonly text: string;
}

/** The `.rq` files of a folder, or those whose names match, in order of name. */
export async function readQueries(folder: string, match?: RegExp): Promise<Query[]> {
  const files = (await readdir(folder))
    .filter((file) => file.endsWith('.rq') && (match?.test(basename(file, '.rq')) ?? true))
    .sort();
  if (files.length === 0)
    throw new Error(`${folder} holds no .rq files${match ? ` that match ${match}` : ''}.`);
  return Promise.all(
    files.map(async (file) => ({
      name: basename(file, '.rq'),
      text: await readFile(join(folder, file), 'utf8'),
    })),
  );
}
