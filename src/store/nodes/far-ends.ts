/** The ids at the far ends of many nodes' edges. */
import { NO_ID } from '../../ids/reserved.ts';
import { after, type Soon, until } from '../../soon.ts';
import type { State } from '../../storage/state.ts';
import { Probe } from '../../storage/tree/probe.ts';

/** Visits the rows that a probe finds for some keys. `at` is the row's offset, and `key` the number of its key. */
function eachRow(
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

/** For so few, SPOG is quicker: the other edges of a node, which will be read too, lie in the same leaf. */
const FEW_NODES = 256;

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
  const isBySubject = !isInverse && nodes.length <= FEW_NODES;
  const keys = new Uint32Array(nodes.length * 2).fill(predicate);
  for (let at = 0; at < nodes.length; at++) keys[at * 2 + (isBySubject ? 0 : 1)] = nodes[at];
  const tree = isInverse ? state.posg : isBySubject ? state.spog : state.psog;
  return eachRow(new Probe(tree, 2), keys, nodes.length, (rows, at, node) => {
    if (rows[at + 3] === graph) visit(node, rows[at + 2]);
  });
}

/**
 * Visits the quads that leave the nodes under some predicates, in no set order of these. It first lists each node's
 * predicates, so that it passes over the quads of others. `wants` says of each whether all its quads are wanted, or
 * any one will do.
 */
export async function eachOutgoing(
  { spog }: State,
  nodes: Uint32Array,
  graph: number,
  wants: (predicate: number) => 'all' | 'any' | undefined,
  visit: (node: number, predicate: number, end: number) => void,
): Promise<void> {
  const [keys, owners]: number[][] = [[], []];
  const runs = new Probe(spog, 1, 2, true);
  await eachRow(runs, nodes, nodes.length, (rows, at, node) => {
    const wanted = wants(rows[at + 1]);
    if (!wanted) return;
    const [isAlone, isInGraph] = [runs.counts[at / 4] === 1, rows[at + 3] === graph];
    if (isInGraph && (isAlone || wanted === 'any')) visit(node, rows[at + 1], rows[at + 2]);
    else if (!isAlone) {
      keys.push(rows[at], rows[at + 1]);
      owners.push(node);
    }
  });
  await eachRow(new Probe(spog, 2), new Uint32Array(keys), owners.length, (rows, at, key) => {
    if (rows[at + 3] === graph) visit(owners[key], rows[at + 1], rows[at + 2]);
  });
}
