/** A query's pattern with its grouping, projection and modifiers. */
import type * as Ast from '@traqula/rules-sparql-1-2';
import {
  constant,
  join,
  type OrderKey,
  type Plan,
  reference,
  replacing,
  type Variable,
} from '../../engine/plan.ts';
import { excerpt } from '../../errors.ts';
import { Aggregation, holdsAggregate } from './aggregation.ts';
import { Assignments } from './assignments.ts';
import { type Surroundings, translateExpression } from './expression.ts';
import { translateInlineData } from './inline-data.ts';
import { assignable, freshVariable } from './scope.ts';

type Item = Ast.TermVariable | Ast.PatternBind;

interface Selection {
  readonly plan: Plan;
  /** The names of the variables that it gives, in order. */
  readonly names: readonly string[];
}

/** What `SELECT` lists; nothing for `*` and for the other forms. */
function itemsOf(query: Ast.Query): Item[] {
  return query.subType === 'select' ? query.variables.filter((item) => item.type !== 'wildcard') : [];
}

function orderingsOf({
  solutionModifiers: { order },
}: Ast.Query): { expression: Ast.Expression; descending: boolean }[] {
  return (order?.orderDefs ?? []).map((key) =>
    'descending' in key ? key : { expression: key, descending: false },
  );
}

function isGrouped(query: Ast.Query): boolean {
  const { group, having } = query.solutionModifiers;
  const computed = [...itemsOf(query).filter((item) => item.type !== 'term'), ...orderingsOf(query)];
  return (
    group !== undefined ||
    [...computed.map(({ expression }) => expression), ...(having?.having ?? [])].some(holdsAggregate)
  );
}

class SelectTranslator {
  readonly #around: Surroundings;
  readonly #query: Ast.Query;
  readonly #aggregation: Aggregation | undefined;
  /** After grouping, the variables that have one value in each row. */
  readonly #available: Set<Variable>;
  /** Stands for the group until all its aggregates are known. */
  readonly #base: Plan;
  #plan: Plan;

  constructor(around: Surroundings, query: Ast.Query) {
    const where = around.group(query.where?.patterns ?? []);
    this.#around = around;
    this.#query = query;
    this.#aggregation = isGrouped(query)
      ? new Aggregation(around, where, query.solutionModifiers.group?.groupings ?? [])
      : undefined;
    this.#available = new Set(this.#aggregation?.keys);
    this.#base = this.#aggregation ? { kind: 'values', variables: this.#aggregation.keys, rows: [] } : where;
    this.#plan = this.#base;
  }

  translate(): Selection {
    const query = this.#query;
    const { having, limitOffset } = query.solutionModifiers;
    for (const condition of having?.having ?? []) {
      this.#plan = {
        kind: 'filter',
        input: this.#plan,
        condition: translateExpression(condition, this.#after('sample')),
      };
    }
    if (query.values) this.#joinInlineData(query.values);
    const names = this.#project();
    const variables = names.map((name) => this.#around.scope.names.of(name));
    const keys = orderingsOf(query).map(({ expression, descending }) => ({
      variable: this.#sortColumn(expression),
      descending,
    }));
    const body = this.#aggregation ? replacing(this.#plan, this.#base, this.#aggregation.plan) : this.#plan;
    let plan = arrange(body, variables, keys, query.subType === 'select' && query.distinct === true);
    if (limitOffset)
      plan = {
        kind: 'slice',
        input: plan,
        offset: limitOffset.offset ?? 0,
        limit: limitOffset.limit ?? Infinity,
      };
    return { plan, names };
  }

  /** The surroundings of an expression after grouping, in which a variable that is not a key is sampled or refused. */
  #after(ungrouped: 'sample' | 'refuse'): Surroundings {
    const [around, aggregation] = [this.#around, this.#aggregation];
    if (!aggregation) return around;
    return {
      ...around,
      aggregate: (aggregate) => aggregation.aggregate(aggregate),
      variable: (term) => {
        const variable = around.scope.names.of(term.value);
        if (this.#available.has(variable)) return reference(variable);
        if (ungrouped === 'sample') return aggregation.sample(variable);
        const name = `?${excerpt(term.value)}`;
        throw around.scope.prologue.fault(
          term,
          `${name} has many values in a group. Add it to GROUP BY, or use SAMPLE(${name}).`,
        );
      },
    };
  }

  #joinInlineData(values: Ast.PatternValues): void {
    const data = translateInlineData(this.#around.scope, values);
    for (const variable of data.kind === 'values' ? data.variables : []) this.#available.add(variable);
    this.#plan = join(this.#plan, data);
  }

  /** Computes what `SELECT` lists, and gives its names. */
  #project(): string[] {
    const { scope } = this.#around;
    const items = itemsOf(this.#query);
    if (items.length === 0 && this.#aggregation && this.#query.subType === 'select') {
      throw scope.prologue.fault(
        this.#query.variables[0],
        'SELECT * cannot be used with groups. List the variables.',
      );
    }
    const around = this.#after('refuse');
    const assignments = new Assignments(around);
    const listed = new Set<string>();
    for (const item of items) {
      if (item.type === 'term') translateExpression(item, around);
      else
        this.#plan = assignments.extend(this.#plan, item.expression, () =>
          assignable(scope, item.variable, this.#plan),
        );
      const { value: name } = item.type === 'term' ? item : item.variable;
      if (item.type !== 'term' && listed.has(name)) {
        throw scope.prologue.fault(
          item.variable,
          `?${excerpt(name)} is already selected, so AS cannot bind it.`,
        );
      }
      this.#available.add(scope.names.of(name));
      listed.add(name);
    }
    const bound = new Set(scope.names.boundBy(this.#plan));
    const names =
      items.length > 0
        ? [...listed]
        : scope.names.all.filter((name) => bound.has(name) || scope.prologue.binding(name));
    for (const name of names) {
      const value = bound.has(name) ? undefined : scope.prologue.binding(name);
      if (value)
        this.#plan = {
          kind: 'extend',
          input: this.#plan,
          variable: scope.names.of(name),
          expression: constant(value),
        };
    }
    return names;
  }

  #sortColumn(source: Ast.Expression): Variable {
    const expression = translateExpression(source, this.#after('sample'));
    if (expression.kind === 'variable') return expression.variable;
    const variable = freshVariable(this.#around.scope);
    this.#plan = { kind: 'extend', input: this.#plan, variable, expression };
    return variable;
  }
}

/** Sorts, projects and removes repeats. Where it can, it removes them first, so that a limit reaches the sort. */
function arrange(
  body: Plan,
  variables: readonly Variable[],
  keys: readonly OrderKey[],
  isDistinct: boolean,
): Plan {
  const sorted = (input: Plan): Plan => (keys.length > 0 ? { kind: 'order', input, keys } : input);
  const distinct = (input: Plan): Plan => (isDistinct ? { kind: 'distinct', input, variables } : input);
  const sortsByResults = keys.every(({ variable }) => variables.includes(variable));
  return {
    kind: 'project',
    input: sortsByResults ? sorted(distinct(body)) : distinct(sorted(body)),
    variables,
  };
}

export function translateSelect(around: Surroundings, query: Ast.Query): Selection {
  return new SelectTranslator(around, query).translate();
}
