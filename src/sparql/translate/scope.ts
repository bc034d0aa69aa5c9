/** What the names and terms of a query stand for at one place in it. */
import { type GraphScope, type Operand, type Variable, Variables } from '../../engine/plan.ts';
import { has, NONE, type VariableSet } from '../../engine/variable-set.ts';
import { excerpt } from '../../errors.ts';
import { triple } from '../../value/convert.ts';
import { type IriValue, isResource, type Value } from '../../value/value.ts';
import type { BlankNode, Setting, Term, Var } from '../parse/syntax.ts';
import type { Dataset, Translation } from './translation.ts';

/** The variables of one `SELECT` by name. A subquery shares with its parent only those that it projects. */
export class Names {
  readonly variables: Variables;
  readonly #byName = new Map<string, Variable>();

  constructor(parent?: Names, shared: readonly string[] = []) {
    this.variables = parent?.variables ?? new Variables();
    for (const name of shared) this.#byName.set(name, (parent as Names).of(name));
  }

  of(name: string): Variable {
    let variable = this.#byName.get(name);
    if (variable === undefined) {
      variable = this.variables.fresh(name);
      this.#byName.set(name, variable);
    }
    return variable;
  }

  /** The names so far, in the order of their first use. */
  get all(): string[] {
    return [...this.#byName.keys()];
  }
}

/** Where in a query a part of it stands. */
export interface Scope {
  readonly translation: Translation;
  readonly dataset: Dataset;
  readonly base: IriValue | undefined;
  readonly names: Names;
  /** The graphs that its patterns match. */
  readonly graphs: GraphScope;
  /** What the outer row of an `EXISTS` or `LATERAL` around it may bind. */
  readonly outer: VariableSet;
  /** Each blank node label so far, with its variable and the basic graph pattern that it belongs to. */
  readonly labels: Map<string, { readonly variable: Variable; readonly owner: object }>;
}

export function outermostScope(translation: Translation, setting: Setting, within?: IriValue): Scope {
  const dataset = translation.dataset(setting.dataset, within);
  const graphs = dataset.defaultGraphs;
  return {
    translation,
    dataset,
    base: setting.base,
    names: new Names(),
    graphs,
    outer: NONE,
    labels: new Map(),
  };
}

export function freshVariable({ names }: Scope): Variable {
  return names.variables.fresh();
}

/** For a variable that is matched: the caller's value for it, or else the variable. */
export function matched({ translation, names }: Scope, { name }: Var): Operand {
  const variable = names.of(name);
  translation.boundNames.add(name);
  return translation.binding(name) ?? variable;
}

/** For a variable that is read from rows which may bind `bound`: the caller's value for it, or else the variable. */
export function read({ translation, names, outer }: Scope, term: Var, bound: VariableSet): Operand {
  const value = translation.binding(term.name);
  if (value) return value;
  const variable = names.of(term.name);
  if (!has(bound | outer, variable)) translation.noteUnbound(term);
  return variable;
}

/** The variable for `AS`, which must not be among those that the rows so far may bind. */
export function assigned({ translation, names }: Scope, term: Var, bound: VariableSet): Variable {
  const variable = names.of(term.name);
  if (translation.binding(term.name))
    throw translation.fault(
      term,
      `?${excerpt(term.name)} has a value in bindings, so AS cannot give it one.`,
    );
  if (has(bound, variable))
    throw translation.fault(term, `?${excerpt(term.name)} is already in use, so AS cannot bind it.`);
  translation.boundNames.add(term.name);
  return variable;
}

/** In a pattern, a blank node is a variable that no other basic graph pattern may use. */
export function variableOfLabel(scope: Scope, term: BlankNode, owner: object): Variable {
  const known = scope.labels.get(term.label) ?? { variable: freshVariable(scope), owner };
  if (known.owner !== owner)
    throw scope.translation.fault(
      term,
      'A blank node label may not be used in two graph patterns. Use a variable.',
    );
  scope.labels.set(term.label, known);
  return known.variable;
}

/** The value of a term, if it is fixed and valid. */
export function constantOf(scope: Scope, term: Term): Value | undefined {
  if (term.kind === 'variable') return scope.translation.binding(term.name);
  if (term.kind !== 'tripleTerm') return term.kind === 'blankNode' ? undefined : term;
  const [subject, predicate, object] = [term.subject, term.predicate, term.object].map((part) =>
    constantOf(scope, part),
  );
  return subject && isResource(subject) && predicate?.kind === 'iri' && object
    ? triple(subject, predicate, object)
    : undefined;
}
