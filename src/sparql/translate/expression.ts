import { call, constant, type Expression, type Plan, reference, type Variable } from '../../engine/plan.ts';
import type { VariableSet } from '../../engine/variable-set.ts';
import { excerpt } from '../../errors.ts';
import type * as Syntax from '../parse/syntax.ts';
import { freshVariable, read, type Scope } from './scope.ts';

/** What an expression needs from the place where it stands. */
export interface Surroundings {
  readonly scope: Scope;
  /** What the rows that it is evaluated on may bind. */
  readonly bound: VariableSet;
  group(scope: Scope, group: Syntax.Group): Plan;
  /** These two are given only after grouping. `variable` gives `undefined` for one that has a single value. */
  aggregate?(aggregate: Syntax.Aggregate): Expression;
  variable?(term: Syntax.Var): Expression | undefined;
  /** A blank node that is different in each row, for `BNODE("name")`. */
  rowIdentity?(): Expression;
}

const isTag = (side: Expression): boolean => side.kind === 'call' && side.name === 'lang';

const hasCapitals = (side: Expression): boolean =>
  side.kind === 'constant' && side.value.kind === 'string' && /[A-Z]/.test(side.value.value);

export function translateExpression(expression: Syntax.Expression, around: Surroundings): Expression {
  const { scope } = around;
  switch (expression.kind) {
    case 'variable': {
      const ungrouped = around.variable?.(expression);
      if (ungrouped) return ungrouped;
      const variable = read(scope, expression, around.bound);
      return typeof variable === 'number'
        ? { kind: 'variable', variable, at: expression.at }
        : constant(variable);
    }
    case 'call': {
      const { name, at } = expression;
      const args: Expression[] = [];
      for (const argument of expression.args) args.push(translateExpression(argument, around));
      if (name === '=' && args.some(isTag) && args.some(hasCapitals))
        scope.translation.warn(
          expression,
          'Language tags are stored in lower case, so this never holds. Use LANGMATCHES.',
        );
      if (name === 'iri' && scope.base) args.push(constant(scope.base));
      if (name === 'bnode' && args.length > 0) args.push(around.rowIdentity?.() ?? call('bnode'));
      if (expression.isDistinct)
        scope.translation.refuse(`There is no aggregate <${excerpt(name, 200)}>.`, expression);
      return { kind: 'call', name, args, at };
    }
    case 'exists': {
      const plan = around.group({ ...scope, outer: scope.outer | around.bound }, expression.group);
      return expression.isNegated ? call('!', { kind: 'exists', plan }) : { kind: 'exists', plan };
    }
    case 'aggregate':
      if (around.aggregate) return around.aggregate(expression);
      throw scope.translation.fault(
        expression,
        'An aggregate may stand only in SELECT, HAVING or ORDER BY, and not in another.',
      );
    default:
      return constant(expression);
  }
}

export function translateCondition({ condition, at }: Syntax.Filter, around: Surroundings): Expression {
  const expression = translateExpression(condition, around);
  return expression.kind === 'constant' ? { ...expression, at } : expression;
}

export interface Assignment {
  readonly variable: Variable;
  readonly expression: Expression;
}

export function extended(plan: Plan, assignments: readonly Assignment[]): Plan {
  return assignments.reduce<Plan>((input, assignment) => ({ kind: 'extend', input, ...assignment }), plan);
}

/** Translates `BIND`s, or `AS`s, that follow one another. They work on one row, and so share its blank nodes. */
export class Assignments {
  readonly #pending: Assignment[] = [];
  #rowIdentity: Variable | undefined;

  add(source: Syntax.Expression, around: Surroundings, target: () => Variable): Variable {
    const rowIdentity = (): Expression => {
      if (this.#rowIdentity === undefined) {
        this.#rowIdentity = freshVariable(around.scope);
        this.#pending.push({ variable: this.#rowIdentity, expression: call('bnode') });
      }
      return reference(this.#rowIdentity);
    };
    const expression = translateExpression(source, { ...around, rowIdentity });
    const variable = target();
    this.#pending.push({ variable, expression });
    return variable;
  }

  /** The plan with the assignments that have been added since the last call. */
  appliedTo(plan: Plan): Plan {
    return extended(plan, this.#pending.splice(0));
  }
}
