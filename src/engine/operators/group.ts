import { RowSet } from '../../ids/row-set.ts';
import type { Value } from '../../value/value.ts';
import {
  BATCH_ROWS,
  type Batch,
  columnOf,
  interleave,
  keepRows,
  type Operator,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import { mismatch } from '../expression/mismatch.ts';
import type { Action } from '../physical.ts';
import type { Aggregate, Variable } from '../plan.ts';
import { type Accumulator, accumulatorFor, Counter } from './aggregates.ts';
import { flagNew } from './subset.ts';

/** One aggregate during one run. */
class Aggregator {
  readonly accumulator: Accumulator | Counter;
  readonly #aggregate: Aggregate;
  readonly #groupNumber: Variable;
  readonly #seen: RowSet | undefined;

  constructor(aggregate: Aggregate, groupNumber: Variable) {
    this.accumulator = accumulatorFor(aggregate);
    this.#aggregate = aggregate;
    this.#groupNumber = groupNumber;
    this.#seen = aggregate.distinctOn && new RowSet(aggregate.distinctOn.length + 1);
  }

  get bytes(): number {
    return this.accumulator.bytes + (this.#seen?.bytes ?? 0);
  }

  async add(execution: Execution, all: Batch, groupCount: number): Promise<void> {
    const { accumulator } = this;
    const { name, of, distinctOn = [], at } = this.#aggregate;
    const identity = [this.#groupNumber, ...distinctOn];
    const batch = this.#seen
      ? keepRows(all, identity, await flagNew(this.#seen, all, identity, execution.pacer))
      : all;
    if (!batch) return;
    const groups = batch.columns[this.#groupNumber] as Uint32Array;
    if (accumulator instanceof Counter) {
      return accumulator.add(groups, groupCount, of === undefined ? undefined : interleave(batch, [of]));
    }
    for await (const { start, count, values } of execution.valueRows(batch, [of as Variable])) {
      for (let row = 0; row < count; row++) {
        const value = values[row];
        if (!accumulator.add(groups[start + row], value))
          execution.diagnostics.warn(at, () => mismatch(name, [value]));
      }
    }
  }
}

function numberGroups(groups: RowSet, batch: Batch, keys: readonly Variable[]): Uint32Array {
  const numbers = new Uint32Array(batch.length);
  if (keys.length === 0) return numbers;
  const rows = interleave(batch, keys);
  for (let row = 0; row < batch.length; row++) numbers[row] = groups.add(rows, row * keys.length);
  return numbers;
}

export function group(execution: Execution, { keys, aggregates, groupNumber }: Action<'group'>): Operator {
  const account = execution.memory.account('grouping');
  return async function* (input) {
    const groups = new RowSet(keys.length);
    const aggregators = aggregates.map((aggregate) => new Aggregator(aggregate, groupNumber));
    for await (const batch of input) {
      if (keys.length > 0) await groups.reserve(batch.length, execution.pacer);
      const numbered = withColumn(batch, groupNumber, numberGroups(groups, batch, keys));
      for (const aggregator of aggregators) await aggregator.add(execution, numbered, groups.count);
      account(aggregators.reduce((sum, { bytes }) => sum + bytes, groups.bytes));
    }
    const total = keys.length === 0 ? 1 : groups.count;
    for (let first = 0; first < total; first += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, total - first);
      const columns: Uint32Array[] = [];
      const rows = groups.rows.subarray(first * keys.length);
      for (const [place, key] of keys.entries()) columns[key] = columnOf(rows, keys.length, place, length);
      for (const [at, { into, hasExactIds }] of aggregates.entries()) {
        const results = Array.from({ length }, (_, row) => aggregators[at].accumulator.result(first + row));
        columns[into] = await execution.terms.idsOfResults(results, hasExactIds);
      }
      yield { length, columns };
      if (execution.pacer.due) await execution.pacer.pause();
    }
    account(0);
  };
}

/** Takes the counts from the index itself. Ignores its input. */
export function countFromIndex({ source, pacer, terms }: Execution, action: Action<'countIndex'>): Operator {
  const { index, key } = action;
  const prefix = new Uint32Array(action.prefix);
  const known = new Map<number, number>();
  async function rowsFor(ids: readonly number[], counts: readonly number[]): Promise<Batch> {
    const unknown = [...new Set(counts)].filter((count) => !known.has(count));
    const found = await terms.idsOf(unknown.map((count): Value => ({ kind: 'int', value: BigInt(count) })));
    for (const [at, count] of unknown.entries()) known.set(count, found[at]);
    const columns: Uint32Array[] = [];
    if (key !== undefined) columns[key] = new Uint32Array(ids);
    const countIds = new Uint32Array(counts.map((count) => known.get(count) as number));
    for (const into of action.into) columns[into] = countIds;
    return { length: counts.length, columns };
  }
  return async function* () {
    if (key === undefined) return yield rowsFor([], [await source.count(index, prefix)]);
    for await (const { ids, counts } of source.groups(index, prefix)) {
      yield rowsFor(ids, counts);
      if (pacer.due) await pacer.pause();
    }
  };
}
