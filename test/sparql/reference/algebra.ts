/**
 * Patterns, expressions and solution modifiers, by section 18. They call each other.
 *
 * `EXISTS` and `LATERAL` evaluate their pattern once for each row, which is then `scope.outer`. Every
 * solution extends that row, except within a sub-select, which sees only the part of it that it projects.
 */
import { aggregate } from './aggregates.ts';
import { equal, orderByValue, orderTotally } from './compare.ts';
import { FUNCTIONS, negation, truth, truthOf } from './functions.ts';
import { distinctBy, groupBy, isPresent } from './lists.ts';
import { undetermined } from './no-answer.ts';
import type { Scope } from './scope.ts';
import {
  type Aggregate,
  type Call,
  type Column,
  type Element,
  type Expression,
  inScope,
  isGrouped,
  type OrderKey,
  type Pattern,
  type Select,
  variable,
} from './syntax.ts';
import { areCompatible, boolean, keyOfRow, merge, type Row, restrict, string, type Term } from './terms.ts';
import { joinTriples } from './triples.ts';

type Rows = readonly Row[];

/** A row, and after grouping the rows of its group. */
export interface Solution {
  readonly row: Row;
  readonly members?: Rows | undefined;
}

/** Rows in order. Those of one rank may come in any order. */
export type Ranked = readonly { readonly row: Row; readonly rank: number }[];

export function evaluate(pattern: Pattern, scope: Scope): Rows {
  if (pattern.kind === 'select')
    return join([scope.outer], slice(rankedRows(pattern, scope), pattern), scope);
  const conditions = conditionsOf(pattern);
  return unfiltered(pattern, scope).filter((row) => holds(conditions, { row }, scope));
}

const conditionsOf = (pattern: Pattern): Expression[] =>
  pattern.kind === 'group'
    ? pattern.elements.flatMap((element) => (element.kind === 'filter' ? [element.condition] : []))
    : [];

const holds = (conditions: readonly Expression[], solution: Solution, scope: Scope): boolean =>
  conditions.every((condition) => truthOf(computeValue(condition, solution, scope)));

function unfiltered(pattern: Pattern, scope: Scope): Rows {
  if (pattern.kind === 'select') return evaluate(pattern, scope);
  let rows: Rows = [scope.outer];
  for (const [at, element] of pattern.elements.entries())
    if (element.kind !== 'filter') rows = applyElement(rows, pattern.elements.slice(0, at), element, scope);
  return rows;
}

/** The rows of a group after one more element. `left` are the rows of the elements `before` it. */
export function applyElement(left: Rows, before: readonly Element[], element: Element, scope: Scope): Rows {
  scope.budget.spend(1 + left.length);
  switch (element.kind) {
    case 'triples':
      return joinTriples(left, element.triples, scope);
    case 'group':
    case 'select':
      return join(left, evaluate(element, scope), scope);
    case 'values':
      return join(left, element.rows, scope);
    case 'union':
      return join(
        left,
        element.branches.flatMap((branch) => evaluate(branch, scope)),
        scope,
      );
    case 'graph':
      return join(left, inGraphs(element, scope), scope);
    case 'optional': {
      const extensionsOf = matcher(left, unfiltered(element.pattern, scope), scope);
      const conditions = conditionsOf(element.pattern);
      return left.flatMap((row) => {
        const kept = extensionsOf(row)
          .map((other) => ({ ...row, ...other }))
          .filter((row) => holds(conditions, { row }, scope));
        return kept.length > 0 ? kept : [row];
      });
    }
    case 'minus': {
      const shared = before.flatMap(inScope).filter((name) => inScope(element.pattern).includes(name));
      const compatibleWith = matcher(left, evaluate(element.pattern, scope), scope);
      return left.filter(
        (row) => !compatibleWith(row).some((other) => shared.some((name) => name in row && name in other)),
      );
    }
    case 'lateral':
      return left.flatMap((outer) => evaluate(element.pattern, { ...scope, outer }));
    case 'bind':
      return left
        .map((row) => extend(row, element.name, computeValue(element.value, { row }, scope)))
        .filter(isPresent);
    case 'filter':
      return left.filter((row) => holds([element.condition], { row }, scope));
  }
}

