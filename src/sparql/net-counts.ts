import type { Pacer } from '../pacer.ts';
import type { State } from '../storage/state.ts';
import { diffTrees } from '../storage/tree/diff.ts';

export interface Counts {
  readonly added: number;
  readonly deleted: number;
}

/**
 * How two states of one draft differ. `sums` adds up the calls between them, in which a quad that is deleted
 * and put back counts twice. Here it counts as neither.
 */
export async function netCounts(before: State, after: State, sums: Counts, pacer: Pacer): Promise<Counts> {
  if (sums.added === 0 || sums.deleted === 0) return { added: sums.added, deleted: sums.deleted };
  let [added, deleted] = [0, 0];
  for await (const change of diffTrees(before.spog, after.spog)) {
    added += change.added.length / 4;
    deleted += change.removed.length / 4;
    await pacer.pause();
  }
  return { added, deleted };
}
