/** A plan can be run with other values of the same kinds in place of some of its constants. */
import type { Value } from '../value/value.ts';
import { expressionOf, nodesOf } from './children.ts';
import type { Expression, Plan } from './plan.ts';

/** By the identity of the plan's own. */
export type Substitutes = ReadonlyMap<Value, Value>;

export const NO_SUBSTITUTES: Substitutes = new Map();

/** Only these are sure to be found, so that no error will have to name a place in a text. */
const isBuiltIn = (name: string, argumentCount: number): boolean =>
  !name.includes(':') ||
  (argumentCount === 1 &&
    /XMLSchema#(?:integer|decimal|double|float|boolean|string|dateTime|date)$/.test(name));

/** The constants that may have substitutes, of the plan's and some more: all but predicates and graphs. */
export function substitutable(root: Plan, more: Iterable<unknown>): Set<object> {
  const [free, fixed] = [new Set<unknown>(more), new Set<unknown>()];
  for (const plan of nodesOf(root)) {
    if (plan.kind === 'pattern') fixed.add(plan.predicate);
    if (plan.kind === 'pattern') free.add(plan.subject).add(plan.object);
    if (plan.kind === 'search') fixed.add(plan.sought);
    if (plan.kind === 'closure') free.add(plan.from).add(plan.to);
    if (plan.kind === 'values') for (const cell of plan.rows.flat()) free.add(cell);
    if ('graphs' in plan && typeof plan.graphs.among !== 'string')
      for (const graph of plan.graphs.among) fixed.add(graph);
    for (const parts = [expressionOf(plan)]; parts.length > 0; ) {
      const part = parts.pop();
      if (part?.kind === 'constant') free.add(part.value);
      if (part?.kind === 'call' && !isBuiltIn(part.name, part.args.length)) return new Set();
      if (part?.kind === 'call') parts.push(...part.args);
    }
  }
  return new Set([...free].filter((each): each is object => typeof each === 'object' && !fixed.has(each)));
}

export function substituted(expression: Expression, substitutes: Substitutes): Expression {
  if (substitutes.size === 0 || expression.kind === 'variable' || expression.kind === 'exists')
    return expression;
  if (expression.kind === 'call')
    return { ...expression, args: expression.args.map((each) => substituted(each, substitutes)) };
  const value = substitutes.get(expression.value);
  return value ? { kind: 'constant', value } : expression;
}
