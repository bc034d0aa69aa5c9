import { NO_ROWS, passingArray } from '../../ids/rows.ts';
import type { Accumulator } from '../aggregates/accumulator.ts';
import { Choice } from '../aggregates/choice.ts';
import { Concatenation, Distinct } from '../aggregates/listing.ts';
import { Count, Sum } from '../aggregates/totals.ts';
import { BATCH_ROWS, type Batch, type Batches, keepRows, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Action } from '../physical.ts';
import type { Aggregate, Variable } from '../plan.ts';
import { flagMissing, Keys, MISSING } from '../tables/keys.ts';
import { Overflow } from '../tables/overflow.ts';
import type { Loan } from '../terms/id-space.ts';

const SIGNS = { min: -1, max: 1, sample: 0 };

function accumulatorFor(
  execution: Execution,
  aggregate: Aggregate,
  { keys, groupNumber }: Action<'group'>,
): Accumulator {
  const { name, of, distinctOn } = aggregate;
  if (name === 'min' || name === 'max' || name === 'sample')
    return new Choice(execution, of as Variable, SIGNS[name]);
  const plain =
    name === 'count'
      ? new Count(of)
      : name === 'group_concat'
        ? new Concatenation(execution, aggregate, groupNumber)
        : new Sum(execution, aggregate);
  return distinctOn
    ? new Distinct(execution, plain, distinctOn, keys.length > 0 ? groupNumber : undefined)
    : plain;
}

async function* resultsOf(
  { terms, pacer }: Execution,
  { aggregates }: Action<'group'>,
  groups: Keys,
  accumulators: readonly Accumulator[],
): AsyncGenerator<Batch> {
  const total = groups.variables.length === 0 ? 1 : groups.count;
  let size = BATCH_ROWS;
  for (const accumulator of accumulators)
    if (accumulator.finish) size = Math.min(size, await accumulator.finish(total));
  for (let first = 0; first < total; first += size) {
    const length = Math.min(size, total - first);
    let batch = groups.slice(first, first + length);
    const loans: Loan[] = [];
    try {
      for (const [at, { into, isLookedUp }] of aggregates.entries()) {
        const results = await accumulators[at].results(first, length);
        const { ids, loan } =
          results instanceof Uint32Array
            ? { ids: results, loan: undefined }
            : await terms.lend(results, isLookedUp);
        if (loan) loans.push(loan);
        batch = withColumn(batch, into, ids);
      }
      yield batch;
    } finally {
      for (const loan of loans) loan.end();
    }
    if (pacer.due) await pacer.pause();
  }
}

/** Once memory is full, the rows of further groups go to disk, and are grouped part by part afterwards. */
export async function* group(
  input: Batches,
  execution: Execution,
  action: Action<'group'>,
  depth = 0,
): AsyncGenerator<Batch> {
  const { keys, aggregates } = action;
  const share = execution.memory.share('grouping');
  const groups = new Keys(execution, keys);
  const accumulators = aggregates.map((aggregate) => accumulatorFor(execution, aggregate, action));
  const read = aggregates.flatMap(({ of, distinctOn = [] }) =>
    of === undefined ? distinctOn : [of, ...distinctOn],
  );
  let overflow: Overflow | undefined;

  async function add(batch: Batch): Promise<void> {
    const bytes = accumulators.reduce(
      (sum, each) => sum + each.bytes * 2,
      keys.length > 0 ? groups.bytesWith(batch.length) : 0,
    );
    // The first rows always go in, so that the work ends.
    if (!share(bytes) && groups.count > 0) overflow ??= new Overflow(execution, keys, read, depth);
    let [rows, numbers]: [Batch | undefined, Uint32Array] = [batch, NO_ROWS];
    if (overflow) {
      numbers = groups.find(batch);
      const isMissing = flagMissing(numbers);
      const others = keepRows(batch, [...keys, ...read], isMissing);
      if (others) await overflow.add(others);
      [rows, numbers] = [keepRows(batch, read, isMissing, 0), numbers.filter((number) => number !== MISSING)];
    } else numbers = keys.length > 0 ? await groups.add(batch) : passingArray(batch.length);
    if (rows)
      for (const accumulator of accumulators) await accumulator.add(rows, numbers, Math.max(groups.count, 1));
  }

  function release(): void {
    for (const accumulator of accumulators.splice(0)) accumulator.close?.();
    groups.clear();
    share(0);
  }

  try {
    for await (const batch of input) await add(batch);
    yield* resultsOf(execution, action, groups, accumulators);
    release();
    if (overflow)
      for (const part of (await overflow.parts()).values())
        yield* group(part.batches(), execution, action, depth + 1);
  } finally {
    release();
    overflow?.close();
  }
}
