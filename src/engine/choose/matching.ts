/** Steps that match each row with those of a second plan: `EXISTS`, `MINUS`, `OPTIONAL` and `LATERAL`. */
import { expressionFactsOf, factsOf, subtrahendOf } from '../facts.ts';
import type { Action, Nested, Pipeline } from '../physical.ts';
import { conjunctsOf, membersOf, type Plan, type PlanOf, type Variable } from '../plan.ts';
import { listOf, NONE, only, overlaps, setOf } from '../variable-set.ts';
import { lineApart, placesFor, sideOf } from './apart.ts';
import { type Estimate, resized, SELECTIVITY } from './estimate.ts';
import { type Chooser, type Demand, Line, widen } from './line.ts';
import { clusterBy, combineRepeats } from './regroup.ts';

/** The line's rows as a second plan will see them: numbered, and no more than are pulled. */
function numberedRows(
  { flow: { estimate } }: Line,
  rowNumber: Variable,
  { pulled = Infinity }: Demand,
): Estimate {
  return resized(estimate, Math.min(estimate.rows, pulled * 4), only(rowNumber));
}

/** The variable with which the line's rows would probe the plan. */
function probeKey({ flow }: Line, plan: Plan): Variable | undefined {
  return listOf(flow.certain & factsOf(plan).seekable)[0];
}

async function clusterFor(chooser: Chooser, line: Line, plan: Plan, demand: Demand): Promise<void> {
  const { rows } = await chooser.statistics.estimate(plan);
  clusterBy(line, probeKey(line, plan), rows, widen(demand, factsOf(plan).mentioned));
}

/** The hash join that is all that some steps do, if it is. It then needs no numbered rows. */
function onlyHashJoin(steps: Pipeline): Action<'hashJoin'> | undefined {
  const action = steps.length === 1 ? steps[0].action : undefined;
  return action?.kind === 'hashJoin' && action.mode === 'inner' && action.side.outer === undefined
    ? action
    : undefined;
}

/** Plans what is evaluated with each of the line's rows as its outer row. */
async function planNested(
  chooser: Chooser,
  line: Line,
  plan: Plan,
  demand: Demand,
): Promise<[Nested, Estimate]> {
  const { flow } = line;
  const rowNumber = chooser.spare();
  const { mentioned } = factsOf(plan);
  const inner = Line.nested(
    { certain: flow.certain & mentioned, possible: flow.possible & mentioned },
    numberedRows(line, rowNumber, demand),
  );
  inner.bind({
    certain: flow.certain | only(rowNumber),
    possible: (flow.possible & ~mentioned) | only(rowNumber),
  });
  inner.note({ sortedBy: probeKey(line, plan), isOrdered: flow.isOrdered });
  const costed: Plan = plan.kind === 'filter' ? plan : { kind: 'join', inputs: membersOf(plan) };
  await chooser.append(inner, costed, widen(demand, only(rowNumber)));
  return [inner.asNested(rowNumber), inner.flow.estimate];
}

/** Plans whether there is a row for each of the line's. */
export async function planTest(
  chooser: Chooser,
  line: Line,
  plan: Plan,
  { pulled }: Demand,
): Promise<Nested> {
  return (await planNested(chooser, line, plan, { variables: NONE, repeats: 'mayGo', pulled }))[0];
}

/** Keeps the rows for which a plan has a row, or with `wanted` false those for which it has none. */
export async function appendSemiJoin(
  chooser: Chooser,
  line: Line,
  plan: Plan,
  wanted: boolean,
  demand: Demand,
): Promise<void> {
  combineRepeats(line, widen(demand, factsOf(plan).mentioned));
  const nested = await planTest(chooser, line, plan, demand);
  const [join, keep, { estimate }] = [onlyHashJoin(nested.steps), line.kept(demand), line.flow];
  const selected = resized(estimate, estimate.rows * (wanted ? SELECTIVITY : 1 - SELECTIVITY));
  if (join) return line.add({ ...join, mode: wanted ? 'semi' : 'anti', keep }, selected);
  await clusterFor(chooser, line, plan, demand);
  line.add({ kind: 'semiJoin', nested, wanted, keep }, selected);
}

export async function appendOptional(
  chooser: Chooser,
  line: Line,
  { left, right, condition }: PlanOf<'optional'>,
  demand: Demand,
): Promise<void> {
  const { mentioned, possible } = factsOf(right);
  const forRight = widen(demand, mentioned | expressionFactsOf(condition).variables);
  await chooser.append(line, left, { ...forRight, limit: demand.limit });
  combineRepeats(line, forRight);
  const { estimate, isOrdered } = line.flow;
  const rowNumber = chooser.spare();
  const inner = new Line(line.flow, line.outer);
  inner.note({
    rows: 'joined',
    estimate: numberedRows(line, rowNumber, demand),
    sortedBy: probeKey(line, right),
  });
  inner.bind({ certain: only(rowNumber), possible: only(rowNumber) });
  await chooser.appendJoins(
    inner,
    membersOf(right),
    condition ? conjunctsOf(condition) : [],
    widen(demand, only(rowNumber)),
  );
  const [join, keep] = [onlyHashJoin(inner.steps), line.kept(demand, possible)];
  const { rows } = inner.flow.estimate;
  const more = resized(
    { rows, distinct: new Map([...inner.flow.estimate.distinct, ...estimate.distinct]) },
    Math.max(estimate.rows, rows),
    possible,
  );
  if (join && !isOrdered) return line.add({ ...join, mode: 'left', keep }, more);
  await clusterFor(chooser, line, right, forRight);
  line.add({ kind: 'optional', steps: inner.steps, rowNumber, inOrder: isOrdered, keep }, more);
}

export async function appendMinus(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'minus'>,
  demand: Demand,
): Promise<void> {
  const right = subtrahendOf(plan);
  await chooser.append(line, plan.left, widen(demand, right.mentioned));
  const { certain, possible } = line.flow;
  const alwaysOverlap = overlaps(setOf(plan.on), certain & right.certain);
  // Then it is NOT EXISTS, which can also probe.
  if (alwaysOverlap && !right.isVolatile && !overlaps(right.sensitive, possible))
    return appendSemiJoin(chooser, line, plan.right, false, demand);
  const other = lineApart(line, right);
  await chooser.append(other, plan.right, { variables: possible & right.mentioned, repeats: 'mayGo' });
  const side = sideOf(line, other, right, NONE);
  const overlapping = overlaps(side.keys, setOf(plan.on)) ? undefined : setOf(plan.on) & side.loose;
  line.add({
    kind: 'hashJoin',
    side,
    mode: 'anti',
    overlapping,
    places: placesFor(chooser, line),
    keep: line.kept(demand),
  });
}

export async function appendLateral(
  chooser: Chooser,
  line: Line,
  { left, right }: PlanOf<'lateral'>,
  demand: Demand,
): Promise<void> {
  await chooser.append(line, left, widen(demand, factsOf(right).mentioned));
  const [nested, estimate] = await planNested(chooser, line, right, demand);
  const inOrder = factsOf(left).isOrdered && !nested.rowByRow;
  line.add({ kind: 'lateral', nested, inOrder, keep: line.kept(demand, factsOf(right).possible) }, estimate);
}
