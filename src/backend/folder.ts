/** A store in a folder: a marker file, and LevelDB in a subfolder of its own. */
import type { Level } from 'level';
import { QuadratError } from '../errors.ts';
import type { Backend, Change, Witness } from './backend.ts';
import { checkJournals, checkLevelFiles, checkRecovery } from './folder-checks.ts';
import {
  type Claim,
  claim,
  folderError,
  join,
  LEVEL_FOLDER,
  levelBytes,
  lockIdOf,
  removeFiles,
  syncFolder,
} from './folder-files.ts';
import { BYTES, LevelBackend, levelError, plainBytes } from './level.ts';
import { loadLevel } from './level-module.ts';
import type { LiveTables } from './leveldb/live-tables.ts';
import { lockFolder, type Unlock } from './lock.ts';
import { type Marker, readMarker, writeMarker } from './marker.ts';

const FEW_KEYS = 8;
const MANY_KEYS = 64;
const LARGE_RECORD_BYTES = 32 * 1024;

class FolderBackend extends LevelBackend {
  readonly witness: Witness;
  readonly scratch: { readonly folder: string };
  readonly #level: Level<Uint8Array, Uint8Array>;
  readonly #claim: Claim;
  readonly #unlock: Unlock;
  readonly #lockId: bigint | undefined;
  #tables: LiveTables | undefined;

  constructor(
    level: Level<Uint8Array, Uint8Array>,
    claimed: Claim,
    marker: Marker,
    unlock: Unlock,
    lockId: bigint | undefined,
  ) {
    const { folder, realPath } = claimed;
    super(level, folder);
    this.#level = level;
    this.#claim = claimed;
    this.#unlock = unlock;
    this.#lockId = lockId;
    this.scratch = { folder: join(realPath, LEVEL_FOLDER) };
    this.witness = {
      version: marker.version,
      record: (version, format) =>
        writeMarker(realPath, { format, version }).catch((error) =>
          Promise.reject(folderError(error, 'write to', folder)),
        ),
    };
  }

  /** A few keys are read quicker than a thread could be woken for them. During a write, they would not be of one moment. */
  override async read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    if (keys.length > FEW_KEYS || this.isWriting) return super.read(keys);
    try {
      return keys.map((key) => this.readAtOnce(key));
    } catch (error) {
      throw levelError(error, 'read', this.location);
    }
  }

  /** A short read maps little. */
  async readPassing(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    if (keys.length <= 2) return this.read(keys);
    this.#tables ??= new (await import('./leveldb/live-tables.ts')).LiveTables(
      join(this.#claim.realPath, LEVEL_FOLDER),
    );
    const values = this.#tables.read(keys);
    return values.includes(undefined) ? this.read(keys) : values;
  }

  readAtOnce(key: Uint8Array): Uint8Array | undefined {
    return plainBytes(this.#level.getSync(key));
  }

  protected override async send(changes: readonly Change[]): Promise<void> {
    const isLarge = changes.some(({ value }) => value !== undefined && value.length >= LARGE_RECORD_BYTES);
    await (isLarge && changes.length <= MANY_KEYS ? super.send(changes) : this.#sendChained(changes));
    // There LevelDB's sync stops at the drive's cache. Node's empties that cache, whichever file it is for.
    if (process.platform === 'darwin') await syncFolder(this.#claim.realPath);
  }

  /** For each change this costs a third of what an array does, but its copy of them lasts until it is collected. */
  async #sendChained(changes: readonly Change[]): Promise<void> {
    const batch = this.#level.batch();
    for (const { key, value } of changes) {
      if (value) batch.put(key, value);
      else batch.del(key);
    }
    await batch.write({ sync: true });
  }

  async checkPresent(): Promise<void> {
    if ((await lockIdOf(this.#claim.realPath)) === this.#lockId) return;
    throw new QuadratError(
      'LOCKED',
      `The folder ${this.location} was deleted or replaced while this process had it open. Restart the process.`,
    );
  }

  override diskBytes(): Promise<number> {
    return levelBytes(this.#claim.realPath);
  }

  override async erase(): Promise<void> {
    await this.#closeLevel();
    await removeFiles(this.#claim, this.#unlock).catch((error) =>
      Promise.reject(folderError(error, 'remove', this.location)),
    );
  }

  override async close(): Promise<void> {
    await this.#closeLevel();
    await this.#unlock();
  }

  #closeLevel(): Promise<void> {
    return this.#level.close().catch((error) => Promise.reject(levelError(error, 'close', this.location)));
  }
}

async function openLocked(claimed: Claim, unlock: Unlock): Promise<Backend> {
  const { folder, realPath } = claimed;
  const { Level } = await loadLevel();
  // Pages are cached above, already decoded.
  const level = new Level<Uint8Array, Uint8Array>(join(realPath, LEVEL_FOLDER), {
    ...BYTES,
    cacheSize: 1024 * 1024,
  });
  await level.open().catch((error) => Promise.reject(levelError(error, 'open', folder)));
  try {
    const marker = await checkRecovery(folder);
    if (marker.version === undefined) await syncFolder(folder);
    return new FolderBackend(level, claimed, marker, unlock, await lockIdOf(realPath));
  } catch (error) {
    await level.close();
    throw error;
  }
}

async function openWithLevel(claimed: Claim): Promise<Backend> {
  const { folder, realPath } = claimed;
  const unlock = await lockFolder(folder, realPath);
  try {
    const marker = await readMarker(folder);
    await checkLevelFiles(folder, marker);
    await checkJournals(folder, marker);
    return await openLocked(claimed, unlock);
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** Another process may have made the store meanwhile. */
async function giveUp(claimed: Claim): Promise<void> {
  if ((await readMarker(claimed.folder)).version === undefined) await removeFiles(claimed);
}

/** What the system says of a folder that cannot be written to. */
const UNWRITABLE =
  /read-only file system|permission denied|no space left|file too large|quota exceeded|not permitted/i;

/**
 * Opens the store in a folder. A folder that is not a store is left untouched. LevelDB writes whenever it
 * opens, so where it cannot, a reader takes its files as they lie.
 */
export async function openFolder(folder: string, create: boolean, readOnly = false): Promise<Backend> {
  const explained = (error: unknown): Promise<never> => Promise.reject(folderError(error, 'open', folder));
  const claimed = await claim(folder, create).catch(explained);
  // A store of a newer format is refused before anything in it is touched.
  await readMarker(folder).catch(explained);
  try {
    return await openWithLevel(claimed);
  } catch (cause) {
    const error = folderError(cause, 'open', folder);
    if (claimed.isNew && error.code !== 'LOCKED') await giveUp(claimed).catch(() => {});
    if (readOnly && (error.code === 'IO' || error.code === 'UNSUPPORTED'))
      return (await import('./unwritable-folder.ts')).openUnwritable(folder).catch(explained);
    if (error.code !== 'IO' || claimed.isNew || !UNWRITABLE.test(error.message)) throw error;
    throw new QuadratError('IO', `${error.message}. To read it all the same, open it with readOnly.`, {
      cause,
    });
  }
}
