import type { Backend } from '../backend/backend.ts';
import { openFolder } from '../backend/folder.ts';
import { type LevelDatabase, openLevel } from '../backend/level.ts';
import { MemoryBackend } from '../backend/memory.ts';
import { describeInput, QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { Database } from '../storage/database.ts';
import { DEFAULT_TUNING } from '../storage/tuning.ts';
import { Store } from './store.ts';

/** The options of `open`. */
export interface OpenOptions {
  /** Refuses every write, and never creates a store. */
  readonly readOnly?: boolean | undefined;
  /** Whether to create the store if there is none. The default is `true`. */
  readonly create?: boolean | undefined;
  /** The memory for decoded pages. The default is 256 MiB. */
  readonly cacheBytes?: number | undefined;
  /** How long a write waits behind any one other before it fails with `TIMEOUT`. The default is 30,000. */
  readonly writeTimeoutMs?: number | undefined;
}

/** A folder's path, or an `abstract-level` database, which stays the caller's to close. */
export type StoreLocation = string | LevelDatabase;

async function openBackend(location: StoreLocation | undefined, create: boolean): Promise<Backend> {
  if (location === undefined) return new MemoryBackend();
  if (typeof location === 'string' && location !== '') {
    const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(location)?.[1];
    if (!scheme) return openFolder(location, create);
    throw new QuadratError(
      'UNSUPPORTED',
      `A store cannot be opened at a ${scheme}:// URL. Give a folder's path.`,
    );
  }
  if (typeof location === 'object' && typeof location?.getMany === 'function') return openLevel(location);
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `A location is a folder's path or an abstract-level database, not ${describeInput(location)}. ` +
      'For a store in memory, give none.',
  );
}

function amount(options: OpenOptions, name: 'cacheBytes' | 'writeTimeoutMs'): number {
  const value = options[name] ?? DEFAULT_TUNING[name];
  if (typeof value === 'number' && value >= 0) return value;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `${name} must be a number, 0 or more, not ${describeInput(value)}.`,
  );
}

/**
 * Opens the store in a folder, creating it if need be. Without a location, the store is in memory.
 *
 * @throws `LOCKED` if it is open elsewhere, `NOT_A_STORE` if the folder holds other files, and
 * `NOT_FOUND` if there is no store and none may be created.
 */
export async function open(location?: StoreLocation, options: OpenOptions = {}): Promise<Store> {
  checkOptions('open', options, { readOnly: true, create: true, cacheBytes: true, writeTimeoutMs: true });
  const readOnly = options.readOnly ?? false;
  const create = location === undefined || (!readOnly && (options.create ?? true));
  const tuning = {
    ...DEFAULT_TUNING,
    cacheBytes: amount(options, 'cacheBytes'),
    writeTimeoutMs: amount(options, 'writeTimeoutMs'),
  };
  return new Store(await Database.open(await openBackend(location, create), { readOnly, create, tuning }));
}
