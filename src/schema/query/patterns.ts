/** The pieces of SPARQL that stand for an entity's fields. */
import { rdf, xsd } from '../../../vocab/index.ts';
import type { IriValue, Value } from '../../index.ts';
import type { Edge } from '../../node-access.ts';
import type { Languages } from '../model/labels.ts';
import type { Model, Property } from '../model/model.ts';

/** The variable of the object that is asked for. */
export const NODE = '?node';

export const TYPE: Edge = { predicate: rdf.type, isInverse: false };

const CELLS: readonly Edge[] = [rdf.rest, rdf.first].map((predicate) => ({ predicate, isInverse: false }));

/** An IRI of a definition. It is valid, so it has no character that would end it. */
const named = ({ value }: IriValue): string => `<${value}>`;

/** The patterns of one query. A caller's value only ever goes in as a binding, so none is read as SPARQL. */
export class Patterns {
  /** `undefined` while there are none. */
  bindings: Record<string, Value> | undefined;
  /** The edges that the query reads: those of the object itself, and those of any other node. */
  readonly near: Edge[] = [];
  readonly far: Edge[] = [];
  readonly #languages: Languages;
  #count = 0;

  constructor(languages: Languages) {
    this.#languages = languages;
  }

  fresh(): string {
    return `?v${this.#count++}`;
  }

  bound(value: Value): string {
    const variable = this.fresh();
    this.bindings ??= {};
    this.bindings[variable.slice(1)] = value;
    return variable;
  }

  edge(node: string, edge: Edge, other = this.fresh()): string {
    (node === NODE ? this.near : this.far).push(edge);
    const [subject, object] = edge.isInverse ? [other, node] : [node, other];
    return `${subject} ${named(edge.predicate)} ${object} .`;
  }

  /** Nothing for an entity without a type. */
  typed(node: string, { types }: Model): string {
    return types.length > 0 ? this.edge(node, TYPE, named(types[types.length - 1])) : '';
  }

  /** The least that binds the node to every object of the entity. */
  anchor(model: Model): string {
    if (model.types.length > 0) return this.typed(NODE, model);
    const edges = knownBy(model).map((property) => this.edge(NODE, property));
    return edges.length === 1 ? edges[0] : edges.map((edge) => `{ ${edge} }`).join(' UNION ');
  }

  required({ properties }: Model): string {
    return properties
      .map((property) => (property.cardinality === 'one' ? this.edge(NODE, property) : ''))
      .join(' ');
  }

  /** Binds `item` to each stored item of a field that a load would give. */
  item(node: string, property: Property, item: string): string {
    if (property.kind === 'text') return this.#label(node, property, item);
    if (property.cardinality !== 'list') return this.edge(node, property, item);
    const head = this.fresh();
    this.far.push(...CELLS);
    return `${this.edge(node, property, head)} ${head} ${named(rdf.rest)}*/${named(rdf.first)} ${item} .`;
  }

  /** The expression for what an item is in an object. */
  meaning(item: string, { kind, fallback }: Property): string {
    const value = fallback ? `COALESCE(${item}, ${this.bound(fallback)})` : item;
    return kind === 'text' || kind === 'langMap' ? `STR(${value})` : value;
  }

  /** The labels that none ranks before, as `Languages.shown` has it. */
  #label(node: string, property: Property, item: string): string {
    const other = this.fresh();
    const isLabel = (label: string): string =>
      `(LANG(${label}) != "" || DATATYPE(${label}) = ${named(xsd.string)})`;
    const ranges = this.#languages.ranges.map((range) => this.bound({ kind: 'string', value: range }));
    const rankOf = (label: string): string => {
      const tests = ranges.map((range, at) => `IF(LANGMATCHES(LANG(${label}), ${range}), "${1000 + at}", `);
      const rank = `${tests.join('')}"9999"${')'.repeat(tests.length)}`;
      return `CONCAT(${rank}, LANG(${label})${property.isMany ? '' : `, " ", STR(${label})`})`;
    };
    const better = `${this.edge(node, property, other)} FILTER (!sameTerm(${other}, ${item}) && ${isLabel(other)} && ${rankOf(other)} < ${rankOf(item)})`;
    return `${this.edge(node, property, item)} FILTER (${isLabel(item)}) FILTER NOT EXISTS { ${better} }`;
  }
}

/** For an entity without a type: the fields of which each of its objects has one. */
export function knownBy({ properties }: Model): Property[] {
  const own = properties.filter(({ isInverse }) => !isInverse);
  const required = own.find(({ cardinality }) => cardinality === 'one');
  return required ? [required] : own;
}
