import { describeInput, QuadratError } from '../errors.ts';
import { nodeModule, requireNodeModule } from '../platform.ts';
import type { Backend } from './backend.ts';
import { type LevelDatabase, openLevel } from './level.ts';
import { MemoryBackend } from './memory.ts';

/**
 * A folder's path, which in a browser is the name of an IndexedDB database; a `postgres://` URL; or an
 * `abstract-level` database, which stays the caller's to close.
 */
export type StoreLocation = string | LevelDatabase;

const PLAINLY_A_PATH = /^(?:\.{0,2}[\\/]|[a-z]:[\\/])/i;

/** A URL in quotes or after other words, pairs of keywords and values, and a host with a port. */
const MEANT_FOR_A_SERVER = [
  /(?:postgres|postgresql|https?):\/\//i,
  /^["']?(?:host|server|user|dbname|password)\s*=[^/\\]*[\s;]\w+\s*=/i,
  /^(?:localhost|\d+(?:\.\d+){3}):\d+(?:\/|$)/i,
];

function kindOf(location: string): 'folder' | 'indexed-db' | 'postgres' {
  const isBrowser = !nodeModule('node:fs/promises') && typeof indexedDB !== 'undefined';
  // A URL with a slip in it must not become a folder named after its password.
  const [, scheme] = /^\s*(postgres(?:ql)?(?=:)|[a-z][a-z0-9+.:-]+(?=:\/\/))/i.exec(location) ?? [];
  if (scheme === undefined && isBrowser) return 'indexed-db';
  if (scheme === undefined) {
    if (PLAINLY_A_PATH.test(location) || !MEANT_FOR_A_SERVER.some((form) => form.test(location)))
      return 'folder';
    throw new QuadratError(
      'INVALID_ARGUMENT',
      'The location looks like the address of a server. Give a URL alone, without quotes or words before it: ' +
        'postgres://USER@HOST/DATABASE, or to a command also http://HOST:PORT. For a folder, put ./ in front.',
    );
  }
  if (!isBrowser && /^postgres(?:ql)?:\/\//i.test(location)) return 'postgres';
  const advice = isBrowser
    ? 'In a browser, give a name.'
    : "Give a folder's path, or a URL that starts with postgres://.";
  throw new QuadratError('UNSUPPORTED', `A store cannot be opened at this ${scheme}: URL. ${advice}`);
}

async function openNamed(location: string, create: boolean, readOnly: boolean): Promise<Backend> {
  switch (kindOf(location)) {
    case 'folder':
      return (await import('./folder.ts')).openFolder(location, create, readOnly);
    case 'indexed-db':
      return (await import('./indexed-db.ts')).openIndexedDb(location, create);
    case 'postgres':
      return (await import('./postgres/postgres.ts')).openPostgres(location, create);
  }
}

/** The real path that a folder has, or will have once it is made. */
async function realPathOf(path: string): Promise<string> {
  const { basename, dirname, join } = requireNodeModule('node:path');
  const real = await requireNodeModule('node:fs/promises')
    .realpath(path)
    .catch(() => undefined);
  return real ?? (dirname(path) === path ? path : join(await realPathOf(dirname(path)), basename(path)));
}

/** What is the same for all the names of one location. A shared store can be open both to read and to write. */
export async function identityOf(location: StoreLocation, readOnly: boolean): Promise<StoreLocation> {
  if (typeof location !== 'string' || location === '') return location;
  const kind = kindOf(location);
  if (kind === 'folder') return realPathOf(location);
  return kind === 'postgres' && readOnly ? `read ${location}` : location;
}

export async function openBackend(
  location: StoreLocation | undefined,
  create: boolean,
  readOnly = false,
): Promise<Backend> {
  if (location === undefined) return new MemoryBackend();
  if (typeof location === 'string' && location !== '') return openNamed(location, create, readOnly);
  if (typeof location === 'object' && typeof location?.getMany === 'function') return openLevel(location);
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `A location is a folder's path, a postgres:// URL or an abstract-level database, not ${describeInput(location)}. ` +
      'For a store in memory, give none.',
  );
}
