import type { Plan } from '../../engine/plan.ts';
import { sameTerm } from '../../value/compare.ts';
import type { Value } from '../../value/value.ts';
import type { InlineData } from '../parse/syntax.ts';
import { matched, type Scope } from './scope.ts';

/** `VALUES`. A column whose variable the caller has bound selects rows instead. */
export function translateInlineData(scope: Scope, data: InlineData): Plan {
  const operands = data.variables.map((variable) => matched(scope, variable));
  const variables = operands.filter((operand) => typeof operand === 'number');
  if (variables.length === operands.length) return { kind: 'values', variables, rows: data.rows };
  const agrees = (cell: Value | undefined, at: number): boolean =>
    !cell || typeof operands[at] === 'number' || sameTerm(cell, operands[at]);
  const rows = data.rows
    .filter((row) => row.every(agrees))
    .map((row) => row.filter((_, at) => typeof operands[at] === 'number'));
  return { kind: 'values', variables, rows };
}
