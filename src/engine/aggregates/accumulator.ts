import { QuadratError } from '../../errors.ts';
import type { Soon } from '../../soon.ts';
import type { Batch } from '../batch.ts';
import type { Computed } from '../terms/holders.ts';

/** One aggregate during one run. It keeps a state for every group, by the group's number. */
export interface Accumulator {
  /** Roughly the memory that it holds, and does not count by itself. */
  readonly bytes: number;
  /** `groups` has the group of each row. All are below `groupCount`. */
  add(batch: Batch, groups: Uint32Array, groupCount: number): Soon<void>;
  /** Ends the adding, and gives for how many groups at once `results` may be asked. */
  finish?(groupCount: number): Promise<number>;
  /** Is asked in the order of the groups. Gives values, or ids that last until `close`. */
  results(first: number, count: number): Computed | Uint32Array | Promise<Computed | Uint32Array>;
  close?(): void;
}

/** Weights are doubles, so past this they may have been rounded. */
export function checkCount(count: number): number {
  if (count <= Number.MAX_SAFE_INTEGER) return count;
  throw new QuadratError(
    'LIMIT',
    'A group has more than 2^53 rows, which cannot be counted exactly. Narrow the query.',
  );
}
