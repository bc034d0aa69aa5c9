import { rdf } from '../../../vocab/index.ts';
import type { IriValue, Resource, Value } from '../../index.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { directionOf, type Edges, type Neighbours, NONE } from './edges.ts';
import { listAt, readLists, type StoredList } from './lists.ts';

/** What the store holds of one node as an object or part of an entity, whether or not that fits. */
export class Stored {
  readonly model: Model;
  readonly node: Resource;
  /** For a part: where it was first found. */
  readonly owner: readonly [Stored, Property] | undefined;
  /** By the index of the property. */
  lists: (StoredList | undefined)[] | undefined;
  /** By the index of the property, then of the item. An item that is a literal has no part. */
  parts: (Stored | undefined)[][] | undefined;
  readonly #edges: Edges;
  #neighbours: Neighbours | undefined;

  constructor(edges: Edges, model: Model, node: Resource, owner?: Stored['owner']) {
    this.#edges = edges;
    this.model = model;
    this.node = node;
    this.owner = owner;
  }

  /** Whether it has the entity's type or, if there is none, one of its fields. */
  get isMember(): boolean {
    const type = this.model.types.at(-1);
    return type ? this.hasType(type) : this.#hasFields();
  }

  /** Whether there is anything to load. A link vouches for its target, so that needs no type. */
  get isPresent(): boolean {
    return this.isMember || this.#hasFields();
  }

  hasType({ value: type }: IriValue): boolean {
    return this.#valuesOf(rdf.type, 'out').some(({ kind, value }) => kind === 'iri' && value === type);
  }

  /** The far ends of the property's own quads. For a list, that is its head. */
  valuesOf(property: Property): readonly Value[] {
    return this.#valuesOf(property.predicate, directionOf(property));
  }

  itemsOf(property: Property): readonly Value[] {
    if (property.cardinality !== 'list') return this.valuesOf(property);
    return this.lists?.[property.index]?.items ?? NONE;
  }

  #valuesOf(predicate: IriValue, direction: 'out' | 'in'): readonly Value[] {
    this.#neighbours ??= this.#edges.of(this.node);
    return this.#edges.valuesIn(this.#neighbours, predicate, direction);
  }

  #hasFields(): boolean {
    return this.model.properties.some(
      (property) => !property.isInverse && this.valuesOf(property).length > 0,
    );
  }
}

/** One thing for each node under each entity. */
export class ByNode<T> {
  readonly #maps = new Map<Model, Map<string, T>>();

  /** The thing that is there, or else the one that `create` gives. */
  obtain(model: Model, node: Resource, create: () => T): T {
    const map = this.#maps.get(model) ?? new Map<string, T>();
    if (map.size === 0) this.#maps.set(model, map);
    let found = map.get(idOf(node));
    if (found === undefined) {
      found = create();
      map.set(idOf(node), found);
    }
    return found;
  }
}

function startLists(stored: Stored, started: StoredList[]): void {
  for (const property of stored.model.properties) {
    const heads = property.cardinality === 'list' ? stored.valuesOf(property) : NONE;
    if (heads.length === 0) continue;
    const list = listAt(heads[0]);
    if (heads.length > 1) list.fault = `Expected one list, but found ${heads.length}.`;
    stored.lists ??= [];
    stored.lists[property.index] = list;
    started.push(list);
  }
}

/** Reads the objects with their lists and parts, a level at a time. Gives the parts, owners first. */
export async function readStored(edges: Edges, objects: readonly Stored[]): Promise<Stored[]> {
  const parts: Stored[] = [];
  const known = new ByNode<Stored>();
  const partAt = (owner: Stored, property: Property, node: Resource): Stored =>
    known.obtain(property.target as Model, node, () => {
      const part = new Stored(edges, property.target as Model, node, [owner, property]);
      parts.push(part);
      return part;
    });

  for (let level = objects; level.length > 0; ) {
    await edges.fetch(level.map(({ node }) => node));
    const lists: StoredList[] = [];
    for (const stored of level) startLists(stored, lists);
    await readLists(edges, lists);
    const levelEnd = parts.length;
    for (const stored of level) {
      for (const property of stored.model.properties) {
        if (property.kind !== 'embed') continue;
        stored.parts ??= [];
        stored.parts[property.index] = stored
          .itemsOf(property)
          .map((item) => (isNode(item) ? partAt(stored, property, item) : undefined));
      }
    }
    level = parts.slice(levelEnd);
  }
  return parts;
}
