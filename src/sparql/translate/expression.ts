import type * as Ast from '@traqula/rules-sparql-1-2';
import { call, constant, type Expression, type Plan, reference } from '../../engine/plan.ts';
import type { Value } from '../../value/value.ts';
import { constantOf, operandOf, type Scope } from './scope.ts';

/** What an expression needs from the place where it stands. */
export interface Surroundings {
  readonly scope: Scope;
  group(patterns: readonly Ast.Pattern[]): Plan;
  /** These two are given only after grouping. */
  aggregate?(aggregate: Ast.ExpressionAggregate): Expression;
  variable?(term: Ast.TermVariable): Expression;
  /** A blank node that is different in each row, for `BNODE("name")`. */
  rowIdentity?(): Expression;
}

const SYNONYMS: Readonly<Record<string, string>> = { uri: 'iri', isuri: 'isiri' };

/** The operands of a chain such as `a || b || c`, found without recursion, as it may be very long. */
function chainedOperands({ operator, args }: Ast.ExpressionOperation): Ast.Expression[] {
  const operands: Ast.Expression[] = [];
  const pending = args.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.subType === 'operation' && next.operator === operator) pending.push(...next.args.toReversed());
    else operands.push(next);
  }
  return operands;
}

function translateOperation(operation: Ast.ExpressionOperation, around: Surroundings): Expression {
  const { base } = around.scope.prologue;
  const operator = operation.operator.toLowerCase();
  const name = SYNONYMS[operator] ?? operator;
  const operands = name === '||' || name === '&&' ? chainedOperands(operation) : operation.args;
  const args = operands.map((operand) => translateExpression(operand, around));
  if (name === 'iri' && base) args.push(constant(base));
  if (name === 'bnode' && args.length > 0) args.push(around.rowIdentity?.() ?? call('bnode'));
  return { kind: 'call', name, args };
}

export function translateExpression(expression: Ast.Expression | Ast.Term, around: Surroundings): Expression {
  const { scope } = around;
  switch (expression.subType) {
    case 'variable': {
      const operand = operandOf(scope, expression);
      return typeof operand === 'number'
        ? (around.variable?.(expression) ?? reference(operand))
        : constant(operand);
    }
    case 'namedNode':
    case 'literal':
      return constant(constantOf(scope, expression) as Value);
    case 'triple': {
      const { subject, predicate, object } = expression;
      return call('triple', ...[subject, predicate, object].map((part) => translateExpression(part, around)));
    }
    case 'blankNode':
      throw scope.prologue.fault(expression, 'A blank node may not stand in an expression.');
    case 'operation':
      return translateOperation(expression, around);
    case 'patternOperation': {
      const exists: Expression = { kind: 'exists', plan: around.group(expression.args.patterns) };
      return expression.operator === 'exists' ? exists : call('!', exists);
    }
    case 'functionCall': {
      const args = expression.args.map((argument) => translateExpression(argument, around));
      return { kind: 'call', name: scope.prologue.iri(expression.function).value, args };
    }
    case 'aggregate':
      if (around.aggregate) return around.aggregate(expression);
      throw scope.prologue.fault(
        expression,
        'An aggregate may stand only in SELECT, HAVING or ORDER BY, and not in another.',
      );
  }
}
