import { rdf } from '../../../vocab/index.ts';
import type { IriValue, Resource, Value } from '../../index.ts';
import type { Neighbours } from '../../node-access.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Label } from '../model/labels.ts';
import type { Model, Property } from '../model/model.ts';
import { type Edges, NONE } from './edges.ts';
import { itemPredicateOf } from './layout.ts';
import { listAt, readLists, type StoredList } from './lists.ts';

/** What the store holds of one node as an object or part of an entity, whether or not that fits. */
export class Stored {
  readonly kind = 'stored';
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
    return this.#valuesOf(rdf.type, false).some(({ kind, value }) => kind === 'iri' && value === type);
  }

  /** The far ends of the property's own quads. For a list, that is its head. */
  valuesOf(property: Property): readonly Value[] {
    return this.#valuesOf(property.predicate, property.isInverse);
  }

  itemsOf(property: Property): readonly Value[] {
    if (property.kind === 'text') return this.labelsOf(property).slice(0, property.isMany ? undefined : 1);
    if (property.cardinality !== 'list') return this.valuesOf(property);
    return this.lists?.[property.index]?.items ?? NONE;
  }

  /** For a `text` field: the values in the best language that it has. */
  labelsOf(property: Property): readonly Value[] {
    return this.#edges.languages.shown(this.valuesOf(property));
  }

  /** Those of them that a write replaces. */
  ownLabelsOf(property: Property): Label[] {
    return this.labelsOf(property).filter((label) => this.#edges.languages.isOwn(label));
  }

  #valuesOf(predicate: IriValue, isInverse: boolean): readonly Value[] {
    this.#neighbours ??= this.#edges.of(this.node);
    return this.#edges.valuesIn(this.#neighbours, predicate, isInverse);
  }

  #hasFields(): boolean {
    return this.model.whole.properties.some(
      (property) => !property.isInverse && this.valuesOf(property).length > 0,
    );
  }
}

/**
 * Which of a link's entities a fetched node is of: the first whose type it has, and that no other such extends. Without
 * a type that tells, the first whose required fields it has.
 */
export function targetAt(edges: Edges, { targets }: Property, node: Resource): Model {
  if (targets.length === 1) return targets[0];
  const all = targets.map((target) => new Stored(edges, target, node));
  const isWhole = (stored: Stored): boolean =>
    stored.isPresent &&
    stored.model.whole.properties.every(
      (each) => each.cardinality !== 'one' || each.isInverse || stored.valuesOf(each).length > 0,
    );
  const typed = all.filter(({ model, isMember }) => isMember && model.types.length > 0);
  const fitting = typed.length > 0 ? typed : all.filter(isWhole);
  const best = fitting.find(
    ({ model }) => !fitting.some((other) => other.model !== model && other.model.isKindOf(model)),
  );
  return (best ?? all.find(({ isPresent }) => isPresent) ?? all[0]).model;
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

export type StoredField = readonly [Stored, Property];

function startList([stored, property]: StoredField): StoredList[] {
  const heads = stored.valuesOf(property);
  if (heads.length === 0) return [];
  const list = listAt(heads[0]);
  if (heads.length > 1) list.fault = `Expected one list, but found ${heads.length}.`;
  stored.lists ??= [];
  stored.lists[property.index] = list;
  return [list];
}

function* placesOf(fields: readonly StoredField[]): Generator<[Resource, IriValue]> {
  for (const [stored, property] of fields) {
    if (property.isInverse || property.kind === 'blob') continue;
    const isList = property.cardinality === 'list';
    for (const node of isList ? (stored.lists?.[property.index]?.cells ?? NONE) : [stored.node])
      yield [node, itemPredicateOf(property)];
  }
}

/** Reads the items of the fields that a write has left unread: all, or those `among` some values. */
export async function readFields(
  edges: Edges,
  fields: readonly StoredField[],
  among?: readonly Value[],
): Promise<void> {
  await edges.reveal(placesOf(fields), among);
  for (const [stored, { index }] of fields) {
    const { cells = NONE, items = [] } = stored.lists?.[index] ?? {};
    for (const [at, cell] of cells.entries()) [items[at]] = edges.valuesIn(edges.of(cell), rdf.first);
  }
}

/**
 * Reads the objects with their lists and parts, a level at a time. Gives the parts, owners first.
 * Of the objects' own fields, it follows only those that are wanted.
 */
export async function readStored(
  edges: Edges,
  objects: readonly Stored[],
  isWanted: (object: Stored, property: Property) => boolean = () => true,
): Promise<Stored[]> {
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
    const fieldsWhere = (test: (property: Property) => boolean): StoredField[] => {
      const fields: StoredField[] = [];
      for (const stored of level) {
        for (const property of stored.model.properties)
          if (test(property) && (stored.owner || isWanted(stored, property))) fields.push([stored, property]);
      }
      return fields;
    };
    const lists = fieldsWhere(({ cardinality }) => cardinality === 'list');
    // A predicate may hold large values in one entity, and nodes or numbers in another.
    if (edges.leavesUnread) await edges.reveal(lists.map(([{ node }, { predicate }]) => [node, predicate]));
    await readLists(edges, lists.flatMap(startList));
    if (edges.leavesUnread)
      await readFields(
        edges,
        fieldsWhere((property) => edges.needs(property)),
      );
    const levelEnd = parts.length;
    for (const [stored, property] of fieldsWhere(({ kind }) => kind === 'embed')) {
      stored.parts ??= [];
      stored.parts[property.index] = stored
        .itemsOf(property)
        .map((item) => (isNode(item) ? partAt(stored, property, item) : undefined));
    }
    level = parts.slice(levelEnd);
  }
  return parts;
}
