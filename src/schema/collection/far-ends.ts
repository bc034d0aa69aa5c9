/** An inverse link is a quad of the object at its far end, which a save may otherwise be leaving alone. */
import type { Resource } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import { type Draft, type Item, valueFor } from '../model/drafts.ts';
import type { Property } from '../model/model.ts';
import type { Edges } from './edges.ts';
import type { Edits } from './edits.ts';
import type { Merge } from './merge.ts';
import { keyOf } from './sameness.ts';
import { readFields, Stored, targetAt } from './stored.ts';

/** An inverse link that is to be added. */
interface Claim {
  readonly holder: Resource;
  readonly property: Property;
  /** That of the far end. */
  readonly node: Resource;
  /** Whether the caller made the link, named it in `add`, it came with a deleted object, or it came with one of another id. */
  readonly cause: 'made' | 'added' | 'restored' | 'duplicated';
}

/** A far end, and the same quads as a field of it, if its entity maps them. */
type End = readonly [Stored, Property | undefined];

export class FarEnds {
  readonly #edges: Edges;
  readonly #edits: Edits;
  readonly #merge: Merge;
  readonly #claims: Claim[] = [];
  readonly #refused = new Set<Claim | undefined>();
  readonly #withdrawals: (() => void)[] = [];

  constructor(edges: Edges, edits: Edits, merge: Merge) {
    this.#edges = edges;
    this.#edits = edits;
    this.#merge = merge;
  }

  /**
   * Changes the merge so that no link brings back a piece of a deleted object, or gives a second value to a
   * loaded object's single field. A link that the caller made takes the place of the first.
   */
  async settle(duplicates: ReadonlySet<object>): Promise<void> {
    this.#gather(duplicates);
    if (this.#claims.length === 0) return;
    await this.#edges.fetch(this.#claims.map(({ node }) => node));
    const ends = this.#claims.map((claim) => this.#endOf(claim));
    await readFields(
      this.#edges,
      ends.flatMap(([end, forward]) => (forward?.isMany === false ? [[end, forward] as const] : [])),
    );
    const written = new Map(this.#merge.writes.map(([draft]) => [idOf(draft.node as Resource), draft]));
    for (const [at, claim] of this.#claims.entries()) {
      if (!this.#grant(claim, ends[at], written.get(idOf(claim.node)))) this.#refused.add(claim);
    }
    for (const withdraw of this.#withdrawals) withdraw();
  }

  #gather(duplicates: ReadonlySet<object>): void {
    for (const amendment of this.#merge.amendments) {
      const { stored, property, added, restored } = amendment;
      this.#claim(stored.node, stored, property, added, 'made', (items) => (amendment.added = items));
      this.#claim(
        stored.node,
        stored,
        property,
        restored,
        'restored',
        (items) => (amendment.restored = items),
      );
    }
    for (const [{ model, node, items, input, operations }, stored] of this.#merge.writes) {
      const cause = duplicates.has(input) && !stored?.isPresent ? 'duplicated' : 'made';
      for (const property of model.properties) {
        const { index } = property;
        this.#claim(
          node as Resource,
          stored,
          property,
          items[index] ?? [],
          operations?.[index] ? 'added' : cause,
          (left) => (items[index] = left),
        );
      }
    }
  }

  #claim(
    holder: Resource,
    stored: Stored | undefined,
    property: Property,
    items: readonly Item[],
    cause: Claim['cause'],
    replace: (granted: Item[]) => unknown,
  ): void {
    if (!property.isInverse || !property.target || items.length === 0) return;
    const held = new Set(stored?.valuesOf(property).map(keyOf));
    const claims = items.map((item) => {
      const node = valueFor(item) as Resource;
      const cameAlong =
        cause === 'restored' || cause === 'added' || (item.kind === 'draft' && this.#edits.isLoaded(item));
      if (!cameAlong || held.has(keyOf(node))) return undefined;
      const claim = { holder, node, property, cause };
      this.#claims.push(claim);
      return claim;
    });
    this.#withdrawals.push(() => replace(items.filter((_, at) => !this.#refused.has(claims[at]))));
  }

  #endOf({ property, node }: Claim): End {
    const model = targetAt(this.#edges, property, node);
    const forward = model.properties.find(
      ({ isInverse, predicate }) => !isInverse && predicate.value === property.predicate.value,
    );
    return [new Stored(this.#edges, model, node), forward];
  }

  #grant({ holder, cause }: Claim, [end, forward]: End, written: Draft | undefined): boolean {
    if (!end.isPresent) return written !== undefined || cause === 'added';
    const others = forward ? end.valuesOf(forward).filter((value) => keyOf(value) !== keyOf(holder)) : [];
    if (!forward || others.length === 0) return true;
    if (forward.isMany) return cause !== 'duplicated';
    if (
      (cause !== 'made' && cause !== 'added') ||
      (written?.model === end.model && written.items[forward.index]?.length)
    )
      return false;
    const removed = new Set(others.map(keyOf));
    this.#merge.amendments.push({ stored: end, property: forward, added: [], removed, restored: [] });
    return true;
  }
}
