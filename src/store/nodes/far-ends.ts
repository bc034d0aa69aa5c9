/** The ids at the far ends of many nodes' edges. */
import { NO_ID } from '../../ids/reserved.ts';
import { after, type Soon, until } from '../../soon.ts';
import type { State } from '../../storage/state.ts';
import { Probe } from '../../storage/tree/probe.ts';

/** Visits the rows that a probe finds for some keys. `at` is the row's offset, and `key` the number of its key. */
export function eachRow(
  probe: Probe,
  keys: Uint32Array,
  count: number,
  visit: (rows: Uint32Array, at: number, key: number) => void,
): Soon<void> {
  probe.start(keys, count);
  const visitAll = (found: number): void => {
    const { rows, sources } = probe;
    for (let row = 0; row < found; row++) visit(rows, row * 4, sources[row]);
  };
  return until(
    () => probe.isDone,
    () => after(probe.next(), visitAll),
  );
}

/** An edge in ids. */
export interface EdgeIds {
  readonly predicate: number;
  readonly isInverse: boolean;
  readonly graph: number;
}

/** Visits each far end with the place of its node. Those of one node come together, in the order of their ids. */
export function eachFarEnd(
  state: State,
  { predicate, isInverse, graph }: EdgeIds,
  nodes: Uint32Array,
  visit: (node: number, end: number) => void,
): Soon<void> {
  if (predicate === NO_ID) return;
  const keys = new Uint32Array(nodes.length * 2).fill(predicate);
  for (let at = 0; at < nodes.length; at++) keys[at * 2 + 1] = nodes[at];
  return eachRow(new Probe(isInverse ? state.posg : state.psog, 2), keys, nodes.length, (rows, at, node) => {
    if (rows[at + 3] === graph) visit(node, rows[at + 2]);
  });
}
