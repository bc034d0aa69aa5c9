import type { StoreLocation } from '../backend/open.ts';
import { fillDatabase } from '../storage/upkeep/fill.ts';
import { type OpenOptions, tuningOf } from './open.ts';
import { Store } from './store.ts';

/** Opens or creates a store for `work`, and closes it. One that it creates is removed if `work` fails before a commit. */
export function fillStore<T>(
  location: StoreLocation,
  work: (store: Store) => Promise<T>,
  options: Omit<OpenOptions, 'readOnly' | 'create' | 'reuse'> = {},
): Promise<T> {
  return fillDatabase(location, tuningOf(options), (database) => work(new Store(database)));
}
