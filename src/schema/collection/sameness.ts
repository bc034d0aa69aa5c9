/** Tells whether what is to be saved is stored already. Two items are the same if their keys are. */
import { QuadratError } from '../../errors.ts';
import { formatValue, hashValue, type Resource, type Value } from '../../index.ts';
import type { Draft, Item } from '../model/drafts.ts';
import type { Property } from '../model/model.ts';
import type { PastField, PastItem, PastPart } from './origins.ts';
import type { Stored } from './stored.ts';

/** More bytes than these are known by their hashes, taken a slice at a time so that they are never copied whole. */
const SHORT_BYTES = 1024;
const SLICE_BYTES = 1024 * 1024;

const digests = new WeakMap<Value, string>();

function digestOf(value: Value & { kind: 'bytes' }): string {
  let digest = digests.get(value);
  if (digest !== undefined) return digest;
  digest = 'digest ';
  for (let at = 0; at < value.value.length; at += SLICE_BYTES)
    digest += String.fromCharCode(...hashValue(value.value.subarray(at, at + SLICE_BYTES)));
  digests.set(value, digest);
  return digest;
}

export function keyOf(value: Value): string {
  const { kind } = value;
  if (kind === 'string' || kind === 'iri' || kind === 'blank') return `${kind} ${value.value}`;
  if (kind === 'time') return `${kind} ${value.value.getTime()}`;
  return kind === 'bytes' && value.value.length > SHORT_BYTES ? digestOf(value) : formatValue(value);
}

/** A value in a form that no change to the caller's dates and bytes can reach. */
export function remembered(value: Value): PastItem {
  return typeof value.value === 'object' ? { kind: 'key', key: keyOf(value) } : value;
}

/** The key of a stored value as the field would spell it, so that `"007"^^xsd:int` is the same as 7. */
export function keyOfStored({ kind, codec }: Property, value: Value): string {
  if (kind === 'text' && value.kind === 'lang') return keyOf({ kind: 'string', value: value.value });
  if (value.kind !== 'typed' && value.kind !== 'int') return keyOf(value);
  try {
    const meaning = codec.read(value);
    return keyOf((meaning === undefined ? undefined : codec.write(meaning)) ?? value);
  } catch (error) {
    if (error instanceof QuadratError) return keyOf(value);
    throw error;
  }
}

/** As `keyOfStored`, but also the same for what the field keeps apart and `=` does not, such as 1.5 and 1.50. */
export function keyOfMeaning(property: Property, value: Value): string {
  const { kind, codec } = property;
  const meaning = kind === 'decimal' || kind === 'float' ? codec.read(value) : undefined;
  if (meaning === undefined) return keyOfStored(property, value);
  if (kind === 'float') return String(meaning);
  const [whole, fraction = ''] = (meaning as string).split('.');
  let places = fraction.length;
  while (fraction[places - 1] === '0') places--;
  return `${BigInt(`${whole.replace(/^[+-]?/, '$&0')}${fraction.slice(0, places)}`)}e-${places}`;
}

/** A text that two fields share if they have the same items. */
export function contentOf({ cardinality, kind }: Property, keys: readonly string[]): string {
  if (cardinality === 'list') return JSON.stringify(keys);
  return JSON.stringify((kind === 'embed' ? [...keys] : [...new Set(keys)]).sort());
}

/** Whatever has fields: what is to be saved, what is stored, or what was loaded. */
export type Holder = Draft | Stored | PastPart;

/** The keys of items. A part has no id, so its key stands for all its content. Every linked draft must have its node. */
export class Keys {
  readonly #contents = new Map<string, string>();
  readonly #ofPart = new Map<Holder | undefined, string>();

  /** Owners must come before their parts. A stored part that is not learnt is known by its node. */
  learn(parts: readonly Holder[]): void {
    for (const part of parts.toReversed()) {
      if (part.kind === 'stored' && part.lists?.some((list) => list?.fault)) continue;
      const content = part.model.properties
        .map((property) => contentOf(property, this.of(part, property)))
        .join();
      const key = this.#contents.get(content) ?? `part ${this.#contents.size}`;
      this.#contents.set(content, key);
      this.#ofPart.set(part, key);
    }
  }

  of(holder: Holder, property: Property): string[] {
    const { index } = property;
    if (holder.kind === 'past') return (holder.items[index] ?? []).map((item) => this.ofPast(item, property));
    if (holder.kind === 'draft') return (holder.items[index] ?? []).map((item) => this.ofItem(item));
    const parts = holder.parts?.[index];
    return holder
      .itemsOf(property)
      .map((item, at) => this.#ofPart.get(parts?.[at]) ?? keyOfStored(property, item));
  }

  ofItem(item: Item): string {
    return item.kind === 'draft' ? (this.#ofPart.get(item) ?? keyOf(item.node as Resource)) : keyOf(item);
  }

  ofPast(item: PastItem, property: Property): string {
    if (item.kind !== 'past') return item.kind === 'key' ? item.key : keyOfStored(property, item);
    if (!this.#ofPart.has(item)) this.#learnPast(item);
    return this.#ofPart.get(item) as string;
  }

  isAsBefore(draft: Draft, property: Property, before: PastField | undefined): boolean {
    if (!before) return false;
    const [now, then] = [this.of(draft, property), before.map((item) => this.ofPast(item, property))];
    if (now.length === then.length && now.every((key, at) => key === then[at])) return true;
    return property.cardinality === 'set' && contentOf(property, now) === contentOf(property, then);
  }

  /** Loaded parts may be shared, or lie in a cycle. There, one has a key that equals no other. */
  #learnPast(top: PastPart): void {
    const stack = [top];
    const opened = new Set<PastPart>();
    for (let part = stack.at(-1); part; part = stack.at(-1)) {
      if (opened.has(part)) {
        this.learn(stack.splice(-1));
        continue;
      }
      opened.add(part);
      this.#ofPart.set(part, `cycle ${this.#ofPart.size}`);
      for (const item of part.items.flat())
        if (item?.kind === 'past' && !this.#ofPart.has(item)) stack.push(item);
    }
  }
}

/**
 * For each wanted key, the place of the stored item that it takes over: an equal one, or else the next
 * that is left and for which `isSpare` holds. No stored item is taken twice.
 */
export function pair<Key>(
  wanted: readonly Key[],
  stored: readonly Key[],
  isSpare: (at: number) => boolean,
): (number | undefined)[] {
  const places = new Map<Key, number[]>();
  for (let at = stored.length - 1; at >= 0; at--) {
    const equal = places.get(stored[at]);
    if (equal) equal.push(at);
    else places.set(stored[at], [at]);
  }
  const pairs = wanted.map((key) => places.get(key)?.pop());
  const spare = [...places.values()]
    .flat()
    .filter(isSpare)
    .sort((a, b) => b - a);
  return pairs.map((at) => at ?? spare.pop());
}
