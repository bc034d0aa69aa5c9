import type * as Ast from '@traqula/rules-sparql-1-2';
import { join, type Plan, valuesOf } from '../../engine/plan.ts';
import { freshVariable, type Scope } from './scope.ts';

/** The variables that some patterns would bind, had the caller not given them values. */
function givenNames(scope: Scope, node: unknown, names = new Set<string>()): Set<string> {
  if (typeof node !== 'object' || node === null) return names;
  const { subType, value } = node as { subType?: string; value?: string };
  if (subType === 'variable' && scope.prologue.binding(value as string)) names.add(value as string);
  if (subType === 'filter' || subType === 'minus' || subType === 'bind') return names;
  for (const child of Object.values(node)) givenNames(scope, child, names);
  return names;
}

interface Side {
  readonly patterns: readonly Ast.Pattern[];
  readonly plan: Plan;
}

/** MINUS removes nothing unless its sides share a variable, so one that has given way to its value must still count. */
export function minusOf(scope: Scope, left: Side, right: Side): Plan {
  const onRight = givenNames(scope, right.patterns);
  const isShared =
    onRight.size > 0 && [...givenNames(scope, left.patterns)].some((name) => onRight.has(name));
  if (!isShared) return { kind: 'minus', left: left.plan, right: right.plan };
  const shared = valuesOf(freshVariable(scope), [{ kind: 'bool', value: true }]);
  return { kind: 'minus', left: join(left.plan, shared), right: join(right.plan, shared) };
}
