/** Steps for the nodes that work on all their input together: sorting, grouping, limits and distinct rows. */
import { LAYOUT, prefixOf } from '../../ids/layout.ts';
import { countFromIndex, type Grouping, group } from '../operators/group.ts';
import { checksFor, chooseAccess } from '../operators/lookup.ts';
import { order } from '../operators/order.ts';
import { topCandidates } from '../operators/ordered-index.ts';
import { distinct, slice } from '../operators/subset.ts';
import type { Expression, Plan, PlanOf, Variable } from '../plan.ts';
import { conjunctionOf } from './conjunction.ts';
import { resized } from './estimate.ts';
import { factsOf, inputsOf, isBlocking, unite } from './facts.ts';
import { type Demand, type Pipeline, widen } from './pipeline.ts';
import type { Planning } from './planning.ts';
import { boundsOn, objectRange } from './ranges.ts';

export async function appendSlice(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'slice'>,
  demand: Demand,
): Promise<void> {
  const { offset, limit } = plan;
  await planning.append(pipeline, plan.input, {
    variables: demand.variables,
    repeats: 'matter',
    limit: offset + limit,
  });
  const describe = (): string =>
    [offset > 0 && `Skip ${offset}`, limit < Infinity && `Limit ${limit}`].filter(Boolean).join(', ');
  pipeline.add(
    slice(offset, limit),
    describe,
    resized(pipeline.scope.estimate, Math.min(pipeline.scope.estimate.rows, limit)),
  );
}

export async function appendDistinct(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'distinct'>,
  demand: Demand,
): Promise<void> {
  const { execution, statistics, names } = planning;
  await planning.append(pipeline, plan.input, { ...widen(demand, plan.variables), repeats: 'mayGo' });
  const run = distinct(execution, plan.variables, demand.variables);
  pipeline.add(run, () => `Distinct ${names.list(plan.variables)}`, await statistics.estimate(plan));
}

/** A pattern that every row of the plan stems from, with the variable as its object, and the conditions on it. */
function sourceOf(
  plan: Plan,
  variable: Variable,
  conditions: readonly Expression[] = [],
): [PlanOf<'pattern'>, readonly Expression[]] | undefined {
  if (plan.kind === 'pattern')
    return plan.object === variable && typeof plan.predicate !== 'number' ? [plan, conditions] : undefined;
  if (isBlocking(plan) || plan.kind === 'union' || plan.kind === 'perGraph') return undefined;
  const conjunction = plan.kind === 'join' || plan.kind === 'filter' ? conjunctionOf(plan) : undefined;
  for (const input of conjunction?.members ?? inputsOf(plan)) {
    const source = sourceOf(input, variable, [...conditions, ...(conjunction?.conditions ?? [])]);
    if (source) return source;
  }
  return undefined;
}

/** Appends just enough of the plan's rows to hold the first `limit`, if the ordered index can find them quickly. */
async function appendTopCandidates(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'order'>,
  limit: number,
  demand: Demand,
): Promise<boolean> {
  const { execution, statistics, names } = planning;
  const [{ variable, descending }] = plan.keys;
  const [pattern, conditions = []] = sourceOf(plan.input, variable) ?? [];
  if (!pattern) return false;
  const [{ rows }, { rows: quads }] = [
    await statistics.estimate(plan.input),
    await statistics.estimate(pattern),
  ];
  // If few of the pattern's quads lead to a row, running the whole plan is quicker than trying them in turn.
  if (2 * limit * Math.max(quads / rows, 1) > rows) return false;
  const range = await objectRange(
    execution.state,
    statistics.idOf(pattern.predicate),
    boundsOn(variable, conditions),
  );
  if (!range) return false;
  const inner = pipeline.branchOn([variable], limit);
  await planning.append(inner, plan.input, demand);
  const run = topCandidates(execution, { range, variable, descending, limit, run: inner.run });
  pipeline.add(
    run,
    () => `Walk ordered index ${names.operand(variable)} until ${limit} rows`,
    inner.scope.estimate,
    [inner],
  );
  return true;
}

export async function appendOrder(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'order'>,
  demand: Demand,
): Promise<void> {
  const { execution, names, optimises } = planning;
  const limit = optimises ? (demand.limit ?? Infinity) : Infinity;
  const wanted = widen(
    demand,
    plan.keys.map(({ variable }) => variable),
  );
  const mayUseIndex = limit < Infinity && pipeline.scope.isUnit;
  if (!mayUseIndex || !(await appendTopCandidates(planning, pipeline, plan, limit, wanted))) {
    await planning.append(pipeline, plan.input, wanted);
  }
  const describe = (): string => {
    const keys = plan.keys.map(
      ({ variable, descending }) => names.operand(variable) + (descending ? ' descending' : ''),
    );
    return `${limit < Infinity ? `Top ${limit}` : 'Sort'} by ${keys.join(', ')}`;
  };
  const { estimate } = pipeline.scope;
  pipeline.add(
    order(execution, plan.keys, limit, demand.variables),
    describe,
    resized(estimate, Math.min(estimate.rows, limit)),
  );
}

/** Appends a step that takes the counts from an index, if all that is asked for is counts of one pattern. */
async function appendIndexCount(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'group'>,
  grouping: Grouping,
): Promise<boolean> {
  const { execution, statistics, names } = planning;
  const { input, keys, aggregates } = plan;
  if (input.kind !== 'pattern' || keys.length > 1) return false;
  const { certain } = factsOf(input);
  if (
    !aggregates.every(
      ({ name, of, distinctOn }) => name === 'count' && !distinctOn && (of === undefined || certain.has(of)),
    )
  )
    return false;
  const { shape } = await statistics.pattern(input);
  const unbound = shape.variables.map(() => false);
  const access = chooseAccess(shape, unbound, keys[0]);
  const isNextColumn = keys.length === 0 || shape.variables[LAYOUT[access.index][access.length]] === keys[0];
  if (!isNextColumn || shape.merged || checksFor(execution.state, shape, unbound, access).length > 0)
    return false;
  const run = countFromIndex(
    execution,
    execution.state[access.index],
    prefixOf(access, shape.constants),
    grouping,
  );
  const describe = (): string =>
    `Count in ${access.index.toUpperCase()} ${names.pattern(input)}${keys.length > 0 ? ` by ${names.list(keys)}` : ''}`;
  pipeline.add(run, describe, await statistics.estimate(plan));
  return true;
}

export async function appendGroup(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'group'>,
): Promise<void> {
  const { execution, statistics, names } = planning;
  const { keys, aggregates } = plan;
  const grouping = {
    keys,
    aggregates,
    groupNumber: planning.spare(),
    identifierFor: (variable: Variable) => planning.identifierFor(variable),
  };
  const before = pipeline.scope;
  if (planning.optimises && (await appendIndexCount(planning, pipeline, plan, grouping))) return;
  const read = aggregates.map(({ of, distinctOn = [] }) =>
    of === undefined ? distinctOn : [of, ...distinctOn],
  );
  await planning.append(pipeline, plan.input, { variables: unite(keys, ...read), repeats: 'matter' });
  const describe = (): string => {
    const results = aggregates.map(({ name, into }) => `${name} as ${names.operand(into)}`);
    return `Group${keys.length > 0 ? ` by ${names.list(keys)}` : ''}${results.length > 0 ? ': ' : ''}${results.join(', ')}`;
  };
  pipeline.add(group(execution, grouping), describe, await statistics.estimate(plan));
  pipeline.scope = { ...pipeline.scope, certain: before.certain, possible: before.possible };
}
