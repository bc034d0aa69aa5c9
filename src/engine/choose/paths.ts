/** Steps for transitive paths. */
import { factsOf } from '../facts.ts';
import { type Operand, type Plan, type PlanOf, type Variable, valuesOf } from '../plan.ts';
import { covers, has, listOf, only, setOf } from '../variable-set.ts';
import { appendApart } from './apart.ts';
import { joined, ONE_ROW, resized } from './estimate.ts';
import { addCopy } from './expressions.ts';
import { type Chooser, type Demand, Line, widen } from './line.ts';
import { REACH } from './statistics.ts';

/** How many nodes a level of a search is taken to have. */
const FRONTIER_ROWS = 16;

/** Makes sure that each row has the node that a path starts from, and its graph. `start` is where a hop starts. */
async function appendStarts(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'closure'>,
  from: Variable,
  start: Variable,
  demand: Demand,
): Promise<void> {
  const { step, min, graphs } = plan;
  const needed = setOf([from, graphs.variable]);
  if (covers(line.flow.certain, needed)) return;
  if (min === 0) {
    const hasConstant = typeof plan.from !== 'number' || typeof plan.to !== 'number';
    const graph: Plan = {
      kind: 'nodes',
      variable: graphs.variable as Variable,
      role: 'graph',
      graphs: { among: 'named' },
    };
    return chooser.append(
      line,
      hasConstant ? graph : { kind: 'nodes', variable: from, role: 'endpoint', graphs },
      demand,
    );
  }
  const starts: Plan = { kind: 'distinct', input: step, variables: listOf(setOf([start, graphs.variable])) };
  const isBound = has(line.flow.certain, from);
  if (isBound) addCopy(line, from, start, demand);
  await chooser.append(line, starts, widen(demand, only(start)));
  if (!isBound) addCopy(line, start, from, demand);
}

/** A path from a node to itself is found for all nodes at once, unless only a few are asked about. */
async function appendCycles(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'closure'>,
  demand: Demand,
): Promise<boolean> {
  const { from: variable, to, step, start, end, min, max, graphs } = plan;
  if (typeof variable !== 'number' || variable !== to || min === 0 || max < Infinity) return false;
  const { rows } = await chooser.statistics.estimate(step);
  if (has(line.flow.certain, variable) && line.flow.estimate.rows * REACH < rows) return false;
  const facts = factsOf(plan);
  await appendApart(chooser, line, demand, facts, async (own) => {
    await chooser.append(own, step, { variables: setOf([start, end, graphs.variable]), repeats: 'mayGo' });
    own.add(
      { kind: 'cycles', start, end, graph: graphs.variable, variable },
      await chooser.statistics.estimate(plan),
    );
    own.note({ certain: facts.certain, possible: facts.possible, sortedBy: undefined });
  });
  return true;
}

export async function appendClosure(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'closure'>,
  demand: Demand,
): Promise<void> {
  if (await appendCycles(chooser, line, plan, demand)) return;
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
  await appendStarts(chooser, line, plan, from, start, wanted);
  const origin = chooser.spare();
  const hop = Line.fed(setOf([origin, start, graph]), FRONTIER_ROWS);
  await chooser.append(hop, plan.step, { variables: setOf([origin, end, graph]), repeats: 'mayGo' });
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
      repeats: demand.repeats,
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
  await chooser.append(hop, step, { variables: found | setOf([origin, to]), repeats: 'mayGo' });
  const carried = line.kept(demand) & ~found;
  line.add(
    { kind: 'reach', start, from, to, maxDepth, depth, hop: hop.asNested(origin), carried, found },
    await chooser.statistics.estimate(plan),
  );
  line.note({ isOrdered: true, sortedBy: undefined });
}
