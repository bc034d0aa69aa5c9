/** Steps for the nodes that work on all their input together: sorting, grouping, limits and distinct rows. */
import { LAYOUT, prefixOf } from '../../ids/layout.ts';
import { factsOf } from '../facts.ts';
import type { Action } from '../physical.ts';
import { conjunctsOf, type Expression, type Plan, type PlanOf, type Variable } from '../plan.ts';
import { has, NONE, only, setOf } from '../variable-set.ts';
import { wayFor } from './access.ts';
import { appendApart } from './apart.ts';
import { resized } from './estimate.ts';
import { type Chooser, type Demand, Line, widen } from './line.ts';
import { boundsOn, rangeOfObjects } from './ranges.ts';

function addLimited(line: Line, action: Action, limit: number): void {
  const { estimate } = line.flow;
  line.add(action, resized(estimate, Math.min(estimate.rows, limit)));
}

export async function appendSlice(
  chooser: Chooser,
  line: Line,
  { input, offset, limit }: PlanOf<'slice'>,
  demand: Demand,
): Promise<void> {
  await chooser.append(line, input, {
    variables: demand.variables,
    repeats: 'matter',
    limit: offset + limit,
  });
  addLimited(line, { kind: 'slice', offset, limit }, limit);
}

export async function appendDistinct(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'distinct'>,
  demand: Demand,
): Promise<void> {
  const variables = setOf(plan.variables);
  await chooser.append(line, plan.input, { variables: demand.variables | variables, repeats: 'mayGo' });
  const { rows } = await chooser.statistics.estimate(plan);
  addLimited(line, { kind: 'distinct', variables, keep: line.kept(demand) }, rows);
}

/** A pattern that every row of the plan stems from, with the variable as its object, and the conditions on it. */
function originOf(
  plan: Plan,
  variable: Variable,
  conditions: readonly Expression[] = [],
): [PlanOf<'pattern'>, readonly Expression[]] | undefined {
  if (!has(factsOf(plan).certain, variable)) return undefined;
  switch (plan.kind) {
    case 'pattern':
      return plan.object === variable && typeof plan.predicate !== 'number' ? [plan, conditions] : undefined;
    case 'join':
      return plan.inputs.map((input) => originOf(input, variable, conditions)).find(Boolean);
    case 'filter':
      return originOf(plan.input, variable, [...conditions, ...conjunctsOf(plan.condition)]);
    case 'extend':
    case 'project':
      return originOf(plan.input, variable, conditions);
    case 'optional':
    case 'minus':
    case 'lateral':
      return originOf(plan.left, variable, conditions);
    default:
      return undefined;
  }
}

/** Appends just enough of the plan's rows to hold the first `limit`, if the ordered index can find them quickly. */
async function appendTopCandidates(
  chooser: Chooser,
  line: Line,
  { input, keys: [{ variable, descending }] }: PlanOf<'order'>,
  limit: number,
  demand: Demand,
): Promise<boolean> {
  const [pattern, conditions = []] = originOf(input, variable) ?? [];
  if (!pattern) return false;
  const { rows } = await chooser.statistics.estimate(input);
  const { rows: quads } = await chooser.statistics.estimate(pattern);
  // If few of the pattern's quads lead to a row, running the whole plan is quicker than trying them in turn.
  if (2 * limit * Math.max(quads / rows, 1) > rows) return false;
  const range = await rangeOfObjects(chooser, pattern, boundsOn(pattern, conditions));
  if (!range) return false;
  const inner = Line.fed(only(variable), limit);
  await chooser.append(inner, input, demand);
  line.add(
    { kind: 'walkObjects', variable, range, descending, limit, steps: inner.steps },
    inner.flow.estimate,
  );
  line.bind(inner.flow);
  return true;
}

export async function appendOrder(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'order'>,
  demand: Demand,
): Promise<void> {
  const { input, keys } = plan;
  const { limit = Infinity } = demand;
  const wanted = widen(demand, setOf(keys.map(({ variable }) => variable)));
  const mayUseIndex = limit < Infinity && line.flow.rows === 'unit';
  if (!mayUseIndex || !(await appendTopCandidates(chooser, line, plan, limit, wanted)))
    await chooser.append(line, input, wanted);
  addLimited(line, { kind: 'sort', keys, limit, keep: line.kept(demand) }, limit);
}

/** The step that takes the counts from an index, if all that is asked for is counts of one pattern. */
async function countInIndex(
  { counts, statistics }: Chooser,
  { input: pattern, keys, aggregates }: PlanOf<'group'>,
): Promise<Action | undefined> {
  if (pattern.kind !== 'pattern' || keys.length > 1) return undefined;
  const { certain } = factsOf(pattern);
  const countsRows = aggregates.every(
    ({ name, of, distinctOn }) => name === 'count' && !distinctOn && (of === undefined || has(certain, of)),
  );
  if (!countsRows) return undefined;
  const [key] = keys;
  const sized = await statistics.pattern(pattern);
  const { constants, variables, merged } = sized.shape;
  const way = wayFor(counts, sized, [false, false, false, false], key);
  const isNextColumn = key === undefined || variables[LAYOUT[way.index][way.length]] === key;
  if (!isNextColumn || merged || way.checks.length > 0) return undefined;
  const into = aggregates.map((aggregate) => aggregate.into);
  return { kind: 'countIndex', pattern, index: way.index, prefix: [...prefixOf(way, constants)], key, into };
}

/** A group drops all that comes into it, so it always runs apart. */
export function appendGroup(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'group'>,
  demand: Demand,
): Promise<void> {
  const { input, keys } = plan;
  const facts = factsOf(plan);
  return appendApart(line, demand, facts, async (own) => {
    let action = own.flow.rows === 'unit' ? await countInIndex(chooser, plan) : undefined;
    if (!action) {
      const read = plan.aggregates.flatMap(({ of, distinctOn = [] }) => [of, ...distinctOn]);
      await chooser.append(own, input, { variables: setOf([...keys, ...read]), repeats: 'matter' });
      const aggregates = plan.aggregates.map((each) => ({
        ...each,
        hasExactIds: chooser.hasExactIds(each.into),
      }));
      action = { kind: 'group', keys, aggregates, groupNumber: chooser.spare() };
    }
    const estimate = await chooser.statistics.estimate(plan);
    own.add(
      action,
      own.outer ? resized(estimate, Math.min(estimate.rows, own.flow.estimate.rows)) : estimate,
    );
    const certain = facts.certain | (own.flow.certain & setOf(keys));
    own.flow = { ...own.flow, certain, possible: facts.possible, asOuter: NONE };
  });
}
