/** Steps for the nodes that run a second plan: unions, left joins, differences and graphs. */

import type { Value } from '../../value/value.ts';
import { type Batch, keepRows, type Operator } from '../batch.ts';
import { minus } from '../operators/hash-join.ts';
import { optional, optionalInOrder, union } from '../operators/nested.ts';
import { type GraphScope, type PlanOf, replacing } from '../plan.ts';
import { resized } from './estimate.ts';
import { factsOf, isOrdered, NO_VARIABLES, variablesOf, within } from './facts.ts';
import { type Demand, type Pipeline, widen } from './pipeline.ts';
import { appendFilter } from './plan-expressions.ts';
import { buildSide } from './plan-leaves.ts';
import type { Planning } from './planning.ts';

export async function appendUnion(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'union'>,
  demand: Demand,
): Promise<void> {
  const branches = plan.inputs.map(() => pipeline.branch(pipeline.scope));
  for (const [at, input] of plan.inputs.entries()) await planning.append(branches[at], input, widen(demand));
  const rows = branches.reduce((sum, { scope }) => sum + scope.estimate.rows, 0);
  const estimate = resized(pipeline.scope.estimate, rows, factsOf(plan).possible);
  pipeline.add(union(branches.map(({ run }) => run)), () => 'Union', estimate, branches);
}

export async function appendOptional(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'optional'>,
  demand: Demand,
): Promise<void> {
  const { left, right, condition } = plan;
  const { mentioned, possible, rowByRow } = factsOf(right);
  await planning.append(pipeline, left, widen(demand, mentioned, variablesOf(condition)));
  const rowNumber = planning.spare();
  const inner = pipeline.branch({ ...pipeline.scope, isUnit: false });
  const wanted = widen(demand, [rowNumber]);
  inner.bind({ certain: new Set([rowNumber]), possible: new Set([rowNumber]) });
  await planning.append(inner, right, widen(wanted, variablesOf(condition)));
  if (condition) await appendFilter(planning, inner, condition, wanted);
  const { estimate } = pipeline.scope;
  const rows = Math.max(estimate.rows, inner.scope.estimate.rows);
  const nested = { run: inner.run, rowNumber, rowByRow };
  pipeline.add(
    isOrdered(left)
      ? optionalInOrder(planning.execution, nested, demand.variables)
      : optional(nested, demand.variables),
    () => 'Optional',
    resized(estimate, rows, possible),
    [inner],
  );
}

export async function appendMinus(
  planning: Planning,
  pipeline: Pipeline,
  { left, right }: PlanOf<'minus'>,
  demand: Demand,
): Promise<void> {
  const shared = new Set(within(factsOf(left).possible, factsOf(right).possible));
  await planning.append(pipeline, left, widen(demand, shared));
  if (shared.size === 0) return;
  const other = pipeline.branch();
  await planning.append(other, right, { variables: shared, repeats: 'mayGo' });
  const side = buildSide(factsOf(left), other, factsOf(right), NO_VARIABLES);
  pipeline.add(
    minus(planning.execution, side, demand.variables),
    () => `Minus on ${planning.names.list(shared)}`,
    undefined,
    [other],
  );
}

/** Each graph's plan is made when a row first names that graph. */
export async function appendPerGraph(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'perGraph'>,
  demand: Demand,
): Promise<void> {
  const { execution, statistics, names } = planning;
  const { variable, placeholder, body } = plan;
  await planning.append(pipeline, plan.graphs, widen(demand, factsOf(plan).mentioned));
  const { scope } = pipeline;
  const planned = new Map<number, Operator>();
  async function planGraph(id: number): Promise<Operator> {
    const [graph] = await execution.terms.valuesOf(Uint32Array.of(id));
    const scoped: GraphScope = { among: [graph as Value] };
    await statistics.resolve(scoped.among as readonly Value[]);
    const inner = pipeline.branch(scope);
    await planning.append(inner, replacing(body, placeholder, scoped), widen(demand));
    planned.set(id, inner.run);
    return inner.run;
  }
  const run: Operator = async function* (input) {
    for await (const batch of input) {
      const graphs = batch.columns[variable] as Uint32Array;
      for (const id of new Set(graphs)) {
        const rows = keepRows(
          batch,
          batch.columns.keys(),
          Uint8Array.from(graphs, (graph) => Number(graph === id)),
        ) as Batch;
        yield* (planned.get(id) ?? (await planGraph(id)))([rows]);
        if (execution.pacer.due) await execution.pacer.pause();
      }
    }
  };
  const estimate = resized(
    scope.estimate,
    scope.estimate.rows * (await statistics.estimate(body)).rows,
    factsOf(plan).possible,
  );
  pipeline.add(run, () => `Evaluate the group in each graph ${names.operand(variable)}`, estimate);
}
