/** Steps for transitive paths. */
import { factsOf } from '../facts.ts';
import { type Operand, type Plan, type PlanOf, reference, type Variable, valuesOf } from '../plan.ts';
import { has, listOf, only, setOf } from '../variable-set.ts';
import { joined, ONE_ROW, resized } from './estimate.ts';
import { type Chooser, type Demand, Line, widen } from './line.ts';

/** How many nodes a level of a search is taken to have. */
const FRONTIER_ROWS = 16;

/** Every node from which a path can start, in `variable`. */
function startsOf({ step, start, min, graphs }: PlanOf<'closure'>, variable: Variable): Plan {
  if (min === 0) return { kind: 'nodes', variable, role: 'endpoint', graphs };
  const input: Plan = { kind: 'extend', input: step, variable, expression: reference(start) };
  return { kind: 'distinct', input, variables: listOf(setOf([variable, graphs.variable])) };
}

export async function appendClosure(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'closure'>,
  demand: Demand,
): Promise<void> {
  const { certain, estimate: incoming } = line.flow;
  const distinctAt = (end: Operand): number =>
    typeof end !== 'number' ? 1 : has(certain, end) ? (incoming.distinct.get(end) ?? 1) : Infinity;
  const isBackward = distinctAt(plan.to) < distinctAt(plan.from);
  const ends = isBackward ? [plan.to, plan.from] : [plan.from, plan.to];
  const [start, end] = isBackward ? [plan.end, plan.start] : [plan.start, plan.end];
  const [from, to] = ends.map((operand) => (typeof operand === 'number' ? operand : chooser.spare()));
  const graph = plan.graphs.variable;
  const wanted = widen(demand, setOf([from, to, graph]));
  for (const [at, operand] of ends.entries())
    if (typeof operand !== 'number') await chooser.append(line, valuesOf([from, to][at], [operand]), wanted);
  if (!has(line.flow.certain, from)) await chooser.append(line, startsOf(plan, from), wanted);
  const origin = chooser.spare();
  const hop = Line.fed(setOf([origin, start, graph]), FRONTIER_ROWS, setOf([graph]));
  await chooser.append(hop, plan.step, { variables: setOf([origin, end]), repeats: 'shouldGo' });
  const { min, max } = plan;
  line.add(
    {
      kind: 'closure',
      from,
      to,
      graph,
      hop: hop.asNested(origin),
      start,
      end,
      min,
      max,
      keep: line.kept(demand, only(to)),
    },
    joined(incoming, await chooser.statistics.estimate(plan)),
  );
}

export async function appendReach(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'reach'>,
  demand: Demand,
): Promise<void> {
  const { input, start, step, from, to, maxDepth, depth } = plan;
  await chooser.append(line, input, { variables: demand.variables | only(start), repeats: 'matter' });
  const origin = chooser.spare();
  const found = (factsOf(step).possible | only(depth)) & demand.variables;
  const hop = Line.nested(
    { certain: only(from), possible: only(from) },
    resized(ONE_ROW, FRONTIER_ROWS, only(from)),
  );
  hop.bind({ certain: only(origin), possible: only(origin) });
  await chooser.append(hop, step, { variables: found | setOf([origin, to]), repeats: 'shouldGo' });
  const carried = line.kept(demand) & ~found;
  line.add(
    { kind: 'reach', start, from, to, maxDepth, depth, hop: hop.asNested(origin), carried, found },
    await chooser.statistics.estimate(plan),
  );
}
