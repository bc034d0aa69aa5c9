import type { Item } from '../model/drafts.ts';
import { contentOf, type Holder, type Keys } from './sameness.ts';

/** Finds the stored or loaded part that a changed one stems from, so that what the entity does not map stays with it. */
export class Predecessors<Part extends Holder> {
  readonly #keys: Keys;
  readonly #parts: (Part | undefined)[];
  readonly #isSingle: boolean;
  /** For each content of a field, the one part that has it, or -1 if several do. */
  readonly #owners = new Map<string, number>();

  /** `parts` are those that are not kept as they are. Each one that is taken is struck from it. */
  constructor(keys: Keys, parts: (Part | undefined)[], isSingle: boolean) {
    this.#keys = keys;
    this.#parts = parts;
    this.#isSingle = isSingle;
    for (const [at, part] of parts.entries()) {
      for (const trait of part ? traitsOf(part, keys) : []) {
        this.#owners.set(trait, this.#owners.has(trait) ? -1 : at);
      }
    }
  }

  /** The part with the most values that only it and the item have; for a single field, any. */
  take(item: Item): Part | undefined {
    if (item.kind !== 'draft' || item.role !== 'part') return undefined;
    const votes = new Map<number, number>();
    for (const trait of traitsOf(item, this.#keys)) {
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

function traitsOf(part: Holder, keys: Keys): string[] {
  return part.model.properties.flatMap((property) => {
    const held = keys.of(part, property);
    return held.length === 0 ? [] : [`${property.index} ${contentOf(property, held)}`];
  });
}
