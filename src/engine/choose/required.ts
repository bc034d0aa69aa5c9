/** An `OPTIONAL` whose variable a filter needs, or forbids, is not optional. */
import { expressionFactsOf, factsOf } from '../facts.ts';
import { call, conjunctsOf, type Expression, filtered, join, type Plan, type PlanOf } from '../plan.ts';
import { NONE, only, overlaps, type VariableSet } from '../variable-set.ts';
import type { Line } from './line.ts';

/** The calls that may have a result though an argument has none. */
const FORGIVING = new Set(['||', '&&', 'in', 'notin', 'bound', 'if', 'coalesce']);

/** Some of the variables without which a condition cannot hold. */
function requiredBy(condition: Expression): VariableSet {
  let required = NONE;
  const pending = condition.kind === 'call' && condition.name === 'bound' ? [...condition.args] : [condition];
  for (const part of pending) {
    if (part.kind === 'variable') required |= only(part.variable);
    if (part.kind === 'call' && !FORGIVING.has(part.name)) for (const each of part.args) pending.push(each);
  }
  return required;
}

/** The variable that a condition says is not bound, if that is all that it says. */
function forbiddenBy(condition: Expression): VariableSet {
  const test = condition.kind === 'call' && condition.name === '!' ? condition.args[0] : undefined;
  const subject = test?.kind === 'call' && test.name === 'bound' ? test.args[0] : undefined;
  return subject?.kind === 'variable' ? only(subject.variable) : NONE;
}

/**
 * The same rows from a plain join, if the filter drops all those that have no match, or from `NOT EXISTS`, if it
 * drops all the others. It is no rewrite rule, as an outer row may bind the variable too.
 */
export function withoutOptional(
  { input, condition }: PlanOf<'filter'>,
  { flow, outer }: Line,
): Plan | undefined {
  if (input.kind !== 'optional' || factsOf(input).isVolatile || expressionFactsOf(condition).isVolatile)
    return undefined;
  const conditions = conjunctsOf(condition);
  const required = conditions.reduce((all, each) => all | requiredBy(each), NONE);
  const [left, right] = [factsOf(input.left), factsOf(input.right)];
  const elsewhere = left.possible | flow.possible | (outer?.possible ?? NONE);
  const own = input.condition ? conjunctsOf(input.condition) : [];
  if (overlaps(required, right.possible & ~elsewhere))
    return filtered(join(input.left, input.right), [...own, ...conditions]);
  const others = conditions.filter((each) => !overlaps(forbiddenBy(each), right.certain & ~elsewhere));
  if (others.length === conditions.length || overlaps(right.sensitive, elsewhere)) return undefined;
  return filtered(input.left, [call('!', { kind: 'exists', plan: filtered(input.right, own) }), ...others]);
}
