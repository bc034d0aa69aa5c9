import type * as Ast from '@traqula/rules-sparql-1-2';
import type { Plan, Query, Variable } from '../../engine/plan.ts';
import { defaultGraph } from '../../value/value.ts';
import type { Slot, Template } from '../request.ts';
import { constantOf, type Scope } from './scope.ts';
import { flattenTriples } from './triples.ts';

/** Translates the templates of one query, and collects the variables that they need from it. */
export class Templates {
  /** The blank nodes in them. */
  readonly labels: Map<string, Ast.TermBlank> = new Map();
  readonly #scope: Scope;
  readonly #outputs: Variable[] = [];

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  triples(triples: Ast.BasicGraphPattern, graph: Slot = defaultGraph): Template {
    return flattenTriples(triples).map(({ subject, predicate, object }) => [
      ...[subject, predicate as Ast.Term, object].map((term) => this.slot(term)),
      graph,
    ]);
  }

  quads(blocks: readonly Ast.Quads[], graph?: Slot): Template {
    return blocks.flatMap((block) =>
      block.type === 'graph'
        ? this.triples(block.triples.triples, this.slot(block.graph))
        : this.triples(block.triples, graph),
    );
  }

  slot(term: Ast.Term): Slot {
    const value = constantOf(this.#scope, term);
    if (value) return value;
    if (term.subType === 'triple')
      return {
        kind: 'nested',
        parts: [term.subject, term.predicate, term.object].map((part) => this.slot(part)),
      };
    if (term.subType === 'blankNode') {
      this.labels.set(term.label, term);
      return { kind: 'fresh', label: term.label };
    }
    const variable = this.#scope.names.of(term.value);
    return this.#outputs.includes(variable)
      ? this.#outputs.indexOf(variable)
      : this.#outputs.push(variable) - 1;
  }

  /** The query that fills the templates. */
  query(plan: Plan): Query {
    return { plan, outputs: this.#outputs, variables: this.#scope.names.variables };
  }
}
