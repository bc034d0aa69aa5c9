import { scanPrefix } from './probe.ts';
import { compareRows, editRows, NO_ROWS, searchRows } from './rows.ts';
import type { Tree } from './tree.ts';

/** Joins pairs, then pairs of pairs, so that each row is copied a logarithmic number of times. */
function unionOf(parts: readonly Uint32Array[], width: number): Uint32Array {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return editRows(unionOf(parts.slice(0, half), width), width, unionOf(parts.slice(half), width), 'insert');
}

/** The rows of all the trees, which have one width, in order and without repeats. */
export async function* mergeTrees(trees: readonly Tree[]): AsyncGenerator<Uint32Array> {
  const { width } = trees[0];
  let sources = trees.map((tree) => ({ batches: scanPrefix(tree, NO_ROWS), rows: NO_ROWS }));
  for (;;) {
    for (const source of sources) {
      if (source.rows.length === 0) source.rows = (await source.batches.next()).value ?? NO_ROWS;
    }
    sources = sources.filter(({ rows }) => rows.length > 0);
    if (sources.length === 0) return;
    // No row that is still unread comes before the smallest of the batches' last rows.
    const lastRows = sources.map(({ rows }) => rows.subarray(rows.length - width));
    const bound = lastRows.reduce((a, b) => (compareRows(a, 0, b, 0, width) <= 0 ? a : b));
    const parts = sources.map((source) => {
      const { rows } = source;
      const cut = searchRows(rows, width, 0, rows.length / width, bound, 0, width, 1) * width;
      source.rows = rows.subarray(cut);
      return rows.subarray(0, cut);
    });
    yield unionOf(parts, width);
  }
}
