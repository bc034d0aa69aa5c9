import type { PatternValues, Term, TermVariable } from '@traqula/rules-sparql-1-2';
import type { Plan } from '../../engine/plan.ts';
import { excerpt } from '../../errors.ts';
import { sameTerm } from '../../value/compare.ts';
import type { Value } from '../../value/value.ts';
import { constantOf, operandOf, type Scope } from './scope.ts';

function cellOf(scope: Scope, term: Term | undefined): Value | undefined {
  const value = term && constantOf(scope, term);
  if (term && !value) throw scope.prologue.fault(term, 'This is not a valid triple term.');
  return value;
}

/** `VALUES`. A column whose variable the caller has bound selects rows instead. */
export function translateInlineData(scope: Scope, pattern: PatternValues): Plan {
  const columns = (pattern as PatternValues & { variables: TermVariable[] }).variables;
  const repeated = columns.find(
    (column, at) => columns.findIndex(({ value }) => value === column.value) < at,
  );
  if (repeated) throw scope.prologue.fault(repeated, `VALUES lists ?${excerpt(repeated.value)} twice.`);
  if (pattern.values.some((row) => Object.keys(row).length < columns.length)) {
    throw scope.prologue.fault(
      pattern,
      'A row of VALUES has too few values. Write UNDEF where there is none.',
    );
  }
  const operands = columns.map((column) => operandOf(scope, column));
  const agrees = (cell: Value | undefined, at: number): boolean =>
    !cell || typeof operands[at] === 'number' || sameTerm(cell, operands[at]);
  const rows = pattern.values
    .map((row) => columns.map(({ value: name }) => cellOf(scope, row[name])))
    .filter((row) => row.every(agrees))
    .map((row) => row.filter((_, at) => typeof operands[at] === 'number'));
  return { kind: 'values', variables: operands.filter((operand) => typeof operand === 'number'), rows };
}
