/** Steps for the nodes that run a second plan: unions, left joins, differences and lateral joins. */
import { expressionFactsOf, factsOf, subtrahendOf } from '../facts.ts';
import { conjunctsOf, type PlanOf } from '../plan.ts';
import { NONE, only, setOf } from '../variable-set.ts';
import { lineApart, sideOf } from './apart.ts';
import { resized } from './estimate.ts';
import { appendFilter, planNested } from './expressions.ts';
import { type Chooser, type Demand, Line, widen } from './line.ts';

export async function appendUnion(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'union'>,
  demand: Demand,
): Promise<void> {
  const branches = plan.inputs.map(() => new Line(line.flow, line.outer));
  for (const [at, input] of plan.inputs.entries())
    await chooser.append(branches[at], input, { ...widen(demand), limit: demand.limit });
  const rows = branches.reduce((sum, { flow }) => sum + flow.estimate.rows, 0);
  line.add(
    { kind: 'union', branches: branches.map(({ steps }) => steps) },
    resized(line.flow.estimate, rows, factsOf(plan).possible),
  );
}

export async function appendOptional(
  chooser: Chooser,
  line: Line,
  { left, right, condition }: PlanOf<'optional'>,
  demand: Demand,
): Promise<void> {
  const { mentioned, possible } = factsOf(right);
  const read = expressionFactsOf(condition).variables;
  await chooser.append(line, left, { ...widen(demand, mentioned | read), limit: demand.limit });
  const rowNumber = chooser.spare();
  const inner = new Line({ ...line.flow, rows: 'joined' }, line.outer);
  inner.bind({ certain: only(rowNumber), possible: only(rowNumber) });
  const wanted = widen(demand, only(rowNumber));
  await chooser.append(inner, right, widen(wanted, read));
  const conditions = condition ? conjunctsOf(condition) : [];
  for (const [at, each] of conditions.entries())
    await appendFilter(chooser, inner, each, widen(wanted, at < conditions.length - 1 ? read : NONE));
  const { estimate } = line.flow;
  line.add(
    {
      kind: 'optional',
      steps: inner.steps,
      rowNumber,
      inOrder: factsOf(left).isOrdered,
      keep: line.kept(demand, possible),
    },
    resized(estimate, Math.max(estimate.rows, inner.flow.estimate.rows), possible),
  );
}

export async function appendMinus(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'minus'>,
  demand: Demand,
): Promise<void> {
  const right = subtrahendOf(plan);
  await chooser.append(line, plan.left, widen(demand, right.mentioned));
  const other = lineApart(line, right);
  await chooser.append(other, plan.right, {
    variables: line.flow.possible & right.mentioned,
    repeats: 'mayGo',
  });
  line.add({
    kind: 'minus',
    side: sideOf(line, other, right, NONE),
    on: setOf(plan.on),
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
