/** Reads folders that may be damaged, in a process that LevelDB may abort. */
import { open, QuadratError } from '../../src/index.ts';
import { answerWith } from './answer.ts';
import { type Keep, Story } from './history.ts';

export interface Damaged {
  readonly folder: string;
  readonly keep: Keep;
}

/** The version whose content the store gave in full, or else an error. */
export type Reading = { readonly version: number } | { readonly code: string; readonly message: string };

async function read({ folder, keep }: Damaged): Promise<Reading> {
  try {
    await using store = await open(folder, { create: false });
    const version = await new Story(keep).verify(store, Infinity);
    const { ok, problems } = await store.check();
    return ok ? { version } : { code: 'CORRUPT', message: problems[0] };
  } catch (error) {
    if (error instanceof QuadratError) return { code: error.code, message: error.message };
    return { code: 'a raw error', message: String((error as Error).stack) };
  }
}

// What one opening has found, the next must not pass over.
answerWith(async (damaged: Damaged) => {
  const first = await read(damaged);
  if (!('code' in first) || first.code !== 'CORRUPT') return first;
  return read(damaged);
});
