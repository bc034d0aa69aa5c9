/** The stores that this process has open, and how many users each has. */
import { identityOf, type StoreLocation } from '../backend/open.ts';
import { QuadratError } from '../errors.ts';
import type { Database } from '../storage/database.ts';
import { Store } from './store.ts';

/** Other copies of this package, also of other releases, use these too. */
interface Entry {
  /** Adds a user. Gives `undefined` once the store is closed, or could not be opened. */
  join(readOnly: boolean): Promise<Store | undefined>;
}

// It is global because a hot reload makes every module anew.
const registry = globalThis as Record<symbol, Map<StoreLocation, Entry> | undefined>;
const OPEN_STORES = Symbol.for('quadrat.openStores');

class SharedStore {
  readonly store: Store;
  readonly #database: Database;
  readonly #readOnly: boolean;
  readonly #forget: () => void;
  #users = 1;
  #closing: Promise<void> | undefined;

  constructor(database: Database, readOnly: boolean, forget: () => void) {
    this.store = new Store(database, () => this.#leave());
    this.#database = database;
    this.#readOnly = readOnly;
    this.#forget = forget;
  }

  async join(readOnly: boolean): Promise<Store | undefined> {
    if (!this.#closing) await this.#database.pager.backend.checkPresent?.();
    while (this.#closing && !this.#database.isClosed) await this.#closing.catch(() => {});
    if (this.#closing) return this.#closing.catch(() => {}).then(() => undefined);
    if (readOnly !== this.#readOnly) {
      throw new QuadratError(
        'LOCKED',
        `The store at ${this.#database.pager.backend.location} is open in this process ` +
          `${this.#readOnly ? 'with' : 'without'} readOnly. To reuse it, give the same readOnly.`,
      );
    }
    this.#users++;
    return this.store;
  }

  #leave(): Promise<void> {
    if (this.#users > 1) {
      this.#users--;
      return this.#database.settle();
    }
    this.#closing ??= this.#database.close().finally(() => {
      if (this.#database.isClosed) this.#forget();
      else this.#closing = undefined;
    });
    return this.#closing;
  }
}

/** Opens a store that a later opening can reuse, or with `reuse` joins one that is open. */
export async function openShared(
  location: StoreLocation,
  { readOnly, reuse }: { readonly readOnly: boolean; readonly reuse: boolean },
  openDatabase: () => Promise<Database>,
): Promise<Store> {
  registry[OPEN_STORES] ??= new Map();
  const entries = registry[OPEN_STORES];
  const identity = await identityOf(location, readOnly);
  for (let entry = entries.get(identity); entry; entry = entries.get(identity)) {
    if (!reuse) return new Store(await openDatabase());
    const store = await entry.join(readOnly);
    if (store) return store;
  }
  const forget = (): void => void entries.delete(identity);
  const opening = openDatabase().then((database) => new SharedStore(database, readOnly, forget));
  const opened = opening.catch(forget);
  entries.set(identity, { join: async (readOnly) => (await opened)?.join(readOnly) });
  return (await opening).store;
}
