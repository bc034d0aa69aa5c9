/** Checks the caller's objects, and copies them into drafts. It loops, so no chain is too long. */
import { QuadratError } from '../../errors.ts';
import { type Resource, toValue, type Value } from '../../index.ts';
import { type Codec, ID_CODEC, written } from './codecs.ts';
import { isRecord, mismatch } from './misfit.ts';
import type { Model, Property } from './model.ts';
import { type Fields, isReference, memberOf } from './objects.ts';
import { formatPlace, type Place } from './place.ts';

/** A value, the node of a bare link, or the draft of a linked object or a part. */
export type Item = Value | Draft;

/** A checked object or part. */
export interface Draft {
  readonly kind: 'draft';
  readonly model: Model;
  readonly place: Place;
  /** A `patch` has only some fields of a stored object. */
  readonly role: 'given' | 'patch' | 'linked' | 'part';
  node: Resource | undefined;
  /** By the index of the property. `undefined` leaves what is stored as it is. */
  readonly items: (readonly Item[] | undefined)[];
  /** The caller's own object, its fields by their index, and the objects in its arrays. Only their identity counts. */
  readonly input: Readonly<Fields>;
  readonly given: unknown[];
  readonly elements: object[];
}

/** The value that stands for an item in a quad. A draft must have its node. */
export const valueFor = (item: Item): Value => (item.kind === 'draft' ? (item.node as Resource) : item);

/** Hears of each fault, and may throw. */
export type OnFault = (place: Place, fault: QuadratError) => void;

export function throwAt(root: string): OnFault {
  return (place, { code, message }) => {
    throw new QuadratError(code, `${formatPlace(root, place)}: ${message}`);
  };
}

interface Task {
  readonly draft: Draft;
  isOpen: boolean;
}

const invalid = (message: string): QuadratError => new QuadratError('INVALID_VALUE', message);

export class Drafter {
  /** Every draft. Those that were given come first, and an owner comes before its parts. */
  readonly drafts: Draft[] = [];
  readonly #onFault: OnFault;
  readonly #seen = new Map<Model, Map<object, Draft>>();
  readonly #objects: Task[] = [];
  readonly #parts: Task[] = [];
  /** The parts that enclose the one being read. */
  readonly #owners = new Set<object>();

  constructor(onFault: OnFault) {
    this.#onFault = onFault;
  }

  /** The draft of an object, which `finish` fills in. An object that is met twice has one draft. */
  add(model: Model, input: unknown, role: Draft['role'], place?: Place): Draft | undefined {
    if (!isRecord(input)) return void this.#onFault(place, mismatch('an object', input));
    const isShared = role === 'given' || role === 'linked';
    const seen = this.#seen.get(model) ?? new Map<object, Draft>();
    if (isShared && seen.has(input)) return seen.get(input);
    if (role === 'part' && this.#owners.has(input)) {
      return void this.#onFault(place, invalid('An embedded part cannot contain itself. Use field.link.'));
    }
    const draft: Draft = {
      kind: 'draft',
      model,
      place,
      role,
      node: undefined,
      items: [],
      input,
      given: [],
      elements: [],
    };
    if (isShared) this.#seen.set(model, seen.set(input, draft));
    (role === 'part' ? this.#parts : this.#objects).push({ draft, isOpen: false });
    this.drafts.push(draft);
    return draft;
  }

  finish(): void {
    for (const object of this.#objects) {
      this.#fill(object);
      for (let part = this.#parts.at(-1); part; part = this.#parts.at(-1)) {
        if (part.isOpen) {
          this.#owners.delete(part.draft.input);
          this.#parts.pop();
        } else {
          part.isOpen = true;
          this.#owners.add(part.draft.input);
          this.#fill(part);
        }
      }
    }
  }

  #fill({ draft }: Task): void {
    const { model, role, input, place: parent } = draft;
    for (const key of Object.keys(input)) {
      if (key === 'id' ? role !== 'part' : model.property(key)) continue;
      const problem = key === 'id' ? 'An embedded part has no id. Leave it out.' : model.unknownField();
      this.#onFault({ parent, key }, invalid(problem));
    }
    if (role !== 'part' && input.id !== undefined) draft.node = this.#node(input.id, parent);
    for (const property of model.properties) {
      const given = memberOf(input, property.name);
      const isKept = role === 'patch' && given === undefined && !Object.hasOwn(input, property.name);
      draft.given.push(given);
      draft.items.push(isKept ? undefined : this.#items(draft, property, given));
    }
  }

  #items({ role, elements, place: parent }: Draft, property: Property, given: unknown): Item[] | undefined {
    const place = { parent, key: property.name };
    if (given === undefined) {
      if (property.cardinality === 'one')
        this.#onFault(place, invalid('This field is required, but is missing.'));
      // The quads of an inverse field are those of other objects, so silence does not remove them.
      if (property.isInverse && role !== 'patch') return undefined;
      return property.fallback ? [toValue(property.fallback)] : [];
    }
    if (!property.isMany) {
      const item = this.#item(property, given, place);
      return item && [item];
    }
    if (!Array.isArray(given)) return void this.#onFault(place, mismatch('an array', given));
    for (const each of given) if (typeof each === 'object') elements.push(each);
    const items = Array.from(given, (each, key) => this.#item(property, each, { parent: place, key }));
    return items.filter((item) => item !== undefined);
  }

  #item({ kind, codec, target }: Property, given: unknown, place: Place): Item | undefined {
    if (!target) return this.#value(codec, given, place);
    if (kind === 'embed') return this.add(target, given, 'part', place);
    if (isRecord(given) && isReference(given)) return this.#node(given.id, place);
    return this.add(target, given, 'linked', place);
  }

  #node(id: unknown, parent: Place): Resource | undefined {
    return this.#value(ID_CODEC, id, { parent, key: 'id' }) as Resource | undefined;
  }

  #value(codec: Codec, given: unknown, place: Place): Value | undefined {
    try {
      return written(codec, given);
    } catch (error) {
      if (!(error instanceof QuadratError)) throw error;
      return void this.#onFault(place, error);
    }
  }
}
