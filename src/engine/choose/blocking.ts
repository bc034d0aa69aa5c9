/** Steps for the nodes that work on all their input together: sorting, grouping, limits and distinct rows. */
import { factsOf } from '../facts.ts';
import type { Action } from '../physical.ts';
import {
  type Aggregate,
  conjunctsOf,
  type Expression,
  type Plan,
  type PlanOf,
  type Variable,
} from '../plan.ts';
import { has, NONE, only, setOf } from '../variable-set.ts';
import { appendApart, placesFor, seedsFor } from './apart.ts';
import { resized } from './estimate.ts';
import { type Chooser, type Demand, inFull, Line, widen } from './line.ts';
import { boundsOn, rangesOfObjects } from './ranges.ts';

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
    pulled: limit < Infinity ? offset + limit : demand.pulled,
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
  async function fill(own: Line, wanted: Demand): Promise<void> {
    await chooser.append(own, plan.input, { ...widen(wanted, variables), repeats: 'mayGo' });
    const { rows } = await chooser.statistics.estimate(plan);
    addLimited(
      own,
      { kind: 'distinct', variables, places: placesFor(chooser, own), keep: own.kept(wanted) },
      rows,
    );
  }
  if (line.flow.rows === 'one') return fill(line, demand);
  await appendApart(chooser, line, demand, factsOf(plan), fill, await seedsFor(chooser, line, plan));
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
  const found = await rangesOfObjects(chooser, pattern, [boundsOn(pattern, conditions)]);
  if (!found) return false;
  const [range = { start: 0, end: 0 }] = found.ranges;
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
  const wanted = inFull(demand, setOf(keys.map(({ variable }) => variable)));
  const mayUseIndex = limit < Infinity && line.flow.rows === 'unit';
  if (!mayUseIndex || !(await appendTopCandidates(chooser, line, plan, limit, wanted)))
    await chooser.append(line, input, wanted);
  addLimited(line, { kind: 'sort', keys, limit, keep: line.kept(demand) }, limit);
  line.note({ isOrdered: true, sortedBy: undefined });
}

/** What the aggregates make of rows that agree in all that they read. */
function repeatsFor(aggregates: readonly Aggregate[]): Demand['repeats'] {
  const counting = aggregates.filter(
    ({ name, distinctOn }) => !distinctOn && name !== 'min' && name !== 'max' && name !== 'sample',
  );
  if (counting.length === 0) return 'mayGo';
  return counting.some(({ name }) => name === 'group_concat') ? 'matter' : 'counted';
}

/** A group drops all that comes into it, so it always runs apart. */
export async function appendGroup(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'group'>,
  demand: Demand,
): Promise<void> {
  const { input, keys } = plan;
  const facts = factsOf(plan);
  async function fill(own: Line): Promise<void> {
    const read = plan.aggregates.flatMap(({ of, distinctOn = [] }) => [of, ...distinctOn]);
    await chooser.append(own, input, {
      variables: setOf([...keys, ...read]),
      repeats: repeatsFor(plan.aggregates),
      sortBy: keys[0],
    });
    const aggregates = plan.aggregates.map((each) => ({
      ...each,
      isLookedUp: chooser.isLookedUp(each.into),
    }));
    const estimate = await chooser.statistics.estimate(plan);
    own.add(
      { kind: 'group', keys, aggregates, groupNumber: chooser.spare() },
      own.outer ? resized(estimate, Math.min(estimate.rows, own.flow.estimate.rows)) : estimate,
    );
    const certain = facts.certain | (own.flow.certain & setOf(keys));
    own.note({ certain, possible: facts.possible, asOuter: NONE, isOrdered: false });
  }
  await appendApart(chooser, line, demand, facts, fill, await seedsFor(chooser, line, plan));
}