function inGraphs({ name, pattern }: Extract<Element, { kind: 'graph' }>, scope: Scope): Rows {
  return scope.named.flatMap((named) => {
    const rows = (): Rows => evaluate(pattern, { ...scope, graph: named.graph });
    if (name.kind === 'variable') return join(rows(), [{ [name.name]: named.name }], scope);
    return name.key === named.name.key ? rows() : [];
  });
}

/** Finds the right rows that are compatible with a left one, among those that agree on what all rows bind. */
function matcher(left: Rows, right: Rows, { budget }: Scope): (row: Row) => Rows {
  const isAlwaysBound = (name: string): boolean =>
    [left, right].every((rows) => rows.every((row) => name in row));
  const names = Object.keys(right[0] ?? {}).filter(isAlwaysBound);
  const keyOf = (row: Row): string => names.map((name) => row[name]?.key).join(' ');
  const buckets = groupBy(right, keyOf);
  return (row) => {
    const candidates = buckets.get(keyOf(row)) ?? [];
    budget.spend(candidates.length);
    return candidates.filter((other) => areCompatible(row, other));
  };
}

function join(left: Rows, right: Rows, scope: Scope): Rows {
  const compatibleWith = matcher(left, right, scope);
  return left.flatMap((row) => compatibleWith(row).map((other) => ({ ...row, ...other })));
}

const extend = (row: Row, name: string | undefined, term: Term | undefined): Row | undefined =>
  name && term ? merge(row, { [name]: term }) : row;

/** The rows of a `SELECT` before `OFFSET` and `LIMIT`. */
export function rankedRows(select: Select, around: Scope): Ranked {
  const outer = select.columns
    ? { ...restrict(around.outer, inScope(select)), ...around.bindings }
    : around.outer;
  const scope = { ...around, outer };
  return applyModifiers(evaluate(select.where, scope), select, scope);
}

/** Section 18.2.4 and 18.2.5, up to `DISTINCT`. */
export function applyModifiers(rows: Rows, select: Select, scope: Scope): Ranked {
  scope.budget.spend(rows.length);
  let solutions: Solution[] = isGrouped(select)
    ? grouped(rows, select.groupBy ?? [], scope)
    : rows.map((row) => ({ row }));
  solutions = solutions.filter((solution) => holds(select.having ?? [], solution, scope));
  const { values } = select;
  if (values)
    solutions = solutions.flatMap(({ row, members }) =>
      join([row], values.rows, scope).map((row) => ({ row, members })),
    );
  for (const { name, value } of select.columns ?? [])
    if (value)
      solutions = solutions.flatMap((solution) => {
        const row = extend(solution.row, name, computeValue(value, solution, scope));
        return row ? [{ ...solution, row }] : [];
      });
  const projected = inScope(select);
  const ranked = ordered(solutions, select.orderBy ?? [], scope).map(({ row, rank }) => ({
    row: restrict(row, projected),
    rank,
  }));
  return select.isDistinct ? distinctBy(ranked, ({ row }) => keyOfRow(row)) : ranked;
}

export function grouped(rows: Rows, keys: readonly Column[], scope: Scope): Solution[] {
  if (keys.length === 0) return [{ row: scope.outer, members: rows }];
  const termsOf = (row: Row) =>
    keys.map(({ name = '', value = variable(name) }) => computeValue(value, { row }, scope));
  return [
    ...groupBy(rows, (row) =>
      termsOf(row)
        .map((term) => term?.key)
        .join('\n'),
    ).values(),
  ].flatMap((members) => {
    const row = termsOf(members[0]).reduce<Row | undefined>(
      (row, term, at) => row && extend(row, keys[at].name, term),
      scope.outer,
    );
    return row ? [{ row, members }] : [];
  });
}

function ordered(solutions: readonly Solution[], keys: readonly OrderKey[], scope: Scope): Ranked {
  const keyed = solutions.map((solution) => ({
    row: solution.row,
    terms: keys.map(({ value }) => computeValue(value, solution, scope)),
  }));
  const order = (left: (typeof keyed)[0], right: (typeof keyed)[0]): number => {
    for (const [at, { isDescending }] of keys.entries()) {
      const found = (at === keys.length - 1 ? orderTotally : orderByValue)(left.terms[at], right.terms[at]);
      if (found !== 0) return isDescending ? -found : found;
    }
    return 0;
  };
  let rank = 0;
  return keyed
    .sort(order)
    .map((item, at) => ({ row: item.row, rank: at > 0 && order(keyed[at - 1], item) ? ++rank : rank }));
}

