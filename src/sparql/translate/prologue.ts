import type { ContextDefinition, DatasetClauses, TermIri, TermLiteral } from '@traqula/rules-sparql-1-2';
import type { Constant, GraphScope } from '../../engine/plan.ts';
import { excerpt, QuadratError } from '../../errors.ts';
import { iri, lang, string, typed } from '../../value/construct.ts';
import { toGraph, toValue } from '../../value/convert.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { defaultGraph, type IriValue, type Value } from '../../value/value.ts';
import type { QueryOptions } from '../options.ts';
import { type Located, offsetOf, syntaxError } from '../syntax.ts';

/** The graphs that a query sees. */
export interface Dataset {
  readonly defaultGraphs: GraphScope;
  readonly named: 'named' | readonly Constant[];
}

/** What holds for a whole text: its base and prefixes, and the caller's options. It turns terms into values. */
export class Prologue {
  base: IriValue | undefined;
  refusal: string | undefined;
  readonly #text: string;
  readonly #options: QueryOptions;
  readonly #prefixes: Map<string, string>;
  readonly #bindings = new Map<string, Value>();
  readonly #usedBindings = new Set<string>();

  constructor(text: string, options: QueryOptions) {
    this.#text = text;
    this.#options = options;
    this.base = options.base === undefined ? undefined : iri(options.base);
    this.#prefixes = new Map(Object.entries(options.prefixes ?? {}));
    for (const [name, input] of Object.entries(options.bindings ?? {})) {
      try {
        this.#bindings.set(name.replace(/^[?$]/, ''), toValue(input));
      } catch (error) {
        if (!(error instanceof QuadratError)) throw error;
        throw new QuadratError(error.code, `The binding of ${excerpt(name)}: ${error.message}`);
      }
    }
  }

  fault(node: Located, problem: string): QuadratError {
    return syntaxError(this.#text, offsetOf(node), problem);
  }

  declare(definitions: readonly ContextDefinition[]): void {
    for (const definition of definitions) {
      if (definition.subType === 'base') this.base = this.iri(definition.value);
      if (definition.subType === 'prefix')
        this.#prefixes.set(definition.key, this.iri(definition.value).value);
    }
  }

  /** The value that the caller has given for a variable. */
  binding(name: string): Value | undefined {
    this.#usedBindings.add(name);
    return this.#bindings.get(name);
  }

  /** A misspelt name would leave its variable free to match everything. */
  checkBindingsAreUsed(): void {
    const unused = [...this.#bindings.keys()].find((name) => !this.#usedBindings.has(name));
    if (unused !== undefined) {
      throw new QuadratError(
        'INVALID_ARGUMENT',
        `There is a binding for ?${excerpt(unused)}, but no such variable.`,
      );
    }
  }

  iri(term: TermIri): IriValue {
    if ('prefix' in term && term.prefix !== undefined) {
      const namespace = this.#prefixes.get(term.prefix);
      const prefix = excerpt(term.prefix);
      if (namespace === undefined)
        throw this.fault(term, `The prefix ${prefix}: is not declared. Add PREFIX ${prefix}: <…>.`);
      return this.#placed(term, () => iri(namespace + term.value.replace(/\\(.)/g, '$1')));
    }
    if (!this.base && !hasScheme(term.value)) {
      throw this.fault(
        term,
        `<${excerpt(term.value)}> is a relative IRI, and there is no base. Write it in full, or add BASE <…>.`,
      );
    }
    return this.#placed(term, () => iri(this.base ? resolveIri(term.value, this.base.value) : term.value));
  }

  literal(term: TermLiteral): Value {
    const { value, langOrIri } = term;
    return this.#placed(term, () => {
      if (langOrIri === undefined) return string(value);
      if (typeof langOrIri !== 'string') return typed(value, this.iri(langOrIri));
      const [language, direction] = langOrIri.split('--');
      return lang(value, language, direction as 'ltr' | 'rtl' | undefined);
    });
  }

  /** The dataset of the caller's options, or else of the clauses, or else the store's with `within` as its default. */
  dataset({ clauses }: DatasetClauses, within?: IriValue): Dataset {
    const listed = (type: string): IriValue[] =>
      clauses.filter(({ clauseType }) => clauseType === type).map(({ value }) => this.iri(value));
    const { dataset, unionGraph } = this.#options;
    if (dataset || clauses.length > 0) {
      const among = dataset ? (dataset.default ?? []).map(toGraph) : listed('default');
      const named = dataset ? (dataset.named ?? []).map(toGraph) : listed('named');
      const distinct = new Map(named.map((graph) => [JSON.stringify(graph), graph]));
      return { defaultGraphs: { among, merged: true }, named: [...distinct.values()] };
    }
    const defaultGraphs: GraphScope =
      unionGraph && !within ? { among: 'all', merged: true } : { among: [within ?? defaultGraph] };
    return { defaultGraphs, named: 'named' };
  }

  #placed<V extends Value>(term: Located, make: () => V): V {
    try {
      return make();
    } catch (error) {
      throw error instanceof QuadratError && error.code === 'INVALID_VALUE'
        ? this.fault(term, error.message)
        : error;
    }
  }
}
