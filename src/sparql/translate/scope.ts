import type { Term, TermBlank, TermTriple, TermVariable } from '@traqula/rules-sparql-1-2';
import { type GraphScope, type Operand, type Plan, type Variable, Variables } from '../../engine/plan.ts';
import { factsOf } from '../../engine/planner/facts.ts';
import { excerpt } from '../../errors.ts';
import { triple } from '../../value/convert.ts';
import { isResource, type Value } from '../../value/value.ts';
import type { Dataset, Prologue } from './prologue.ts';

/** The variables of one `SELECT` by name. A subquery shares with its parent only those that it projects. */
export class Names {
  readonly variables: Variables;
  readonly #byName = new Map<string, Variable>();
  readonly #parent: Names | undefined;
  readonly #shared: ReadonlySet<string> | undefined;

  constructor(parent?: Names, shared?: ReadonlySet<string>) {
    this.variables = parent?.variables ?? new Variables();
    this.#parent = parent;
    this.#shared = shared;
  }

  of(name: string): Variable {
    const variable =
      this.#byName.get(name) ??
      (this.#shared?.has(name) ? (this.#parent as Names).of(name) : this.variables.fresh(name));
    this.#byName.set(name, variable);
    return variable;
  }

  /** The names so far, in the order of their first use. */
  get all(): string[] {
    return [...this.#byName.keys()];
  }

  /** The names of the variables that a plan can bind. */
  boundBy(plan: Plan): string[] {
    const { possible } = factsOf(plan);
    return this.all.filter((name) => possible.has(this.of(name)));
  }
}

/** Where in a query a part of it stands. */
export interface Scope {
  readonly prologue: Prologue;
  readonly dataset: Dataset;
  readonly names: Names;
  /** The graphs that its patterns match. */
  readonly graphs: GraphScope;
  /** Each blank node label so far, with its variable and the basic graph pattern that it belongs to. */
  readonly labels: Map<string, { readonly variable: Variable; readonly owner: object }>;
}

export function outermostScope(prologue: Prologue, dataset: Dataset): Scope {
  return { prologue, dataset, names: new Names(), graphs: dataset.defaultGraphs, labels: new Map() };
}

export function freshVariable({ names }: Scope): Variable {
  return names.variables.fresh();
}

/** The caller's value for a variable, or else the variable. */
export function operandOf({ prologue, names }: Scope, { value: name }: TermVariable): Operand {
  const variable = names.of(name);
  return prologue.binding(name) ?? variable;
}

/** The variable for `AS`, which the plan so far must leave alone. */
export function assignable({ prologue, names }: Scope, term: TermVariable, before: Plan): Variable {
  const variable = names.of(term.value);
  if (prologue.binding(term.value))
    throw prologue.fault(term, `?${excerpt(term.value)} has a value in bindings, so AS cannot give it one.`);
  if (factsOf(before).possible.has(variable))
    throw prologue.fault(term, `?${excerpt(term.value)} is already in use, so AS cannot bind it.`);
  return variable;
}

/** In a pattern, a blank node is a variable that no other basic graph pattern may use. */
export function variableOfLabel(scope: Scope, term: TermBlank, owner: object): Variable {
  const known = scope.labels.get(term.label) ?? { variable: freshVariable(scope), owner };
  if (known.owner !== owner)
    throw scope.prologue.fault(
      term,
      'A blank node label may not be used in two graph patterns. Use a variable.',
    );
  scope.labels.set(term.label, known);
  return known.variable;
}

function tripleOf(scope: Scope, term: TermTriple): Value | undefined {
  const [subject, predicate, object] = [term.subject, term.predicate, term.object].map((part) =>
    constantOf(scope, part),
  );
  return subject && isResource(subject) && predicate?.kind === 'iri' && object
    ? triple(subject, predicate, object)
    : undefined;
}

/** The value of a term, if it is fixed and valid. */
export function constantOf(scope: Scope, term: Term): Value | undefined {
  switch (term.subType) {
    case 'namedNode':
      return scope.prologue.iri(term);
    case 'literal':
      return scope.prologue.literal(term);
    case 'triple':
      return tripleOf(scope, term);
    case 'variable':
      return scope.prologue.binding(term.value);
    case 'blankNode':
      return undefined;
  }
}
