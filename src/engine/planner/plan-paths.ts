/** Steps for transitive paths. */
import { type Operator, singleColumn } from '../batch.ts';
import { closure } from '../operators/closure.ts';
import { rowAtATime } from '../operators/nested.ts';
import { reach } from '../operators/reach.ts';
import type { Plan, PlanOf } from '../plan.ts';
import { joined, resized } from './estimate.ts';
import { factsOf, unite, within } from './facts.ts';
import { type Demand, type Pipeline, widen } from './pipeline.ts';
import { appendApart } from './plan-leaves.ts';
import type { Planning } from './planning.ts';

/** How many nodes a level of a search is taken to have. */
const FRONTIER_ROWS = 16;

/** Appends a join with every node from which the path can start. */
async function appendStarts(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'closure'>,
  demand: Demand,
): Promise<void> {
  const { from, step, graphs } = plan;
  const nodes: Plan = { kind: 'nodes', variable: from, role: 'endpoint', graphs };
  const starts: Plan = plan.min === 0 ? nodes : { kind: 'distinct', input: step, variables: [from] };
  await appendApart(planning, pipeline, demand, async (own) => {
    const search = own.branch();
    await planning.append(search, starts, { variables: new Set([from]), repeats: 'matter' });
    // The step binds the path's other end too, which must not get out.
    const run: Operator = async function* (input) {
      for await (const { columns } of search.run(input))
        yield singleColumn(from, columns[from] as Uint32Array);
    };
    const estimate = resized({ rows: 0, distinct: new Map() }, search.scope.estimate.rows, [from]);
    own.add(run, () => `List starts ${planning.names.operand(from)}`, estimate, [search]);
    own.bind(factsOf(nodes));
  });
}

export async function appendClosure(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'closure'>,
  demand: Demand,
): Promise<void> {
  const { execution, statistics, names } = planning;
  if (plan.anchor && !pipeline.scope.certain.has(plan.from) && !pipeline.scope.certain.has(plan.to)) {
    await planning.append(pipeline, plan.anchor, widen(demand, [plan.from, plan.to]));
  }
  const { certain, estimate: incoming } = pipeline.scope;
  const distinctAt = (end: number): number =>
    certain.has(end) ? (incoming.distinct.get(end) ?? 1) : Infinity;
  const [from, to] =
    distinctAt(plan.to) < distinctAt(plan.from) ? [plan.to, plan.from] : [plan.from, plan.to];
  if (!certain.has(from)) await appendStarts(planning, pipeline, plan, widen(demand, [from, to]));
  const origin = planning.spare();
  const step = pipeline.branchOn([origin, from], FRONTIER_ROWS);
  await planning.append(step, plan.step, { variables: new Set([origin, to]), repeats: 'shouldGo' });
  const hops = { from, to, origin, step: step.run, min: plan.min, max: plan.max };
  const describe = (): string =>
    `Path of ${plan.min} to ${plan.max === 1 ? '1' : 'any number of'} hops from ${names.operand(from)} to ${names.operand(to)}`;
  pipeline.add(
    closure(execution, hops, demand.variables),
    describe,
    joined(incoming, await statistics.estimate(plan)),
    [step],
  );
}

export async function appendReach(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'reach'>,
  demand: Demand,
): Promise<void> {
  const { execution, statistics, names } = planning;
  await planning.append(pipeline, plan.input, { ...widen(demand, [plan.start]), repeats: 'matter' });
  const origin = planning.spare();
  const found = within(unite(factsOf(plan.step).possible, [plan.depth]), demand.variables);
  const step = pipeline.branchOn([origin, plan.from], FRONTIER_ROWS);
  // A limit within the step would count the repeats.
  const { rowByRow } = factsOf(plan.step);
  const repeats = rowByRow ? 'matter' : 'shouldGo';
  await planning.append(step, plan.step, { variables: unite(found, [origin, plan.to]), repeats });
  const carried = [...demand.variables].filter((variable) => !found.includes(variable));
  const run = reach(execution, {
    ...plan,
    step: rowByRow ? rowAtATime(step.run) : step.run,
    origin,
    carried: within(carried, pipeline.scope.possible),
    found,
  });
  pipeline.add(run, () => `Repeat from ${names.operand(plan.start)}`, await statistics.estimate(plan), [
    step,
  ]);
}
