import { openBackend, type StoreLocation } from '../backend/open.ts';
import { checkMemoryBytes } from '../engine/memory.ts';
import { describeInput, QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { Database } from '../storage/database.ts';
import { DEFAULT_TUNING, type Tuning } from '../storage/tuning.ts';
import { openShared } from './reuse.ts';
import { Store } from './store.ts';

/** The options of `open`. */
export interface OpenOptions {
  /** Refuses every write, and never creates a store. A folder can then be on a read-only mount or a full disk. */
  readonly readOnly?: boolean | undefined;
  /** Whether to create the store if there is none. The default is `true`. */
  readonly create?: boolean | undefined;
  /**
   * Gives the store that this process has open at the location already, if there is one, as after a hot reload.
   * It keeps the options of its first opening, and closes when `close` has been called once for each.
   */
  readonly reuse?: boolean | undefined;
  /** The memory for decoded pages. The default is 256 MiB. */
  readonly cacheBytes?: number | undefined;
  /**
   * The memory for the sorts, groups and joins of all queries together. Past it they spill to disk. The default
   * is 1 GiB, or half the heap if that is less.
   */
  readonly memoryBytes?: number | undefined;
  /** How long a write waits behind any one other before it fails with `TIMEOUT`. The default is 30,000. */
  readonly writeTimeoutMs?: number | undefined;
}

function amount(options: OpenOptions, name: 'cacheBytes' | 'writeTimeoutMs'): number {
  const value = options[name] ?? DEFAULT_TUNING[name];
  if (typeof value === 'number' && value >= 0) return value;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `${name} must be a number, 0 or more, not ${describeInput(value)}.`,
  );
}

export function tuningOf(options: OpenOptions): Tuning {
  return {
    ...DEFAULT_TUNING,
    cacheBytes: amount(options, 'cacheBytes'),
    queryBytes: checkMemoryBytes(options.memoryBytes),
    writeTimeoutMs: amount(options, 'writeTimeoutMs'),
  };
}

/**
 * Opens the store in a folder, in PostgreSQL or in a browser's IndexedDB, creating it if need be. Without a
 * location, the store is in memory.
 *
 * @throws `LOCKED` if it is open elsewhere, `NOT_A_STORE` if the folder holds other files, and
 * `NOT_FOUND` if there is no store and none may be created.
 */
export async function open(location?: StoreLocation, options: OpenOptions = {}): Promise<Store> {
  checkOptions('open', options, {
    readOnly: true,
    create: true,
    reuse: true,
    cacheBytes: true,
    memoryBytes: true,
    writeTimeoutMs: true,
  });
  const readOnly = options.readOnly ?? false;
  const create = location === undefined || (!readOnly && (options.create ?? true));
  const tuning = tuningOf(options);
  const openDatabase = async (): Promise<Database> =>
    Database.open(await openBackend(location, create, readOnly), { readOnly, create, tuning });
  const reuse = options.reuse ?? false;
  if (location !== undefined) return openShared(location, { readOnly, reuse }, openDatabase);
  if (!reuse) return new Store(await openDatabase());
  throw new QuadratError(
    'INVALID_ARGUMENT',
    'reuse needs a location. To keep a store in memory through a hot reload, keep it on globalThis.',
  );
}
