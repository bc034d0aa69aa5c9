/** The steps that only make the work after them less, or its probes nearer to each other. */
import type { Variable } from '../plan.ts';
import { collapsed } from './estimate.ts';
import type { Demand, Line } from './line.ts';

/** Fewer rows than this are not worth a step. */
const FEW_ROWS = 256;

/** From this many rows on both sides, probes in no order miss the caches. */
const MANY_ROWS = 8192;

/** Makes one row of those that the rest of the query cannot tell apart, if there seem to be many such or `areLikely`. */
export function combineRepeats(line: Line, demand: Demand, areLikely = false): void {
  const { estimate, isOrdered } = line.flow;
  if (demand.repeats === 'matter' || isOrdered || !(areLikely || estimate.rows >= FEW_ROWS)) return;
  const keep = line.kept(demand);
  const fewer = collapsed(estimate, keep);
  if (areLikely || fewer.rows * 2 <= estimate.rows)
    line.add({ kind: 'combine', isCounted: demand.repeats === 'counted', keep }, fewer);
}

/** Sorts the rows by the variable with which they will probe so many others. */
export function clusterBy(
  line: Line,
  variable: Variable | undefined,
  probedRows: number,
  demand: Demand,
): void {
  const { estimate, isOrdered, sortedBy } = line.flow;
  if (variable === undefined || variable === sortedBy || isOrdered || demand.pulled !== undefined) return;
  if (Math.min(estimate.rows, probedRows) < MANY_ROWS) return;
  line.add({ kind: 'cluster', variable, keep: line.kept(demand) });
  line.note({ sortedBy: variable });
}
