/** Stable sorting of rows of up to four integers. The input is never changed. */

import { compareRows, dropRepeats } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';

/** Up to this many rows, setting up buckets costs more than it saves. */
const FEW_ROWS = 24;

function insertionSort(rows: Uint32Array, width: number, column: number): Uint32Array {
  const sorted = new Uint32Array(rows.length);
  for (let at = 0; at < rows.length; at += width) {
    let place = at;
    while (place > 0 && sorted[place - width + column] > rows[at + column]) place -= width;
    sorted.copyWithin(place + width, place, at);
    for (let part = 0; part < width; part++) sorted[place + part] = rows[at + part];
  }
  return sorted;
}

/** The bits in which some entry of the column differs from the first. */
function varyingBits(rows: Uint32Array, width: number, column: number): number {
  let bits = 0;
  for (let at = column; at < rows.length; at += width) bits |= rows[at] ^ rows[column];
  return bits;
}

/** For each digit, the offset at which its rows start in sorted order. */
function bucketStarts(
  rows: Uint32Array,
  width: number,
  column: number,
  shift: number,
  mask: number,
): Uint32Array {
  const starts = new Uint32Array(mask + 1);
  for (let at = column; at < rows.length; at += width) starts[(rows[at] >>> shift) & mask] += width;
  for (let digit = 0, total = 0; digit <= mask; digit++) {
    const size = starts[digit];
    starts[digit] = total;
    total += size;
  }
  return starts;
}

function sortByDigit(
  rows: Uint32Array,
  width: number,
  column: number,
  shift: number,
  mask: number,
  sorted: Uint32Array,
): Uint32Array {
  const starts = bucketStarts(rows, width, column, shift, mask);
  for (let at = 0; at < rows.length; at += width) {
    const digit = (rows[at + column] >>> shift) & mask;
    const to = starts[digit];
    starts[digit] = to + width;
    sorted[to] = rows[at];
    // Spelled out, as a loop over so few costs more than the copying.
    if (width > 1) sorted[to + 1] = rows[at + 1];
    if (width > 2) sorted[to + 2] = rows[at + 2];
    if (width > 3) sorted[to + 3] = rows[at + 3];
  }
  return sorted;
}

/**
 * A radix sort by one column. Rows that agree in it keep their order. It takes arrays from `spares`, which
 * are as long as `rows`, and leaves there those that it is done with: fresh memory costs more than a pass.
 */
export function sortByColumn(
  rows: Uint32Array,
  width: number,
  column: number,
  spares: Uint32Array[] = [],
): Uint32Array {
  const bits = 32 - Math.clz32(varyingBits(rows, width, column));
  if (bits === 0) return rows;
  const count = rows.length / width;
  if (count <= FEW_ROWS) return insertionSort(rows, width, column);
  // As few passes as there can be with no more than about two buckets a row.
  const passes = Math.ceil(bits / Math.min(20, 33 - Math.clz32(count)));
  const digitBits = Math.ceil(bits / passes);
  let sorted = rows;
  for (let shift = 0; shift < bits; shift += digitBits) {
    const target = spares.pop() ?? new Uint32Array(rows.length);
    if (sorted !== rows) spares.push(sorted);
    sorted = sortByDigit(sorted, width, column, shift, (1 << digitBits) - 1, target);
  }
  return sorted;
}

/** Moves the row at offset `at` back to its place among the sorted rows from `start` on. */
function sink(rows: Uint32Array, width: number, start: number, at: number): void {
  for (
    let place = at;
    place > start && compareRows(rows, place - width, rows, place, width) > 0;
    place -= width
  ) {
    for (let part = place; part < place + width; part++) {
      const entry = rows[part];
      rows[part] = rows[part - width];
      rows[part - width] = entry;
    }
  }
}

/** The offset after the rows that have the first column of the row at `start`. */
function groupEnd(rows: Uint32Array, width: number, start: number): number {
  let end = start + width;
  while (end < rows.length && rows[end] === rows[start]) end += width;
  return end;
}

/** Sorts each group of rows with one first column in place, from `from` on. Stops at a group that is long. */
function sortShortGroups(rows: Uint32Array, width: number, from: number): number {
  let start = from;
  for (let end = start; start < rows.length; start = end) {
    end = groupEnd(rows, width, start);
    if (end - start > FEW_ROWS * width) break;
    for (let at = start + width; at < end; at += width) sink(rows, width, start, at);
  }
  return start;
}

async function sortLongGroup(group: Uint32Array, width: number, pacer: Pacer): Promise<void> {
  const spares: Uint32Array[] = [];
  let sorted = group;
  for (let column = width - 1; column > 0; column--) {
    const before = sorted;
    sorted = sortByColumn(before, width, column, spares);
    if (before !== sorted) spares.push(before);
    if (pacer.due) await pacer.pause();
  }
  group.set(sorted);
}

/** A copy, sorted by all the columns. The first comes first: few quads share a subject, so little is then left to do. */
export async function sortRows(rows: Uint32Array, width: number, pacer: Pacer): Promise<Uint32Array> {
  const byFirst = sortByColumn(rows, width, 0);
  const sorted = byFirst === rows ? rows.slice() : byFirst;
  for (let start = sortShortGroups(sorted, width, 0); start < sorted.length; ) {
    const end = groupEnd(sorted, width, start);
    await sortLongGroup(sorted.subarray(start, end), width, pacer);
    start = sortShortGroups(sorted, width, end);
  }
  return sorted;
}

/** Rows of four ids in order, without repeats. */
export async function sortQuads(quads: Uint32Array, pacer: Pacer): Promise<Uint32Array> {
  return quads.length <= 4 ? quads : dropRepeats(await sortRows(quads, 4, pacer), 4);
}
