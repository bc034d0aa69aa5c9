/** Sorting by value, in pieces short enough that a signal is heard. */

import { RowSet } from '../../ids/row-set.ts';
import type { Pacer } from '../../pacer.ts';
import { compareData, compareSortKeys, type SortKey, sortKey } from '../../value/compare.ts';
import { COPY_STEP } from '../../value/packed.ts';
import { BATCH_ROWS, singleColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Account } from '../memory.ts';
import { weightOf } from '../terms.ts';

/** `undefined` is unbound, and comes first. */
export type Key = SortKey | undefined;

/** Like the total order, except that `1` and `1.0` tie, so that a later sort key decides between them. */
export function compareMeanings(a: Key, b: Key): number {
  if (!a || !b) return Number(a !== undefined) - Number(b !== undefined);
  return a.datum && b.datum && a.rank === b.rank ? compareData(a.datum, b.datum) : compareSortKeys(a, b);
}

export function compareKeys(a: Key, b: Key): number {
  return a && b ? compareSortKeys(a, b) : compareMeanings(a, b);
}

const RUN_LENGTH = 2048;

async function mergeRuns<T>(a: T[], b: T[], compare: (a: T, b: T) => number, pacer: Pacer): Promise<T[]> {
  const merged: T[] = [];
  let [fromA, fromB] = [0, 0];
  while (fromA < a.length || fromB < b.length) {
    const takesA = fromB === b.length || (fromA < a.length && compare(a[fromA], b[fromB]) <= 0);
    if (merged.push(takesA ? a[fromA++] : b[fromB++]) % RUN_LENGTH === 0 && pacer.due) await pacer.pause();
  }
  return merged;
}

/** A stable merge sort that pauses. */
async function sortPaced<T>(items: T[], compare: (a: T, b: T) => number, pacer: Pacer): Promise<T[]> {
  if (pacer.due) await pacer.pause();
  if (items.length <= RUN_LENGTH) return items.sort(compare);
  const half = items.length >> 1;
  const left = await sortPaced(items.slice(0, half), compare, pacer);
  return mergeRuns(left, await sortPaced(items.slice(half), compare, pacer), compare, pacer);
}

/** The sort key of each id. */
export async function keysOf(execution: Execution, ids: Uint32Array, account: Account): Promise<Key[]> {
  const keys: Key[] = [];
  let bytes = 0;
  for (let start = 0; start < ids.length; start += BATCH_ROWS) {
    for await (const { values } of execution.valueRows(
      singleColumn(0, ids.subarray(start, start + BATCH_ROWS)),
      [0],
    )) {
      for (const value of values) {
        keys.push(value && sortKey(value));
        if (value) bytes += weightOf(value) + 64;
      }
      account(bytes);
    }
    if (execution.pacer.due) await execution.pacer.pause();
  }
  return keys;
}

/** For each id, a number that sorts as its value does. Each distinct value is read and compared once. */
export async function ranksOf(
  execution: Execution,
  ids: Uint32Array,
  compare: (a: Key, b: Key) => number,
  account: Account,
): Promise<Uint32Array> {
  const { pacer } = execution;
  const distinct = new RowSet(1);
  const numbers = new Uint32Array(ids.length);
  for (let from = 0; from < ids.length; from += BATCH_ROWS) {
    const end = Math.min(from + BATCH_ROWS, ids.length);
    await distinct.reserve(end - from, pacer);
    for (let row = from; row < end; row++) numbers[row] = distinct.add(ids, row);
    if (pacer.due) await pacer.pause();
  }
  const keys = await keysOf(execution, distinct.rows.subarray(0, distinct.count), account);
  const order = await sortPaced(
    keys.map((_, number) => number),
    (a, b) => compare(keys[a], keys[b]),
    pacer,
  );
  const ranks = new Uint32Array(keys.length);
  for (let place = 1; place < order.length; place++) {
    const ties = compare(keys[order[place - 1]], keys[order[place]]) === 0;
    ranks[order[place]] = ties ? ranks[order[place - 1]] : place;
    if (place % BATCH_ROWS === 0 && pacer.due) await pacer.pause();
  }
  account(0);
  await pacer.inSteps(ids.length, COPY_STEP, (from, to) => {
    for (let row = from; row < to; row++) numbers[row] = ranks[numbers[row]];
  });
  return numbers;
}

/** The rows of `order`, stably rearranged by their ranks, which are below the number of rows. */
export async function sortByRank(order: Uint32Array, ranks: Uint32Array, pacer: Pacer): Promise<Uint32Array> {
  const paced = (work: (from: number, to: number) => void): Promise<void> =>
    pacer.inSteps(order.length, BATCH_ROWS, work);
  const starts = new Uint32Array(order.length + 1);
  const sorted = new Uint32Array(order.length);
  await paced((from, to) => {
    for (let row = from; row < to; row++) starts[ranks[row] + 1]++;
  });
  await paced((from, to) => {
    for (let rank = from; rank < to; rank++) starts[rank + 1] += starts[rank];
  });
  await paced((from, to) => {
    for (let at = from; at < to; at++) sorted[starts[ranks[order[at]]]++] = order[at];
  });
  return sorted;
}
