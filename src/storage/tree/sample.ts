/** Estimates from a few leaves of a tree of quads. */
import { Cursor, rangeOf } from './cursor.ts';
import type { Tree } from './tree.ts';

/** Where in a range the sample leaves lie. */
const SAMPLES = [1 / 6, 1 / 2, 5 / 6];

/** The share of rows in the leaf at a rank, within the range, that differ from the row before in a column. */
async function changeRate(
  tree: Tree,
  rank: number,
  start: number,
  end: number,
  column: number,
): Promise<number> {
  const cursor = new Cursor(tree);
  while (!cursor.seekRank(rank)) await cursor.fetch();
  const { rows, at } = cursor;
  const [first, last] = [Math.max(0, at - (rank - start) * 4), Math.min(rows.length, at + (end - rank) * 4)];
  let changes = 0;
  for (let row = first + 4; row < last; row += 4)
    if (rows[row + column] !== rows[row - 4 + column]) changes++;
  return changes / Math.max((last - first) / 4 - 1, 1);
}

const MOST_RUNS = 64;

/** Where runs are as long as leaves, a sample says little. So the first are counted, by leaping from each to the next. */
async function countRuns(tree: Tree, start: number, end: number, length: number): Promise<number> {
  const cursor = new Cursor(tree);
  let [rank, runs] = [start, 0];
  for (; rank < end && runs < MOST_RUNS; runs++) {
    while (!cursor.seekRank(rank)) await cursor.fetch();
    const key = cursor.rows.slice(cursor.at, cursor.at + length);
    while (!cursor.seek(key, 0, length, 1)) await cursor.fetch();
    rank = Math.max(cursor.rank, rank + 1);
  }
  return rank < end ? Math.max(runs, (end - start) / tree.pager.tuning.leafRows) : runs;
}

const sampled = new WeakMap<Tree, Map<number | undefined, number>>();

/** About how many distinct ids follow `first` in the rows of a tree, or without it, start them. */
export async function distinctAfter(tree: Tree, first: number | undefined): Promise<number> {
  const cache = sampled.get(tree) ?? new Map<number | undefined, number>();
  const cached = cache.get(first);
  if (cached !== undefined) return cached;
  const prefix = first === undefined ? new Uint32Array(0) : Uint32Array.of(first);
  const { start, end } = await rangeOf(tree, prefix);
  const ranks = end === start ? [] : SAMPLES.map((share) => start + Math.floor((end - start) * share));
  const rates = await Promise.all(ranks.map((rank) => changeRate(tree, rank, start, end, prefix.length)));
  const hasLongRuns = rates.length > 0 && Math.max(...rates) * tree.pager.tuning.leafRows < 4;
  const distinct = hasLongRuns
    ? await countRuns(tree, start, end, prefix.length + 1)
    : 1 + rates.reduce((sum, rate) => sum + (rate * (end - start - 1)) / rates.length, 0);
  sampled.set(tree, cache.set(first, distinct));
  return distinct;
}
