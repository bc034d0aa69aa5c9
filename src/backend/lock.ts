/**
 * LevelDB's lock belongs to the process, and a refused second opening from within that process drops it.
 * So no such opening may ever reach the store's own database.
 */
import { QuadratError } from '../errors.ts';
import { requireNodeModule } from '../platform.ts';
import { levelError } from './level.ts';
import { loadLevel } from './level-module.ts';

// The set is global because a program can hold two copies of this package.
const registry = globalThis as Record<symbol, Set<string> | undefined>;
const OPEN_FOLDERS = Symbol.for('quadrat.openFolders');

export const GUARD_FOLDER = 'guard';

/** May be called more than once. */
export type Unlock = () => Promise<void>;

/** Other threads cannot see the registry. They are refused by an empty database, whose lock may be lost. */
async function openGuard(path: string, folder: string, mayReplace = true): Promise<Unlock> {
  const { Level } = await loadLevel();
  const guard = new Level(path);
  try {
    await guard.open();
    return () => guard.close();
  } catch (cause) {
    const error = levelError(cause, 'open', folder);
    if (error.code === 'LOCKED' || !mayReplace) throw error;
    await requireNodeModule('node:fs/promises').rm(path, { recursive: true, force: true });
    return openGuard(path, folder, false);
  }
}

/** Makes the caller the only one in this process who may open the folder's database. */
export async function lockFolder(folder: string, realPath: string): Promise<Unlock> {
  registry[OPEN_FOLDERS] ??= new Set();
  const openFolders = registry[OPEN_FOLDERS];
  if (openFolders.has(realPath)) {
    const advice = 'Share the open store, open it with { reuse: true }, or close it first.';
    throw new QuadratError(
      'LOCKED',
      `The store at ${folder} is locked: this process has it open already. ${advice}`,
    );
  }
  openFolders.add(realPath);
  try {
    const closeGuard = await openGuard(requireNodeModule('node:path').join(realPath, GUARD_FOLDER), folder);
    let unlocking: Promise<void> | undefined;
    return () => (unlocking ??= closeGuard().finally(() => openFolders.delete(realPath)));
  } catch (error) {
    openFolders.delete(realPath);
    throw error;
  }
}
