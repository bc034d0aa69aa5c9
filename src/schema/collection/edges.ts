import { rdf } from '../../../vocab/index.ts';
import { type IriValue, type Resource, steps, type Value } from '../../index.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { FieldKind } from '../model/field.ts';
import type { Model, Property } from '../model/model.ts';
import { countEdges, type Direction, eachEdge } from './quads.ts';
import type { Session } from './session.ts';

/** The values at the far ends of one node's quads, by the slot of their predicate. */
export type Neighbours = readonly (readonly Value[] | undefined)[];

export const NONE: readonly never[] = Object.freeze([]);

/** Stands for a stored value that has not been read. No value equals it, as it is not well-formed text. */
export const UNREAD: Value = Object.freeze({ kind: 'string', value: '\ud800' });

const LARGE_KINDS: ReadonlySet<FieldKind> = new Set(['string', 'lang', 'bytes', 'iri', 'json', 'value']);

export const mayBeLarge = ({ kind, isInverse }: Property): boolean => LARGE_KINDS.has(kind) && !isInverse;

/** The predicate whose objects are a property's items. */
export const itemPredicateOf = ({ cardinality, predicate }: Property): IriValue =>
  cardinality === 'list' ? rdf.first : predicate;

/** A `far` load looks ahead along links. For a `write`, the values that may be large stay `UNREAD` until asked for. */
export type Purpose = 'near' | 'far' | 'write';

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
  /** The predicates whose objects are only counted. */
  readonly #counted = new Map<string, IriValue>();
  readonly #neighbours = new Map<string, Value[][]>();
  /** The properties along which the reader goes on to further nodes. */
  readonly #followed: readonly Property[];
  readonly #lists: readonly Property[];
  #smallQueries = 0;

  constructor(session: Session, root: Model, purpose: Purpose) {
    this.#session = session;
    const models = root.reachable();
    const properties = models.flatMap((model) => model.properties);
    this.#followed = properties.filter(
      ({ kind }) => kind === 'embed' || (kind === 'link' && purpose === 'far'),
    );
    this.#lists = properties.filter(({ cardinality }) => cardinality === 'list');
    if (models.some(({ types }) => types.length > 0)) this.#addSlot('out', rdf.type);
    if (this.#lists.length > 0)
      for (const predicate of [rdf.first, rdf.rest]) this.#addSlot('out', predicate);
    for (const property of properties) this.#addSlot(directionOf(property), property.predicate);
    const large = purpose === 'write' ? properties.filter(mayBeLarge).map(itemPredicateOf) : [];
    // Types and the ends of cells are needed whatever else maps them.
    for (const predicate of large) this.#counted.set(predicate.value, predicate);
    for (const { value } of [rdf.type, rdf.rest]) this.#counted.delete(value);
  }

  get leavesUnread(): boolean {
    return this.#counted.size > 0;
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
    const [session, { out, in: into }] = [this.#session, this.#predicates];
    const [read, counted] = [this.#uncounted(out), [...this.#counted.values()]];
    if (read.length > 0) await eachEdge(session, missing, ['out', read], this.#collector('out'));
    if (counted.length > 0) await countEdges(session, missing, counted, this.#collector('out', UNREAD));
    if (into.length > 0) await eachEdge(session, missing, ['in', into], this.#collector('in'));
  }

  /** Reads the `UNREAD` objects of some fetched nodes and predicates: all, or those `among` some values. */
  async reveal(places: Iterable<readonly [Resource, IriValue]>, among?: readonly Value[]): Promise<void> {
    if (among?.length === 0) return;
    const wanted = new Map<string, { node: Resource; predicates: Map<string, IriValue> }>();
    for (const [node, predicate] of places) {
      if (!this.valuesIn(this.of(node), predicate).includes(UNREAD)) continue;
      const entry = wanted.get(idOf(node)) ?? { node, predicates: new Map() };
      wanted.set(idOf(node), entry);
      entry.predicates.set(predicate.value, predicate);
    }
    const groups = new Map<string, { nodes: Resource[]; predicates: IriValue[] }>();
    for (const { node, predicates } of wanted.values()) {
      const key = [...predicates.keys()].join(' ');
      if (!groups.get(key)?.nodes.push(node))
        groups.set(key, { nodes: [node], predicates: [...predicates.values()] });
    }
    const filled = new Map<Value[], number>();
    const fill = (node: Resource, predicate: IriValue, object: Value): void => {
      const values = this.valuesIn(this.of(node), predicate) as Value[];
      const at = filled.get(values) ?? 0;
      values[at] = object;
      filled.set(values, at + 1);
    };
    for (const { nodes, predicates } of groups.values())
      await eachEdge(this.#session, nodes, ['out', predicates], fill, among);
  }

  #collector(
    direction: Direction,
    standIn?: Value,
  ): (node: Resource, predicate: IriValue, other?: Value) => void {
    const slots = this.#slots[direction];
    let last: Resource | undefined;
    let neighbours: Value[][] = [];
    return (node, predicate, other) => {
      // The rows of a node mostly come together.
      if (node !== last) neighbours = this.#neighbours.get(idOf(node)) as Value[][];
      last = node;
      const slot = slots.get(predicate.value) as number;
      const value = standIn ?? (other as Value);
      if (neighbours[slot]) neighbours[slot].push(value);
      else neighbours[slot] = [value];
    };
  }

  #uncounted(predicates: readonly IriValue[]): IriValue[] {
    return predicates.filter(({ value }) => !this.#counted.has(value));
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
    const hop = steps()[this.#followed.some(({ isInverse }) => isInverse) ? 'both' : 'out'](
      this.#uncounted(hops),
    );
    const reached = source.from(nodes).inGraph(graph).repeat(hop, LOOKAHEAD_NODES).limit(LOOKAHEAD_NODES);
    return (await reached.toArray(limits())).filter(isNode);
  }
}
