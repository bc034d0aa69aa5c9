/** A store in a folder: a marker file, and LevelDB in a subfolder of its own. */
import type { Level } from 'level';
import { excerpt, messageOf, QuadratError, systemCode } from '../errors.ts';
import { requireNodeModule } from '../platform.ts';
import type { Backend, Change, Witness } from './backend.ts';
import { BYTES, LevelBackend, levelError, plainBytes } from './level.ts';
import { hiddenLoss } from './level-files.ts';
import { loadLevel } from './level-module.ts';
import { GUARD_FOLDER, lockFolder, type Unlock } from './lock.ts';
import { MARKER_DRAFT, MARKER_NAME, type Marker, markerPath, readMarker, writeMarker } from './marker.ts';

const LEVEL_FOLDER = 'level';
const ERASED_FOLDER = 'level.erased';

/** What a file system or a desktop puts in a folder that is empty to its user. */
const HARMLESS_FILES = new Set(['lost+found', '.DS_Store', '.gitkeep']);

const fs = () => requireNodeModule('node:fs/promises');
const join = (...parts: string[]): string => requireNodeModule('node:path').join(...parts);

async function filesIn(folder: string): Promise<string[]> {
  try {
    return await fs().readdir(folder);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    if (systemCode(error) !== 'ENOTDIR') throw error;
    throw new QuadratError('NOT_A_STORE', `${folder} is a file, or lies below one. A store is a folder.`);
  }
}

async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and needs no such step.
  if (process.platform === 'win32') return;
  const handle = await fs().open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

/**
 * Makes sure that the folder is a store. LevelDB deletes files that it takes for its own, so it comes later.
 * Gives the outermost folder that it had to make.
 */
async function claim(folder: string, create: boolean): Promise<string | undefined> {
  const files = (await filesIn(folder)).filter((name) => !HARMLESS_FILES.has(name));
  if (files.includes(MARKER_NAME)) return undefined;
  if (files.includes(LEVEL_FOLDER) && files.includes(GUARD_FOLDER)) {
    throw new QuadratError(
      'CORRUPT',
      `The marker file ${markerPath(folder)} is missing. If this folder is a store, make an empty file of that name.`,
    );
  }
  if (files.length > 0) {
    throw new QuadratError(
      'NOT_A_STORE',
      `${folder} holds other files, such as ${excerpt(files[0])}, and no ${MARKER_NAME} file, so it is not a store. ` +
        'Name a store, or a new or empty folder.',
    );
  }
  if (!create) throw new QuadratError('NOT_FOUND', `There is no store at ${folder}.`);
  const made = await fs().mkdir(folder, { recursive: true });
  await fs().appendFile(markerPath(folder), '');
  await syncFolder(folder);
  return made && fs().realpath(made);
}

/** Where a store lies, and what its opening holds. */
interface Site {
  /** As the caller named it. */
  readonly folder: string;
  readonly realPath: string;
  /** The outermost folder that was made for it. */
  readonly made: string | undefined;
  readonly unlock: Unlock;
}

/** The marker goes last, and is emptied first, so that whatever a crash leaves of the store can be opened as a new one. */
async function removeFiles({ realPath, made, unlock }: Site): Promise<void> {
  const remove = (name: string): Promise<void> =>
    fs().rm(join(realPath, name), { recursive: true, force: true });
  await remove(ERASED_FOLDER);
  await fs().truncate(markerPath(realPath));
  await fs().rename(join(realPath, LEVEL_FOLDER), join(realPath, ERASED_FOLDER));
  await unlock();
  for (const name of [ERASED_FOLDER, GUARD_FOLDER, MARKER_DRAFT, MARKER_NAME]) await remove(name);
  for (let path = realPath; made && path.startsWith(made); path = join(path, '..')) {
    if ((await filesIn(path)).length === 0) await fs().rmdir(path);
  }
}

/** Without its CURRENT file, LevelDB would start afresh and delete its tables. */
async function checkLevelFiles(folder: string, marker: Marker): Promise<void> {
  const files = await filesIn(join(folder, LEVEL_FOLDER));
  const current = join(folder, LEVEL_FOLDER, 'CURRENT');
  const damaged = (problem: string): QuadratError =>
    new QuadratError(
      'CORRUPT',
      `The store at ${folder} is damaged: ${current} ${problem}. Restore a backup.`,
    );
  if (files.includes('CURRENT')) {
    const manifest = (await fs().readFile(current, 'utf8')).trim();
    if (!files.includes(manifest)) throw damaged(`names "${excerpt(manifest)}", which is missing`);
  } else if (marker.version !== undefined || files.some((name) => /\.(?:ldb|log)$/.test(name))) {
    throw damaged('is missing');
  }
}

