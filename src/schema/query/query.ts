/** The queries that find an entity's objects. */
import { describeInput, excerpt } from '../../errors.ts';
import { compareValues, type Resource, type Results, type Row, type Value } from '../../index.ts';
import type { Edge, NodeQuery } from '../../node-access.ts';
import type { Home, Session } from '../collection/session.ts';
import { misuse } from '../model/misfit.ts';
import type { Model, Property } from '../model/model.ts';
import { knownBy, NODE, Patterns } from './patterns.ts';
import { Tester } from './tests.ts';
import { Conditions } from './where.ts';

const VALUES_AT_ONCE = 512;

/** The numbers, times and dates that have several spellings. */
const BY_VALUE = ['int', 'bigint', 'float', 'decimal', 'bool', 'time', 'date'];

type Setting = Pick<Home, 'graph' | 'languages'>;

/** Some patterns in a collection's graph. */
class Group {
  readonly patterns: Patterns;
  readonly #graph: string;

  constructor({ graph, languages }: Setting) {
    this.patterns = new Patterns(languages);
    this.#graph = graph.kind === 'default' ? '' : `GRAPH ${this.patterns.bound(graph)}`;
  }

  text(projection: string, body: string, modifiers = ''): string {
    return `SELECT ${projection} { ${this.#graph ? `${this.#graph} { ${body} }` : body} } ${modifiers}`;
  }

  rows({ source, limits }: Session, text: string): Results<Row> {
    return source.select(text, { ...limits(), bindings: this.patterns.bindings });
  }
}

/** The property that an option names. `call` says what it is for, such as `order by`. */
export function propertyIn(model: Model, name: unknown, call: string): Property {
  if (typeof name !== 'string') throw misuse(`Cannot ${call} ${describeInput(name)}. Give a field's name.`);
  const property = model.property(name);
  if (property) return property;
  throw misuse(`Cannot ${call} ${model.name}.${excerpt(name)}: ${model.unknownField()}`);
}

/** The nodes that meet some conditions, and have the entity's type and all its required fields. */
export class Query implements NodeQuery {
  readonly text: string;
  readonly graph: NodeQuery['graph'];
  readonly domain: NodeQuery['domain'];
  readonly hasConditions: boolean;
  readonly required: readonly Edge[];
  readonly #group: Group;
  readonly #model: Model;
  readonly #conditions: string;

  /** With `isLenient`, a node may lack required fields, as one that a write is to mend. */
  constructor(setting: Setting, model: Model, where: unknown = {}, isLenient = false) {
    this.#group = new Group(setting);
    const { patterns } = this.#group;
    const anchor = patterns.anchor(model);
    const conditions = new Conditions(model.name, patterns).on(model, NODE, anchor, where);
    this.#model = model;
    this.hasConditions = conditions !== '';
    this.#conditions = `${anchor} ${conditions}`;
    this.required = isLenient ? [] : model.properties.filter(({ cardinality }) => cardinality === 'one');
    this.text = this.#group.text(NODE, this.#conditions);
    this.graph = setting.graph;
    const type = model.types.at(-1);
    this.domain = type ? { type } : { predicates: knownBy(model).map(({ predicate }) => predicate) };
  }

  get bindings(): NodeQuery['bindings'] {
    return this.#group.patterns.bindings;
  }

  /** The edges that decide it: those of the object itself, and those of any other node. */
  get edges(): { readonly near: readonly Edge[]; readonly far: readonly Edge[] } {
    const { near, far } = this.#group.patterns;
    return { near: [...near, ...this.required], far };
  }

  get #body(): string {
    return `${this.#conditions} ${this.#group.patterns.required(this.#model)}`;
  }

  /** In no set order. */
  async *nodes(session: Session): AsyncGenerator<Resource[]> {
    const rows = this.#group.rows(session, this.#group.text(`DISTINCT ${NODE}`, this.#body));
    for await (const batch of rows.batches()) yield batch.map(({ node }) => node as Resource);
  }

  async count(session: Session): Promise<number> {
    const text = this.#group.text(`(COUNT(DISTINCT ${NODE}) AS ?count)`, this.#body);
    return Number((await this.#group.rows(session, text).first())?.count.value);
  }

  /** The number of nodes for each item of a field, least item first; under `undefined`, of those with none. */
  async countBy(session: Session, property: Property): Promise<[Value | undefined, number][]> {
    const pattern = this.#group.patterns.item(NODE, property, '?item');
    const isCertain = property.isMany || property.cardinality === 'one';
    const value = property.kind === 'text' ? 'STR(?item)' : '?item';
    const text = this.#group.text(
      `?value (COUNT(DISTINCT ${NODE}) AS ?count)`,
      `${this.#body} ${isCertain ? pattern : `OPTIONAL { ${pattern} }`}`,
      `GROUP BY (${value} AS ?value)`,
    );
    const rows: Partial<Row>[] = await this.#group.rows(session, text).toArray();
    return rows
      .map((row): [Value | undefined, number] => [row.value ?? property.fallback, Number(row.count?.value)])
      .sort(([a], [b]) => (a && b ? compareValues(a, b) : a ? 1 : -1));
  }
}

/** Each node of an entity that has one of some values in a field, with the value as it is stored. */
export async function holdersOf(
  session: Session,
  model: Model,
  property: Property,
  values: readonly Value[],
): Promise<[node: Resource, value: Value][]> {
  const found: [Resource, Value][] = [];
  for (let from = 0; from < values.length; from += VALUES_AT_ONCE) {
    const [group, some] = [new Group(session), values.slice(from, from + VALUES_AT_ONCE)];
    const { patterns } = group;
    const tester = new Tester(model.name, patterns);
    const isAmong = BY_VALUE.includes(property.kind)
      ? tester.isAmong(property, '?value', some)
      : tester.isOneOf(
          '?value',
          some.map((value) => patterns.bound(value)),
        );
    const membership = patterns.typed(NODE, model) || patterns.required(model);
    const body = `${membership} ${patterns.item(NODE, property, '?value')} FILTER (${isAmong})`;
    for await (const { node, value } of group.rows(session, group.text(`DISTINCT ${NODE} ?value`, body)))
      found.push([node as Resource, value]);
  }
  return found;
}
