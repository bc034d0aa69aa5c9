/**
 * A store in a browser. It uses IndexedDB directly, because `browser-level` does not ask for durability,
 * and takes a failed read for a missing value.
 */
import { excerpt, messageOf, QuadratError } from '../errors.ts';
import type { Backend, Change, Turn } from './backend.ts';

const RECORDS = 'quadrat-records';

/** A page that is reloaded may find its predecessor's lock not yet gone. */
const LOCK_WAIT_MS = 1000;

type Key = Uint8Array<ArrayBuffer>;

function failure(cause: unknown, action: string, location: string): QuadratError {
  if (cause instanceof QuadratError) return cause;
  const message =
    (cause as Error | null)?.name === 'QuotaExceededError'
      ? `The browser's storage quota is full, so ${location} refused a write. Earlier commits are safe. ` +
        'Delete data and compact the store, or free other space of this site or on the disk.'
      : `Could not ${action} the store at ${location}: ${messageOf(cause)}`;
  return new QuadratError('IO', message, { cause });
}

/** Gives the function that frees the lock. Closing the tab frees it too. */
function lock(name: string, location: string): Promise<() => Promise<unknown>> {
  return new Promise((resolve, reject) => {
    if (!navigator.locks) {
      throw new QuadratError(
        'UNSUPPORTED',
        'A store in a browser needs a page from https: or localhost, for its lock.',
      );
    }
    const hold = (): Promise<void> =>
      new Promise((free) =>
        resolve(() => {
          free();
          return held;
        }),
      );
    const held = navigator.locks.request(
      `quadrat:${name}`,
      { signal: AbortSignal.timeout(LOCK_WAIT_MS) },
      hold,
    );
    held.catch((cause: Error) => {
      const message = `The store at ${location} is locked: it is open in this tab or another. Close it there first, or in this tab open it with { reuse: true }.`;
      reject(cause.name === 'SecurityError' ? cause : new QuadratError('LOCKED', message, { cause }));
    });
  });
}

function connect(name: string, location: string, create: boolean): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name);
    request.onupgradeneeded = () => {
      if (create) return void request.result.createObjectStore(RECORDS);
      request.transaction?.abort();
      reject(new QuadratError('NOT_FOUND', `There is no store at ${location}.`));
    };
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      if (request.result.objectStoreNames.contains(RECORDS)) return resolve(request.result);
      request.result.close();
      reject(
        new QuadratError(
          'NOT_A_STORE',
          `There is other data, and no store, in ${location}. Use another name.`,
        ),
      );
    };
  });
}

class IndexedDbBackend implements Backend {
  readonly location: string;
  readonly #database: IDBDatabase;
  readonly #unlock: () => Promise<unknown>;

  constructor(database: IDBDatabase, location: string, unlock: () => Promise<unknown>) {
    this.#database = database;
    this.location = location;
    this.#unlock = unlock;
  }

  async read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    const requests = await this.#transact('readonly', (records) =>
      keys.map((key) => records.get(key as Key)),
    );
    return requests.map(({ result }) => result);
  }

  async list(from: Uint8Array, to: Uint8Array, limit = Infinity): Promise<Uint8Array[]> {
    if (indexedDB.cmp(from, to) >= 0) return [];
    const range = IDBKeyRange.bound(from, to, false, true);
    const { result } = await this.#transact('readonly', (records) =>
      records.getAllKeys(range, limit < Infinity ? limit : undefined),
    );
    return result.map((key) => new Uint8Array(key as ArrayBuffer));
  }

  async takeTurn(): Promise<Turn> {
    const write = (changes: readonly Change[]): Promise<void> =>
      this.#transact('readwrite', (records) => {
        for (const { key, value } of changes) {
          if (value) records.put(value, key as Key);
          else records.delete(key as Key);
        }
      });
    return { write, release: async () => {} };
  }

  async compact(): Promise<void> {}

  async diskBytes(): Promise<undefined> {}

  erase(): Promise<void> {
    this.#database.close();
    const request = indexedDB.deleteDatabase(this.#database.name);
    return new Promise((resolve, reject) => {
      // Another's connection, such as that of the developer tools, only delays it.
      request.onsuccess = request.onblocked = () => resolve();
      request.onerror = () => reject(failure(request.error, 'remove', this.location));
    });
  }

  async close(): Promise<void> {
    this.#database.close();
    await this.#unlock();
  }

  /** Resolves once every request has succeeded, and a write is on disk. */
  #transact<T>(mode: IDBTransactionMode, request: (records: IDBObjectStore) => T): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const transaction = this.#database.transaction(RECORDS, mode, { durability: 'strict' });
      transaction.onabort = () => reject(transaction.error);
      try {
        const result = request(transaction.objectStore(RECORDS));
        transaction.oncomplete = () => resolve(result);
      } catch (error) {
        reject(error);
        transaction.abort();
      }
    }).catch((error) =>
      Promise.reject(failure(error, mode === 'readonly' ? 'read' : 'write to', this.location)),
    );
  }
}

/** Opens the IndexedDB database of this name, for one tab at a time. */
export async function openIndexedDb(name: string, create: boolean): Promise<Backend> {
  const location = `IndexedDB "${excerpt(name)}"`;
  let unlock: (() => Promise<unknown>) | undefined;
  try {
    unlock = await lock(name, location);
    return new IndexedDbBackend(await connect(name, location, create), location, unlock);
  } catch (error) {
    await unlock?.();
    throw failure(error, 'open', location);
  }
}