/** The rows that `OFFSET` and `LIMIT` leave, in one of the orders that the ranks allow. */
export const anySlice = (ranked: Ranked, { offset = 0, limit = Infinity }: Select): Ranked =>
  ranked.slice(offset, offset + limit);

/** The rows that `OFFSET` and `LIMIT` leave, which must not depend on the order within a rank. */
export function slice(ranked: Ranked, select: Select): Rows {
  const kept = anySlice(ranked, select);
  if (kept.length < ranked.length)
    for (const edge of [kept.at(0), kept.at(-1)].filter(isPresent)) {
      const tiedIn = (rows: Ranked): Ranked => rows.filter(({ rank }) => rank === edge.rank);
      const tied = tiedIn(ranked);
      if (tiedIn(kept).length < tied.length && tied.some(({ row }) => keyOfRow(row) !== keyOfRow(edge.row)))
        undetermined('which rows a slice keeps');
    }
  return kept.map(({ row }) => row);
}

/** Whether a pattern has a solution. For a `SELECT` alone it does not matter which. */
export function hasSolution(pattern: Pattern, scope: Scope): boolean {
  if (pattern.kind === 'select') return anySlice(rankedRows(pattern, scope), pattern).length > 0;
  const [first, second] = pattern.elements;
  return first?.kind === 'select' && !second
    ? hasSolution(first, scope)
    : evaluate(pattern, scope).length > 0;
}

/** The value of an expression, or nothing for an error. */
export function computeValue(expression: Expression, solution: Solution, scope: Scope): Term | undefined {
  switch (expression.kind) {
    case 'variable':
      return solution.row[expression.name];
    case 'exists':
    case 'notExists':
      return boolean(
        hasSolution(expression.pattern, { ...scope, outer: solution.row }) === (expression.kind === 'exists'),
      );
    case 'aggregate':
      return computeAggregate(expression, solution, scope, false);
    case 'call':
      return computeCall(expression, solution, scope);
    default:
      return expression;
  }
}

function computeAggregate(
  expression: Aggregate,
  { members = [] }: Solution,
  scope: Scope,
  hidesOrder: boolean,
) {
  const { operand } = expression;
  scope.budget.spend(members.length);
  const operands = members.map((row) =>
    operand ? computeValue(operand, { row }, scope) : string(keyOfRow(row)),
  );
  return aggregate(expression, operands, hidesOrder);
}

/** `||` in three-valued logic. */
const anyOf = (truths: readonly (boolean | undefined)[]): Term | undefined =>
  truth(truths.includes(true) || (truths.includes(undefined) ? undefined : false));

const isAmong = ([term, ...list]: (Term | undefined)[]) =>
  anyOf(list.map((item) => term && item && equal(term, item)));

/** The forms that can have a value although an operand has none. */
export const LENIENT_FORMS: Readonly<Record<string, (operands: (Term | undefined)[]) => Term | undefined>> = {
  '||': (operands) => anyOf(operands.map(truthOf)),
  '&&': (operands) => negation(anyOf(operands.map(negation).map(truthOf))),
  IN: isAmong,
  'NOT IN': (operands) => negation(isAmong(operands)),
  BOUND: ([term]) => boolean(term !== undefined),
  COALESCE: (operands) => operands.find(isPresent),
  IF([condition, yes, no]) {
    const value = truthOf(condition);
    return value === undefined ? undefined : value ? yes : no;
  },
};

function computeCall({ name, operands }: Call, solution: Solution, scope: Scope): Term | undefined {
  const terms = operands.map((operand) =>
    operand.kind === 'aggregate'
      ? computeAggregate(operand, solution, scope, name === 'STRLEN')
      : computeValue(operand, solution, scope),
  );
  if (name in LENIENT_FORMS) return LENIENT_FORMS[name](terms);
  return terms.every(isPresent) ? FUNCTIONS[name](...terms) : undefined;
}
