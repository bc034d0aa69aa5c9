import { factsOf } from '../../engine/facts.ts';
import type { Plan, Query, Variable } from '../../engine/plan.ts';
import { defaultGraph } from '../../value/value.ts';
import type { QuadPattern, Term } from '../parse/syntax.ts';
import type { Slot, Template } from '../request.ts';
import { constantOf, read, type Scope } from './scope.ts';

/** Translates the templates that the rows of one plan fill, and collects the variables that they need. */
export class Templates {
  readonly #scope: Scope;
  readonly #plan: Plan;
  /** Each with its number among the outputs. */
  readonly #outputs = new Map<Variable, number>();

  constructor(scope: Scope, plan: Plan) {
    this.#scope = scope;
    this.#plan = plan;
  }

  quads(quads: readonly QuadPattern[], within: Slot = defaultGraph): Template {
    return quads.map(({ subject, predicate, object, graph }) => ({
      slots: [this.slot(subject), this.slot(predicate), this.slot(object), graph ? this.slot(graph) : within],
      places: [subject, predicate, object, graph].map((term) =>
        term?.kind === 'variable' ? term.at : undefined,
      ),
    }));
  }

  slot(term: Term): Slot {
    const value = constantOf(this.#scope, term);
    if (value) return value;
    if (term.kind === 'blankNode') return { kind: 'fresh', label: term.label };
    if (term.kind === 'tripleTerm')
      return {
        kind: 'nested',
        parts: [term.subject, term.predicate, term.object].map((part) => this.slot(part)),
      };
    const variable = read(
      this.#scope,
      term as Term & { kind: 'variable' },
      factsOf(this.#plan).possible,
    ) as Variable;
    if (!this.#outputs.has(variable)) this.#outputs.set(variable, this.#outputs.size);
    return this.#outputs.get(variable) as number;
  }

  /** The query that fills the templates, once they have all been translated. */
  get query(): Query {
    return { plan: this.#plan, outputs: [...this.#outputs.keys()], variables: this.#scope.names.variables };
  }
}
