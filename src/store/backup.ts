import { openBackend, type StoreLocation } from '../backend/open.ts';
import { QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import { Database } from '../storage/database.ts';
import { withLease } from '../storage/results.ts';
import type { WriteResult } from './writer.ts';

/** The copy is one commit, so a backup that is cut short leaves an empty store, which can take the next try. */
export async function backup(source: Database, location: StoreLocation, pacer: Pacer): Promise<WriteResult> {
  if (location === undefined)
    throw new QuadratError('INVALID_ARGUMENT', 'backup needs a location to copy to.');
  return withLease(source, async (state) => {
    const backend = await openBackend(location, true);
    const target = await Database.open(backend, {
      readOnly: false,
      create: true,
      tuning: source.pager.tuning,
    });
    const copy = target.write(pacer, async (draft) => {
      if (draft.state.spog.count === 0) {
        return draft.replaceWith(state, pacer).catch((error) => {
          if (!(error instanceof QuadratError)) throw error;
          const warning = `The store at ${backend.location} is left empty, and is no backup.`;
          throw new QuadratError(error.code, `${error.message} ${warning}`, { cause: error });
        });
      }
      throw new QuadratError(
        'CONFLICT',
        `The store at ${backend.location} already has quads. Back up to a new place.`,
      );
    });
    await copy.finally(() => target.close());
    return { added: state.spog.count, deleted: 0 };
  });
}
