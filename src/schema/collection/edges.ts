import { rdf } from '../../../vocab/index.ts';
import { type IriValue, type Resource, steps, type Value } from '../../index.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { type Direction, eachEdge } from './quads.ts';
import type { Session } from './session.ts';

/** The values at the far ends of one node's quads, by the slot of their predicate. */
export type Neighbours = readonly (readonly Value[] | undefined)[];

export const NONE: readonly never[] = Object.freeze([]);

/** After this many queries for only a few nodes, the data is taken for a chain. */
const QUERIES_BEFORE_LOOKAHEAD = 8;
const FEW_NODES = 64;
const LOOKAHEAD_NODES = 2048;

export const directionOf = ({ isInverse }: Property): Direction => (isInverse ? 'in' : 'out');

/** Reads, for many nodes at a time, the quads that an entity and those it leads to map. */
export class Edges {
  readonly #session: Session;
  readonly #predicates: Record<Direction, IriValue[]> = { out: [], in: [] };
  readonly #slots: Record<Direction, Map<string, number>> = { out: new Map(), in: new Map() };
  readonly #neighbours = new Map<string, Value[][]>();
  /** The properties along which the reader goes on to further nodes. */
  readonly #followed: readonly Property[];
  readonly #lists: readonly Property[];
  #smallQueries = 0;

  constructor(session: Session, root: Model, followsLinks: boolean) {
    this.#session = session;
    const models = root.reachable();
    const properties = models.flatMap((model) => model.properties);
    this.#followed = properties.filter(({ kind }) => kind === 'embed' || (kind === 'link' && followsLinks));
    this.#lists = properties.filter(({ cardinality }) => cardinality === 'list');
    if (models.some(({ types }) => types.length > 0)) this.#addSlot('out', rdf.type);
    if (this.#lists.length > 0)
      for (const predicate of [rdf.first, rdf.rest]) this.#addSlot('out', predicate);
    for (const property of properties) this.#addSlot(directionOf(property), property.predicate);
  }

  /** What has been fetched of a node. */
  of(node: Resource): Neighbours {
    return this.#neighbours.get(idOf(node)) ?? NONE;
  }

  valuesIn(neighbours: Neighbours, predicate: IriValue, direction: Direction = 'out'): readonly Value[] {
    return neighbours[this.#slots[direction].get(predicate.value) as number] ?? NONE;
  }

  async fetch(nodes: readonly Resource[]): Promise<void> {
    let missing = this.#claim(nodes);
    if (missing.length === 0) return;
    if (missing.length <= FEW_NODES && ++this.#smallQueries % QUERIES_BEFORE_LOOKAHEAD === 0) {
      missing = missing.concat(this.#claim(await this.#ahead(missing)));
    }
    await this.#read(missing, 'out');
    await this.#read(missing, 'in');
  }

  async #read(nodes: readonly Resource[], direction: Direction): Promise<void> {
    const slots = this.#slots[direction];
    if (slots.size === 0) return;
    let last: Resource | undefined;
    let neighbours: Value[][] = [];
    await eachEdge(
      this.#session,
      nodes,
      [direction, this.#predicates[direction]],
      (node, predicate, other) => {
        // The rows of a node mostly come together.
        if (node !== last) neighbours = this.#neighbours.get(idOf(node)) as Value[][];
        last = node;
        const slot = slots.get(predicate.value) as number;
        if (neighbours[slot]) neighbours[slot].push(other);
        else neighbours[slot] = [other];
      },
    );
  }

  #addSlot(direction: Direction, predicate: IriValue): void {
    if (this.#slots[direction].has(predicate.value)) return;
    this.#slots[direction].set(predicate.value, this.#slots.out.size + this.#slots.in.size);
    this.#predicates[direction].push(predicate);
  }

  /** Those of the nodes that are new, each once. */
  #claim(nodes: readonly Resource[]): Resource[] {
    const slotCount = this.#slots.out.size + this.#slots.in.size;
    return nodes.filter(
      (node) => !this.#neighbours.has(idOf(node)) && this.#neighbours.set(idOf(node), new Array(slotCount)),
    );
  }

  /** The nodes that the next levels will probably ask for. The engine walks a chain far faster than a query a link. */
  async #ahead(nodes: readonly Resource[]): Promise<Resource[]> {
    const { source, graph, limits } = this.#session;
    const hops = [...this.#followed, ...this.#lists].map(({ predicate }) => predicate);
    if (this.#lists.length > 0) hops.push(rdf.rest);
    if (this.#followed.some(({ cardinality }) => cardinality === 'list')) hops.push(rdf.first);
    const hop = steps()[this.#followed.some(({ isInverse }) => isInverse) ? 'both' : 'out'](hops);
    const reached = source.from(nodes).inGraph(graph).repeat(hop, LOOKAHEAD_NODES).limit(LOOKAHEAD_NODES);
    return (await reached.toArray(limits())).filter(isNode);
  }
}
