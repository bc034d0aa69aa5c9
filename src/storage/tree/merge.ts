/** Streams of sorted rows. */
import { compareRows, concatRows, mergeRows, NO_ROWS, searchRows } from '../../ids/rows.ts';
import { withRoom } from '../../value/packed.ts';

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

/** Joins pairs, then pairs of pairs, to and fro between two arrays. The result may lie in one of them. */
function unionOf(all: readonly Uint32Array[], width: number, spares: Uint32Array[]): Uint32Array {
  let parts = all.filter((rows) => rows.length > 0);
  const length = parts.reduce((sum, rows) => sum + rows.length, 0);
  for (let side = 0; parts.length > 1; side = 1 - side) {
    const target = withRoom(spares[side], length);
    spares[side] = target;
    const joined: Uint32Array[] = [];
    for (let at = 0, start = 0; at < parts.length; at += 2) {
      const end = mergeRows(parts[at], parts[at + 1] ?? NO_ROWS, width, target, start);
      joined.push(target.subarray(start, end));
      start = end;
    }
    parts = joined;
  }
  return parts[0];
}

/** The rows of all the streams, in order and without repeats. Each part is valid until the next is pulled. */
export async function* mergeStreams(
  streams: readonly AsyncIterator<Uint32Array>[],
  width: number,
  least: number,
): AsyncGenerator<Uint32Array> {
  const spares = [NO_ROWS, NO_ROWS];
  let [bulk, length] = [NO_ROWS, 0];
  for await (const parts of inLockStep(streams, width)) {
    const rows = unionOf(parts, width, spares);
    bulk = withRoom(bulk, length + rows.length);
    bulk.set(rows, length);
    length += rows.length;
    if (length < least) continue;
    yield bulk.subarray(0, length);
    length = 0;
  }
  yield bulk.subarray(0, length);
}

/** Joins small batches, so that a tree's last leaf and its branches are rewritten seldom. */
export async function* inBulk(
  batches: AsyncIterable<Uint32Array>,
  least: number,
): AsyncGenerator<Uint32Array> {
  let parts: Uint32Array[] = [];
  let length = 0;
  for await (const batch of batches) {
    parts.push(batch);
    length += batch.length;
    if (length < least) continue;
    yield concatRows(parts);
    [parts, length] = [[], 0];
  }
  yield concatRows(parts);
}
