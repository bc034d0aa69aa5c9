/** Tells whether what is to be saved is stored already. Two items are the same if their keys are. */
import { QuadratError } from '../../errors.ts';
import { formatValue, type Resource, type Value } from '../../index.ts';
import type { Draft } from '../model/drafts.ts';
import type { Property } from '../model/model.ts';
import type { Stored } from './stored.ts';

export function keyOf(value: Value): string {
  const { kind } = value;
  return kind === 'string' || kind === 'iri' || kind === 'blank'
    ? `${kind} ${value.value}`
    : formatValue(value);
}

/** The key of a stored value as the field would spell it, so that `"007"^^xsd:int` is the same as 7. */
export function keyOfStored({ codec }: Property, value: Value): string {
  if (value.kind !== 'typed' && value.kind !== 'int') return keyOf(value);
  try {
    const meaning = codec.read(value);
    return keyOf((meaning === undefined ? undefined : codec.write(meaning)) ?? value);
  } catch (error) {
    if (error instanceof QuadratError) return keyOf(value);
    throw error;
  }
}

/** A text that two fields share if they have the same items. */
export function contentOf({ cardinality, kind }: Property, keys: readonly string[]): string {
  if (cardinality === 'list') return JSON.stringify(keys);
  return JSON.stringify((kind === 'embed' ? [...keys] : [...new Set(keys)]).sort());
}

/** The keys of items. A part has no id, so its key stands for all its content. */
export class Keys {
  readonly #contents = new Map<string, string>();
  readonly #ofPart = new Map<Draft | Stored | undefined, string>();

  /** In both lists, owners come before their parts. Every linked draft must have its node. */
  constructor(drafts: readonly Draft[], storedParts: readonly Stored[]) {
    for (const part of drafts.filter(({ role }) => role === 'part').reverse()) {
      this.#learn(part, (property) => this.ofDraft(part, property));
    }
    for (const part of storedParts.toReversed()) {
      if (!part.lists?.some((list) => list?.fault))
        this.#learn(part, (property) => this.ofStored(part, property));
    }
  }

  ofDraft({ items }: Draft, { index }: Property): string[] {
    return (items[index] ?? []).map((item) =>
      item.kind === 'draft' ? (this.#ofPart.get(item) ?? keyOf(item.node as Resource)) : keyOf(item),
    );
  }

  ofStored(stored: Stored, property: Property): string[] {
    const parts = stored.parts?.[property.index];
    return stored
      .itemsOf(property)
      .map((item, at) => this.#ofPart.get(parts?.[at]) ?? keyOfStored(property, item));
  }

  #learn(part: Draft | Stored, keysOf: (property: Property) => string[]): void {
    const content = part.model.properties.map((property) => contentOf(property, keysOf(property))).join();
    const key = this.#contents.get(content) ?? `part ${this.#contents.size}`;
    this.#contents.set(content, key);
    this.#ofPart.set(part, key);
  }
}

/**
 * For each wanted key, the place of the stored item that it takes over: an equal one, or else the next
 * that is left and for which `isSpare` holds. No stored item is taken twice.
 */
export function pair(
  wanted: readonly string[],
  stored: readonly string[],
  isSpare: (at: number) => boolean,
): (number | undefined)[] {
  const places = new Map<string, number[]>();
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
