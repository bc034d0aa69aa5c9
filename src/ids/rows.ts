/** Kernels over rows of `width` integers that lie one after another in an array. */

export const NO_ROWS: Uint32Array = new Uint32Array(0);

const SLAB_LENGTH = 16_384;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/**
 * A zeroed array for passing use. Short ones are cut from a shared slab, since giving each a buffer of
 * its own is most of the cost of a small query. To keep one is to keep the slab.
 */
export function passingArray(length: number): Uint32Array {
  // Up to 16 entries lie in the heap, which is quicker still.
  if (length <= 16 || length > SLAB_LENGTH / 8) return new Uint32Array(length);
  if (slabUsed + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * 4);
    slabUsed = 0;
  }
  slabUsed += length;
  return new Uint32Array(slab, (slabUsed - length) * 4, length);
}

/** Compares `length` integers from `aAt` in `a` with those from `bAt` in `b`. */
export function compareRows(
  a: Uint32Array,
  aAt: number,
  b: Uint32Array,
  bAt: number,
  length: number,
): number {
  for (let column = 0; column < length; column++) {
    if (a[aAt + column] !== b[bAt + column]) return a[aAt + column] < b[bAt + column] ? -1 : 1;
  }
  return 0;
}

/**
 * The first of the sorted rows `low` to `high` (exclusive) whose first `length` columns are not below
 * the key at `keyAt`; with `past` set to 1, the first whose columns are above it.
 */
export function searchRows(
  rows: Uint32Array,
  width: number,
  low: number,
  high: number,
  key: Uint32Array,
  keyAt: number,
  length: number,
  past: 0 | 1 = 0,
): number {
  if (length === 0) return past === 1 ? Math.max(low, high) : low;
  // The first two columns settle nearly every comparison, so they are compared in line.
  const key0 = key[keyAt];
  const key1 = length > 1 ? key[keyAt + 1] : 0;
  let first = low;
  for (let end = high; first < end; ) {
    const middle = (first + end) >>> 1;
    const at = middle * width;
    let isBelow: boolean;
    if (rows[at] !== key0) isBelow = rows[at] < key0;
    else if (length > 1 && rows[at + 1] !== key1) isBelow = rows[at + 1] < key1;
    else isBelow = compareRows(rows, at + 2, key, keyAt + 2, length - 2) < past;
    if (isBelow) first = middle + 1;
    else end = middle;
  }
  return first;
}

export function concatRows(parts: readonly Uint32Array[]): Uint32Array {
  if (parts.length === 1) return parts[0];
  const rows = new Uint32Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    rows.set(part, at);
    at += part.length;
  }
  return rows;
}

/** Rows of four with their columns rearranged: column `c` of the result, which may be `rows`, is column `order[c]`. */
export function permuteRows(
  rows: Uint32Array,
  order: readonly number[],
  permuted: Uint32Array = new Uint32Array(rows.length),
): Uint32Array {
  const [first, second, third, fourth] = order;
  for (let at = 0; at < rows.length; at += 4) {
    const a = rows[at + first];
    const b = rows[at + second];
    const c = rows[at + third];
    permuted[at + 3] = rows[at + fourth];
    permuted[at] = a;
    permuted[at + 1] = b;
    permuted[at + 2] = c;
  }
  return permuted;
}

/** The rows for which `keep`, given the offset of the row, is true. */
export function filterRows(rows: Uint32Array, width: number, keep: (at: number) => boolean): Uint32Array {
  const kept = new Uint32Array(rows.length);
  let length = 0;
  for (let at = 0; at < rows.length; at += width) {
    if (!keep(at)) continue;
    for (let column = 0; column < width; column++) kept[length++] = rows[at + column];
  }
  return length === rows.length ? kept : kept.subarray(0, length);
}

/** Takes the repeats out of sorted rows, in place, and gives what is left. */
export function dropRepeats(rows: Uint32Array, width: number): Uint32Array {
  let length = Math.min(width, rows.length);
  for (let at = width; at < rows.length; at += width) {
    if (compareRows(rows, at, rows, length - width, width) === 0) continue;
    for (let column = 0; column < width; column++) rows[length++] = rows[at + column];
  }
  return length === rows.length ? rows : rows.subarray(0, length);
}

