import { compareRows, editRows, NO_ROWS, searchRows } from '../../ids/rows.ts';
import { scanPrefix } from './probe.ts';
import type { Tree } from './tree.ts';

/** Joins pairs, then pairs of pairs, so that each row is copied a logarithmic number of times. */
function unionOf(parts: readonly Uint32Array[], width: number): Uint32Array {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return editRows(unionOf(parts.slice(0, half), width), width, unionOf(parts.slice(half), width), 'insert');
}

/** Reads several streams of sorted rows side by side. Each part has, from each stream, the rows of one range. */
export async function* inLockStep(
  streams: readonly AsyncIterator<Uint32Array>[],
  width: number,
): AsyncGenerator<Uint32Array[]> {
  const heads = streams.map(() => NO_ROWS);
  for (;;) {
    for (const [at, stream] of streams.entries()) {
      if (heads[at].length === 0) heads[at] = (await stream.next()).value ?? NO_ROWS;
    }
    const lastRows = heads
      .filter((rows) => rows.length > 0)
      .map((rows) => rows.subarray(rows.length - width));
    if (lastRows.length === 0) return;
    // No row that is still unread comes before the smallest of the batches' last rows.
    const bound = lastRows.reduce((a, b) => (compareRows(a, 0, b, 0, width) <= 0 ? a : b));
    yield heads.map((rows, at) => {
      const cut = searchRows(rows, width, 0, rows.length / width, bound, 0, width, 1) * width;
      heads[at] = rows.subarray(cut);
      return rows.subarray(0, cut);
    });
  }
}

/** The rows of all the trees, which have one width, in order and without repeats. */
export async function* mergeTrees(trees: readonly Tree[]): AsyncGenerator<Uint32Array> {
  const { width } = trees[0];
  const streams = trees.map((tree) => scanPrefix(tree, NO_ROWS));
  for await (const parts of inLockStep(streams, width)) yield unionOf(parts, width);
}
