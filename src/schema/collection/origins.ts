/**
 * Remembers what each loaded object held, and what has been saved of it since. Nothing is put on the objects:
 * all is kept in weak maps, by their identity and that of their arrays, parts, dates and so on.
 */
import type { Resource, Value } from '../../index.ts';
import type { Outcome } from '../../node-access.ts';
import { type Model, type Property, sharesQuads } from '../model/model.ts';
import type { Scene } from './session.ts';

/** A part as it was loaded or saved. */
export interface PastPart {
  readonly kind: 'past';
  readonly model: Model;
  readonly input: object;
  /** Not known of a new part that turned out to be stored already. */
  readonly node: Resource | undefined;
  readonly items: (PastField | undefined)[];
}

/** A value that can be changed in place is remembered by its key alone. */
export type PastItem = Value | PastPart | { readonly kind: 'key'; readonly key: string };

export type PastField = readonly PastItem[];

/** What a save made of a field. It counts unless its transaction is undone. */
interface Note {
  readonly field: PastField;
  readonly order: number;
  readonly outcome: Outcome | undefined;
  earlier: Note | undefined;
}

interface Memory {
  clock: number;
  readonly originals: WeakMap<object, Origin>;
  readonly savedCopies: WeakMap<object, readonly Origin[]>;
  readonly owners: WeakMap<object, Origin>;
}

// It is global because an object may be saved by another copy of this package, as after a hot reload.
const registry = globalThis as Record<symbol, Memory | undefined>;
const MEMORY = Symbol.for('quadrat.origins');
registry[MEMORY] ??= {
  clock: 0,
  originals: new WeakMap(),
  savedCopies: new WeakMap(),
  owners: new WeakMap(),
};
const memory = registry[MEMORY];
const { originals, savedCopies, owners } = memory;

function inForce(note: Note | undefined): Note | undefined {
  let found = note;
  while (found?.outcome?.isUndone) found = found.earlier;
  return found;
}

export const isObject = (given: unknown): given is object => typeof given === 'object' && given !== null;

/** The origins of this very object, if it was loaded, or saved as a copy of one that was. */
export function originsOf(object: object): readonly Origin[] {
  const origin = originals.get(object);
  return origin ? [origin] : (savedCopies.get(object) ?? []);
}

/** The origin of the object with which an array, a part, a bare link or a value such as a date was loaded. */
export const ownerOf = (given: unknown): Origin | undefined =>
  isObject(given) ? owners.get(given) : undefined;

/** Of the objects without an origin: the parts of a `select`, and what Quadrat has made for a link. */
const models = new WeakMap<object, Model>();

export function noteModel(object: object, model: Model): void {
  models.set(object, model);
}

/** That of a loaded object, or of the one of which it is a spread, if that can be told. `holder` is that of what links to it. */
export function originBehind(object: Readonly<Record<string, unknown>>, holder?: Origin): Origin | undefined {
  const [[own], { id }] = [originsOf(object), object];
  if (own || typeof id !== 'string') return own;
  for (const name in object) {
    const value = object[name];
    if (!isObject(value)) continue;
    const source: Origin | undefined = owners.get(value) ?? originals.get(value)?.holders?.withId(id);
    if (source?.id === id) return source;
  }
  return holder?.links?.withId(id);
}

/** What an object was loaded or made as, if that can be told. */
export function modelBehind(object: Readonly<Record<string, unknown>>, holder?: Origin): Model | undefined {
  return models.get(object) ?? originBehind(object, holder)?.model;
}

/** Other origins of the same load. Most are never looked for, so the index waits. */
class Neighbours {
  readonly #all: Origin[] = [];
  #byId: Map<string, Origin> | undefined;

  add(origin: Origin): void {
    this.#all.push(origin);
  }

  withId(id: string): Origin | undefined {
    this.#byId ??= new Map(this.#all.map((origin) => [origin.id, origin]));
    return this.#byId.get(id);
  }
}