/** Copies `source[start, end)` to `target` from `at`, and gives the offset after it. */
function copyRange(source: Uint32Array, start: number, end: number, target: Uint32Array, at: number): number {
  if (end - start > 64) target.set(source.subarray(start, end), at);
  else for (let from = start, to = at; from < end; ) target[to++] = source[from++];
  return at + end - start;
}

/**
 * The offset of the first row from offset `from` on that is not below the key; with `past` set to 1, that is
 * above it. Quick when that is near.
 */
export function gallop(
  rows: Uint32Array,
  width: number,
  from: number,
  key: Uint32Array,
  keyAt: number,
  length: number,
  past: 0 | 1 = 0,
): number {
  let low = from;
  let high = from;
  for (let step = width; high < rows.length && compareRows(rows, high, key, keyAt, length) < past; ) {
    low = high + width;
    high += step;
    // Most moves are of a few rows.
    if (high - from > 3 * width) step *= 2;
  }
  if (low >= high) return low;
  const end = (Math.min(high, rows.length) / width) | 0;
  return searchRows(rows, width, (low / width) | 0, end, key, keyAt, length, past) * width;
}

/**
 * Sorted, distinct rows with sorted, distinct `edits` put in or taken out. The edits that made a
 * difference are added to `effective`. If none did, the result is `rows` itself.
 */
export function editRows(
  rows: Uint32Array,
  width: number,
  edits: Uint32Array,
  action: 'insert' | 'remove',
  effective?: Uint32Array[],
): Uint32Array {
  const inserts = action === 'insert';
  if (edits.length === 0 || (rows.length === 0 && !inserts)) return rows;
  const result = new Uint32Array(rows.length + (inserts ? edits.length : 0));
  const made = new Uint32Array(effective ? edits.length : 0);
  let from = 0;
  let length = 0;
  let madeLength = 0;
  let at = 0;
  for (; at < edits.length && from < rows.length; at += width) {
    const place = gallop(rows, width, from, edits, at, width);
    length = copyRange(rows, from, place, result, length);
    from = place;
    const isPresent = place < rows.length && compareRows(rows, place, edits, at, width) === 0;
    if (isPresent === inserts) continue;
    if (inserts) length = copyRange(edits, at, at + width, result, length);
    else from += width;
    if (effective) madeLength = copyRange(edits, at, at + width, made, madeLength);
  }
  length = copyRange(rows, from, rows.length, result, length);
  if (inserts) length = copyRange(edits, at, edits.length, result, length);
  if (inserts && effective) madeLength = copyRange(edits, at, edits.length, made, madeLength);
  if (length === rows.length) return rows;
  effective?.push(madeLength === made.length ? made : made.subarray(0, madeLength));
  return length === result.length ? result : result.subarray(0, length);
}

const LONG_LEAD = 8;

/** Writes the union of two runs of sorted, distinct rows to `target` from `start`, and gives its end. */
export function mergeRows(
  a: Uint32Array,
  b: Uint32Array,
  width: number,
  target: Uint32Array,
  start: number,
): number {
  let aAt = 0;
  let bAt = 0;
  let end = start;
  // After a few rows from one side, many more are likely.
  let lead = 0;
  while (aAt < a.length && bAt < b.length) {
    let column = 0;
    while (column < width && a[aAt + column] === b[bAt + column]) column++;
    if (column === width) {
      bAt += width;
    } else if (a[aAt + column] < b[bAt + column]) {
      lead = lead > 0 ? lead + 1 : 1;
      const to = lead < LONG_LEAD ? aAt + width : gallop(a, width, aAt + width, b, bAt, width);
      end = copyRange(a, aAt, to, target, end);
      aAt = to;
    } else {
      lead = lead < 0 ? lead - 1 : -1;
      const to = lead > -LONG_LEAD ? bAt + width : gallop(b, width, bAt + width, a, aAt, width);
      end = copyRange(b, bAt, to, target, end);
      bAt = to;
    }
  }
  return copyRange(b, bAt, b.length, target, copyRange(a, aAt, a.length, target, end));
}
