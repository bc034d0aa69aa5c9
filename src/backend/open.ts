import { describeInput, QuadratError } from '../errors.ts';
import { nodeModule } from '../platform.ts';
import type { Backend } from './backend.ts';
import { type LevelDatabase, openLevel } from './level.ts';
import { MemoryBackend } from './memory.ts';

/**
 * A folder's path, which in a browser is the name of an IndexedDB database; a `postgres://` URL; or an
 * `abstract-level` database, which stays the caller's to close.
 */
export type StoreLocation = string | LevelDatabase;

async function openNamed(location: string, create: boolean): Promise<Backend> {
  const isBrowser = !nodeModule('node:fs/promises') && typeof indexedDB !== 'undefined';
  // A URL with a slip in it must not become a folder named after its password.
  const [, scheme] = /^\s*(postgres(?:ql)?(?=:)|[a-z][a-z0-9+.:-]+(?=:\/\/))/i.exec(location) ?? [];
  if (scheme === undefined) {
    if (isBrowser) return (await import('./indexed-db.ts')).openIndexedDb(location, create);
    return (await import('./folder.ts')).openFolder(location, create);
  }
  if (!isBrowser && /^postgres(?:ql)?:\/\//i.test(location)) {
    return (await import('./postgres/postgres.ts')).openPostgres(location, create);
  }
  const advice = isBrowser
    ? 'In a browser, give a name.'
    : "Give a folder's path, or a URL that starts with postgres://.";
  throw new QuadratError('UNSUPPORTED', `A store cannot be opened at this ${scheme}: URL. ${advice}`);
}

export async function openBackend(location: StoreLocation | undefined, create: boolean): Promise<Backend> {
  if (location === undefined) return new MemoryBackend();
  if (typeof location === 'string' && location !== '') return openNamed(location, create);
  if (typeof location === 'object' && typeof location?.getMany === 'function') return openLevel(location);
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `A location is a folder's path, a postgres:// URL or an abstract-level database, not ${describeInput(location)}. ` +
      'For a store in memory, give none.',
  );
}
