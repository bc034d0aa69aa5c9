/** Checks the caller's objects, and copies them into drafts. It loops, so no chain is too long. */
import { QuadratError } from '../../errors.ts';
import { type Resource, toValue, type Value } from '../../index.ts';
import { modelBehind, type Origin, originBehind } from '../collection/origins.ts';
import { type Codec, ID_CODEC, written } from './codecs.ts';
import { targetOf } from './kinds.ts';
import { isRecord, mismatch } from './misfit.ts';
import type { Model, Property } from './model.ts';
import { type Fields, isReference, memberOf } from './objects.ts';
import { formatPlace, type Place } from './place.ts';

/** A value, the node of a bare link, or the draft of a linked object or a part. */
export type Item = Value | Draft;

/** A change to a field that depends on what is stored. */
export type Operation =
  | { readonly kind: 'increment'; readonly amount: Value }
  /** `removedParts` has the parts among `removed` and all within them, owners first. */
  | {
      readonly kind: 'amend';
      readonly added: readonly Item[];
      readonly removed: readonly Item[];
      readonly removedParts: readonly Draft[];
    };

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
  /** In a patch, by the index of the property. The items of such a field are worked out when it is written. */
  operations?: (Operation | undefined)[];
  /** Whether it lacks fields because a `select` left them out. */
  isPartial?: boolean;
  /** That of the load which it, or a part's object, seems to stem from. Until it is filled, that of its holder. */
  origin?: Origin | undefined;
  /** The link to several entities that leads to it, if one does. */
  via?: Property;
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

const PARTIAL_PART =
  'A select left out fields of this part, which a save would lose. Select the whole part, or use update for the other fields.';

