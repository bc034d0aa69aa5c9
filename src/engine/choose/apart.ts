/** Plans that run on their own, into a hash table. */
import type { Facts } from '../facts.ts';
import type { Side } from '../physical.ts';
import { NONE, overlaps, type VariableSet } from '../variable-set.ts';
import { joined, ONE_ROW, resized } from './estimate.ts';
import { type Demand, Line, widen } from './line.ts';

export type Dependence = Pick<Facts, 'mentioned' | 'sensitive' | 'isVolatile'>;

/** The line for a plan that takes no rows from this one. It starts from the outer row if the plan depends on that. */
export function lineApart({ outer }: Line, { mentioned, sensitive, isVolatile }: Dependence): Line {
  if (!outer || !(isVolatile || overlaps(sensitive, outer.possible))) return new Line();
  outer.rowByRow = true;
  const [certain, possible] = [outer.certain & mentioned, outer.possible & mentioned];
  return new Line(
    { rows: 'one', certain, possible, asOuter: possible, estimate: resized(ONE_ROW, 1, possible) },
    outer,
  );
}

/** How the rows of a line meet those of a finished line apart, of which `wanted` is taken. */
export function sideOf(
  { flow: left }: Line,
  other: Line,
  { mentioned }: Dependence,
  wanted: VariableSet,
): Side {
  const right = other.flow;
  const keys = left.certain & right.certain;
  const loose = left.possible & right.possible & ~keys;
  const taken = loose | (right.possible & wanted & ~left.possible);
  return { steps: other.steps, outer: other.outer && other.outer.possible & mentioned, keys, loose, taken };
}

export const INDEPENDENT: Dependence = { mentioned: NONE, sensitive: NONE, isVolatile: false };

/** Appends a join with the rows that `fill` plans, which run on their own. */
export async function appendApart(
  line: Line,
  demand: Demand,
  dependence: Dependence,
  fill: (line: Line, demand: Demand) => Promise<void> | void,
): Promise<void> {
  const { flow } = line;
  if (flow.rows === 'unit') return fill(line, demand);
  const other = lineApart(line, dependence);
  await fill(other, widen(demand, flow.possible));
  const side = sideOf(line, other, dependence, demand.variables);
  const both = joined(flow.estimate, other.flow.estimate);
  const isForEachRow = other.outer && flow.rows === 'outer';
  const estimate = isForEachRow ? resized(both, flow.estimate.rows * other.flow.estimate.rows) : both;
  line.add({ kind: 'hashJoin', side, keep: line.kept(demand) }, estimate);
  line.bind(other.flow);
}