/** One object of one load, and so the source of any copy that is made of it. */
export class Origin {
  readonly id: string;
  readonly order = memory.clock++;
  /** By the index of the property. */
  readonly loaded: (PastField | undefined)[] = [];
  /** The objects that it links to, and those that link to it. */
  links: Neighbours | undefined;
  holders: Neighbours | undefined;
  /** The object itself, or the copy of it that was last saved. */
  newest: object;
  readonly model: Model;
  readonly #scene: Scene;
  /** By what was saved: the object, a copy or a loaded value. The origin itself stands for any of them. */
  #notes: WeakMap<object, (Note | undefined)[]> | undefined;

  constructor(scene: Scene, model: Model, object: { readonly id: string }) {
    this.id = object.id;
    this.newest = object;
    this.model = model;
    this.#scene = scene;
    originals.set(object, this);
  }

  /** Marks a value as loaded with this object, and gives it back. */
  own<T>(loaded: T): T {
    if (isObject(loaded)) owners.set(loaded, this);
    return loaded;
  }

  linkTo(target: Origin): void {
    this.links ??= new Neighbours();
    target.holders ??= new Neighbours();
    this.links.add(target);
    target.holders.add(this);
  }

  /** Whether it was loaded from this graph of this store, in a state that has not been undone. */
  isFrom({ store, graph }: Scene): boolean {
    return this.#scene.store === store && this.#scene.graph === graph && !this.#scene.seen?.isUndone;
  }

  /** The field as the object or any copy last saved it, or else as it was loaded. */
  latest(property: Property): PastField | undefined {
    const index = this.#indexOf(property);
    return this.#noteOn(this, index)?.field ?? this.loaded[index];
  }

  /** The field as this very object, or the loaded value that it holds there, was last loaded or saved. */
  lastOf(object: object, given: unknown, property: Property): PastField | undefined {
    const index = this.#indexOf(property);
    const isOwn = ownerOf(given) === this;
    const ofObject = this.#noteOn(object, index);
    const ofValue = isOwn ? this.#noteOn(given as object, index) : undefined;
    const note = (ofValue?.order ?? -1) > (ofObject?.order ?? -1) ? ofValue : ofObject;
    return note?.field ?? (isOwn || originals.get(object) === this ? this.loaded[index] : undefined);
  }

  /** Notes that a field was saved: from an object, from a loaded value or, with the origin itself, at all. */
  note(source: object, property: Property, field: PastField, outcome: Outcome | undefined): void {
    const index = this.#indexOf(property);
    if (index < 0) return;
    const earlier = this.#noteOn(source, index);
    if (earlier?.outcome?.isCommitted) earlier.earlier = undefined;
    this.#notes ??= new WeakMap();
    const notes = this.#notes.get(source) ?? [];
    notes[index] = { field, order: memory.clock++, outcome, earlier };
    this.#notes.set(source, notes);
  }

  /** Has a copy of the object, or of a value that was loaded with it, compared as its source would be now. */
  handOn(source: object, copy: object): void {
    const notes = [...(this.#notes?.get(source) ?? [])];
    for (const [index, field] of originals.get(source) === this ? this.loaded.entries() : []) {
      if (field && !inForce(notes[index]))
        notes[index] = { field, order: this.order, outcome: undefined, earlier: undefined };
    }
    if (notes.length === 0) return;
    this.#notes ??= new WeakMap();
    this.#notes.set(copy, notes);
  }

  #noteOn(source: object, index: number): Note | undefined {
    return inForce(this.#notes?.get(source)?.[index]);
  }

  /** An object may be saved through another entity than it was loaded with. -1 if that one lacks the field. */
  #indexOf(property: Property): number {
    const own = this.model.property(property.name);
    if (!own || !sharesQuads(own, property)) return -1;
    const isAlike = own.kind === property.kind && own.cardinality === property.cardinality;
    return isAlike && (own.kind !== 'embed' || own.target === property.target) ? own.index : -1;
  }
}

export function keepAsCopy(object: object, origins: readonly Origin[]): void {
  savedCopies.set(object, origins);
}

/** Lets a copy that Quadrat itself makes, of an object or of a value in one, count as its source does. */
export function passOn(source: unknown, copy: unknown): void {
  if (!isObject(source) || !isObject(copy)) return;
  const [origins, owner] = [originsOf(source), ownerOf(source)];
  if (origins.length > 0) keepAsCopy(copy, origins);
  owner?.own(copy);
  for (const origin of owner ? [owner] : origins) origin.handOn(source, copy);
}
