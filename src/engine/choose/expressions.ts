/** Steps for conditions and computed variables. */
import { replaceExists } from '../children.ts';
import { expressionFactsOf, factsOf } from '../facts.ts';
import type { Action, Nested } from '../physical.ts';
import { type Expression, type Plan, type PlanOf, reference, type Variable } from '../plan.ts';
import { has, NONE, only, type VariableSet } from '../variable-set.ts';
import { type Estimate, extended, resized, SELECTIVITY } from './estimate.ts';
import { type Chooser, type Demand, Line, widen } from './line.ts';

/** Plans what is evaluated with each of the line's rows as its outer row. */
export async function planNested(
  chooser: Chooser,
  { flow }: Line,
  plan: Plan,
  demand: Demand,
): Promise<[Nested, Estimate]> {
  const rowNumber = chooser.spare();
  const { mentioned } = factsOf(plan);
  const inner = Line.nested(
    { certain: flow.certain & mentioned, possible: flow.possible & mentioned },
    flow.estimate,
  );
  inner.bind({
    certain: flow.certain | only(rowNumber),
    possible: (flow.possible & ~mentioned) | only(rowNumber),
  });
  await chooser.append(inner, plan, widen(demand, only(rowNumber)));
  return [inner.asNested(rowNumber), inner.flow.estimate];
}

const SOME_ROW: Demand = { variables: NONE, repeats: 'mayGo' };

function selected({ flow: { estimate } }: Line): Estimate {
  return resized(estimate, estimate.rows * SELECTIVITY);
}

/** Keeps the rows for which a plan has a row, or with `wanted` false those for which it has none. */
export async function appendSemiJoin(
  chooser: Chooser,
  line: Line,
  plan: Plan,
  wanted: boolean,
  demand: Demand,
): Promise<void> {
  const [nested] = await planNested(chooser, line, plan, SOME_ROW);
  line.add({ kind: 'semiJoin', nested, wanted, keep: line.kept(demand) }, selected(line));
}

/** The expression with each `exists` in it replaced by a variable, which a step before it binds. */
async function withoutExists(chooser: Chooser, line: Line, expression: Expression): Promise<Expression> {
  const tests: [Variable, Plan][] = [];
  const plain = replaceExists(expression, (plan) =>
    reference(tests[tests.push([chooser.spare(), plan]) - 1][0]),
  );
  for (const [variable, plan] of tests) {
    const [nested] = await planNested(chooser, line, plan, SOME_ROW);
    line.add({ kind: 'markMatches', nested, variable });
  }
  return plain;
}

/** A condition, and whether it must hold or fail, with a `!` in front of it taken off. */
function unnegated(condition: Expression): [Expression, boolean] {
  return condition.kind === 'call' && condition.name === '!' ? [condition.args[0], false] : [condition, true];
}

/** The step for a condition that compares two variables, if their ids tell their terms apart. */
function comparisonOfIds(chooser: Chooser, condition: Expression, keep: VariableSet): Action | undefined {
  const [test, holds] = unnegated(condition);
  if (test.kind !== 'call' || !['=', '!=', 'sameterm'].includes(test.name)) return undefined;
  const [a, b] = test.args;
  if (a.kind !== 'variable' || b.kind !== 'variable') return undefined;
  const variables = [a.variable, b.variable] as const;
  if (!variables.every(chooser.hasExactIds)) return undefined;
  const unlessResources = test.name === 'sameterm' ? undefined : condition;
  return { kind: 'compareIds', variables, wanted: holds === (test.name !== '!='), unlessResources, keep };
}

export async function appendFilter(
  chooser: Chooser,
  line: Line,
  condition: Expression,
  demand: Demand,
): Promise<void> {
  const [test, wanted] = unnegated(condition);
  if (test.kind === 'exists') return appendSemiJoin(chooser, line, test.plan, wanted, demand);
  const plain = await withoutExists(chooser, line, condition);
  const action = comparisonOfIds(chooser, plain, line.kept(demand));
  line.add(action ?? { kind: 'filter', condition: plain, keep: line.kept(demand) }, selected(line));
}

export async function appendExtend(
  chooser: Chooser,
  line: Line,
  { input, variable, expression }: PlanOf<'extend'>,
  demand: Demand,
): Promise<void> {
  const mayDropRows = has(line.flow.possible | factsOf(input).possible, variable);
  if (!mayDropRows && !has(demand.variables, variable)) return chooser.append(line, input, demand);
  const wanted = widen(demand, expressionFactsOf(expression).variables | only(variable));
  await chooser.append(line, input, mayDropRows ? wanted : { ...wanted, limit: demand.limit });
  const plain = await withoutExists(chooser, line, expression);
  // A value that must agree with one that came in goes to a spare variable first.
  const from = plain.kind === 'variable' ? plain.variable : mayDropRows ? chooser.spare() : variable;
  const estimate = extended(line.flow.estimate, variable, mayDropRows ? variable : from);
  if (plain.kind !== 'variable') {
    const target = { variable: from, hasExactIds: chooser.hasExactIds(variable) };
    line.add({ kind: 'extend', target, expression: plain }, estimate);
  }
  if (from !== variable)
    line.add({ kind: 'copy', from, to: variable, keep: line.kept(demand, only(variable)) }, estimate);
}
