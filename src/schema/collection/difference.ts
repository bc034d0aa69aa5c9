import { rdf } from '../../../vocab/index.ts';
import { blank, type IriValue, type Pattern, type Quad, type Resource, type Value } from '../../index.ts';
import { type Draft, type Item, valueFor } from '../model/drafts.ts';
import type { Languages } from '../model/labels.ts';
import type { Property } from '../model/model.ts';
import { NONE, UNREAD } from './edges.ts';
import type { Amendment } from './merge.ts';
import type { Ownership } from './ownership.ts';
import { Predecessors } from './predecessors.ts';
import { contentOf, type Keys, keyOf, keyOfStored, pair } from './sameness.ts';
import type { Session } from './session.ts';
import type { Stored } from './stored.ts';

/**
 * Whether the quads from this node under this predicate are decided by its own field, not by an inverse one.
 * A field that is empty does not forbid an addition.
 */
export type IsDecided = (subject: Value, predicate: IriValue, change: 'add' | 'delete') => boolean;

/** Works out what must be added and deleted to turn stored objects into drafts, or to remove them. */
export class Difference {
  readonly added: Quad[] = [];
  readonly deleted: Quad[] = [];
  /** The nodes of which every outgoing quad goes. */
  readonly dropped: Resource[] = [];
  /** What goes without having been read. */
  readonly cleared: Pattern[] = [];
  readonly #graph: Quad['graph'];
  readonly #keys: Keys;
  readonly #languages: Languages;
  readonly #isDecided: IsDecided;
  readonly #toWrite: [Draft, Stored | undefined][] = [];

  constructor({ graph, languages }: Session, keys: Keys, isDecided: IsDecided) {
    this.#graph = graph;
    this.#keys = keys;
    this.#languages = languages;
    this.#isDecided = isDecided;
  }

  /** Writes an object and its parts. */
  write(object: Draft, storedObject: Stored | undefined, ownership: Ownership): void {
    this.#toWrite.push([object, storedObject]);
    for (let next = this.#toWrite.pop(); next; next = this.#toWrite.pop()) {
      const [draft, stored] = next;
      const node = draft.node as Resource;
      for (const type of draft.model.types) {
        if (!stored?.hasType(type)) this.added.push(this.#quad(node, rdf.type, type));
      }
      for (const property of draft.model.properties) {
        const items = draft.items[property.index];
        if (items === undefined) continue;
        if (property.kind === 'text') this.#relabel(node, stored, property, items as readonly Value[]);
        else if (stored && stored.valuesOf(property).length > 0)
          this.#change(draft, stored, property, items, ownership);
        else this.#create(node, property, items);
      }
    }
  }

  amend({ stored, property, added, restored, removed }: Amendment): void {
    const held = removed.size > 0 ? stored.valuesOf(property) : NONE;
    this.#link(
      this.deleted,
      stored.node,
      property,
      held.filter((value) => removed.has(keyOfStored(property, value))),
    );
    this.#link(this.added, stored.node, property, [...added, ...restored].map(valueFor));
  }

  /** Removes an object or a part, with its parts, its list cells and the quads of its inverse fields. */
  drop(object: Stored, ownership: Ownership): void {
    const toDrop = [object];
    for (const stored of toDrop) {
      this.dropped.push(stored.node);
      for (const property of stored.model.properties) {
        if (property.isInverse) this.#link(this.deleted, stored.node, property, stored.valuesOf(property));
        for (const cell of ownership.cellsOf(stored, property)) this.dropped.push(cell);
        for (const part of ownership.partsOf(stored, property)) if (part) toDrop.push(part);
      }
    }
  }

