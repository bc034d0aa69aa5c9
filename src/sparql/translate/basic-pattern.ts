import type { BasicGraphPattern, Term, TermTriple } from '@traqula/rules-sparql-1-2';
import {
  call,
  constant,
  join,
  type Operand,
  type Plan,
  reference,
  type Variable,
} from '../../engine/plan.ts';
import { translatePath } from './property-path.ts';
import { constantOf, freshVariable, operandOf, type Scope, variableOfLabel } from './scope.ts';
import { type FlatTriple, flattenTriples } from './triples.ts';

/** Translates one triple pattern. A triple term with variables matches any term, which is then taken apart. */
class TriplePattern {
  readonly #scope: Scope;
  readonly #owner: object;
  readonly #open: [Variable, TermTriple][] = [];

  constructor(scope: Scope, owner: object) {
    this.#scope = scope;
    this.#owner = owner;
  }

  translate({ subject: first, predicate, object: last }: FlatTriple): Plan {
    const subject = this.#operand(first);
    const variable = predicate.subType === 'variable' ? this.#operand(predicate) : undefined;
    const object = this.#operand(last);
    let plan: Plan =
      predicate.subType === 'variable'
        ? { kind: 'pattern', subject, predicate: variable as Operand, object, graphs: this.#scope.graphs }
        : translatePath(this.#scope, subject, predicate, object);
    for (const [whole, term] of this.#open) plan = this.#takeApart(plan, whole, term);
    return plan;
  }

  #operand(term: Term): Operand {
    if (term.subType === 'variable') return operandOf(this.#scope, term);
    if (term.subType === 'blankNode') return variableOfLabel(this.#scope, term, this.#owner);
    const value = constantOf(this.#scope, term);
    if (value) return value;
    const whole = freshVariable(this.#scope);
    this.#open.push([whole, term as TermTriple]);
    return whole;
  }

  #takeApart(input: Plan, whole: Variable, term: TermTriple): Plan {
    let plan: Plan = { kind: 'filter', input, condition: call('istriple', reference(whole)) };
    for (const place of ['subject', 'predicate', 'object'] as const) {
      const [part, expression] = [this.#operand(term[place]), call(place, reference(whole))];
      plan =
        typeof part === 'number'
          ? { kind: 'extend', input: plan, variable: part, expression, neverFails: true }
          : { kind: 'filter', input: plan, condition: call('sameterm', expression, constant(part)) };
    }
    return plan;
  }
}

/** `owner` stands for the basic graph pattern, which filters may split into several runs of triples. */
export function translateTriples(scope: Scope, triples: BasicGraphPattern, owner: object): Plan {
  return join(...flattenTriples(triples).map((triple) => new TriplePattern(scope, owner).translate(triple)));
}
