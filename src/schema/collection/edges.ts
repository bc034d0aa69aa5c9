import { type IriValue, type Resource, steps, type Value } from '../../index.ts';
import type { Neighbours, Slot } from '../../node-access.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Languages } from '../model/labels.ts';
import type { Model, Property } from '../model/model.ts';
import { Layout, mayBeLarge, type Purpose } from './layout.ts';
import type { Session } from './session.ts';

export const NONE: readonly never[] = Object.freeze([]);

const NO_NEIGHBOURS: Neighbours = [];

/** Stands for a stored value that has not been read. No value equals it, as it is not well-formed text. */
export const UNREAD: Value = Object.freeze({ kind: 'string', value: '\ud800' });

/** After this many reads of only a few nodes, the data is taken for a chain. */
const READS_BEFORE_LOOKAHEAD = 32;
const FEW_NODES = 64;
const LOOKAHEAD_NODES = 2048;

/** Reads, for many nodes at a time, the quads that an entity and those it leads to map. */
export class Edges {
  /** Whether a field that `needs` its values may have some that are `UNREAD`. */
  leavesUnread: boolean;
  readonly #session: Session;
  readonly #layout: Layout;
  readonly #isWrite: boolean;
  readonly #neighbours = new Map<string, Neighbours>();
  #smallReads = 0;

  constructor(session: Session, root: Model, purpose: Purpose) {
    this.#session = session;
    this.#layout = Layout.of(root, purpose);
    this.#isWrite = purpose === 'write';
    this.leavesUnread = this.#isWrite;
  }

  get languages(): Languages {
    return this.#session.languages;
  }

  get needsSecondLook(): boolean {
    return this.#layout.needsSecondLook;
  }

  /** Whether a field's values are read without being asked for. */
  needs(property: Property): boolean {
    return this.#isWrite ? !mayBeLarge(property) : property.kind !== 'blob';
  }

  /** What has been fetched of a node. */
  of(node: Resource): Neighbours {
    return this.#neighbours.get(idOf(node)) ?? NO_NEIGHBOURS;
  }

  valuesIn(neighbours: Neighbours, predicate: IriValue, isInverse = false): readonly Value[] {
    return neighbours[this.#layout.slotOf(predicate, isInverse)] ?? NONE;
  }

  async fetch(nodes: readonly Resource[]): Promise<void> {
    let missing = this.#claim(nodes);
    if (missing.length === 0) return;
    if (missing.length <= FEW_NODES && ++this.#smallReads % READS_BEFORE_LOOKAHEAD === 0) {
      missing = missing.concat(this.#claim(await this.#ahead(missing)));
    }
    const { slots } = this.#layout;
    const found = await this.#read(missing, slots);
    for (let at = 0; at < found.length; at++) {
      this.#neighbours.set(idOf(missing[at]), found[at]);
      this.leavesUnread ||= found[at].some(
        (values, slot) => slots[slot].reading === 'small' && values?.includes(UNREAD),
      );
    }
  }

  /** Reads the `UNREAD` objects of some fetched nodes and predicates: all, or those `among` some values. */
  async reveal(places: Iterable<readonly [Resource, IriValue]>, among?: readonly Value[]): Promise<void> {
    if (among?.length === 0) return;
    const groups = new Map<string, { predicate: IriValue; nodes: Map<string, Resource> }>();
    for (const [node, predicate] of places) {
      if (!this.valuesIn(this.of(node), predicate).includes(UNREAD)) continue;
      const group = groups.get(predicate.value) ?? { predicate, nodes: new Map() };
      groups.set(predicate.value, group);
      group.nodes.set(idOf(node), node);
    }
    for (const { predicate, nodes: byId } of groups.values()) {
      const nodes = [...byId.values()];
      const found = await this.#read(nodes, [{ predicate, isInverse: false, reading: 'whole' }], among);
      for (const [at, [read = []]] of found.entries())
        Object.assign(this.valuesIn(this.of(nodes[at]), predicate), read);
    }
  }

  #read(nodes: readonly Resource[], slots: readonly Slot[], among?: readonly Value[]): Promise<Neighbours[]> {
    const { access, graph, limits } = this.#session;
    return access.edges(nodes, { graph, slots, unread: UNREAD, among }, limits());
  }

  /** Those of the nodes that are new, each once. */
  #claim(nodes: readonly Resource[]): Resource[] {
    return nodes.filter(
      (node) => !this.#neighbours.has(idOf(node)) && this.#neighbours.set(idOf(node), NO_NEIGHBOURS),
    );
  }

  /** The nodes that the next levels will probably ask for. The engine walks a chain faster than a read a link. */
  async #ahead(nodes: readonly Resource[]): Promise<Resource[]> {
    const { source, graph, limits } = this.#session;
    const hop = steps()[this.#layout.hopsBothWays ? 'both' : 'out'](this.#layout.hops);
    const reached = source.from(nodes).inGraph(graph).repeat(hop, LOOKAHEAD_NODES).limit(LOOKAHEAD_NODES);
    return (await reached.toArray(limits())).filter(isNode);
  }
}
