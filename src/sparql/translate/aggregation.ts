import { type Aggregate, type Expression, type Plan, reference, type Variable } from '../../engine/plan.ts';
import { has, only } from '../../engine/variable-set.ts';
import { excerpt } from '../../errors.ts';
import type * as Syntax from '../parse/syntax.ts';
import { type Assignment, extended, type Surroundings, translateExpression } from './expression.ts';
import { namesInScope } from './in-scope.ts';
import { assigned, freshVariable } from './scope.ts';

export function holdsAggregate(expression: Syntax.Expression | undefined): boolean {
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'aggregate') return true;
    if (next.kind === 'call') for (const argument of next.args) pending.push(argument);
  }
  return false;
}

/** Collects the `group` node of a query, to which each aggregate is added as it is translated. */
export class Aggregation {
  readonly keys: readonly Variable[];
  readonly #where: Syntax.Group;
  readonly #aggregates: Aggregate[] = [];
  /** What is computed for each row before grouping. */
  readonly #columns: Assignment[] = [];
  #around: Surroundings;

  constructor(around: Surroundings, { where, groupBy }: Syntax.Solutions) {
    this.#around = around;
    this.#where = where;
    const keys = groupBy.map(({ value, target }) =>
      this.#column(value, target && assigned(around.scope, target, this.#around.bound)),
    );
    // Within GRAPH, each graph is grouped apart anyway. Saying so lets them all be grouped at once.
    const graph = around.scope.graphs.variable;
    this.keys = [...new Set(keys.length > 0 && graph !== undefined ? [...keys, graph] : keys)];
  }

  /** Once all the aggregates are known. */
  appliedTo(input: Plan): Plan {
    return {
      kind: 'group',
      input: extended(input, this.#columns),
      keys: this.keys,
      aggregates: this.#aggregates,
    };
  }

  aggregate({ name, isDistinct, argument, separator, at }: Syntax.Aggregate): Expression {
    const of = argument && this.#column(argument);
    const wholeRow = (): Variable[] =>
      Array.from(namesInScope(this.#where), (each) => this.#around.scope.names.of(each));
    const distinctOn = isDistinct ? (of === undefined ? wholeRow() : [of]) : undefined;
    return this.#add({ name, of, distinctOn, separator, at });
  }

  /** Any one of a variable's values in the group. */
  sample(variable: Syntax.Var): Expression {
    const { names, translation } = this.#around.scope;
    if (has(this.#around.bound, names.of(variable.name)))
      translation.warn(
        variable,
        `?${excerpt(variable.name)} has many values in a group, of which just any one is taken. Use an aggregate.`,
      );
    return this.#add({ name: 'sample', of: this.#column(variable) });
  }

  #add(aggregate: Omit<Aggregate, 'into'>): Expression {
    const into = freshVariable(this.#around.scope);
    this.#aggregates.push({ ...aggregate, into });
    return reference(into);
  }

  /** The variable that holds an expression's value before grouping. */
  #column(source: Syntax.Expression, target?: Variable): Variable {
    const expression = translateExpression(source, this.#around);
    if (expression.kind === 'variable' && target === undefined) return expression.variable;
    const variable = target ?? freshVariable(this.#around.scope);
    this.#columns.push({ variable, expression });
    this.#around = { ...this.#around, bound: this.#around.bound | only(variable) };
    return variable;
  }
}