function lostCommits(folder: string, evidence: string): QuadratError {
  return new QuadratError(
    'CORRUPT',
    `The store at ${folder} is damaged and may have lost commits (${evidence}). ` +
      `Restore a backup, or empty the file ${markerPath(folder)} to open what is left.`,
  );
}

/** An empty marker is that of a new store, or of one whose owner accepts the loss. */
async function checkJournals(folder: string, marker: Marker): Promise<void> {
  if (marker.version === undefined) return;
  const levelFolder = join(folder, LEVEL_FOLDER);
  const loss = await hiddenLoss(levelFolder, await filesIn(levelFolder));
  if (loss) throw lostCommits(folder, loss);
}

/** LevelDB skips a damaged part of its log, and says so only in its LOG file, only once. */
async function checkRecovery(folder: string): Promise<Marker> {
  const marker = await readMarker(folder);
  const report = await fs().readFile(join(folder, LEVEL_FOLDER, 'LOG'), 'utf8');
  const damage = marker.damage ?? /\d+\.log: dropping \d+ bytes.*/.exec(report)?.[0];
  if (damage === undefined) return marker;
  if (marker.damage === undefined) await writeMarker(folder, { version: marker.version ?? 0, damage });
  throw lostCommits(folder, `LevelDB: ${excerpt(damage)}`);
}

function folderError(error: unknown, action: string, folder: string): QuadratError {
  if (error instanceof QuadratError) return error;
  return new QuadratError('IO', `Could not ${action} the store at ${folder}: ${messageOf(error)}`, {
    cause: error,
  });
}

const FEW_KEYS = 8;

class FolderBackend extends LevelBackend {
  readonly witness: Witness;
  readonly #level: Level<Uint8Array, Uint8Array>;
  readonly #site: Site;

  constructor(level: Level<Uint8Array, Uint8Array>, site: Site, marker: Marker) {
    const { folder, realPath } = site;
    super(level, folder);
    this.#level = level;
    this.#site = site;
    this.witness = {
      version: marker.version,
      record: (version) =>
        writeMarker(realPath, { version }).catch((error) =>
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

  readAtOnce(key: Uint8Array): Uint8Array | undefined {
    return plainBytes(this.#level.getSync(key));
  }

  /** With the encodings as the database's own, a chained batch costs a third of what an array does. */
  protected override send(changes: readonly Change[]): Promise<void> {
    const batch = this.#level.batch();
    for (const { key, value } of changes) {
      if (value) batch.put(key, value);
      else batch.del(key);
    }
    return batch.write({ sync: true });
  }

  override async diskBytes(): Promise<number> {
    const folder = this.#level.location;
    // LevelDB may delete a file between the listing and the look at its size.
    const sizeOf = (name: string): Promise<number> =>
      fs()
        .stat(join(folder, name))
        .then(
          ({ size }) => size,
          () => 0,
        );
    const sizes = await Promise.all((await filesIn(folder)).map(sizeOf));
    return sizes.reduce((sum, size) => sum + size, 0);
  }

  override async erase(): Promise<void> {
    await this.#closeLevel();
    await removeFiles(this.#site).catch((error) =>
      Promise.reject(folderError(error, 'remove', this.location)),
    );
  }

  override async close(): Promise<void> {
    await this.#closeLevel();
    await this.#site.unlock();
  }

  #closeLevel(): Promise<void> {
    return this.#level.close().catch((error) => Promise.reject(levelError(error, 'close', this.location)));
  }
}

async function openLocked(site: Site): Promise<Backend> {
  const { folder, realPath } = site;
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
    return new FolderBackend(level, site, marker);
  } catch (error) {
    await level.close();
    throw error;
  }
}

/** Opens the store in a folder. A folder that is not a store is left untouched. */
export async function openFolder(folder: string, create: boolean): Promise<Backend> {
  let unlock: Unlock | undefined;
  try {
    const made = await claim(folder, create);
    // A store of a newer format is refused before anything in it is touched.
    await readMarker(folder);
    const realPath = await fs().realpath(folder);
    unlock = await lockFolder(folder, realPath);
    const marker = await readMarker(folder);
    await checkLevelFiles(folder, marker);
    await checkJournals(folder, marker);
    return await openLocked({ folder, realPath, made, unlock });
  } catch (error) {
    await unlock?.();
    throw folderError(error, 'open', folder);
  }
}
