/** Steps for conditions and computed variables. */
import { compile } from '../expression/compile.ts';
import { compareIds, copy, extend, filter } from '../operators/evaluate.ts';
import { markMatches, type Nested, semiJoin } from '../operators/nested.ts';
import { type Expression, type Plan, reference, type Variable } from '../plan.ts';
import { resized, SELECTIVITY } from './estimate.ts';
import { factsOf } from './facts.ts';
import type { Demand, Pipeline } from './pipeline.ts';
import type { Planning } from './planning.ts';

/** Plans the test of whether a plan has rows, with the bindings of each of the pipeline's rows put into it. */
async function planExists(planning: Planning, pipeline: Pipeline, plan: Plan): Promise<[Nested, Pipeline]> {
  const rowNumber = planning.spare();
  const inner = pipeline.branch({ ...pipeline.scope, outer: pipeline.scope.possible, isUnit: false });
  await planning.append(inner, plan, { variables: new Set([rowNumber]), repeats: 'mayGo' });
  return [{ run: inner.run, rowNumber, rowByRow: factsOf(plan).rowByRow }, inner];
}

/** The expression with each `exists` in it replaced by a variable, which a step before it binds. */
async function withoutExists(
  planning: Planning,
  pipeline: Pipeline,
  expression: Expression,
): Promise<Expression> {
  if (expression.kind === 'call') {
    const args: Expression[] = [];
    for (const argument of expression.args) args.push(await withoutExists(planning, pipeline, argument));
    return { ...expression, args };
  }
  if (expression.kind !== 'exists') return expression;
  const variable = planning.spare();
  const [nested, inner] = await planExists(planning, pipeline, expression.plan);
  const describe = (): string => `Bind ${planning.names.operand(variable)} to whether there is a match`;
  pipeline.add(markMatches(planning.execution, nested, variable), describe, undefined, [inner]);
  return reference(variable);
}

function comparedVariables(condition: Expression): { variables: Variable[]; wanted: boolean } | undefined {
  if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== '!=')) return undefined;
  const variables = condition.args.flatMap((argument) =>
    argument.kind === 'variable' ? [argument.variable] : [],
  );
  return variables.length === 2 ? { variables, wanted: condition.name === '=' } : undefined;
}

export async function appendFilter(
  planning: Planning,
  pipeline: Pipeline,
  condition: Expression,
  demand: Demand,
): Promise<void> {
  const { execution, names } = planning;
  const estimate = resized(pipeline.scope.estimate, pipeline.scope.estimate.rows * SELECTIVITY);
  const isNegated = condition.kind === 'call' && condition.name === '!';
  const test = isNegated ? condition.args[0] : condition;
  if (test.kind === 'exists') {
    const [nested, inner] = await planExists(planning, pipeline, test.plan);
    const describe = (): string => `Keep rows ${isNegated ? 'without' : 'with'} a match`;
    return pipeline.add(semiJoin(nested, !isNegated, demand.variables), describe, estimate, [inner]);
  }
  const plain = await withoutExists(planning, pipeline, condition);
  const compiled = await compile(plain, execution);
  let run = filter(execution, compiled, demand.variables);
  const compared = planning.optimises ? comparedVariables(plain) : undefined;
  if (compared?.variables.every((variable) => planning.hasExactIds(variable))) {
    run = compareIds(execution, compared.variables, compared.wanted, run, demand.variables);
  }
  pipeline.add(run, () => `Filter ${names.expression(plain)}`, estimate);
}

export async function appendBinding(
  planning: Planning,
  pipeline: Pipeline,
  variable: Variable,
  expression: Expression,
  demand: Demand,
): Promise<void> {
  const { execution, names } = planning;
  const isTaken = pipeline.scope.possible.has(variable);
  if (!isTaken && !demand.variables.has(variable)) return;
  const plain = await withoutExists(planning, pipeline, expression);
  let source = plain;
  if (plain.kind !== 'variable') {
    // A value that must agree with one that came in goes to a spare variable first.
    const target = isTaken ? planning.spare() : variable;
    const run = extend(execution, await compile(plain, execution), target, planning.identifierFor(variable));
    pipeline.add(run, () => `Bind ${names.operand(target)} to ${names.expression(plain)}`);
    source = reference(target);
  }
  if (source.kind === 'variable' && source.variable !== variable) {
    const from = source.variable;
    pipeline.add(
      copy(from, variable, demand.variables),
      () => `Bind ${names.operand(variable)} to ${names.operand(from)}`,
    );
  }
}
