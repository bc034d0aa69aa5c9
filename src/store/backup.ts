import type { StoreLocation } from '../backend/open.ts';
import { QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { Database } from '../storage/database.ts';
import { withLease } from '../storage/results.ts';
import { fillDatabase } from '../storage/upkeep/fill.ts';
import type { WriteResult } from './writer.ts';

/** The copy is one commit, so a backup that is cut short leaves the location as it was. */
export async function backup(source: Database, location: StoreLocation, pacer: Pacer): Promise<WriteResult> {
  if (location === undefined)
    throw new QuadratError('INVALID_ARGUMENT', 'backup needs a location to copy to.');
  return withLease(source, async (state) => {
    await fillDatabase(location, source.pager.tuning, (target) =>
      target.write(pacer, async (draft) => {
        if (draft.state.spog.count === 0) return draft.replaceWith(state, pacer);
        throw new QuadratError(
          'CONFLICT',
          `The store at ${target.pager.backend.location} already has quads. Back up to a new place.`,
        );
      }),
    );
    return { added: state.spog.count, deleted: 0 };
  });
}
