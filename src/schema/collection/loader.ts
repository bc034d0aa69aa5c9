import { QuadratError } from '../../errors.ts';
import { compareValues, type Resource, toValue, type Value } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { assign, type Fields, put } from '../model/objects.ts';
import { formatPlace, type Place } from '../model/place.ts';
import { markAbsent } from './absent.ts';
import { Edges } from './edges.ts';
import { shown } from './lists.ts';
import { keyOfStored } from './sameness.ts';
import type { Session } from './session.ts';
import { ByNode, readStored, Stored } from './stored.ts';

/** Below this depth, a look ahead along links would mostly read what is not wanted. */
const LONG_REACH = 16;

/** An object that is handed out at once, and filled in when its level is read. */
interface Pending {
  readonly stored: Stored;
  readonly object: Fields;
}

function misfit(stored: Stored, property: Property, problem: string): QuadratError {
  const keys = [property.name];
  let top = stored;
  for (; top.owner; top = top.owner[0]) keys.push(top.owner[1].name);
  const place = keys.reduceRight<Place>((parent, key) => ({ parent, key }), undefined);
  const where = `${formatPlace(top.model.name, place)} of ${shown(top.node)}`;
  return new QuadratError('TYPE_MISMATCH', `${where}: ${problem} Mend the stored data, or change the field.`);
}

function meaningOf(stored: Stored, property: Property, value: Value): unknown {
  let meaning: unknown;
  try {
    meaning = property.codec.read(value);
  } catch (error) {
    throw error instanceof QuadratError ? misfit(stored, property, error.message) : error;
  }
  if (meaning !== undefined) return meaning;
  throw misfit(stored, property, `Expected ${property.codec.expected}, but found ${shown(value)}.`);
}

function checkedItems(stored: Stored, property: Property): readonly Value[] {
  const fault = stored.lists?.[property.index]?.fault;
  if (fault) throw misfit(stored, property, fault);
  const items = stored.itemsOf(property);
  if (property.isMany || items.length === 1) return items;
  if (items.length > 1) {
    const found = `${items.length}, such as ${shown(items[0])} and ${shown(items[1])}`;
    throw misfit(stored, property, `Expected one value, but found ${found}.`);
  }
  if (property.cardinality === 'one')
    throw misfit(stored, property, 'This field is required, but is missing.');
  return property.fallback ? [toValue(property.fallback)] : items;
}

/** The places of a set's values in sorted order, with one for all the spellings of a value. */
function setOrder(property: Property, items: readonly Value[]): number[] {
  const distinct = new Map(items.map((item, at) => [keyOfStored(property, item), at]));
  return [...distinct.values()].sort((a, b) => compareValues(items[a], items[b]));
}

/** Loads objects and what they link to, a level at a time. A node that it meets again gives the same object. */
export class Loader {
  readonly #session: Session;
  readonly #model: Model;
  readonly #depth: number;
  readonly #known = new ByNode<Fields>();
  #nextLevel: Pending[] = [];

  constructor(session: Session, model: Model, depth: number) {
    this.#session = session;
    this.#model = model;
    this.#depth = depth;
  }

  /** The objects at those of the nodes that are of the entity, in order. */
  async load(nodes: readonly Resource[]): Promise<Fields[]> {
    const edges = new Edges(this.#session, this.#model, this.#depth > LONG_REACH);
    await edges.fetch(nodes);
    const members = nodes.filter((node) => new Stored(edges, this.#model, node).isMember);
    const objects = members.map((node) => this.#objectAt(edges, this.#model, node));
    for (let depth = 0; this.#nextLevel.length > 0; depth++) {
      const level = this.#nextLevel;
      this.#nextLevel = [];
      const parts = await readStored(
        edges,
        level.map(({ stored }) => stored),
      );
      const partObjects = new Map<Stored | undefined, Fields>(parts.map((part) => [part, {}]));
      const follows = depth < this.#depth ? edges : undefined;
      for (const { stored, object } of level) {
        if (stored.isPresent) this.#fill(stored, object, partObjects, follows);
        else markAbsent(object, stored.model);
      }
      for (const part of parts) this.#fill(part, partObjects.get(part) as Fields, partObjects, follows);
    }
    return objects;
  }

  #objectAt(edges: Edges, model: Model, node: Resource): Fields {
    return this.#known.obtain(model, node, () => {
      const object = { id: idOf(node) };
      this.#nextLevel.push({ stored: new Stored(edges, model, node), object });
      return object;
    });
  }

  /** Without `edges`, the links stay bare. */
  #fill(stored: Stored, object: Fields, parts: ReadonlyMap<Stored | undefined, Fields>, edges?: Edges): void {
    for (const property of stored.model.properties) {
      const { kind, target, index, cardinality } = property;
      const items = checkedItems(stored, property);
      if (!target && items.length === 1 && !property.isMany) {
        put(object, property.name, meaningOf(stored, property, items[0]));
        continue;
      }
      const values = items.map((item, at) => {
        const meaning = meaningOf(stored, property, item);
        if (!target) return meaning;
        if (kind === 'embed') return parts.get(stored.parts?.[index][at]);
        return edges ? this.#objectAt(edges, target, item as Resource) : { id: meaning };
      });
      const isUnsorted = cardinality === 'set' && items.length > 1;
      assign(object, property, isUnsorted ? setOrder(property, items).map((at) => values[at]) : values);
    }
  }
}
