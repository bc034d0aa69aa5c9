import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The text of a file, by its path from the root. */
export const textAt = (path: string): string => readFileSync(join(ROOT, path), 'utf8');

export function filesBelow(folder: string, ending: string): string[] {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name.replaceAll('\\', '/')));
}

/** The project's own files that a file imports, for their types or later too. */
export function importsOf(path: string): string[] {
  const code = textAt(path).replace(/\/\*\*.*?\*\//gs, '');
  return Array.from(code.matchAll(/(?:from |import\(|import )'(\.[^']*\.ts)'/g), ([, target]) =>
    join(dirname(path), target),
  );
}
