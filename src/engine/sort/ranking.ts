/** Sorting rows in memory. Each distinct value is read once, and the rows are then sorted by its rank. */
import { passingArray } from '../../ids/rows.ts';
import { compareData, compareSortKeys, sortKey } from '../../value/compare.ts';
import { COPY_STEP, PackedList } from '../../value/packed.ts';
import { writeSortBytes } from '../../value/sort-bytes.ts';
import { BATCH_ROWS, type Batch, idsOf, interleave, sequence } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Share } from '../memory.ts';
import type { OrderKey, Variable } from '../plan.ts';
import { sortedByColumn, sortPairs } from '../tables/radix.ts';
import type { Table } from '../tables/table.ts';
import { ranksOfBytes } from './byte-ranks.ts';

/** What sorting takes for each row, and for each distinct value besides its bytes. */
const SORT_BYTES_PER_ROW = 24;
const BYTES_PER_VALUE = 28;

/** The sort bytes of each id, unless they do not fit. */
export async function sortBytesOf(
  { source, terms, pacer }: Execution,
  ids: Uint32Array,
  isTotal: boolean,
  fits: Share = () => true,
): Promise<PackedList | undefined> {
  const list = new PackedList(Math.min(ids.length, BATCH_ROWS));
  for (let start = 0; start < ids.length; start += BATCH_ROWS) {
    for (const slice of await source.sliceBySize(ids.subarray(start, start + BATCH_ROWS), 1)) {
      const { count, bytes, offsets } = await terms.encodingsOf(slice);
      for (let at = 0; at < count; at++) {
        writeSortBytes(list.writer, bytes, offsets[at], offsets[at + 1], isTotal);
        list.end();
      }
      if (!fits(list.bytes.length + list.count * BYTES_PER_VALUE)) return undefined;
      if (pacer.due) await pacer.pause();
    }
  }
  return list;
}

/** For each id, a number that sorts as its value does. */
async function ranksOf(
  execution: Execution,
  ids: Uint32Array,
  isTotal: boolean,
  fits: Share,
): Promise<Uint32Array | undefined> {
  const { pacer } = execution;
  const { firstCount, firstLoose } = execution.terms.space;
  if (ids.every((id) => id >= firstCount && id < firstLoose)) return ids;
  // In the order of their ids, values are read a page at a time.
  const { keys, items } = await sortedByColumn(ids, pacer);
  const ranks = passingArray(ids.length);
  let count = 0;
  await pacer.inSteps(ids.length, COPY_STEP, (from, to) => {
    for (let at = from; at < to; at++) {
      if (count === 0 || keys[at] !== keys[count - 1]) keys[count++] = keys[at];
      ranks[items[at]] = count - 1;
    }
  });
  const list = await sortBytesOf(execution, keys.subarray(0, count), isTotal, fits);
  if (!list) return undefined;
  const ofValues = await ranksOfBytes(list, pacer);
  await pacer.inSteps(ids.length, COPY_STEP, (from, to) => {
    for (let row = from; row < to; row++) ranks[row] = ofValues[ranks[row]];
  });
  return ranks;
}

/** So few are compared quicker than they are ranked. */
const FEW_ROWS = 24;

async function sortedFew({ terms }: Execution, rows: Batch, keys: readonly OrderKey[]): Promise<Uint32Array> {
  const values = await terms.valuesOf(
    interleave(
      rows,
      keys.map(({ variable }) => variable),
    ),
  );
  const sortKeys = values.map((value) => value && sortKey(value));
  const compare = (first: number, second: number): number => {
    for (let key = 0; key < keys.length; key++) {
      const a = sortKeys[first * keys.length + key];
      const b = sortKeys[second * keys.length + key];
      if (
        key < keys.length - 1 &&
        a?.datum &&
        b?.datum &&
        a.rank === b.rank &&
        compareData(a.datum, b.datum) === 0
      )
        continue;
      const order = a && b ? compareSortKeys(a, b) : Number(a !== undefined) - Number(b !== undefined);
      if (order !== 0) return keys[key].descending ? -order : order;
    }
    return first - second;
  };
  return sequence(rows.length).sort(compare);
}

/**
 * The numbers of the rows in sorted order, unless their values do not fit: a stable sort by each key, from the
 * last to the first. `1` and `1.0` tie in every key but the last, so that a later one decides between them.
 */
export async function sortedRows(
  execution: Execution,
  rows: Batch,
  keys: readonly OrderKey[],
  fits: Share,
): Promise<Uint32Array | undefined> {
  const { pacer } = execution;
  if (rows.length <= FEW_ROWS && !execution.source.hasLargeValues) return sortedFew(execution, rows, keys);
  let order: Uint32Array | undefined;
  for (const { variable, descending } of keys.toReversed()) {
    const ranks = await ranksOf(execution, idsOf(rows, variable), order === undefined, fits);
    if (!ranks) return undefined;
    const [before, pairs] = [
      order,
      { keys: passingArray(rows.length), items: order ?? passingArray(rows.length) },
    ];
    await pacer.inSteps(rows.length, COPY_STEP, (from, to) => {
      for (let at = from; at < to; at++) {
        const row = before ? before[at] : at;
        pairs.items[at] = row;
        pairs.keys[at] = descending ? 0xffffffff - ranks[row] : ranks[row];
      }
    });
    order = (await sortPairs(pairs, pacer)).items;
  }
  return order;
}

/** What to sort by, and what to keep of each row. */
export interface Sorting {
  readonly execution: Execution;
  readonly keys: readonly OrderKey[];
  readonly variables: readonly Variable[];
  readonly share: Share;
}

export function bytesToSort(table: Table): number {
  return table.bytes + table.length * SORT_BYTES_PER_ROW;
}

/** The numbers of a table's rows in sorted order, unless the work does not fit in memory. */
export function orderOf({ execution, keys, share }: Sorting, table: Table): Promise<Uint32Array | undefined> {
  const held = bytesToSort(table);
  return sortedRows(execution, table.toBatch(), keys, (bytes) => share(held + bytes));
}
