import { openBackend, type StoreLocation } from '../backend/open.ts';
import { checkMemoryBytes } from '../engine/memory.ts';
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
    cacheBytes: true,
    memoryBytes: true,
    writeTimeoutMs: true,
  });
  const readOnly = options.readOnly ?? false;
  const create = location === undefined || (!readOnly && (options.create ?? true));
  const tuning = {
    ...DEFAULT_TUNING,
    cacheBytes: amount(options, 'cacheBytes'),
    queryBytes: checkMemoryBytes(options.memoryBytes),
    writeTimeoutMs: amount(options, 'writeTimeoutMs'),
  };
  return new Store(await Database.open(await openBackend(location, create), { readOnly, create, tuning }));
}
