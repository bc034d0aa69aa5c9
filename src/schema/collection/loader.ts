import { QuadratError } from '../../errors.ts';
import { compareValues, type Resource, type Value } from '../../index.ts';
import { standInFor } from '../model/blobs.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { assign, type Fields, memberOf, put } from '../model/objects.ts';
import { markAbsent } from './absent.ts';
import { Edges, NONE } from './edges.ts';
import { checkedItems, meaningOf, misfit } from './fit.ts';
import { noteModel, Origin, type PastField, type PastItem, type PastPart } from './origins.ts';
import { keyOfStored, remembered } from './sameness.ts';
import { type Scene, type Session, sceneOf } from './session.ts';
import { ByNode, readStored, Stored, targetAt } from './stored.ts';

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

/** Is told of each object and part that a load reads, with the items of its fields unless it is not stored. */
export type Observer = (stored: Stored, fields: readonly (PastField | undefined)[]) => void;

/** What to load of each object. */
export interface Shape {
  /** The entity, or a selection of it. */
  readonly model: Model;
  readonly depth: number;
}

/** The places of a set's values in sorted order, with one for all the spellings of a value. */
function setOrder(property: Property, items: readonly Value[]): number[] {
  const distinct = new Map(items.map((item, at) => [keyOfStored(property, item), at]));
  return [...distinct.values()].sort((a, b) => compareValues(items[a], items[b]));
}

/** The objects at those of the nodes that are of the entity, in order. */
export async function loadObjects(
  session: Session,
  shape: Shape,
  nodes: readonly Resource[],
  observer?: Observer,
): Promise<Fields[]> {
  return nodes.length === 0 ? [] : new Loader(session, shape, await sceneOf(session), observer).load(nodes);
}

/** Loads objects and what they link to, a level at a time. A node that it meets again gives the same object. */
class Loader {
  readonly #session: Session;
  readonly #shape: Shape;
  readonly #scene: Scene;
  readonly #observer: Observer | undefined;
  readonly #edges: Edges;
  readonly #known = new ByNode<Pending>();
  readonly #parts = new Map<Stored | undefined, Part>();
  /** By the index of the property. */
  readonly #blobs = new Map<Stored, Value[]>();
  #nextLevel: Pending[] = [];
  /** The linked objects with a selection, which are of the level that links to them. */
  #sameLevel: Pending[] = [];

  constructor(session: Session, shape: Shape, scene: Scene, observer: Observer | undefined) {
    this.#session = session;
    this.#shape = shape;
    this.#scene = scene;
    this.#observer = observer;
    this.#edges = new Edges(session, shape.model, shape.depth > LONG_REACH ? 'far' : 'near');
  }

  async load(nodes: readonly Resource[]): Promise<Fields[]> {
    const { model, depth } = this.#shape;
    await this.#edges.fetch(nodes);
    const members = nodes.filter((node) => new Stored(this.#edges, model, node).isMember);
    const objects = members.map((node) => this.#objectAt(model, node).object);
    for (let level = model.isSelection ? 1 : 0; this.#sameLevel.length + this.#nextLevel.length > 0; ) {
      if (this.#sameLevel.length > 0) await this.#fillAll(this.#sameLevel.splice(0), depth > 0);
      else await this.#fillAll(this.#nextLevel.splice(0), level++ < depth);
    }
    return objects;
  }

  async #fillAll(level: readonly Pending[], followsLinks: boolean): Promise<void> {
    const objects = level.map(({ stored }) => stored);
    const parts = await readStored(this.#edges, objects);
    const all = parts.length > 0 ? [...objects, ...parts] : objects;
    if (this.#edges.needsSecondLook) await this.#lookAgain(all, followsLinks);
    for (const { stored, object, origin } of level) {
      if (stored.isPresent) this.#fill(stored, object, origin, origin.loaded, followsLinks);
      else markAbsent(object, stored.model);
      this.#observer?.(stored, origin.loaded);
    }
    for (const stored of parts) {
      const { past, origin } = this.#parts.get(stored) as Part;
      this.#fill(stored, past.input as Fields, origin, past.items, followsLinks);
      this.#observer?.(stored, past.items);
    }
    this.#parts.clear();
    this.#blobs.clear();
  }

  /** Opens the blobs, and fetches the targets whose types must be known before their objects are made. */
  async #lookAgain(all: readonly Stored[], followsLinks: boolean): Promise<void> {
    const undecided: Resource[] = [];
    for (const stored of all) {
      for (const property of stored.model.properties) {
        const { kind, targets } = property;
        if (kind === 'blob' && stored.valuesOf(property).length === 1) await this.#openBlob(stored, property);
        if (targets.length > 1 && (followsLinks || targets[0].isSelection))
          for (const item of stored.itemsOf(property)) if (isNode(item)) undecided.push(item);
      }
    }
    await this.#edges.fetch(undecided);
  }

  /** Its stream reads from the collection's own source, as the snapshot of this load will be gone. */
  async #openBlob(stored: Stored, property: Property): Promise<void> {
    const { source, graph, limits, home } = this.#session;
    const found = await source
      .openBytes({ subject: stored.node, predicate: property.predicate, graph }, limits())
      .catch((error) => {
        const isMisfit = error instanceof QuadratError && error.code === 'TYPE_MISMATCH';
        throw isMisfit ? misfit(stored, property, 'Expected bytes, but found another kind of value.') : error;
      });
    const blobs = this.#blobs.get(stored) ?? [];
    blobs[property.index] = standInFor(found && (await home.access()).bytes(found.hash, found.size)) as Value;
    this.#blobs.set(stored, blobs);
  }

  #objectAt(model: Model, node: Resource): Pending {
    return this.#known.obtain(model, node, () => {
      const object = { id: idOf(node) };
      const pending = {
        stored: new Stored(this.#edges, model, node),
        object,
        origin: new Origin(this.#scene, model, object),
      };
      (model.isSelection ? this.#sameLevel : this.#nextLevel).push(pending);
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
    if (model.isSelection) noteModel(part.past.input, model);
    return part.past;
  }

  /** Fills an object or a part, and its `past`. */
  #fill(
    stored: Stored,
    object: Fields,
    origin: Origin,
    past: (PastField | undefined)[],
    followsLinks: boolean,
  ): void {
    for (const property of stored.model.properties) {
      const { kind, name, target, index, cardinality } = property;
      const items = checkedItems(stored, property);
      if (!target && items.length === 1 && !property.isMany) {
        const item = kind === 'blob' ? (this.#blobs.get(stored) as Value[])[index] : items[0];
        put(object, name, origin.own(meaningOf(stored, property, item)));
        past.push([remembered(item)]);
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
        if (!followsLinks && !target.isSelection) return origin.own({ id: meaning });
        const linked = this.#objectAt(targetAt(this.#edges, property, item as Resource), item as Resource);
        origin.linkTo(linked.origin);
        return linked.object;
      });
      const order = cardinality === 'set' && items.length > 1 ? setOrder(property, items) : undefined;
      const inOrder = <T>(all: T[]): T[] => order?.map((at) => all[at]) ?? all;
      assign(object, property, inOrder(values));
      if (property.isMany) origin.own(memberOf(object, name));
      past.push(
        items.length === 0 ? NONE : inOrder<PastItem>(kind === 'embed' ? parts : items.map(remembered)),
      );
    }
  }
}
