import type { Value } from '../../index.ts';
import type { Property } from '../model/model.ts';

/** Names the variables of a query. Every value goes in as a binding, so none is ever read as SPARQL. */
export class Variables {
  readonly bindings: Record<string, Value> = {};
  #count = 0;

  fresh(): string {
    return `?v${this.#count++}`;
  }

  bound(value: Value): string {
    const variable = this.fresh();
    this.bindings[variable.slice(1)] = value;
    return variable;
  }

  /** The pattern of a property's own quad. */
  edge(node: string, { predicate, isInverse }: Property, other = this.fresh()): string {
    const [subject, object] = isInverse ? [other, node] : [node, other];
    return `${subject} ${this.bound(predicate)} ${object} .`;
  }

  /** The expression for a field's value: its variable, or its default where that is unbound. */
  orDefault(variable: string, { fallback }: Property): string {
    return fallback ? `COALESCE(${variable}, ${this.bound(fallback)})` : variable;
  }
}
