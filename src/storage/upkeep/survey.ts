import { QuadratError } from '../../errors.ts';
import { type FreeList, readFreeLists } from '../commit/free-list.ts';
import type { Position } from '../commit/head.ts';
import { readPosition } from '../commit/recovery.ts';
import type { Database } from '../database.ts';
import { Pager } from '../pages/pager.ts';

const CACHE_BYTES = 64 * 1024 * 1024;
const ATTEMPTS = 3;

/** A store as it would be found if it were opened now. */
export interface Survey {
  readonly position: Position;
  readonly freeLists: readonly FreeList[];
}

/** A checkpoint between two reads looks like damage, but not each time. */
async function readSurvey(pager: Pager, attempts = ATTEMPTS): Promise<Survey> {
  try {
    return { position: await readPosition(pager), freeLists: await readFreeLists(pager.backend) };
  } catch (error) {
    if (attempts === 1 || !(error instanceof QuadratError) || error.code !== 'CORRUPT') throw error;
    return readSurvey(pager, attempts - 1);
  }
}

/** Reads past the database's cache, while this process deletes no page. */
export async function surveying<T>(database: Database, use: (survey: Survey) => Promise<T>): Promise<T> {
  const { backend, tuning } = database.pager;
  const lease = await database.lease();
  const release = database.holds.hold(-1);
  try {
    const result = await use(await readSurvey(new Pager(backend, { ...tuning, cacheBytes: CACHE_BYTES })));
    if (lease.ended()) throw lease.ended();
    return result;
  } catch (error) {
    throw lease.ended() ?? error;
  } finally {
    release();
    lease.release();
  }
}
