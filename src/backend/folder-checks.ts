/** Looks for the damage to a folder that LevelDB would pass over, or make worse. */
import { excerpt, QuadratError, systemCode } from '../errors.ts';
import { filesIn, fs, join, LEVEL_FOLDER } from './folder-files.ts';
import { hiddenLoss } from './leveldb/journal.ts';
import { type Marker, markerPath, readMarker, writeMarker } from './marker.ts';

/** Without its CURRENT file, LevelDB would start afresh and delete its tables. */
export async function checkLevelFiles(folder: string, marker: Marker): Promise<void> {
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

export function lostCommits(folder: string, evidence: string): QuadratError {
  return new QuadratError(
    'CORRUPT',
    `The store at ${folder} is damaged and may have lost commits (${evidence}). ` +
      `Restore a backup, or empty the file ${markerPath(folder)} to open what is left.`,
  );
}

/** An empty marker is that of a new store, or of one whose owner accepts the loss. */
export async function checkJournals(folder: string, marker: Marker): Promise<void> {
  if (marker.version === undefined) return;
  const levelFolder = join(folder, LEVEL_FOLDER);
  const loss = await hiddenLoss(levelFolder, await filesIn(levelFolder));
  if (loss) throw lostCommits(folder, loss);
}

/** LevelDB skips a damaged part of its log, and says so only in its LOG file, only once. */
export async function checkRecovery(folder: string): Promise<Marker> {
  const marker = await readMarker(folder);
  // On Windows, LevelDB may write none under a path that is not ASCII. The witnesses still show a loss.
  const report = await fs()
    .readFile(join(folder, LEVEL_FOLDER, 'LOG'), 'utf8')
    .catch((error) => (systemCode(error) === 'ENOENT' ? '' : Promise.reject(error)));
  const damage = marker.damage ?? /\d+\.log: dropping \d+ bytes.*/.exec(report)?.[0];
  if (damage === undefined) return marker;
  if (marker.damage === undefined)
    await writeMarker(folder, { ...marker, version: marker.version ?? 0, damage });
  throw lostCommits(folder, `LevelDB: ${excerpt(damage)}`);
}
