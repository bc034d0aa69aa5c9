/**
 * Finds the loaded objects that a save's drafts stem from. A spread is a new object, but it carries along the
 * arrays, parts, dates and linked objects of its source, and those are known.
 */
import type { Resource } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Draft } from '../model/drafts.ts';
import { isOptional, type Property } from '../model/model.ts';
import { type Fields, memberOf } from '../model/objects.ts';
import { isObject, type Origin, originsOf, ownerOf } from './origins.ts';
import type { Keys } from './sameness.ts';
import type { Scene } from './session.ts';

/** An object of a save, with what it and its parts hold. */
interface Candidate {
  readonly draft: Draft;
  readonly id: string;
  /** The origins of its nested values, whatever their id. */
  readonly owners: Set<Origin>;
  readonly links: Candidate[];
  readonly holders: Candidate[];
  /** Those that it has been compared with, since many objects may link to it. */
  readonly tried: Set<Origin>;
  origins: readonly Origin[];
}

export interface Recognition {
  /** The origins of each object that has any, oldest first. One that mixes two loads has two. */
  readonly origins: ReadonlyMap<Draft, readonly Origin[]>;
  /** The other inputs that hold what was loaded with another id, as `{ ...ada, id }` does. */
  readonly duplicates: ReadonlySet<object>;
  /** For a new copy, what stood in its place when its holder was last loaded or saved. */
  readonly forerunners: ReadonlyMap<Draft, object>;
}

/** Whether it leaves out a set, a list or a default, which a loaded object never does. */
export function looksBuilt({ model, given }: Draft, counts: (property: Property) => boolean): boolean {
  return model.properties.some(
    (property) =>
      ((property.isMany && !isOptional(property)) || property.fallback || property.generate) &&
      given[property.index] === undefined &&
      counts(property),
  );
}

export const isForward = ({ isInverse }: Property): boolean => !isInverse;

function candidatesOf(drafts: readonly Draft[]): Candidate[] {
  const candidates = new Map<Draft, Candidate>();
  for (const draft of drafts) {
    if (draft.role === 'part') continue;
    const id = idOf(draft.node as Resource);
    candidates.set(draft, {
      draft,
      id,
      owners: new Set(),
      links: [],
      holders: [],
      tried: new Set(),
      origins: [],
    });
  }
  for (const candidate of candidates.values()) {
    const within = [candidate.draft];
    for (const { given, elements, items } of within) {
      for (const value of [...given, ...elements]) {
        const owner = ownerOf(value);
        if (owner) candidate.owners.add(owner);
      }
      for (const item of items.flat()) {
        if (item?.kind !== 'draft') continue;
        const linked = candidates.get(item);
        if (!linked) within.push(item);
        else candidate.links.push(linked);
        linked?.holders.push(candidate);
      }
    }
  }
  return [...candidates.values()];
}

class Recogniser {
  readonly #scene: Scene;
  readonly #keys: Keys;

  constructor(scene: Scene, keys: Keys) {
    this.#scene = scene;
    this.#keys = keys;
  }

  run(candidates: readonly Candidate[]): void {
    for (const each of candidates) {
      const own = originsOf(each.draft.input);
      // It may have been given the values of a later load, as by `Object.assign`.
      const later = own.length > 0 ? [...each.owners].filter(({ order }) => order > own[0].order) : [];
      each.origins = this.#fitting(each, [...own, ...later]);
    }
    const copies = candidates.filter(({ origins }) => origins.length === 0);
    const found = copies.map((copy) =>
      this.#fitting(copy, [...copy.owners, ...this.#byLinks(copy, copy.links)]),
    );
    for (const [at, copy] of copies.entries()) copy.origins = found[at];

    const known = candidates.filter(({ origins }) => origins.length > 0);
    const learn = (copy: Candidate, origins: Origin[]): void => {
      copy.origins = this.#fitting(copy, origins);
      if (copy.origins.length > 0) known.push(copy);
    };
    for (const each of known) {
      for (const holder of each.holders)
        if (holder.origins.length === 0) learn(holder, this.#byLinks(holder, [each]));
      for (const link of each.links) if (link.origins.length === 0) learn(link, this.#byPlace(link, each));
    }
  }

  #fitting({ id }: Candidate, origins: readonly Origin[]): Origin[] {
    const fitting = origins.filter((origin) => origin.id === id && origin.isFrom(this.#scene));
    return fitting.length > 1 ? [...new Set(fitting)].sort((a, b) => a.order - b.order) : fitting;
  }

  /** An object with the id of one that was loaded with its links is a copy of that one. */
  #byLinks({ draft, id }: Candidate, links: readonly Candidate[]): Origin[] {
    if (draft.role !== 'patch' && looksBuilt(draft, isForward)) return [];
    return links.flatMap(({ origins }) => origins.flatMap(({ holders }) => holders?.withId(id) ?? []));
  }

  /** So is one in the place of a loaded link, unless it has its own copy of a nested value, as from JSON. */
  #byPlace({ draft, id, tried }: Candidate, holder: Candidate): Origin[] {
    if (draft.role !== 'linked' || looksBuilt(draft, () => true)) return [];
    const nested = draft.model.properties.filter(
      ({ index, kind, isMany }) => isObject(draft.given[index]) && (kind !== 'link' || isMany),
    );
    return holder.origins
      .flatMap(({ links }) => links?.withId(id) ?? [])
      .filter((origin) => !tried.has(origin) && tried.add(origin))
      .filter(
        (origin) =>
          !nested.some((property) => this.#keys.isAsBefore(draft, property, origin.latest(property))),
      );
  }
}

/** Spreads make several copies of an object that several paths lead to, and each has its own past. */
function forerunnersOf(drafts: readonly Draft[], origins: Recognition['origins']): Map<Draft, object> {
  const forerunners = new Map<Draft, object>();
  const isNew = ({ input }: Draft): boolean => originsOf(input).length === 0;
  for (const draft of origins.size > 0 ? drafts : []) {
    const holder = forerunners.get(draft) ?? (isNew(draft) ? origins.get(draft)?.[0].newest : undefined);
    for (const { name, index, kind, target } of holder ? draft.model.properties : []) {
      const copies = target && draft.items[index]?.some((item) => item.kind === 'draft' && isNew(item));
      if (!copies) continue;
      const before = [memberOf(holder as Fields, name)].flat().filter(isObject);
      const byId = new Map(before.map((object) => [(object as Fields).id, object]));
      for (const [at, item] of (draft.items[index] ?? []).entries()) {
        if (item.kind !== 'draft' || !isNew(item) || forerunners.has(item)) continue;
        const forerunner = kind === 'embed' ? before[at] : byId.get(item.input.id);
        if (forerunner && (kind === 'embed' || originsOf(forerunner).length > 0))
          forerunners.set(item, forerunner);
      }
    }
  }
  return forerunners;
}

/** Every object among the drafts must have its node. */
export function recognise(drafts: readonly Draft[], scene: Scene, keys: Keys): Recognition {
  const candidates = candidatesOf(drafts);
  new Recogniser(scene, keys).run(candidates);
  const origins = new Map<Draft, readonly Origin[]>();
  const duplicates = new Set<object>();
  for (const { draft, id, owners, origins: found } of candidates) {
    if (found.length > 0) origins.set(draft, found);
    else if ([...owners].some((owner) => owner.id !== id)) duplicates.add(draft.input);
  }
  return { origins, duplicates, forerunners: forerunnersOf(drafts, origins) };
}
