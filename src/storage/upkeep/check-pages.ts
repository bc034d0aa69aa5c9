/** Checks each part on its own: its checksums, its shape, its counts and its order. */

import { columnsOf, GRAPH, LAYOUT, type QuadIndex } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, FIRST_VALUE_ID } from '../../ids/reserved.ts';
import { compareRows, NO_ROWS, permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { PAGE_VALUES } from '../dictionary/entries.ts';
import type { Leaf } from '../pages/page.ts';
import type { Part } from '../pages/part.ts';
import type { State } from '../state.ts';
import { Tree } from '../tree/tree.ts';
import { type Claims, type Visit, walkPart } from './walk.ts';

export type Report = (problem: string) => void;

/** Stands for a set of quads, in whatever order they come. */
export class Fingerprint {
  #count = 0;
  #sum = 0n;

  /** With a `sign` of -1 it takes the quads away. */
  add(quads: Uint32Array, isCounted: (graph: number) => boolean, sign: 1 | -1 = 1): void {
    let sum = 0;
    for (let at = 0; at < quads.length; at += 4) {
      if (!isCounted(quads[at + GRAPH])) continue;
      let hash = 0;
      for (let column = 0; column < 4; column++) {
        hash = Math.imul(hash ^ quads[at + column], 0x9e3779b1);
        hash ^= hash >>> 15;
      }
      sum += sign * hash;
      this.#count += sign;
    }
    this.#sum += BigInt(sum);
  }

  toString(): string {
    return `${this.#count} ${this.#sum}`;
  }
}

function shapeProblem(
  { page, height, count, firstRow }: Visit,
  state: State,
  part: Part,
): string | undefined {
  const lowest = part instanceof Tree ? 'leaf' : part === state.chunks ? 'chunk' : 'values';
  if (page?.kind !== (height > 0 ? 'branch' : lowest)) return 'is of the wrong type';
  if (page.kind === 'values' || page.kind === 'chunk') return undefined;
  if (page.width !== (part instanceof Tree ? part.width : 0)) return 'has the wrong width';
  if (page.count !== count || count === 0)
    return `has ${page.count} entries below it, where ${count} are counted`;
  const rows = page.kind === 'leaf' ? page.rows : page.keys;
  return firstRow && compareRows(rows, 0, firstRow, 0, page.width) !== 0
    ? 'does not start where its parent says'
    : undefined;
}

function isAscending({ rows, width }: Leaf, previous: Uint32Array): boolean {
  if (previous.length > 0 && compareRows(previous, previous.length - width, rows, 0, width) >= 0)
    return false;
  for (let at = width; at < rows.length; at += width)
    if (compareRows(rows, at - width, rows, at, width) >= 0) return false;
  return true;
}

export function hasKnownIds(quads: Uint32Array, { valueCount }: State): boolean {
  return quads.every(
    (id, at) =>
      id >= (at % 4 === GRAPH ? DEFAULT_GRAPH_ID : FIRST_VALUE_ID) && id < FIRST_VALUE_ID + valueCount,
  );
}

export interface PartSummary {
  readonly pages: number;
  /** Of a quad index: its quads, and those of them that are in named graphs. */
  readonly all: string;
  readonly named: string;
}

export async function checkPart(
  state: State,
  [name, part]: readonly [string, Part],
  pacer: Pacer,
  report: Report,
  seen?: Claims,
): Promise<PartSummary> {
  const [all, named] = [new Fingerprint(), new Fingerprint()];
  let [pages, previous] = [0, NO_ROWS];
  for await (const visit of walkPart(part, seen)) {
    const { page, ref } = visit;
    const complain = (problem: string): void =>
      report(`${name}: ${typeof ref === 'number' ? `page ${ref}` : 'a page made from the log'} ${problem}`);
    pages++;
    await pacer.pause();
    const problem = page && shapeProblem(visit, state, part);
    if (!page) report(`${name}: ${visit.problem}`);
    else if (problem) complain(problem);
    else if (page.kind === 'values' && part === state.values) {
      const isLast = visit.before + 1 === state.values.count;
      if (page.entries.count !== (isLast ? ((state.valueCount - 1) % PAGE_VALUES) + 1 : PAGE_VALUES))
        complain('has the wrong number of values');
    } else if (page.kind === 'leaf') {
      if (!isAscending(page, previous)) complain('is out of order');
      previous = page.rows;
      if (!Object.hasOwn(LAYOUT, name) || part !== state[name as QuadIndex]) continue;
      const quads = permuteRows(page.rows, columnsOf(name as QuadIndex));
      if (!hasKnownIds(quads, state)) complain('names a value that the dictionary lacks');
      all.add(quads, () => true);
      named.add(quads, (graph) => graph !== DEFAULT_GRAPH_ID);
    }
  }
  return { pages, all: String(all), named: String(named) };
}