const NUMERIC_KINDS: ReadonlySet<string> = new Set(['int', 'bigint', 'float', 'decimal']);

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
    if (role === 'part' && modelBehind(input)?.isSelection)
      return void this.#onFault(place, invalid(PARTIAL_PART));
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

  /** The finished drafts of an object or an array of them. Faults must be thrown. */
  addGiven(model: Model, input: unknown): Draft[] {
    const given = Array.isArray(input)
      ? Array.from(input, (object, key) => this.add(model, object, 'given', { parent: undefined, key }))
      : [this.add(model, input, 'given')];
    this.finish();
    return given as Draft[];
  }

  finish(): void {
    this.#fillParts();
    for (const object of this.#objects) {
      this.#fill(object);
      this.#fillParts();
    }
  }

  #fillParts(): void {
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

  #fill({ draft }: Task): void {
    const { model, role, input, place: parent } = draft;
    for (const key of Object.keys(input)) {
      if (key === 'id' ? role !== 'part' : model.property(key)) continue;
      const problem = key === 'id' ? 'An embedded part has no id. Leave it out.' : model.unknownField();
      this.#onFault({ parent, key }, invalid(problem));
    }
    if (role !== 'part' && input.id !== undefined) draft.node = this.#node(input.id, parent);
    if (role !== 'part') draft.origin = originBehind(input, draft.origin);
    const loadedAs = role === 'part' ? undefined : draft.origin?.model;
    const selection = loadedAs?.isSelection ? loadedAs : undefined;
    for (const property of model.properties) {
      const { name } = property;
      const given = memberOf(input, name);
      const selected = selection?.property(name);
      const isUnselected = !selected && selection?.whole.property(name) !== undefined;
      const isKept = (role === 'patch' || isUnselected) && given === undefined && !Object.hasOwn(input, name);
      if (isKept && role !== 'patch') draft.isPartial = true;
      if (given !== undefined && selected?.kind === 'embed' && selected.target?.isSelection)
        this.#onFault({ parent, key: name }, invalid(PARTIAL_PART));
      draft.given.push(given);
      draft.items.push(isKept ? undefined : this.#items(draft, property, given));
    }
  }

  #items(draft: Draft, property: Property, input: unknown): Item[] | undefined {
    const { role, elements, place: parent } = draft;
    const place = { parent, key: property.name };
    const given = input === undefined ? property.generate?.() : input;
    if (given === undefined) {
      if (property.cardinality === 'one')
        this.#onFault(place, invalid('This field is required, but is missing.'));
      // The quads of an inverse field are those of other objects, so silence does not remove them.
      if (property.isInverse && role !== 'patch') return undefined;
      return property.fallback ? [toValue(property.fallback)] : [];
    }
    if (property.map) return this.#labels(property, given, place);
    if (role === 'patch' && isRecord(given) && (property.isMany || NUMERIC_KINDS.has(property.kind))) {
      draft.operations ??= [];
      draft.operations[property.index] = this.#operation(draft, property, given, place);
      return undefined;
    }
    if (!property.isMany) {
      const item = this.#item(draft, property, given, place);
      return item && [item];
    }
    if (Array.isArray(given)) for (const each of given) if (typeof each === 'object') elements.push(each);
    return this.#each(given, place, (each, at) => this.#item(draft, property, each, at));
  }

  #each(
    given: unknown,
    parent: Place,
    itemOf: (each: unknown, place: Place) => Item | undefined,
  ): Item[] | undefined {
    if (!Array.isArray(given)) return void this.#onFault(parent, mismatch('an array', given));
    return Array.from(given, (each, key) => itemOf(each, { parent, key })).filter(
      (item) => item !== undefined,
    );
  }

  #labels({ codec, map }: Property, given: unknown, parent: Place): Item[] | undefined {
    if (!isRecord(given))
      return void this.#onFault(parent, mismatch('an object of labels by language', given));
    const tags = new Set<string>();
    return Object.entries(given).flatMap(([key, texts]) => {
      const labelOf = (text: unknown, place: Place): Value | undefined =>
        typeof text === 'string'
          ? this.#value(codec, [key, text], place)
          : void this.#onFault(place, mismatch(codec.expected, text));
      const place = { parent, key };
      if (texts === undefined) return [];
      if (tags.has(key.toLowerCase()))
        this.#onFault(place, invalid('This language is given twice. Keep one spelling.'));
      tags.add(key.toLowerCase());
      return (map === 'set' ? this.#each(texts, place, labelOf) : labelOf(texts, place)) ?? [];
    });
  }

  #operation(
    draft: Draft,
    property: Property,
    given: Readonly<Fields>,
    parent: Place,
  ): Operation | undefined {
    const [names, known] = [Object.keys(given), property.isMany ? ['add', 'remove'] : ['increment']];
    if (names.length === 0 || names.some((name) => !known.includes(name))) {
      const whole = property.isMany ? 'an array' : property.codec.expected;
      return void this.#onFault(parent, mismatch(`${whole}, or { ${known.join(', ')} }`, given));
    }
    if (!property.isMany) {
      const amount = this.#value(property.codec, given.increment, { parent, key: 'increment' });
      return amount && { kind: 'increment', amount };
    }
    const { add = [], remove = [] } = given;
    const apart = new Drafter(this.#onFault);
    const added = this.#each(add, { parent, key: 'add' }, (each, place) =>
      this.#item(draft, property, each, place),
    );
    const removed = this.#each(remove, { parent, key: 'remove' }, (each, place) =>
      property.kind === 'link' && isRecord(each)
        ? this.#node(each.id, place)
        : apart.#item(draft, property, each, place),
    );
    apart.finish();
    const removedParts = apart.drafts.filter(({ role }) => role === 'part');
    return added && removed && { kind: 'amend', added, removed, removedParts };
  }

  #item({ origin }: Draft, property: Property, given: unknown, place: Place): Item | undefined {
    const { kind, codec, target, targets } = property;
    if (!target) return this.#value(codec, given, place);
    if (kind === 'link' && isRecord(given) && isReference(given)) return this.#node(given.id, place);
    const model = isRecord(given) ? this.#attempt(place, () => targetOf(targets, given, origin)) : target;
    const draft = model && this.add(model, given, kind === 'embed' ? 'part' : 'linked', place);
    if (draft?.given.length === 0) draft.origin ??= origin;
    if (draft && targets.length > 1) draft.via = property;
    return draft;
  }

  #node(id: unknown, parent: Place): Resource | undefined {
    return this.#value(ID_CODEC, id, { parent, key: 'id' }) as Resource | undefined;
  }

  #value(codec: Codec, given: unknown, place: Place): Value | undefined {
    return this.#attempt(place, () => written(codec, given));
  }

  #attempt<T>(place: Place, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof QuadratError)) throw error;
      return void this.#onFault(place, error);
    }
  }
}
