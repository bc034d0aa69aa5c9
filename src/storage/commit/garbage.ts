import type { Ref } from '../pages/page.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import { damaged } from '../pages/records.ts';
import { PARTS, type State } from '../state.ts';
import type { Head } from './head.ts';

/** Walks down every part of a state, going below a reference only if `enter` says so. No leaf is read. */
export async function walkPages(state: State, enter: (ref: Ref) => boolean): Promise<void> {
  for (const name of PARTS) {
    const { root, height, pager } = state[name];
    let level = root === undefined ? [] : [root].filter(enter);
    for (let above = height; above > 0 && level.length > 0; above--) {
      const below: Ref[] = [];
      for (let at = 0; at < level.length; at += FETCH_PAGES) {
        for (const page of await pager.load(level.slice(at, at + FETCH_PAGES))) {
          if (page.kind !== 'branch')
            throw damaged(pager.backend, `${name} has another page in the place of a branch`);
          for (const child of page.children) if (enter(child)) below.push(child);
        }
      }
      level = below;
    }
  }
}

/**
 * The stored pages that `state` does not use, among those of the head and those numbered since, up to
 * `nextId`. It is worked out by comparing the two, at a cost that follows their difference, so no
 * edit, rollback or crash has to keep an account of what it leaves behind.
 */
export async function findGarbage(head: Head, state: State, nextId: number): Promise<number[]> {
  const used = new Set<number>();
  await walkPages(state, (ref) => {
    if (typeof ref !== 'number') return true;
    used.add(ref);
    return ref >= head.nextId;
  });
  const garbage: number[] = [];
  await walkPages(head.state, (ref) => !used.has(ref as number) && garbage.push(ref as number) > 0);
  for (let id = head.nextId; id < nextId; id++) if (!used.has(id)) garbage.push(id);
  return garbage.sort((a, b) => a - b);
}
