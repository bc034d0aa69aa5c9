/** Plans that run on their own, into a hash table. */
import type { Soon } from '../../soon.ts';
import { type Facts, factsOf } from '../facts.ts';
import type { Places, Side } from '../physical.ts';
import type { PlanOf } from '../plan.ts';
import { NONE, overlaps, type VariableSet } from '../variable-set.ts';
import { collapsed, joined, ONE_ROW, resized } from './estimate.ts';
import { type Chooser, type Demand, flowOf, inFull, Line } from './line.ts';
import { combineRepeats } from './regroup.ts';

export type Dependence = Pick<Facts, 'mentioned' | 'sensitive' | 'isVolatile'>;

/** The line for a plan that takes no rows from this one. It starts from the outer row if the plan depends on that. */
export function lineApart({ outer }: Line, { mentioned, sensitive, isVolatile }: Dependence): Line {
  if (!outer || !(isVolatile || overlaps(sensitive, outer.possible))) return new Line();
  outer.rowByRow = true;
  const [certain, possible] = [outer.certain & mentioned, outer.possible & mentioned];
  return new Line(flowOf('one', { certain, possible }, possible, resized(ONE_ROW, 1, possible)), outer);
}

/** How the rows of a line meet those of a finished line apart, of which `wanted` is taken. */
export function sideOf(
  { flow: left }: Line,
  other: Line,
  { mentioned }: Dependence,
  wanted: VariableSet,
  seeds = NONE,
): Side {
  const right = other.flow;
  const keys = left.certain & right.certain;
  const loose = left.possible & right.possible & ~keys;
  const taken = loose | (right.possible & wanted & ~left.possible);
  return {
    steps: other.steps,
    outer: other.outer && other.outer.possible & mentioned,
    seeds,
    keys,
    loose,
    taken,
  };
}

export const INDEPENDENT: Dependence = { mentioned: NONE, sensitive: NONE, isVolatile: false };

export function placesFor(chooser: Chooser, { flow }: Line): Places {
  return flow.isOrdered ? [chooser.spare(), chooser.spare()] : [];
}

/** How many times as dear a row is that is probed for as one that is scanned. */
export const PROBE_COST = 3;

/** The variables from which a plan that gathers its input should start, as the line's rows need little of it. */
export async function seedsFor(
  { statistics }: Chooser,
  { flow, outer }: Line,
  plan: PlanOf<'group' | 'distinct'>,
): Promise<VariableSet> {
  const { seekable, sensitive, isVolatile } = factsOf(plan);
  const seeds = seekable & flow.certain;
  if (seeds === NONE || isVolatile || overlaps(sensitive, outer?.possible ?? NONE)) return NONE;
  const whole = await statistics.estimate(plan.input);
  const starts = { ...collapsed(flow.estimate, seeds), rows: flow.estimate.rows };
  return (starts.rows + joined(starts, whole).rows) * PROBE_COST < whole.rows ? seeds : NONE;
}

/** Appends a join with the rows that `fill` plans, which run on their own, or from the line's `seeds`. */
export async function appendApart(
  chooser: Chooser,
  line: Line,
  demand: Demand,
  dependence: Dependence,
  fill: (line: Line, demand: Demand) => Soon<void>,
  seeds = NONE,
): Promise<void> {
  const { flow } = line;
  if (flow.rows === 'unit') return fill(line, demand);
  const other =
    seeds === NONE ? lineApart(line, dependence) : Line.fed(seeds, collapsed(flow.estimate, seeds).rows);
  const wanted = inFull(demand, flow.possible);
  await fill(other, wanted);
  combineRepeats(other, wanted);
  const side = sideOf(line, other, dependence, demand.variables, seeds);
  const both = joined(flow.estimate, other.flow.estimate);
  const isForEachRow = other.outer && flow.rows === 'outer';
  const estimate = isForEachRow ? resized(both, flow.estimate.rows * other.flow.estimate.rows) : both;
  const places = placesFor(chooser, line);
  line.add(
    { kind: 'hashJoin', side, mode: 'inner', overlapping: undefined, places, keep: line.kept(demand) },
    estimate,
  );
  line.bind(other.flow);
}
