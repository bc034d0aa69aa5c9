import type { Variable } from '../plan.ts';
import { listOf, NONE, type VariableSet } from '../variable-set.ts';

/** The expected size of some rows. It guides choices, and is never taken to prove that there are none. */
export interface Estimate {
  readonly rows: number;
  /** For the variables that the rows bind, the number of distinct values. */
  readonly distinct: ReadonlyMap<Variable, number>;
}

export const ONE_ROW: Estimate = { rows: 1, distinct: new Map() };

/** The share of rows that a condition is taken to let through, where nothing better is known. */
export const SELECTIVITY = 0.3;

/** An estimate knows only the variables last joined on, so that a long query is planned in linear time. */
const MOST_VARIABLES = 32;

/** The same variables in another number of rows, and perhaps more, in which each row differs. */
export function resized({ distinct }: Estimate, rows: number, more: VariableSet = NONE): Estimate {
  const scaled = new Map<Variable, number>();
  for (const variable of listOf(more).slice(-MOST_VARIABLES)) scaled.set(variable, Math.max(rows, 1));
  for (const [variable, count] of distinct) scaled.set(variable, Math.max(Math.min(count, rows), 1));
  return trimmed(rows, scaled);
}

/** The same rows with one more variable, which has as many distinct values as `like`, or else one for each row. */
export function extended({ rows, distinct }: Estimate, variable: Variable, like: Variable): Estimate {
  return trimmed(rows, new Map(distinct).set(variable, distinct.get(like) ?? Math.max(rows, 1)));
}

function trimmed(rows: number, distinct: Map<Variable, number>): Estimate {
  while (distinct.size > MOST_VARIABLES) distinct.delete(distinct.keys().next().value as Variable);
  return { rows, distinct };
}

/** Assumes that the side with fewer distinct values of a shared variable finds them all in the other. */
export function joinedRows(a: Estimate, b: Estimate): number {
  let rows = a.rows * b.rows;
  for (const [variable, count] of b.distinct) {
    const other = a.distinct.get(variable);
    if (other !== undefined) rows /= Math.max(count, other, 1);
  }
  return Math.min(rows, 1e30);
}

export function joined(a: Estimate, b: Estimate): Estimate {
  const rows = joinedRows(a, b);
  const most = Math.max(rows, 1);
  const distinct = new Map<Variable, number>();
  a.distinct.forEach((count, variable) => {
    if (!b.distinct.has(variable)) distinct.set(variable, Math.min(count, most));
  });
  for (const [variable, count] of b.distinct)
    distinct.set(variable, Math.min(count, a.distinct.get(variable) ?? count, most));
  return trimmed(rows, distinct);
}

/** The rows that differ in some variables. */
export function collapsed(estimate: Estimate, variables: VariableSet): Estimate {
  const distinct = new Map<Variable, number>();
  let combinations = 1;
  for (const variable of listOf(variables)) {
    distinct.set(variable, estimate.distinct.get(variable) ?? Math.max(estimate.rows, 1));
    combinations *= distinct.get(variable) as number;
  }
  return trimmed(Math.min(estimate.rows, combinations), distinct);
}
