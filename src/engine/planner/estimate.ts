import type { Variable } from '../plan.ts';

/** The expected size of some rows. It guides choices, and is never taken to prove that there are none. */
export interface Estimate {
  readonly rows: number;
  /** For each variable that the rows bind, its number of distinct values. */
  readonly distinct: ReadonlyMap<Variable, number>;
}

export const ONE_ROW: Estimate = { rows: 1, distinct: new Map() };

/** The share of rows that a condition is taken to let through, where nothing better is known. */
export const SELECTIVITY = 0.3;

/** The same variables in another number of rows, and perhaps more, in which each row differs. */
export function resized({ distinct }: Estimate, rows: number, more: Iterable<Variable> = []): Estimate {
  const scaled = new Map<Variable, number>();
  for (const variable of more) scaled.set(variable, Math.max(rows, 1));
  for (const [variable, count] of distinct) scaled.set(variable, Math.max(Math.min(count, rows), 1));
  return { rows, distinct: scaled };
}

/** Assumes that the side with fewer distinct values of a shared variable finds them all in the other. */
export function joinedRows(a: Estimate, b: Estimate): number {
  let rows = a.rows * b.rows;
  for (const [variable, count] of a.distinct) {
    const other = b.distinct.get(variable);
    if (other !== undefined) rows /= Math.max(count, other, 1);
  }
  return Math.min(rows, 1e30);
}

export function joined(a: Estimate, b: Estimate): Estimate {
  const distinct = new Map(a.distinct);
  for (const [variable, count] of b.distinct)
    distinct.set(variable, Math.min(count, distinct.get(variable) ?? count));
  return resized({ rows: 0, distinct }, joinedRows(a, b));
}

export function sharesVariable(a: Estimate, b: Estimate): boolean {
  for (const variable of a.distinct.keys()) if (b.distinct.has(variable)) return true;
  return false;
}
