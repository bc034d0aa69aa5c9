/** The canonicalization algorithm, section 4.4 of RDFC-1.0, as far as the labels. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { BlankNodes, type Digest, NONE } from './blank-nodes.ts';
import { Cluster, type Labelling } from './cluster.ts';
import type { Dataset } from './dataset.ts';
import { compareText, numbersBelow, sortPaced } from './sort.ts';

/** The work that a dataset may take, in links followed: so much, and more for each node that looks like another. */
const FREE_WORK = 60_000_000;
const WORK_PER_NODE = 500;

function explosion({ dataset }: BlankNodes, node: number, count: number): QuadratError {
  return new QuadratError(
    'LIMIT',
    `RDFC-1.0 would take too long to label the ${count} linked blank nodes around ` +
      `${excerpt(dataset.textOf(dataset.groundCount + node))}, since they look alike. ` +
      'Give some of them IRIs or values that tell them apart, or write N-Quads that are not canonical.',
  );
}

/** Step 5, for the nodes of one first-degree hash. It gives what is left of the work. */
async function labelAlike(
  nodes: BlankNodes,
  alike: Uint32Array,
  work: number,
  pacer: Pacer,
): Promise<number> {
  const seen = new Set<number>();
  // Of the labellings of one cluster, all but the first to be issued would find every node labelled.
  const chosen: Labelling[] = [];
  let left = work;
  for (const node of alike) {
    if (nodes.canonical[node] !== NONE || seen.has(node)) continue;
    const cluster = new Cluster(nodes, node);
    const { members } = cluster;
    const starts = members
      .filter((member) => nodes.hashes[member] === nodes.hashes[node])
      .sort((a, b) => a - b);
    let best: Labelling | undefined;
    for (const [done, start] of starts.entries()) {
      // Each start costs about the same, so one that exceeds its share shows early that the whole would.
      const labelling = await cluster.labelFrom(start, left / (starts.length - done), pacer);
      if (!labelling) throw explosion(nodes, node, members.length);
      if (!best || labelling.rank < best.rank) best = labelling;
      left -= labelling.cost;
      seen.add(start);
    }
    chosen.push(best as Labelling);
    if (pacer.due) await pacer.pause();
  }
  const byRank = (a: number, b: number): number => compareText(chosen[a].rank, chosen[b].rank);
  for (const index of await sortPaced(numbersBelow(chosen.length), byRank, pacer)) {
    for (const node of chosen[index].nodes) nodes.issue(node);
  }
  return left;
}

/**
 * The number in the canonical label of each blank node.
 *
 * @throws `LIMIT` if the nodes look so alike that it would take too long.
 */
export async function canonicalLabels(dataset: Dataset, digest: Digest, pacer: Pacer): Promise<Int32Array> {
  const nodes = await BlankNodes.of(dataset, digest, pacer);
  const { hashes } = nodes;
  const order = await sortPaced(
    numbersBelow(hashes.length),
    (a, b) => compareText(hashes[a], hashes[b]),
    pacer,
  );
  const groups: Uint32Array[] = [];
  for (let start = 0, end = 0; start < order.length; start = end) {
    while (end < order.length && hashes[order[end]] === hashes[order[start]]) end++;
    if (end - start === 1) nodes.issue(order[start]);
    else groups.push(order.subarray(start, end));
    if (pacer.due) await pacer.pause();
  }
  let work = groups.reduce((sum, { length }) => sum + WORK_PER_NODE * length, FREE_WORK);
  for (const alike of groups) work = await labelAlike(nodes, alike, work, pacer);
  return nodes.canonical;
}