  /** It replaces only labels in the language that is written. Emptying removes them in every region of it. */
  #relabel(node: Resource, stored: Stored | undefined, property: Property, items: readonly Value[]): void {
    const textsOf = (labels: readonly Value[]): Set<unknown> => new Set(labels.map(({ value }) => value));
    const [wanted, seen] = [textsOf(items), textsOf(stored?.itemsOf(property) ?? NONE)];
    if (wanted.size === seen.size && [...seen].every((text) => wanted.has(text))) return;
    const own = stored?.ownLabelsOf(property) ?? NONE;
    const replaced =
      wanted.size > 0
        ? own
        : (stored?.valuesOf(property) ?? NONE).filter((label) => this.#languages.isOwn(label));
    const held = textsOf(own);
    const added = [...wanted].filter((text) => !held.has(text));
    this.#link(
      this.deleted,
      node,
      property,
      replaced.filter(({ value }) => !wanted.has(value)),
    );
    this.#link(
      this.added,
      node,
      property,
      added.map((text) => this.#languages.labelFor(text as string, own[0])),
    );
  }

  #create(node: Resource, property: Property, items: readonly Item[]): void {
    const values = items.map((item) => this.#place(item, undefined));
    const isList = property.cardinality === 'list';
    this.#link(this.added, node, property, isList ? this.#chain(values, NONE, undefined, property) : values);
  }

  #change(
    draft: Draft,
    stored: Stored,
    property: Property,
    items: readonly Item[],
    ownership: Ownership,
  ): void {
    const [wanted, held] = [this.#keys.of(draft, property), this.#keys.of(stored, property)];
    const isList = property.cardinality === 'list';
    const isSound = !stored.lists?.[property.index]?.fault && (property.isMany || held.length === 1);
    if (isSound && contentOf(property, wanted) === contentOf(property, held)) return;

    const cells = ownership.cellsOf(stored, property);
    const parts = ownership.partsOf(stored, property);
    const heldItems = stored.itemsOf(property);
    const reusable = isList ? held.slice(0, cells.length) : held;
    const pairs = pair(wanted, reusable, (at) => isList || parts[at] !== undefined);
    const equals = pairs.map((old, at) => (old !== undefined && wanted[at] === held[old] ? old : undefined));
    for (const old of equals) if (old !== undefined) parts[old] = undefined;
    const predecessors = new Predecessors(this.#keys, parts, !property.isMany);
    const values = items.map((item, at) => {
      const old = equals[at];
      return old === undefined ? this.#place(item, predecessors.take(item)) : heldItems[old];
    });
    for (const part of parts) if (part) this.drop(part, ownership);

    const taken = new Set(pairs);
    for (const [at, cell] of cells.entries()) if (!taken.has(at)) this.dropped.push(cell);
    const ends = isList ? this.#chain(values, pairs, stored, property) : values;
    const isCleared = stored.valuesOf(property).includes(UNREAD);
    if (isCleared) this.#clear(stored.node, property.predicate);
    const before = isCleared ? NONE : stored.valuesOf(property);
    this.#link(this.deleted, stored.node, property, without(before, ends));
    this.#link(this.added, stored.node, property, without(ends, before));
  }

  /** The value that stands for an item. A part takes over the node of a stored one, or gets its own. */
  #place(item: Item, part: Stored | undefined): Value {
    if (item.kind === 'draft' && item.role === 'part') {
      item.node = part?.node ?? item.node ?? blank();
      this.#toWrite.push([item, part]);
    }
    return valueFor(item);
  }

  /** Puts values in a list, in the stored cells that `pairs` names or in new ones. Gives its head, if any. */
  #chain(
    values: readonly Value[],
    pairs: readonly (number | undefined)[],
    stored: Stored | undefined,
    { index }: Property,
  ): Value[] {
    const list = stored?.lists?.[index];
    let rest: Value = rdf.nil;
    for (let at = values.length - 1; at >= 0; at--) {
      const old = pairs[at];
      const isOld = list !== undefined && old !== undefined;
      const cell = isOld ? list.cells[old] : blank();
      this.#replace(cell, rdf.first, isOld ? list.items[old] : undefined, values[at]);
      this.#replace(cell, rdf.rest, isOld ? (list.cells[old + 1] ?? list.end) : undefined, rest);
      rest = cell;
    }
    return values.length > 0 ? [rest] : [];
  }

  #replace(cell: Resource, predicate: IriValue, before: Value | undefined, after: Value): void {
    if (before && keyOf(before) === keyOf(after)) return;
    if (before === UNREAD) this.#clear(cell, predicate);
    else if (before) this.deleted.push(this.#quad(cell, predicate, before));
    this.added.push(this.#quad(cell, predicate, after));
  }

  #link(quads: Quad[], node: Resource, { predicate, isInverse }: Property, others: readonly Value[]): void {
    for (const other of others) {
      if (!isInverse) quads.push(this.#quad(node, predicate, other));
      else if (!this.#isDecided(other, predicate, quads === this.added ? 'add' : 'delete'))
        quads.push(this.#quad(other as Resource, predicate, node));
    }
  }

  #clear(subject: Resource, predicate: IriValue): void {
    this.cleared.push({ subject, predicate, graph: this.#graph });
  }

  #quad(subject: Resource, predicate: IriValue, object: Value): Quad {
    return { subject, predicate, object, graph: this.#graph };
  }
}

function without(values: readonly Value[], others: readonly Value[]): Value[] {
  const excluded = new Set(others.map(keyOf));
  return values.filter((value) => !excluded.has(keyOf(value)));
}
