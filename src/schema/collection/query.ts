import { rdf } from '../../../vocab/index.ts';
import { describeInput, excerpt } from '../../errors.ts';
import type { Resource, Results, Row } from '../../index.ts';
import { isRecord, misuse } from '../model/misfit.ts';
import type { Model } from '../model/model.ts';
import type { Session } from './session.ts';
import { Variables } from './variables.ts';
import { Conditions } from './where.ts';

const NODE = '?node';

function orderKeys(orderBy: unknown): [name: string, direction: unknown][] {
  return [orderBy].flat().flatMap((key) => {
    if (typeof key === 'string') return [[key, 'asc']];
    if (isRecord(key)) return Object.entries(key);
    throw misuse(
      `orderBy takes a field's name, { name: 'desc' } or an array of them, not ${describeInput(key)}.`,
    );
  });
}

/** The SPARQL that finds an entity's objects: the nodes that have its type and all its required fields. */
export class Query {
  readonly #model: Model;
  readonly #variables = new Variables();
  readonly #patterns: string[];
  readonly #order: string[];

  constructor(model: Model, where: unknown = {}, orderBy: unknown = []) {
    this.#model = model;
    const conditions = new Conditions(model.name, this.#variables);
    conditions.onObject(model, NODE, where);
    this.#patterns = [...this.#membership(), ...conditions.patterns];
    this.#order = orderKeys(orderBy).map(([name, direction]) => this.#orderKey(name, direction));
  }

  async count(session: Session): Promise<number> {
    return Number(
      (await this.#select(session, `(COUNT(DISTINCT ${NODE}) AS ?count)`, '').first())?.count.value,
    );
  }

  async *nodes(session: Session, offset: number, limit: number): AsyncGenerator<Resource[]> {
    const isSorted = this.#order.length > 0 || offset > 0 || limit < Infinity;
    const paging = `OFFSET ${offset}${limit === Infinity ? '' : ` LIMIT ${limit}`}`;
    const modifiers = isSorted ? `ORDER BY ${this.#order.join(' ')} ${NODE} ${paging}` : '';
    const rows = this.#select(session, `DISTINCT ${NODE}`, modifiers);
    for await (const batch of rows.batches()) yield batch.map(({ node }) => node as Resource);
  }

  #select({ source, graph, limits }: Session, projection: string, modifiers: string): Results<Row> {
    return source.select(`SELECT ${projection} { ${this.#patterns.join(' ')} } ${modifiers}`, {
      ...limits(),
      bindings: this.#variables.bindings,
      dataset: graph.kind === 'default' ? undefined : { default: [graph] },
    });
  }

  #membership(): string[] {
    const { types, properties } = this.#model;
    const type = types.at(-1);
    const required = properties.filter(({ cardinality }) => cardinality === 'one');
    const patterns = required.map((property) => this.#variables.edge(NODE, property));
    if (type) return [`${NODE} <${rdf.type.value}> ${this.#variables.bound(type)} .`, ...patterns];
    if (required.some(({ isInverse }) => !isInverse)) return patterns;
    const own = properties.filter(({ isInverse }) => !isInverse);
    return [
      own.map((property) => `{ ${this.#variables.edge(NODE, property)} }`).join(' UNION '),
      ...patterns,
    ];
  }

  #orderKey(name: string, direction: unknown): string {
    const place = `${this.#model.name}.${excerpt(name)}`;
    if (direction !== 'asc' && direction !== 'desc') {
      throw misuse(`The order of ${place} is 'asc' or 'desc', not ${describeInput(direction)}.`);
    }
    if (name === 'id') return `${direction}(${NODE})`;
    const property = this.#model.property(name);
    if (!property) throw misuse(`Cannot order by ${place}: ${this.#model.unknownField()}`);
    if (property.isMany || property.kind === 'embed') {
      throw misuse(`Cannot order by ${place}, which is not one value. Choose a field that is.`);
    }
    const key = this.#variables.fresh();
    const pattern = this.#variables.edge(NODE, property, key);
    this.#patterns.push(property.cardinality === 'one' ? pattern : `OPTIONAL { ${pattern} }`);
    return `${direction}(${this.#variables.orDefault(key, property)})`;
  }
}
