import type { IriValue, Resource } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Property } from '../model/model.ts';
import { NONE } from './edges.ts';
import { eachPredicate } from './quads.ts';
import type { Session } from './session.ts';
import type { Stored } from './stored.ts';

/** Whether a quad that points at a part is one of its own fields, and so no sign of another owner. */
function isOwnInverse(part: Stored | undefined, { value }: IriValue): boolean {
  if (!part || part.owner?.[1].predicate.value === value) return false;
  return part.model.properties.some(({ isInverse, predicate }) => isInverse && predicate.value === value);
}

/**
 * Knows which parts and list cells are their owner's alone. Data that others wrote, such as a copy made
 * in SPARQL, may share them, and changing one in place would then change another object.
 */
export class Ownership {
  readonly #shared: ReadonlySet<string>;

  private constructor(shared: ReadonlySet<string>) {
    this.#shared = shared;
  }

  static async read(
    session: Session,
    objects: readonly Stored[],
    parts: readonly Stored[],
  ): Promise<Ownership> {
    const cells = [...objects, ...parts].flatMap(({ lists = [] }) =>
      lists.flatMap((list) => list?.cells ?? []),
    );
    const nodes = new Map([...parts.map(({ node }) => node), ...cells].map((node) => [idOf(node), node]));
    const shared = new Set(objects.map(({ node }) => idOf(node)).filter((id) => nodes.has(id)));
    const referred = new Set<string>();
    const partAt = new Map(parts.map((part) => [idOf(part.node), part]));
    await eachPredicate(session, [...nodes.values()], 'in', (node, predicate) => {
      if (isOwnInverse(partAt.get(idOf(node)), predicate)) return;
      (referred.has(idOf(node)) ? shared : referred).add(idOf(node));
    });
    return new Ownership(shared);
  }

  /** The cells of a list, up to the first that is shared. */
  cellsOf(stored: Stored, { index }: Property): readonly Resource[] {
    const cells = stored.lists?.[index]?.cells ?? NONE;
    const firstShared = cells.findIndex((cell) => this.#shared.has(idOf(cell)));
    return firstShared < 0 ? cells : cells.slice(0, firstShared);
  }

  /** By the place of each item, its part if that is not shared. */
  partsOf(stored: Stored, property: Property): (Stored | undefined)[] {
    const end = property.cardinality === 'list' ? this.cellsOf(stored, property).length : undefined;
    const parts = stored.parts?.[property.index]?.slice(0, end) ?? [];
    return parts.map((part) => (part && !this.#shared.has(idOf(part.node)) ? part : undefined));
  }
}
