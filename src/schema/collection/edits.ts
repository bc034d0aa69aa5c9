import type { Resource } from '../../index.ts';
import type { Outcome } from '../../node-access.ts';
import { idOf } from '../model/codecs.ts';
import type { Draft, Item } from '../model/drafts.ts';
import { type Property, sharesQuads } from '../model/model.ts';
import { keepAsCopy, type Origin, originsOf, ownerOf, type PastField, type PastPart } from './origins.ts';
import { Predecessors } from './predecessors.ts';
import { isForward, looksBuilt, type Recognition } from './recognition.ts';
import { type Keys, pair, remembered } from './sameness.ts';

/** A field of a draft, beside what the caller got. */
export interface FieldEdit {
  readonly before: PastField;
  readonly isChanged: boolean;
}

const idOfDraft = ({ node }: Draft): string => idOf(node as Resource);

/** Whether it is a patch that names its fields, and not the spread of a whole object. */
function isSelection({ role, model, items }: Draft, [origin]: readonly Origin[]): boolean {
  const isLeftOut = (property: Property): boolean =>
    !items[property.index] && (property.isMany || origin.latest(property)?.length !== 0);
  return role === 'patch' && model.properties.filter(isForward).some(isLeftOut);
}

/** What the caller changed in the objects and parts that stem from a load. All of any other counts as changed. */
export class Edits {
  readonly #keys: Keys;
  readonly #origins: Recognition['origins'];
  readonly #forerunners: Recognition['forerunners'];
  /** By the index of the property. */
  readonly #fields = new Map<Draft, (FieldEdit | undefined)[]>();
  readonly #pastParts = new Map<Item, PastPart>();
  readonly #changedParts: [Draft, PastPart][] = [];
  readonly #given = new Map<string, Draft[]>();

