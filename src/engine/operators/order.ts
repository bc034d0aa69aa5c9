import { compareText, sortKey } from '../../value/compare.ts';
import { COPY_STEP } from '../../value/packed.ts';
import type { Value } from '../../value/value.ts';
import { BATCH_ROWS, type Batch, interleave, keepRows, type Operator, pickColumns, Table } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Account } from '../memory.ts';
import type { OrderKey, Variable } from '../plan.ts';
import { compareKeys, compareMeanings, type Key, keysOf, ranksOf, sortByRank } from './ranking.ts';

/** The numbers of the rows in sorted order: a stable sort by each key, from the last to the first. */
async function sortedRows(
  execution: Execution,
  rows: Batch,
  keys: readonly OrderKey[],
  account: Account,
): Promise<Uint32Array> {
  let order: Uint32Array = new Uint32Array(rows.length);
  await execution.pacer.inSteps(rows.length, COPY_STEP, (from, to) => {
    for (let row = from; row < to; row++) order[row] = row;
  });
  for (const key of keys.toReversed()) {
    const ascending = key === keys.at(-1) ? compareKeys : compareMeanings;
    const compare = key.descending ? (a: Key, b: Key): number => ascending(b, a) : ascending;
    const ranks = await ranksOf(execution, interleave(rows, [key.variable]), compare, account);
    order = await sortByRank(order, ranks, execution.pacer);
  }
  return order;
}

/** `compareMeanings`, without making a key for the commonest kinds of value. */
function compareWithKey(value: Value | undefined, key: Key): number {
  const other = key?.value;
  if (value?.kind === 'string' && other?.kind === 'string') return compareText(value.value, other.value);
  if (value?.kind === 'int' && other?.kind === 'int') return Number(value.value - other.value);
  return compareMeanings(value && sortKey(value), key);
}

/** Flags the rows whose first key does not come after the cut-off. */
async function flagContenders(
  execution: Execution,
  batch: Batch,
  key: OrderKey,
  cutoff: Key,
): Promise<Uint8Array> {
  const flags = new Uint8Array(batch.length);
  const sign = key.descending ? -1 : 1;
  for await (const { start, count, values } of execution.valueRows(batch, [key.variable])) {
    for (let row = 0; row < count; row++) {
      const value = values[row];
      if (sign * compareWithKey(value, cutoff) <= 0) flags[start + row] = 1;
    }
  }
  return flags;
}

/** Sorts, and gives the first `limit` rows. It holds little more than that many. */
export function order(
  execution: Execution,
  keys: readonly OrderKey[],
  limit: number,
  keep: readonly Variable[],
): Operator {
  const variables = new Set([...keep, ...keys.map(({ variable }) => variable)]);
  const [rowAccount, keyAccount] = [execution.memory.account('sorting'), execution.memory.account('sorting')];
  return async function* (input) {
    let table = new Table(variables);
    let cutoff: { key: Key } | undefined;
    let pruneAt = Math.max(limit * 2, 64);
    for await (const batch of input) {
      const kept = cutoff
        ? keepRows(batch, variables, await flagContenders(execution, batch, keys[0], cutoff.key))
        : batch;
      if (kept) await table.append(kept, execution.pacer);
      // Sorting takes five more numbers for each row.
      rowAccount(table.bytes + table.length * 20);
      if (table.length < pruneAt) continue;
      const rows = table.toBatch();
      const top = {
        length: limit,
        columns: pickColumns(rows, variables, await sortedRows(execution, rows, keys, keyAccount), limit),
      };
      cutoff = {
        key: (await keysOf(execution, interleave(top, [keys[0].variable]).subarray(-1), keyAccount))[0],
      };
      table = new Table(variables);
      await table.append(top, execution.pacer);
      pruneAt = Math.max(limit * 2, 256);
    }
    const rows = table.toBatch();
    const sorted = (await sortedRows(execution, rows, keys, keyAccount)).subarray(
      0,
      Math.min(limit, rows.length),
    );
    for (let start = 0; start < sorted.length; start += BATCH_ROWS) {
      const part = sorted.subarray(start, start + BATCH_ROWS);
      yield { length: part.length, columns: pickColumns(rows, keep, part, part.length) };
      if (execution.pacer.due) await execution.pacer.pause();
    }
    rowAccount(0);
  };
}
