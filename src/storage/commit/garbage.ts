/** Which pages a head uses, and which of them the next one does not. */
import { RankedSet } from '../../ids/ranks.ts';
import type { Dropped } from '../history/archive.ts';
import { baseAt, basesOf, type Lineage } from '../history/history.ts';
import type { Ref } from '../pages/page.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import type { Part } from '../pages/part.ts';
import { damaged } from '../pages/records.ts';
import { dictionaryParts, treesOf } from '../state.ts';
import type { Head } from './head.ts';

/** Walks down some parts, going below a reference only if `enter` says so. No leaf is read. */
async function walkPages(parts: readonly Part[], enter: (ref: Ref) => boolean): Promise<void> {
  for (const { root, height, pager } of parts) {
    let level = root === undefined ? [] : [root].filter(enter);
    for (let above = height; above > 0 && level.length > 0; above--) {
      const below: Ref[] = [];
      for (let at = 0; at < level.length; at += FETCH_PAGES) {
        for (const page of await pager.load(level.slice(at, at + FETCH_PAGES))) {
          if (page.kind !== 'branch')
            throw damaged(pager.backend, 'another page is in the place of a branch');
          for (const child of page.children) if (enter(child)) below.push(child);
        }
      }
      level = below;
    }
  }
}

/** The parts that no base shares. */
function unsharedParts({ state, history }: Lineage): Part[] {
  return [...dictionaryParts(state), history.commits, history.bases];
}

/** The ids of all the pages that a head uses. `onTwice` is told of each that has two places outside the bases. */
export async function pagesOf(head: Head, onTwice?: (id: number) => void): Promise<Set<number>> {
  const used = new Set<number>();
  const isNew = (ref: Ref): boolean => used.size < used.add(ref as number).size;
  await walkPages([...treesOf(head.state), ...unsharedParts(head)], (ref) => {
    if (isNew(ref)) return true;
    onTwice?.(ref as number);
    return false;
  });
  for await (const { content } of basesOf(head.history)) await walkPages(treesOf(content), isNew);
  return used;
}

/** The pages that some later parts use, found without going below one that is older than `firstNew`. */
class Uses {
  readonly #old = new Set<number>();
  readonly #new: RankedSet;
  readonly #firstNew: number;

  /** Pages from `nextId` on are not told apart. */
  constructor(firstNew: number, nextId: number) {
    this.#firstNew = firstNew;
    this.#new = new RankedSet(nextId - firstNew);
  }

  has(id: number): boolean {
    return id < this.#firstNew ? this.#old.has(id) : this.#new.has(id - this.#firstNew);
  }

  add(parts: readonly Part[]): Promise<void> {
    return walkPages(parts, (ref) => {
      if (typeof ref !== 'number') return true;
      if (this.has(ref)) return false;
      if (ref < this.#firstNew) this.#old.add(ref);
      else this.#new.add(ref - this.#firstNew);
      return ref >= this.#firstNew;
    });
  }

  /** Adds to `garbage` the pages of some earlier parts that are not used, from the id `floor` on. */
  collect(parts: readonly Part[], floor: number, garbage: number[]): Promise<void> {
    return walkPages(
      parts,
      (ref) => (ref as number) >= floor && !this.has(ref as number) && garbage.push(ref as number) > 0,
    );
  }
}

/**
 * The stored pages that `next` does not use, among those of the head and those numbered since, up to `nextId`.
 * It is worked out by comparing each version that goes with the one after it, at a cost that follows their
 * difference, so no edit, rollback or crash has to keep an account of what it leaves behind. That rests on two
 * things: a page that a version has dropped never comes back, and a page is as old as its id says.
 */
export async function findGarbage(
  head: Head,
  next: Lineage,
  dropped: readonly Dropped[],
  nextId: number,
): Promise<number[]> {
  const uses = new Uses(head.nextId, nextId);
  await uses.add([...treesOf(next.state), ...unsharedParts(next)]);
  // Only a rewrite makes bases of new pages, and it keeps none of the old.
  const { bases } = next.history;
  let floor = 0;
  for (let at = bases.count - 1; at >= 0 && floor === 0; at--) {
    const base = await baseAt(bases, at);
    if (base && next.state.idSpace !== head.state.idSpace) await uses.add(treesOf(base.content));
    else floor = base?.nextId ?? 0;
  }
  const garbage: number[] = [];
  await uses.collect(unsharedParts(head), 0, garbage);
  await uses.collect(treesOf(head.state), floor, garbage);
  for (let id = head.nextId; id < nextId; id++) if (!uses.has(id)) garbage.push(id);
  for (const { base, next: after, floor: own } of dropped) {
    const later = new Uses(base.nextId, (after ?? head).nextId);
    await later.add(treesOf(after?.content ?? head.state));
    await later.collect(treesOf(base.content), own, garbage);
  }
  return garbage.sort((a, b) => a - b);
}
