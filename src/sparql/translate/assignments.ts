import type * as Ast from '@traqula/rules-sparql-1-2';
import { call, type Expression, type Plan, reference, type Variable } from '../../engine/plan.ts';
import { type Surroundings, translateExpression } from './expression.ts';
import { freshVariable } from './scope.ts';

/** Translates `BIND` and `AS`. Assignments that follow one another work on one row, and so share its blank nodes. */
export class Assignments {
  readonly #around: Surroundings;
  #last: Plan | undefined;
  #rowIdentity: Variable | undefined;

  constructor(around: Surroundings) {
    this.#around = around;
  }

  extend(before: Plan, source: Ast.Expression, target: () => Variable): Plan {
    let input = before;
    if (before !== this.#last) this.#rowIdentity = undefined;
    const rowIdentity = (): Expression => {
      if (this.#rowIdentity === undefined) {
        this.#rowIdentity = freshVariable(this.#around.scope);
        input = { kind: 'extend', input, variable: this.#rowIdentity, expression: call('bnode') };
      }
      return reference(this.#rowIdentity);
    };
    const expression = translateExpression(source, { ...this.#around, rowIdentity });
    this.#last = { kind: 'extend', input, variable: target(), expression };
    return this.#last;
  }
}
