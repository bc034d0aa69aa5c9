import type { Resource, Value } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Draft, Item } from '../model/drafts.ts';
import { isLabel, keyInMap, type Label } from '../model/labels.ts';
import type { Property } from '../model/model.ts';
import type { Edits, FieldEdit } from './edits.ts';
import type { PastPart } from './origins.ts';
import type { Ownership } from './ownership.ts';
import { type Keys, keyOf, keyOfStored } from './sameness.ts';
import type { Stored } from './stored.ts';

/** The fields of an object or a part that are to be written whole, and what is stored of it. */
export type Write = readonly [Draft, Stored | undefined];

/** A change to some items of a set, which leaves the others as they are stored. */
export interface Amendment {
  readonly stored: Stored;
  readonly property: Property;
  added: readonly Item[];
  /** The keys of the items. */
  readonly removed: ReadonlySet<string>;
  /** The inverse links that an object had before it was deleted. */
  restored: readonly Item[];
}

/** Lays the caller's edits over what is stored now, which others may have changed since the load. */
export class Merge {
  readonly writes: Write[] = [];
  readonly amendments: Amendment[] = [];
  /** The loaded objects that were deleted meanwhile, and so are written whole. */
  readonly restored = new Set<Draft>();
  /** The stored parts that stay where they are. Their owner's field names them by their node. */
  readonly keptParts = new Set<Stored>();
  readonly #edits: Edits;
  readonly #keys: Keys;
  readonly #ownership: Ownership;
  readonly #toMerge: Write[];

  constructor(objects: readonly Write[], edits: Edits, keys: Keys, ownership: Ownership) {
    this.#edits = edits;
    this.#keys = keys;
    this.#ownership = ownership;
    this.#toMerge = [...objects];
    for (const [draft, stored] of this.#toMerge) {
      if (edits.isLoaded(draft) && !stored?.isPresent) this.restored.add(draft);
      const items = draft.model.properties.map((property) => this.#itemsToWrite(draft, stored, property));
      this.writes.push([{ ...draft, node: stored?.node ?? draft.node, items }, stored]);
    }
  }

  #itemsToWrite(draft: Draft, stored: Stored | undefined, property: Property): readonly Item[] | undefined {
    const items = draft.items[property.index];
    const edit = this.#edits.of(draft, property);
    const isWritten = this.#edits.writes(draft, property);
    if (stored && items && property.kind === 'embed' && draft.operations?.[property.index])
      this.#keepNamed(items, stored, property);
    if (!items || !edit || !stored) return isWritten ? items : undefined;

    const isRestored = this.restored.has(draft);
    const isEmpty = stored.valuesOf(property).length === 0;
    if (!property.isInverse && (isRestored || (isEmpty && property.cardinality === 'one'))) return items;
    if (isWritten && property.kind === 'embed') return this.#mergeParts(items, stored, property, edit);
    if (isWritten && property.cardinality !== 'set') return items;
    if (isWritten && property.kind === 'text') return this.#mergeLabels(items, stored, property, edit);
    if (isWritten || (isRestored && (property.isMany || isEmpty))) this.#amend(draft, stored, property, edit);
    return undefined;
  }

  /** What was shown from another language is not copied into the one that is written. */
  #mergeLabels(items: readonly Item[], stored: Stored, property: Property, { before }: FieldEdit): Item[] {
    const then = new Set(before.map((item) => this.#keys.ofPast(item, property)));
    const now = new Set(items.map((item) => this.#keys.ofItem(item)));
    const isRemoved = (key: string): boolean => then.has(key) && !now.has(key);
    const kept = stored.ownLabelsOf(property).filter((label) => !isRemoved(keyOfStored(property, label)));
    return [...kept, ...items.filter((item) => !then.has(this.#keys.ofItem(item)))];
  }

  #amend(draft: Draft, stored: Stored, property: Property, { before }: FieldEdit): void {
    const items = draft.items[property.index] as readonly Item[];
    const keys = this.#keys.of(draft, property);
    const removed = new Set(before.map((item) => this.#keys.ofPast(item, property)));
    const added = items.filter((_, at) => !removed.has(keys[at]));
    const restored = this.restored.has(draft) ? items.filter((_, at) => removed.has(keys[at])) : [];
    if (property.map && property.map !== 'set') {
      // A label that someone else has changed meanwhile would otherwise stand beside the new one.
      const languages = new Set((added as Label[]).map(keyInMap));
      for (const label of stored.valuesOf(property).filter(isLabel))
        if (languages.has(keyInMap(label))) removed.add(keyOf(label));
    }
    for (const key of keys) removed.delete(key);
    this.amendments.push({ stored, property, added, removed, restored });
  }

  /** A loaded part that is still stored gets its own edits. Gives the field's items if they are to change. */
  #mergeParts(
    items: readonly Item[],
    stored: Stored,
    property: Property,
    edit: FieldEdit,
  ): Item[] | undefined {
    const before = edit.before as readonly PastPart[];
    const held = (stored.parts?.[property.index] ?? []).filter((part) => part !== undefined);
    const heldAt = new Map(held.map((part) => [idOf(part.node), part]));
    const owned = new Set(this.#ownership.partsOf(stored, property));
    const isSet = property.cardinality === 'set' && before.every(({ node }) => node);
    let isAsBefore = items.length === before.length;

    const merged = items.flatMap((item, at): Item[] => {
      const { past, isChanged } = this.#edits.partOf(item) ?? { isChanged: true };
      const part = past?.node && heldAt.get(idOf(past.node));
      const isKept = part && (!isChanged || owned.has(part));
      if (past !== before[at] || (isChanged && !isKept)) isAsBefore = false;
      if (!isKept) return isSet && !isChanged ? [] : [item];
      if (isChanged) this.#toMerge.push([item as Draft, part]);
      return [this.#keep(part)];
    });
    if (isAsBefore) return undefined;
    if (!isSet) return merged;
    const known = new Set(before.map(({ node }) => idOf(node as Resource)));
    return [...merged, ...held.filter(({ node }) => !known.has(idOf(node))).map((part) => this.#keep(part))];
  }

  /** After `add` and `remove`, the parts that stay are among the items as their nodes. */
  #keepNamed(items: readonly Item[], stored: Stored, { index }: Property): void {
    const named = new Set(items.map((item) => (item.kind === 'draft' ? '' : keyOf(item))));
    for (const part of stored.parts?.[index] ?? []) if (part && named.has(keyOf(part.node))) this.#keep(part);
  }

  #keep(part: Stored): Value {
    this.keptParts.add(part);
    return part.node;
  }
}
