import type { Value } from '../value/value.ts';
import type { Expression, Variable } from './plan.ts';

export interface Alternative {
  readonly value: Value;
  /** The operator that compares with it. */
  readonly by: '=' | 'in' | 'sameterm';
}

/** The constants of which a variable must match one, if that is all that a condition says. */
export function alternativesOf(
  condition: Expression,
): { variable: Variable; alternatives: Alternative[] } | undefined {
  const alternatives: Alternative[] = [];
  let variable: Variable | undefined;
  for (const pending = [condition]; pending.length > 0; ) {
    const part = pending.pop() as Expression;
    if (part.kind !== 'call') return undefined;
    const { name: by, args } = part;
    if (by === '||') {
      for (const argument of args.toReversed()) pending.push(argument);
      continue;
    }
    if (by !== '=' && by !== 'in' && by !== 'sameterm') return undefined;
    const [subject, ...others] = by !== 'in' && args[0].kind === 'constant' ? args.toReversed() : args;
    if (subject.kind !== 'variable' || subject.variable !== (variable ?? subject.variable)) return undefined;
    variable = subject.variable;
    for (const other of others) {
      if (other.kind !== 'constant') return undefined;
      alternatives.push({ value: other.value, by });
    }
  }
  return variable === undefined ? undefined : { variable, alternatives };
}
