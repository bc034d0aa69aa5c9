/**
 * The steps that take one row of a table to its solutions. With no data to match, a pattern needs no plan: each
 * step extends the one solution in place, calls the rest for each way that it can, and then undoes what it did.
 */
import { plain, type Result } from '../../engine/expression/function.ts';
import type { Variable } from '../../engine/plan.ts';
import { sameTerm } from '../../value/compare.ts';
import type { Value } from '../../value/value.ts';
import type { Formula, Solution } from './expressions.ts';

export type Run = (solution: Solution) => void;
export type Step = (rest: Run) => Run;

export function inTurn(steps: readonly Step[]): Step {
  return (rest) => steps.reduceRight((after, step) => step(after), rest);
}

/** Goes on with the variable bound to the value, unless it has another. */
function runWith(solution: Solution, variable: Variable, value: Result, rest: Run): void {
  const present = solution[variable];
  if (present && value && !sameTerm(present, value)) return;
  solution[variable] = present ?? value;
  rest(solution);
  solution[variable] = present;
}

export function bind(variable: Variable, formula: Formula): Step {
  return (rest) => (solution) => runWith(solution, variable, formula(solution), rest);
}

export function filter(condition: Formula): Step {
  return (rest) => (solution) => {
    if (condition(solution)?.value) rest(solution);
  };
}

export function union(branches: readonly Step[]): Step {
  return (rest) => {
    const runs = branches.map((branch) => branch(rest));
    return (solution) => {
      for (const run of runs) run(solution);
    };
  };
}

export function optional(inner: Step): Step {
  return (rest) => {
    let matches = 0;
    const run = inner((solution) => {
      matches++;
      rest(solution);
    });
    return (solution) => {
      const before = matches;
      run(solution);
      if (matches === before) rest(solution);
    };
  };
}

type Cells = readonly (Value | undefined)[];

/** `VALUES` is mostly a table in which a cell is looked up, so its rows are found by the text of their first value. */
export function values(variables: readonly Variable[], rows: readonly Cells[]): Step {
  const byText = new Map<string, Cells[]>();
  const isIndexed = rows.every(([first]) => first?.kind === 'string');
  for (const row of isIndexed ? rows : []) {
    const text = row[0]?.value as string;
    if (!byText.get(text)?.push(row)) byText.set(text, [row]);
  }
  return (rest) => (solution) => {
    const present = variables.map((variable) => solution[variable]);
    const agrees = (cell: Result, at: number): boolean =>
      !cell || !present[at] || sameTerm(cell, present[at]);
    const [key] = present;
    for (const row of isIndexed && key?.kind === 'string' ? (byText.get(key.value) ?? []) : rows) {
      if (!row.every(agrees)) continue;
      for (const [at, variable] of variables.entries()) solution[variable] = present[at] ?? row[at];
      rest(solution);
    }
    for (const [at, variable] of variables.entries()) solution[variable] = present[at];
  };
}

/** Stands for each separator. No value holds a lone surrogate. */
export const SPLIT_MARK = plain('\udc00');

/** `marked` gives a text with a `SPLIT_MARK` between its parts. They are trimmed, as Jena trims them. */
export function split(variable: Variable, marked: Formula): Step {
  return (rest) => (solution) => {
    const text = marked(solution)?.value as string | undefined;
    for (const part of text?.split(/\p{Cs}/u) ?? [])
      if (part.trim() !== '') runWith(solution, variable, plain(part.trim()), rest);
  };
}

/** A step that only looks at each solution. */
export function watch(look: Run): Step {
  return (rest) => (solution) => {
    look(solution);
    rest(solution);
  };
}
