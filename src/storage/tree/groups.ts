import { FETCH_PAGES } from '../pages/pager.ts';
import { Cursor, rangeOf } from './cursor.ts';
import type { Tree } from './tree.ts';

const BATCH_GROUPS = 4096;

/** Distinct ids, and how many rows have each. */
interface Groups {
  readonly ids: number[];
  readonly counts: number[];
}

/**
 * Groups the rows that start with the prefix by their next column, in order. A group that fills
 * leaves is counted from the branches, without reading those leaves.
 */
export async function* groupsOf(tree: Tree, prefix: Uint32Array): AsyncGenerator<Groups> {
  const { start, end } = await rangeOf(tree, prefix);
  const { width } = tree;
  const column = prefix.length;
  const cursor = new Cursor(tree);
  const key = Uint32Array.of(...prefix, 0);
  let groups: Groups = { ids: [], counts: [] };
  // While groups are smaller than leaves, every leaf is needed: fetch as many again as have been passed.
  const fetchAhead = (rank: number, seen: number): Promise<void> => {
    const leaves = Math.ceil((rank - start) / tree.pager.tuning.leafRows);
    const ahead = leaves <= seen ? Math.min(leaves, FETCH_PAGES) : 0;
    return cursor.fetch(cursor.siblingsWithin(prefix, 0, column, ahead));
  };
  for (let rank = start, seen = 0; rank < end; rank = cursor.rank, seen++) {
    if (cursor.at === cursor.rows.length) while (!cursor.seekRank(rank)) await fetchAhead(rank, seen);
    const { rows } = cursor;
    const id = rows[cursor.at + column];
    const limit = Math.min(rows.length, cursor.at + (end - rank) * width);
    while (cursor.at < limit && rows[cursor.at + column] === id) cursor.at += width;
    if (cursor.at === rows.length) {
      key[column] = id;
      while (!cursor.seek(key, 0, key.length, 1)) await fetchAhead(rank, seen);
    }
    groups.ids.push(id);
    if (groups.counts.push(cursor.rank - rank) < BATCH_GROUPS) continue;
    yield groups;
    groups = { ids: [], counts: [] };
  }
  if (groups.ids.length > 0) yield groups;
}
