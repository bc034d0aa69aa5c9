/** Which quads a load or a write reads of each node, and how much of them. */
import { rdf } from '../../../vocab/index.ts';
import type { IriValue } from '../../index.ts';
import type { Edge, Reading, Slot } from '../../node-access.ts';
import type { FieldKind } from '../model/field.ts';
import type { Model, Property } from '../model/model.ts';

const LARGE_KINDS: ReadonlySet<FieldKind> = new Set([
  'string',
  'lang',
  'bytes',
  'blob',
  'vector',
  'iri',
  'json',
  'value',
]);

export const mayBeLarge = ({ kind, isInverse }: Property): boolean => LARGE_KINDS.has(kind) && !isInverse;

/** The predicate whose objects are a property's items. */
export const itemPredicateOf = ({ cardinality, predicate }: Property): IriValue =>
  cardinality === 'list' ? rdf.first : predicate;

/** A `far` load looks ahead along links. For a `write`, the values that may be large stay unread until asked for. */
export type Purpose = 'near' | 'far' | 'write';

const layouts = new WeakMap<Model, Partial<Record<Purpose, Layout>>>();

/**
 * One for an entity and all that it leads to. These may share a predicate, so a load leaves every large value
 * unread at first, and then asks for those of the fields that it fills.
 */
export class Layout {
  readonly slots: Slot[] = [];
  /** The predicates along which a reader goes on to further nodes, and whether it does so backwards too. */
  readonly hops: readonly IriValue[];
  readonly hopsBothWays: boolean;
  /** Whether there is a blob, or a link to several entities. */
  readonly needsSecondLook: boolean;
  readonly #out = new Map<string, number>();
  readonly #in = new Map<string, number>();

  private constructor(root: Model, purpose: Purpose) {
    const models = root.reachable();
    const properties = models.flatMap((model) => model.properties);
    const lists = properties.filter(({ cardinality }) => cardinality === 'list');
    const forward = (predicate: IriValue): Edge => ({ predicate, isInverse: false });
    // A later reading of an edge replaces an earlier one.
    for (const { whole } of models)
      for (const property of whole.properties) if (!property.isInverse) this.#set(property, 'presence');
    for (const property of properties) if (property.kind === 'blob') this.#set(property, 'count');
    const usual = purpose === 'write' ? 'whole' : 'small';
    for (const property of properties)
      if (property.kind !== 'blob') this.#set(property, property.isInverse ? 'whole' : usual);
    if (lists.length > 0) this.#set(forward(rdf.first), usual);
    if (purpose === 'write')
      for (const property of properties.filter(mayBeLarge))
        this.#set(forward(itemPredicateOf(property)), 'count');
    // Types and the ends of cells are needed whatever else maps them.
    if (models.some(({ types }) => types.length > 0) || this.#out.has(rdf.type.value))
      this.#set(forward(rdf.type), 'whole');
    if (lists.length > 0) this.#set(forward(rdf.rest), 'whole');

    const followed = properties.filter(
      ({ kind }) => kind === 'embed' || (kind === 'link' && purpose === 'far'),
    );
    const hops = [...followed, ...lists].map(({ predicate }) => predicate);
    if (lists.length > 0) hops.push(rdf.rest);
    if (followed.some(({ cardinality }) => cardinality === 'list')) hops.push(rdf.first);
    this.hops = hops.filter((predicate) => this.slots[this.slotOf(predicate, false)]?.reading !== 'count');
    this.needsSecondLook = properties.some(({ kind, targets }) => kind === 'blob' || targets.length > 1);
    this.hopsBothWays = followed.some(({ isInverse }) => isInverse);
  }

  static of(root: Model, purpose: Purpose): Layout {
    const known = layouts.get(root) ?? {};
    if (!known[purpose]) layouts.set(root, known);
    known[purpose] ??= new Layout(root, purpose);
    return known[purpose];
  }

  slotOf({ value }: IriValue, isInverse: boolean): number {
    return (isInverse ? this.#in : this.#out).get(value) ?? this.slots.length;
  }

  #set({ predicate, isInverse }: Edge, reading: Reading): void {
    const slot = this.slotOf(predicate, isInverse);
    (isInverse ? this.#in : this.#out).set(predicate.value, slot);
    this.slots[slot] = { predicate, isInverse, reading };
  }
}
