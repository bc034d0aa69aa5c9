import type * as Ast from '@traqula/rules-sparql-1-2';
import { type Aggregate, type Expression, type Plan, reference, type Variable } from '../../engine/plan.ts';
import { type Surroundings, translateExpression } from './expression.ts';
import { assignable, freshVariable } from './scope.ts';

export function holdsAggregate(expression: Ast.Expression): boolean {
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.subType === 'aggregate') return true;
    if (next.subType === 'operation' || next.subType === 'functionCall')
      for (const argument of next.args) pending.push(argument);
  }
  return false;
}

/** Builds the `group` node of a query, to which each aggregate is added as it is translated. */
export class Aggregation {
  readonly keys: Variable[] = [];
  readonly #around: Surroundings;
  readonly #aggregates: Aggregate[] = [];
  readonly #inScope: readonly Variable[];
  #input: Plan;

  constructor(around: Surroundings, input: Plan, groupings: Ast.SolutionModifierGroup['groupings']) {
    const { scope } = around;
    this.#around = around;
    this.#input = input;
    this.#inScope = scope.names.boundBy(input).map((name) => scope.names.of(name));
    for (const grouping of groupings) {
      const key =
        'variable' in grouping
          ? this.#column(grouping.value, assignable(scope, grouping.variable, this.#input))
          : this.#column(grouping);
      if (!this.keys.includes(key)) this.keys.push(key);
    }
  }

  get plan(): Plan {
    return { kind: 'group', input: this.#input, keys: this.keys, aggregates: this.#aggregates };
  }

  aggregate(source: Ast.ExpressionAggregate): Expression {
    const [argument] = source.expression;
    const of = argument.type === 'wildcard' ? undefined : this.#column(argument);
    const distinctOn = source.distinct ? (of === undefined ? this.#inScope : [of]) : undefined;
    const name = source.aggregation.toLowerCase() as Aggregate['name'];
    return this.#add({
      name,
      of,
      distinctOn,
      separator: 'separator' in source ? source.separator : undefined,
    });
  }

  /** Any one of a variable's values in the group. */
  sample(of: Variable): Expression {
    return this.#add({ name: 'sample', of });
  }

  #add(aggregate: Omit<Aggregate, 'into'>): Expression {
    const into = freshVariable(this.#around.scope);
    this.#aggregates.push({ ...aggregate, into });
    return reference(into);
  }

  /** The variable that holds an expression's value before grouping. */
  #column(source: Ast.Expression, target?: Variable): Variable {
    const expression = translateExpression(source, this.#around);
    if (expression.kind === 'variable' && target === undefined) return expression.variable;
    const variable = target ?? freshVariable(this.#around.scope);
    this.#input = { kind: 'extend', input: this.#input, variable, expression };
    return variable;
  }
}
