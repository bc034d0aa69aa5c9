/** Steps for conditions and computed variables. */
import { replaceExists } from '../children.ts';
import { MANY_ROWS } from '../expression/formula.ts';
import { expressionFactsOf, factsOf } from '../facts.ts';
import type { Action, Target } from '../physical.ts';
import { type Expression, type Plan, type PlanOf, reference, type Variable } from '../plan.ts';
import { has, only, type VariableSet } from '../variable-set.ts';
import { extended, resized, SELECTIVITY } from './estimate.ts';
import { type Chooser, type Demand, type Line, widen } from './line.ts';
import { appendSemiJoin, planTest } from './matching.ts';

function isBulk({ flow }: Line, { pulled = Infinity }: Demand): boolean {
  return Math.min(flow.estimate.rows, pulled) >= MANY_ROWS;
}

/** The expression with each `exists` in it replaced by a variable, which a step before it binds. */
async function withoutExists(
  chooser: Chooser,
  line: Line,
  expression: Expression,
  demand: Demand,
): Promise<Expression> {
  const tests: [Variable, Plan][] = [];
  const plain = replaceExists(expression, (plan) =>
    reference(tests[tests.push([chooser.spare(), plan]) - 1][0]),
  );
  for (const [variable, plan] of tests) {
    line.add({ kind: 'markMatches', nested: await planTest(chooser, line, plan, demand), variable });
  }
  return plain;
}

/** A condition, and whether it must hold or fail, with a `!` in front of it taken off. */
function unnegated(condition: Expression): [Expression, boolean] {
  return condition.kind === 'call' && condition.name === '!' ? [condition.args[0], false] : [condition, true];
}

/** The step for a condition that asks whether two variables have the same term. */
function comparisonOfIds(condition: Expression, keep: VariableSet): Action | undefined {
  const [test, wanted] = unnegated(condition);
  if (test.kind !== 'call' || test.name !== 'sameterm') return undefined;
  const [a, b] = test.args;
  if (a.kind !== 'variable' || b.kind !== 'variable') return undefined;
  return { kind: 'compareIds', variables: [a.variable, b.variable], wanted, keep };
}

export async function appendFilter(
  chooser: Chooser,
  line: Line,
  condition: Expression,
  demand: Demand,
): Promise<void> {
  const [test, wanted] = unnegated(condition);
  if (test.kind === 'exists') return appendSemiJoin(chooser, line, test.plan, wanted, demand);
  const plain = await withoutExists(chooser, line, condition, demand);
  const [keep, { estimate }] = [line.kept(demand), line.flow];
  const action = comparisonOfIds(plain, keep) ?? {
    kind: 'filter',
    condition: plain,
    isBulk: isBulk(line, demand),
    doubts: [],
    keep,
  };
  line.add(action, resized(estimate, estimate.rows * (wanted ? SELECTIVITY : 1 - SELECTIVITY)));
}

/** Computes an expression that holds no `exists`. */
export function addComputed(line: Line, target: Target, expression: Expression, demand: Demand): void {
  const estimate = extended(line.flow.estimate, target.variable, target.variable);
  line.add({ kind: 'extend', target, expression, isBulk: isBulk(line, demand) }, estimate);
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
  const plain = await withoutExists(chooser, line, expression, demand);
  // A value that must agree with one that came in goes to a spare variable first.
  const from = plain.kind === 'variable' ? plain.variable : mayDropRows ? chooser.spare() : variable;
  const estimate = extended(line.flow.estimate, variable, mayDropRows ? variable : from);
  if (plain.kind !== 'variable')
    addComputed(line, { variable: from, isLookedUp: chooser.isLookedUp(variable) }, plain, demand);
  if (from !== variable)
    line.add({ kind: 'copy', from, to: variable, keep: line.kept(demand, only(variable)) }, estimate);
}

/** Binds a variable to one that every row binds. Rows that have another term there are dropped. */
export function addCopy(line: Line, from: Variable, to: Variable, demand: Demand): void {
  line.add(
    { kind: 'copy', from, to, keep: line.kept(demand) | only(to) },
    extended(line.flow.estimate, to, from),
  );
  line.bind({ certain: only(to), possible: only(to) });
}
