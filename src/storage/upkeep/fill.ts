import { openBackend, type StoreLocation } from '../../backend/open.ts';
import { Database } from '../database.ts';
import type { Tuning } from '../tuning.ts';

/** Opens a store for `work`, and closes it. One that is made for it is unfinished meanwhile, and goes if `work` fails. */
export async function fillDatabase<T>(
  location: StoreLocation,
  tuning: Tuning,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const backend = await openBackend(location, true);
  const database = await Database.open(backend, { readOnly: false, create: 'unfinished', tuning });
  let result: T;
  try {
    result = await work(database);
    await database.finish();
  } catch (error) {
    // The first failure is the one to report.
    await database.abandon().catch(() => {});
    throw error;
  }
  await database.close();
  return result;
}
