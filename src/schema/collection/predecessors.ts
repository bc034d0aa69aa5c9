import type { Item } from '../model/drafts.ts';
import type { Property } from '../model/model.ts';
import { contentOf, type Keys } from './sameness.ts';
import type { Stored } from './stored.ts';

/** Finds the stored part that a changed one stems from, so that what the entity does not map stays with it. */
export class Predecessors {
  readonly #keys: Keys;
  readonly #parts: (Stored | undefined)[];
  readonly #isSingle: boolean;
  /** For each content of a field, the one part that has it, or -1 if several do. */
  readonly #owners = new Map<string, number>();

  /** `parts` are those that are not kept as they are. Each one that is taken is struck from it. */
  constructor(keys: Keys, parts: (Stored | undefined)[], isSingle: boolean) {
    this.#keys = keys;
    this.#parts = parts;
    this.#isSingle = isSingle;
    for (const [at, part] of parts.entries()) {
      for (const trait of part ? traitsOf(part, (property) => keys.ofStored(part, property)) : []) {
        this.#owners.set(trait, this.#owners.has(trait) ? -1 : at);
      }
    }
  }

  /** The part with the most values that only it and the item have; for a single field, any. */
  take(item: Item): Stored | undefined {
    if (item.kind !== 'draft' || item.role !== 'part') return undefined;
    const votes = new Map<number, number>();
    for (const trait of traitsOf(item, (property) => this.#keys.ofDraft(item, property))) {
      const at = this.#owners.get(trait) ?? -1;
      if (this.#parts[at]) votes.set(at, (votes.get(at) ?? 0) + 1);
    }
    const [likest] = [...votes].sort(([, a], [, b]) => b - a);
    const at = likest?.[0] ?? (this.#isSingle ? this.#parts.findIndex(Boolean) : -1);
    const part = this.#parts[at];
    if (part) this.#parts[at] = undefined;
    return part;
  }
}

function traitsOf({ model }: Pick<Stored, 'model'>, keysOf: (property: Property) => string[]): string[] {
  return model.properties.flatMap((property) => {
    const keys = keysOf(property);
    return keys.length === 0 ? [] : [`${property.index} ${contentOf(property, keys)}`];
  });
}
