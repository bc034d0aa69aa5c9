/** Finds the quads that fit a pattern. */

import { type Access, accessTo, columnsOf, GRAPH, LAYOUT, prefixOf, tripleAccess } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { filterRows, permuteRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Soon } from '../../soon.ts';
import type { DefaultGraph, Value } from '../../value/value.ts';
import { findValues } from '../dictionary/find.ts';
import type { State } from '../state.ts';
import { countPrefix } from '../tree/cursor.ts';
import { scanPrefix, startsSomeRow } from '../tree/probe.ts';

/** Subject, predicate, object and graph; `undefined` matches anything. */
export type ValuePattern = readonly (Value | DefaultGraph | undefined)[];

/** Subject, predicate, object and graph; `NO_ID` matches anything. */
export type IdPattern = ArrayLike<number>;

/** `undefined` if the pattern names a value that the state does not have, and so matches nothing. */
export async function resolvePattern(state: State, pattern: ValuePattern): Promise<IdPattern | undefined> {
  const ids = await findValues(
    state,
    pattern.filter((part) => part !== undefined),
  );
  let next = 0;
  return ids.includes(NO_ID) ? undefined : pattern.map((part) => (part ? ids[next++] : NO_ID));
}

/** Those of some quads that fit a pattern. */
export function fitting(quads: Uint32Array, pattern: IdPattern): Uint32Array {
  const known = LAYOUT.spog.filter((position) => pattern[position] !== NO_ID);
  if (known.length === 0) return quads;
  return filterRows(quads, 4, (at) => known.every((position) => quads[at + position] === pattern[position]));
}

/** The patterns that together fit every quad which has the value or id in some position. */
export function inAnyPosition<T, Any>(part: T, any: Any): (T | Any)[][] {
  return LAYOUT.spog.map((place) => LAYOUT.spog.map((at) => (at === place ? part : any)));
}

/** The index in which the pattern's matches lie among the fewest other rows. */
export async function bestAccess(state: State, pattern: IdPattern): Promise<Access> {
  const known = LAYOUT.spog.map((position) => pattern[position] !== NO_ID);
  const byTriple = tripleAccess(known);
  if (pattern[GRAPH] <= DEFAULT_GRAPH_ID || byTriple.length === 4) return byTriple;
  const byGraph = accessTo('gspo', known);
  const sizeOf = (access: Access): Soon<number> =>
    countPrefix(state[access.index], prefixOf(access, pattern));
  return (await sizeOf(byGraph)) <= (await sizeOf(byTriple)) ? byGraph : byTriple;
}

/** The known positions that the index's prefix leaves to be checked row by row. */
function uncovered(state: State, { index, length }: Access, pattern: IdPattern): number[] {
  const allInGraph = pattern[GRAPH] === DEFAULT_GRAPH_ID && state.gspo.count === 0;
  return LAYOUT[index].slice(length).filter((at) => pattern[at] !== NO_ID && !(at === GRAPH && allInGraph));
}

/** The matching quads as rows of subject, predicate, object and graph. A batch may be empty. */
export async function* matchQuads(state: State, pattern: IdPattern): AsyncGenerator<Uint32Array> {
  const access = await bestAccess(state, pattern);
  const checks = uncovered(state, access, pattern);
  for await (const rows of scanPrefix(state[access.index], prefixOf(access, pattern))) {
    const quads = access.index === 'spog' ? rows : permuteRows(rows, columnsOf(access.index));
    const fits = (at: number): boolean =>
      checks.every((position) => quads[at + position] === pattern[position]);
    yield checks.length === 0 ? quads : filterRows(quads, 4, fits);
  }
}

/** The number of matching quads, if the trees' counts give it without a scan. */
async function countWithoutScan(state: State, pattern: IdPattern): Promise<number | undefined> {
  const access = await bestAccess(state, pattern);
  if (uncovered(state, access, pattern).length === 0) {
    return countPrefix(state[access.index], prefixOf(access, pattern));
  }
  const isWholeDefaultGraph = access.length === 0 && pattern[GRAPH] === DEFAULT_GRAPH_ID;
  return isWholeDefaultGraph ? state.spog.count - state.gspo.count : undefined;
}

export async function countQuads(state: State, pattern: IdPattern, pacer: Pacer): Promise<number> {
  const counted = await countWithoutScan(state, pattern);
  if (counted !== undefined) return counted;
  let count = 0;
  for await (const quads of matchQuads(state, pattern)) {
    count += quads.length / 4;
    await pacer.pause();
  }
  return count;
}

/** For each id, 1 if some quad has it in some position. The dictionary may outlive a value's quads. */
export function inUse(state: State, ids: Uint32Array): Promise<Uint8Array> {
  return startsSomeRow([state.spog, state.ospg, state.psog, state.gspo], ids);
}
