/** The operators that pass on some of their input, in its order. */

import { RowSet } from '../../ids/row-set.ts';
import type { Pacer } from '../../pacer.ts';
import { type Batch, interleave, keepRows, type Operator, sliceBatch } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';

function addRows(seen: RowSet, rows: Uint32Array, count: number): Uint8Array {
  const isNew = new Uint8Array(count);
  for (let row = 0; row < count; row++) {
    const known = seen.count;
    if (seen.add(rows, row * seen.width) === known) isNew[row] = 1;
  }
  return isNew;
}

/** Adds the variables of each row to the set, and flags the rows that were new to it. */
export async function flagNew(
  seen: RowSet,
  batch: Batch,
  variables: readonly Variable[],
  pacer: Pacer,
): Promise<Uint8Array> {
  await seen.reserve(batch.length, pacer);
  return addRows(seen, interleave(batch, variables), batch.length);
}

/** The first row for each combination of the variables. */
export function distinct(
  { memory, pacer }: Execution,
  variables: readonly Variable[],
  keep: readonly Variable[],
): Operator {
  const account = memory.account('removing repeats');
  return async function* (input) {
    const seen = new RowSet(variables.length);
    for await (const batch of input) {
      const kept = keepRows(batch, keep, await flagNew(seen, batch, variables, pacer));
      account(seen.bytes);
      if (kept) yield kept;
    }
    account(0);
  };
}

export function slice(offset: number, limit: number): Operator {
  const end = offset + limit;
  return async function* (input) {
    if (limit === 0) return;
    let passed = 0;
    for await (const batch of input) {
      if (passed + batch.length > offset) yield sliceBatch(batch, Math.max(offset - passed, 0), end - passed);
      passed += batch.length;
      if (passed >= end) return;
    }
  };
}
