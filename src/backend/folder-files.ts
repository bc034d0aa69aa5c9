/** The files of a store's folder: claiming the folder, and giving it up. */
import { excerpt, messageOf, printable, QuadratError, systemCode } from '../errors.ts';
import { requireNodeModule } from '../platform.ts';
import { GUARD_FOLDER, type Unlock } from './lock.ts';
import { MARKER_DRAFT, MARKER_NAME, markerPath } from './marker.ts';

export const LEVEL_FOLDER = 'level';
const ERASED_FOLDER = 'level.erased';

/** What a file system or a desktop puts in a folder that is empty to its user. */
const HARMLESS_FILES = new Set(['lost+found', '.DS_Store', '.gitkeep']);

export const fs = () => requireNodeModule('node:fs/promises');
export const join = (...parts: string[]): string => requireNodeModule('node:path').join(...parts);

export async function filesIn(folder: string): Promise<string[]> {
  try {
    return await fs().readdir(folder);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    if (systemCode(error) !== 'ENOTDIR') throw error;
    throw new QuadratError('NOT_A_STORE', `${folder} is a file, or lies below one. A store is a folder.`);
  }
}

export async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and needs no such step.
  if (process.platform === 'win32') return;
  const handle = await fs().open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

export interface Claim {
  /** As the caller named it. */
  readonly folder: string;
  readonly realPath: string;
  /** Whether the folder was empty or missing. */
  readonly isNew: boolean;
  /** The outermost folder that was made for it. */
  readonly made?: string | undefined;
}

/** Makes sure that the folder is a store. LevelDB deletes files that it takes for its own, so it comes later. */
export async function claim(folder: string, create: boolean): Promise<Claim> {
  const files = (await filesIn(folder)).filter((name) => !HARMLESS_FILES.has(name));
  if (files.includes(MARKER_NAME)) return { folder, realPath: await fs().realpath(folder), isNew: false };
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
  return {
    folder,
    realPath: await fs().realpath(folder),
    isNew: true,
    made: made && (await fs().realpath(made)),
  };
}

/** The marker is emptied first and goes last, so that whatever a crash leaves can be opened as a new store. */
export async function removeFiles({ realPath, made }: Claim, unlock?: Unlock): Promise<void> {
  const remove = (name: string): Promise<void> =>
    fs().rm(join(realPath, name), { recursive: true, force: true });
  await remove(ERASED_FOLDER);
  await fs().truncate(markerPath(realPath));
  if ((await filesIn(realPath)).includes(LEVEL_FOLDER))
    await fs().rename(join(realPath, LEVEL_FOLDER), join(realPath, ERASED_FOLDER));
  await unlock?.();
  for (const name of [ERASED_FOLDER, GUARD_FOLDER, MARKER_DRAFT, MARKER_NAME]) await remove(name);
  for (let path = realPath; made && path.startsWith(made); path = join(path, '..')) {
    if ((await filesIn(path)).length === 0) await fs().rmdir(path);
  }
}

export function folderError(error: unknown, action: string, folder: string): QuadratError {
  if (error instanceof QuadratError) return error;
  return new QuadratError(
    'IO',
    `Could not ${action} the store at ${folder}: ${printable(messageOf(error))}`,
    {
      cause: error,
    },
  );
}

/** The size of LevelDB's files. It may delete one between the listing and the look at its size. */
export async function levelBytes(realPath: string): Promise<number> {
  const folder = join(realPath, LEVEL_FOLDER);
  const sizeOf = async (name: string): Promise<number> =>
    (
      await fs()
        .stat(join(folder, name))
        .catch(() => undefined)
    )?.size ?? 0;
  const sizes = await Promise.all((await filesIn(folder)).map(sizeOf));
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** Tells one LevelDB from another at the same path. It holds the file open, so no other can get its number. */
export async function lockIdOf(realPath: string): Promise<bigint | undefined> {
  return (
    await fs()
      .stat(join(realPath, LEVEL_FOLDER, 'LOCK'), { bigint: true })
      .catch(() => undefined)
  )?.ino;
}
