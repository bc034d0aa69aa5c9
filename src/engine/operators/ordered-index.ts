/** The operators that read the index of numbers and dates. */
import { Cursor, type Range } from '../../storage/tree/cursor.ts';
import { scanRange } from '../../storage/tree/probe.ts';
import type { Tree } from '../../storage/tree/tree.ts';
import { type Batch, columnOf, type Operator, singleColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';

async function* objectsIn(
  { state, pacer }: Execution,
  range: Range,
  variable: Variable,
): AsyncGenerator<Batch> {
  for await (const rows of scanRange(state.order, range)) {
    yield singleColumn(variable, columnOf(rows, 4, 3, rows.length / 4));
    if (pacer.due) await pacer.pause();
  }
}

/** Lists the distinct objects in a range of the index. Ignores its input. */
export function scanObjects(execution: Execution, range: Range, variable: Variable): Operator {
  return () => objectsIn(execution, range, variable);
}

/** The rank of the first row with the same key as the row at `rank`, or with `past`, of the row after the last. */
async function keyBoundary(tree: Tree, rank: number, past: 0 | 1): Promise<number> {
  const cursor = new Cursor(tree);
  while (!cursor.seekRank(rank)) await cursor.fetch();
  const key = cursor.rows.slice(cursor.at, cursor.at + 3);
  while (!cursor.seek(key, 0, 3, past)) await cursor.fetch();
  return cursor.rank;
}

interface TopCandidates {
  /** The stretch of the index that holds every object that the plan can bind to `variable`. */
  readonly range: Range;
  readonly variable: Variable;
  readonly descending: boolean;
  readonly limit: number;
  /** The plan, which takes rows of `variable`. */
  readonly run: Operator;
}

/**
 * Runs a plan on the objects from one end of the index, more each time, until it has `limit` rows. As it
 * never stops within a key, no row that it leaves out sorts before one that it gives. Ignores its input.
 */
export function topCandidates(
  execution: Execution,
  { range, variable, descending, limit, run }: TopCandidates,
): Operator {
  const tree = execution.state.order;
  return async function* () {
    let { start, end } = range;
    for (let rows = 0, size = Math.max(limit, 8); rows < limit && start < end; size *= 4) {
      const cut = descending
        ? await keyBoundary(tree, Math.max(end - size, start), 0)
        : await keyBoundary(tree, Math.min(start + size, end) - 1, 1);
      const part = descending ? { start: cut, end } : { start, end: cut };
      for await (const batch of run(objectsIn(execution, part, variable))) {
        rows += batch.length;
        yield batch;
      }
      if (descending) end = cut;
      else start = cut;
    }
  };
}
