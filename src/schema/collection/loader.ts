import { QuadratError } from '../../errors.ts';
import { compareValues, type Resource, toValue, type Value } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { assign, type Fields, put } from '../model/objects.ts';
import { formatPlace, type Place } from '../model/place.ts';
import { markAbsent } from './absent.ts';
import { Edges, NONE } from './edges.ts';
import { shown } from './lists.ts';
import { Origin, type PastField, type PastItem, type PastPart } from './origins.ts';
import { keyOfStored, remembered } from './sameness.ts';
import { type Scene, type Session, sceneOf } from './session.ts';
import { ByNode, readStored, Stored } from './stored.ts';

/** Below this depth, a look ahead along links would mostly read what is not wanted. */
const LONG_REACH = 16;

/** An object that is handed out at once, and filled in when its level is read. */
interface Pending {
  readonly stored: Stored;
  readonly object: Fields;
  readonly origin: Origin;
}

/** A part that is being loaded, and the origin of the first object that has it. */
interface Part {
  readonly past: PastPart;
  readonly origin: Origin;
}

/** What it takes to go on to linked objects. */
interface Reach {
  readonly edges: Edges;
  readonly scene: Scene;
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
  readonly #known = new ByNode<Pending>();
  readonly #parts = new Map<Stored | undefined, Part>();
  #nextLevel: Pending[] = [];

  constructor(session: Session, model: Model, depth: number) {
    this.#session = session;
    this.#model = model;
    this.#depth = depth;
  }

  /** The objects at those of the nodes that are of the entity, in order. */
  async load(nodes: readonly Resource[]): Promise<Fields[]> {
    const edges = new Edges(this.#session, this.#model, this.#depth > LONG_REACH ? 'far' : 'near');
    const scene = await sceneOf(this.#session);
    await edges.fetch(nodes);
    const members = nodes.filter((node) => new Stored(edges, this.#model, node).isMember);
    const reach = { edges, scene };
    const objects = members.map((node) => this.#objectAt(reach, this.#model, node).object);
    for (let depth = 0; this.#nextLevel.length > 0; depth++) {
      const level = this.#nextLevel;
      this.#nextLevel = [];
      const parts = await readStored(
        edges,
        level.map(({ stored }) => stored),
      );
      const follows = depth < this.#depth ? reach : undefined;
      for (const { stored, object, origin } of level) {
        if (stored.isPresent) this.#fill(stored, object, origin, origin.loaded, follows);
        else markAbsent(object, stored.model);
      }
      for (const stored of parts) {
        const { past, origin } = this.#parts.get(stored) as Part;
        this.#fill(stored, past.input as Fields, origin, past.items, follows);
      }
      this.#parts.clear();
    }
    return objects;
  }

  #objectAt({ edges, scene }: Reach, model: Model, node: Resource): Pending {
    return this.#known.obtain(model, node, () => {
      const object = { id: idOf(node) };
      const pending = {
        stored: new Stored(edges, model, node),
        object,
        origin: new Origin(scene, model, object),
      };
      this.#nextLevel.push(pending);
      return pending;
    });
  }

  #partAt(stored: Stored, origin: Origin): PastPart {
    const { model, node } = stored;
    const part = this.#parts.get(stored) ?? {
      past: { kind: 'past', model, node, input: {}, items: [] },
      origin,
    };
    this.#parts.set(stored, part);
    return part.past;
  }

  /** Fills an object or a part, and its `past`. Without `reach`, the links stay bare. */
  #fill(
    stored: Stored,
    object: Fields,
    origin: Origin,
    past: (PastField | undefined)[],
    reach?: Reach,
  ): void {
    for (const property of stored.model.properties) {
      const { kind, target, index, cardinality } = property;
      const items = checkedItems(stored, property);
      if (!target && items.length === 1 && !property.isMany) {
        put(object, property.name, origin.own(meaningOf(stored, property, items[0])));
        past.push([remembered(items[0])]);
        continue;
      }
      const parts: PastPart[] = [];
      const values = items.map((item, at) => {
        const meaning = meaningOf(stored, property, item);
        if (!target) return origin.own(meaning);
        if (kind === 'embed') {
          parts.push(this.#partAt(stored.parts?.[index][at] as Stored, origin));
          return origin.own(parts[at].input);
        }
        if (!reach) return origin.own({ id: meaning });
        const linked = this.#objectAt(reach, target, item as Resource);
        origin.linkTo(linked.origin);
        return linked.object;
      });
      const order = cardinality === 'set' && items.length > 1 ? setOrder(property, items) : undefined;
      const inOrder = <T>(all: T[]): T[] => order?.map((at) => all[at]) ?? all;
      assign(object, property, property.isMany ? origin.own(inOrder(values)) : values);
      past.push(
        items.length === 0 ? NONE : inOrder<PastItem>(kind === 'embed' ? parts : items.map(remembered)),
      );
    }
  }
}
