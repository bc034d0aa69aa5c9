import { messageOf, printable, QuadratError } from '../errors.ts';
import type { Backend, Change, Turn } from './backend.ts';

// Keys are always bytes: with text keys, `level` can return another key's value.
export const BYTES = { keyEncoding: 'view', valueEncoding: 'view' } as const;

type Operation = { type: 'put'; key: Uint8Array; value: Uint8Array } | { type: 'del'; key: Uint8Array };

/** The part of an `abstract-level` database that Quadrat uses. */
export interface LevelDatabase {
  open(): Promise<void>;
  getMany(keys: Uint8Array[], options: typeof BYTES): Promise<unknown[]>;
  keys(options: { gte: Uint8Array; lt: Uint8Array; limit: number; keyEncoding: 'view' }): {
    all(): Promise<unknown[]>;
  };
  batch(operations: Operation[], options: typeof BYTES): Promise<void>;
}

interface Compactable {
  compactRange(start: Uint8Array, end: Uint8Array, options: typeof BYTES): Promise<void>;
}

/** No record has either of these keys, and all lie between them. */
const ALL_KEYS = [Uint8Array.of(0), Uint8Array.of(255)] as const;

/** How LevelDB reports a table that is shorter than its records say, or is not there. */
const BAD_FILE = /\.(?:ldb|sst): (?:Invalid argument|No such file)|^Invalid argument: .* comparator/;

const inUse = new WeakSet<LevelDatabase>();

/** Turns a failure of `level` into ours. */
export function levelError(error: unknown, action: string, location: string): QuadratError {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const code = (cause as { code?: unknown } | undefined)?.code;
  if (code === 'LEVEL_LOCKED') {
    const advice =
      'A folder belongs to one process at a time. If that is quadrat serve, give a command the URL of the server ' +
      'in place of the folder, such as http://127.0.0.1:7823. Otherwise close the store there, or stop that process.';
    return new QuadratError(
      'LOCKED',
      `The store at ${location} is locked by another process or thread. ${advice}`,
      {
        cause,
      },
    );
  }
  const report = printable(messageOf(cause));
  if (code === 'LEVEL_CORRUPTION' || BAD_FILE.test(report)) {
    const message = `The store at ${location} is damaged: LevelDB says "${report}". Restore a backup.`;
    return new QuadratError('CORRUPT', message, { cause });
  }
  return new QuadratError('IO', `Could not ${action} the store at ${location}: ${report}`, { cause });
}

/** A Buffer's `slice` does not copy, and a second class of array would slow every hot loop. */
export function plainBytes(value: Uint8Array | undefined): Uint8Array | undefined {
  return value && new Uint8Array(value.buffer, value.byteOffset, value.length);
}

/** Keeps pages in an open `abstract-level` database. Closing the backend leaves the database open. */
export class LevelBackend implements Backend {
  readonly location: string;
  protected isWriting = false;
  readonly #database: LevelDatabase;
  #failure: QuadratError | undefined;

  constructor(database: LevelDatabase, location: string) {
    if (inUse.has(database)) {
      throw new QuadratError(
        'LOCKED',
        'This level database already has an open store. Share that store, or close it.',
      );
    }
    inUse.add(database);
    this.#database = database;
    this.location = location;
  }

  async read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    const values = (await this.#attempt('read', this.#database.getMany([...keys], BYTES))) as (
      | Uint8Array
      | undefined
    )[];
    return values.map(plainBytes);
  }

  async list(from: Uint8Array, to: Uint8Array, limit = Infinity): Promise<Uint8Array[]> {
    const keys = async () => this.#database.keys({ gte: from, lt: to, limit, keyEncoding: 'view' }).all();
    return (await this.#attempt('read', keys())).map((key) => new Uint8Array(key as Uint8Array));
  }

  async takeTurn(): Promise<Turn> {
    if (this.#failure) throw this.#failure;
    return { write: (changes) => this.#write(changes), release: async () => {} };
  }

  async compact(): Promise<void> {
    const database = this.#database as Partial<Compactable>;
    if (!database.compactRange) return;
    await this.#attempt('compact', database.compactRange(...ALL_KEYS, BYTES));
    // LevelDB rewrites a table of its last level only when another overlaps it, and until then that table
    // can hold deleted values. These two deletions make a table that overlaps every other.
    await this.#write(ALL_KEYS.map((key) => ({ key, value: undefined })));
    await this.#attempt('compact', database.compactRange(...ALL_KEYS, BYTES));
  }

  async diskBytes(): Promise<number | undefined> {
    return undefined;
  }

  async erase(): Promise<void> {
    const keys = await this.list(...ALL_KEYS);
    await this.#write(keys.map((key) => ({ key, value: undefined })));
  }

  async close(): Promise<void> {
    inUse.delete(this.#database);
  }

  /** Every batch is synced, because a later sync does not cover a log file that LevelDB has rotated out. */
  protected send(changes: readonly Change[]): Promise<void> {
    const operations = changes.map(
      ({ key, value }): Operation => (value ? { type: 'put', key, value } : { type: 'del', key }),
    );
    const options = { ...BYTES, sync: true };
    return this.#database.batch(operations, options);
  }

  async #write(changes: readonly Change[]): Promise<void> {
    if (this.#failure) throw this.#failure;
    try {
      this.isWriting = true;
      await this.send(changes);
    } catch (error) {
      // LevelDB can lose writes that follow a failed one, so the first failure is final.
      const cause = levelError(error, 'write to', this.location);
      const message = `An earlier write failed, so the store takes no more until it is reopened. ${cause.message}`;
      this.#failure = new QuadratError('IO', message, { cause });
      throw cause;
    } finally {
      this.isWriting = false;
    }
  }

  async #attempt<T>(action: string, operation: Promise<T>): Promise<T> {
    try {
      return await operation;
    } catch (error) {
      throw levelError(error, action, this.location);
    }
  }
}

/** A backend on a database that belongs to the caller. */
export async function openLevel(database: LevelDatabase): Promise<Backend> {
  const location = 'the given level database';
  await database.open().catch((error) => Promise.reject(levelError(error, 'open', location)));
  return new LevelBackend(database, location);
}