  constructor(objects: readonly Draft[], { origins, forerunners }: Recognition, keys: Keys) {
    this.#forerunners = forerunners;
    this.#keys = keys;
    this.#origins = origins;
    for (const [draft, sources] of origins) {
      const isNamed = isSelection(draft, sources);
      this.#compare(draft, (property) => this.#pastsOf(draft, property, sources, isNamed));
    }
    for (const [part, { items }] of this.#changedParts) this.#compare(part, ({ index }) => [items[index]]);
    for (const draft of origins.size > 0 ? objects : []) {
      if (draft.role !== 'linked' && !this.#given.get(idOfDraft(draft))?.push(draft))
        this.#given.set(idOfDraft(draft), [draft]);
    }
  }

  isLoaded(draft: Draft): boolean {
    return this.#origins.has(draft);
  }

  of(draft: Draft, { index }: Property): FieldEdit | undefined {
    return this.#fields.get(draft)?.[index];
  }

  /** The loaded part that an item of a changed field stems from, and whether the two differ. */
  partOf(item: Item): { readonly past: PastPart; readonly isChanged: boolean } | undefined {
    const past = this.#pastParts.get(item);
    return past && { past, isChanged: this.#fields.has(item as Draft) };
  }

  /** Whether the field is to be written. */
  writes(draft: Draft, property: Property): boolean {
    return this.#isChanged(draft, property) && !this.#isOverruled(draft, property);
  }

  /** Whether it is a linked object of which nothing is to be written. */
  isLeftAlone(draft: Draft): boolean {
    if (draft.role !== 'linked' || !this.isLoaded(draft)) return false;
    return !draft.model.properties.some((property) => this.writes(draft, property));
  }

  /** Makes what was saved the state that the next save compares with. The `restored` were written whole. */
  remember(restored: ReadonlySet<Draft>, outcome: Outcome | undefined): void {
    // The given objects come last, as they have the last word.
    for (const [draft, origins] of [...this.#origins].reverse()) {
      const { model, items, input, given, role } = draft;
      const isKnown = originsOf(input).includes(origins[0]);
      if (isKnown && role === 'linked' && !model.properties.some((each) => this.#isChanged(draft, each)))
        continue;
      const isNamed = isSelection(draft, origins);
      if (!isKnown && !isNamed) keepAsCopy(input, origins);
      if (!isNamed) for (const origin of origins) origin.newest = input;
      for (const property of model.properties) {
        if (!items[property.index] || draft.operations?.[property.index] || (isNamed && !property.isInverse))
          continue;
        const edit = this.of(draft, property);
        const isKept = edit?.isChanged === false && !restored.has(draft);
        const field = isKept ? edit.before : this.#asSaved(draft, property);
        for (const origin of origins) {
          const value = given[property.index];
          // The next spread may share nothing else with the load.
          if (!isNamed && (property.isMany || property.kind !== 'link') && !ownerOf(value)) origin.own(value);
          if (ownerOf(value) === origin) origin.note(value as object, property, field, outcome);
          origin.note(input, property, field, outcome);
          if (!isKept && !this.#isOverruled(draft, property)) origin.note(origin, property, field, outcome);
        }
      }
    }
  }

  /**
   * What a field is compared with. A linked object is compared with itself or its forerunner, so that the save of
   * another copy does not make it look changed. One that is given may be taking such a save back.
   */
  #pastsOf(
    draft: Draft,
    property: Property,
    origins: readonly Origin[],
    isNamed: boolean,
  ): (PastField | undefined)[] {
    const given = draft.given[property.index];
    const self = (draft.role === 'linked' && this.#forerunners.get(draft)) || draft.input;
    const pastIn = (origin: Origin, isItself: boolean): PastField | undefined =>
      (isItself ? origin.lastOf(self, given, property) : undefined) ?? origin.latest(property);
    if (property.isInverse)
      return [pastIn(origins.find((each) => each === ownerOf(given)) ?? origins[0], !isNamed)];
    const isItself = draft.role === 'linked' && originsOf(self).includes(origins[0]);
    return isNamed ? [] : origins.map((origin) => pastIn(origin, isItself));
  }

  #compare(draft: Draft, pastsOf: (property: Property) => readonly (PastField | undefined)[]): void {
    const fields = draft.model.properties.map((property) => {
      const isCompared = draft.items[property.index] && !draft.operations?.[property.index];
      const pasts = isCompared ? pastsOf(property).filter((past) => past !== undefined) : [];
      if (pasts.length === 0) return undefined;
      const other = pasts.find((past) => !this.#keys.isAsBefore(draft, property, past));
      const before = other ?? pasts[0];
      const hasNewPart = property.kind === 'embed' && !this.#traceParts(draft, property, before);
      return { before, isChanged: other !== undefined || hasNewPart };
    });
    this.#fields.set(draft, fields);
  }

  /** Finds the past of each part: itself, an equal one, or the likest. Gives whether all have one. */
  #traceParts(owner: Draft, property: Property, before: PastField): boolean {
    const parts = owner.items[property.index] as readonly Draft[];
    const free: (PastPart | undefined)[] = [...(before as readonly PastPart[])];
    const take = (part: Draft, past: PastPart | undefined): void => {
      if (!past) return;
      this.#pastParts.set(part, past);
      if (this.#keys.ofItem(part) !== this.#keys.ofPast(past, property))
        this.#changedParts.push([part, past]);
    };
    const pairBy = <Key>(open: readonly Draft[], keyOf: (part: Draft | PastPart) => Key): Draft[] => {
      const held = free.map((past) => past && keyOf(past));
      for (const [at, old] of pair<Key | undefined>(open.map(keyOf), held, () => false).entries()) {
        if (old === undefined) continue;
        take(open[at], free[old]);
        free[old] = undefined;
      }
      return open.filter((part) => !this.#pastParts.has(part));
    };
    const copies = pairBy(parts, ({ input }) => input).filter((part) => !looksBuilt(part, isForward));
    const changed = pairBy(copies, (part) =>
      part.kind === 'past' ? this.#keys.ofPast(part, property) : this.#keys.ofItem(part),
    );
    const predecessors =
      changed.length > 0 ? new Predecessors(this.#keys, free, !property.isMany) : undefined;
    for (const part of changed) take(part, predecessors?.take(part));
    return parts.every((part) => this.#pastParts.has(part));
  }

  #isChanged(draft: Draft, property: Property): boolean {
    return draft.items[property.index] !== undefined && this.of(draft, property)?.isChanged !== false;
  }

  /** A given object overrules a linked copy in what it changes, and its own source in everything. */
  #isOverruled(draft: Draft, property: Property): boolean {
    const rivals = draft.role === 'linked' ? this.#given.get(idOfDraft(draft)) : undefined;
    return (rivals ?? []).some((rival) => {
      const same = rival.model.properties.find((each) => sharesQuads(each, property));
      if (!same || !rival.items[same.index]) return false;
      const isSource = originsOf(draft.input).some((origin) => this.#origins.get(rival)?.includes(origin));
      return isSource || this.#isChanged(rival, same);
    });
  }

  #asSaved(owner: Draft, property: Property): PastField {
    const toFill: [Draft, PastPart][] = [];
    const fieldOf = ({ items }: Draft, { index }: Property): PastField | undefined =>
      items[index]?.map((item) => {
        if (item.kind !== 'draft') return remembered(item);
        if (item.role !== 'part') return item.node as Resource;
        const { model, input, node } = item;
        const edit = this.partOf(item);
        if (edit && !edit.isChanged && !node) return { ...edit.past, input };
        const past: PastPart = { kind: 'past', model, input, node: node ?? edit?.past.node, items: [] };
        toFill.push([item, past]);
        return past;
      });
    const field = fieldOf(owner, property) as PastField;
    for (const [part, { items }] of toFill)
      for (const each of part.model.properties) items.push(fieldOf(part, each));
    return field;
  }
}
