import { call, constant, type Operand, type Plan, reference, type Variable } from '../../engine/plan.ts';
import type { Term, TriplePattern, TripleTerm } from '../parse/syntax.ts';
import { translatePath } from './property-path.ts';
import { constantOf, freshVariable, matched, type Scope, variableOfLabel } from './scope.ts';

/**
 * A triple term with variables matches any term, which is then taken apart. `owner` stands for the basic
 * graph pattern, which filters may split into several runs of triples.
 */
export function translateTriple(scope: Scope, triple: TriplePattern, owner: object): Plan {
  const open: [Variable, TripleTerm][] = [];

  function operandOf(term: Term): Operand {
    if (term.kind === 'variable') return matched(scope, term);
    if (term.kind === 'blankNode') return variableOfLabel(scope, term, owner);
    const value = constantOf(scope, term);
    if (value) return value;
    const whole = freshVariable(scope);
    open.push([whole, term as TripleTerm]);
    return whole;
  }

  const subject = operandOf(triple.subject);
  let plan: Plan;
  if (triple.predicate.kind === 'variable') {
    const predicate = operandOf(triple.predicate);
    plan = { kind: 'pattern', subject, predicate, object: operandOf(triple.object), graphs: scope.graphs };
  } else {
    plan = translatePath(scope, subject, triple.predicate, operandOf(triple.object));
  }
  for (const [whole, term] of open) {
    plan = { kind: 'filter', input: plan, condition: call('istriple', reference(whole)) };
    for (const place of ['subject', 'predicate', 'object'] as const) {
      const [part, expression] = [operandOf(term[place]), call(place, reference(whole))];
      plan =
        typeof part === 'number'
          ? { kind: 'extend', input: plan, variable: part, expression, neverFails: true }
          : { kind: 'filter', input: plan, condition: call('sameterm', expression, constant(part)) };
    }
  }
  return plan;
}
