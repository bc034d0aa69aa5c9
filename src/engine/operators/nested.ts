/** The operators that run another pipeline on the rows of their input, a batch at a time. */
import {
  type Batch,
  type Batches,
  idsOf,
  inOrderOf,
  keepRows,
  sequence,
  sliceBatch,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import { expanded, type Operator, operatorOf } from '../operator.ts';
import type { Variable } from '../plan.ts';
import { sortedByColumn } from '../tables/radix.ts';
import { Table } from '../tables/table.ts';

/** A pipeline that takes outer rows. */
export interface Inner {
  readonly run: Operator;
  /** The variable in which it carries each row's number along. */
  readonly rowNumber: Variable;
  readonly rowByRow: boolean;
}

/** Where a pipeline that takes one outer row at a time finds that row. */
export interface OuterRow {
  current: Batch | undefined;
}

/** Of a pipeline that only tests its outer rows: those that have a match so far, and need no more work. */
export interface Matches {
  readonly rowNumber: Variable;
  flags: Uint8Array;
}

export interface Test extends Inner {
  readonly matches: Matches;
}

export async function* rowAtATime(
  input: Batches,
  { pacer }: Execution,
  run: Operator,
  outerRow: OuterRow,
): AsyncGenerator<Batch> {
  for await (const batch of input) {
    for (let row = 0; row < batch.length; row++) {
      if (pacer.due) await pacer.pause();
      // A new object each time, by which the sides know that they must run again.
      outerRow.current = { ...sliceBatch(batch, row, row + 1) };
      yield* run([outerRow.current]);
    }
  }
}

/** Runs an operator on each batch alone, with its rows numbered. */
export function numbered(run: Operator, rowNumber: Variable): Operator {
  return operatorOf(expanded, (batch) => run([withColumn(batch, rowNumber, sequence(batch.length))]));
}

/** Sets the flag of each row that a result stems from, and gives how many were not set before. */
function markSources(result: Batch, rowNumber: Variable, flags: Uint8Array): number {
  const sources = result.columns[rowNumber] as Uint32Array;
  let marked = 0;
  for (let at = 0; at < result.length; at++) {
    marked += 1 - flags[sources[at]];
    flags[sources[at]] = 1;
  }
  return marked;
}

/** Each numbered row with its matches, or as it is if it has none. */
export async function* optional(
  input: Batches,
  run: Operator,
  rowNumber: Variable,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  const kept = [...keep, rowNumber];
  for await (const batch of input) {
    const matched = new Uint8Array(batch.length);
    for await (const result of run([batch])) {
      markSources(result, rowNumber, matched);
      yield result;
    }
    const unmatched = keepRows(batch, kept, matched, 0);
    if (unmatched) yield unmatched;
  }
}

/** Holds the results for one numbered batch, and gives them in the order of the rows that they stem from. */
export async function* inOrder(
  input: Batches,
  execution: Execution,
  run: Operator,
  rowNumber: Variable,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  const account = execution.memory.account('a join in order');
  const table = new Table(execution, new Set([...keep, rowNumber]));
  try {
    for await (const result of run(input)) {
      await table.append(result);
      account(table.bytes + table.length * 16);
    }
    const rows = table.toBatch();
    yield* inOrderOf(rows, keep, (await sortedByColumn(idsOf(rows, rowNumber), execution.pacer)).items);
  } finally {
    table.clear();
    account(0);
  }
}

async function* withMatches(
  input: Batches,
  { run, rowNumber, rowByRow, matches }: Test,
): AsyncGenerator<[Batch, Uint8Array]> {
  for await (const batch of input) {
    const numbered = withColumn(batch, rowNumber, sequence(batch.length));
    const matched = new Uint8Array(batch.length);
    matches.flags = matched;
    // Each run ends at the first match of its last open row.
    const size = rowByRow ? 1 : batch.length;
    for (let start = 0; start < batch.length; start += size) {
      let open = size;
      for await (const result of run([sliceBatch(numbered, start, start + size)])) {
        open -= markSources(result, rowNumber, matched);
        if (open === 0) break;
      }
    }
    yield [batch, matched];
  }
}

/** The rows that have a match, or with `wanted` false those that have none. */
export async function* semiJoin(
  input: Batches,
  test: Test,
  wanted: boolean,
  keep: readonly Variable[],
): AsyncGenerator<Batch> {
  for await (const [batch, matched] of withMatches(input, test)) {
    const kept = keepRows(batch, keep, matched, Number(wanted));
    if (kept) yield kept;
  }
}

/** Binds a variable to whether each row has a match. */
export async function* markMatches(
  input: Batches,
  { terms }: Execution,
  test: Test,
  variable: Variable,
): AsyncGenerator<Batch> {
  const ids = await terms.idsOf([false, true].map((value) => ({ kind: 'bool', value })));
  for await (const [batch, matched] of withMatches(input, test)) {
    yield withColumn(
      batch,
      variable,
      new Uint32Array(matched).map((flag) => ids[flag]),
    );
  }
}

export async function* union(
  input: Batches,
  { pacer }: Execution,
  branches: readonly Operator[],
): AsyncGenerator<Batch> {
  for await (const batch of input) {
    for (const branch of branches) {
      yield* branch([batch]);
      if (pacer.due) await pacer.pause();
    }
  }
}
