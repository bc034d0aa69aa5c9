/** The operators that run another plan on the rows of their input, a batch at a time. */
import {
  type Batch,
  type Batches,
  inBatches,
  keepRows,
  type Operator,
  pickColumns,
  sequence,
  sliceBatch,
  Table,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';

export interface Nested {
  readonly run: Operator;
  /** The variable in which the nested plan carries each row's number along. */
  readonly rowNumber: Variable;
  /** Whether it sorts, limits or the like, which must happen for each row on its own. */
  readonly rowByRow: boolean;
}

async function* numbered(input: Batches, { rowNumber, rowByRow }: Nested): AsyncGenerator<Batch> {
  for await (const batch of input) {
    const step = rowByRow ? 1 : batch.length;
    for (let start = 0; start < batch.length; start += step) {
      yield withColumn(sliceBatch(batch, start, start + step), rowNumber, sequence(step));
    }
  }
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

/** Each row with its matches, or as it is if it has none. */
export function optional(nested: Nested, keep: ReadonlySet<Variable>): Operator {
  return async function* (input) {
    for await (const batch of numbered(input, nested)) {
      const matched = new Uint8Array(batch.length);
      for await (const result of nested.run([batch])) {
        markSources(result, nested.rowNumber, matched);
        yield result;
      }
      const unmatched = keepRows(batch, keep, matched, 0);
      if (unmatched) yield unmatched;
    }
  };
}

/** As `optional`, but the rows stay in the order of the input. It holds the matches of a batch. */
export function optionalInOrder(execution: Execution, nested: Nested, keep: ReadonlySet<Variable>): Operator {
  const account = execution.memory.account('a left join in order');
  const kept = new Set([...keep, nested.rowNumber]);
  const unordered = optional(nested, kept);
  return async function* (input) {
    for await (const batch of numbered(input, nested)) {
      const table = new Table(kept);
      for await (const result of unordered([batch])) {
        await table.append(result, execution.pacer);
        account(table.bytes);
      }
      const rows = table.toBatch();
      const sources = rows.columns[nested.rowNumber] as Uint32Array;
      const order = sequence(rows.length).sort((a, b) => sources[a] - sources[b] || a - b);
      yield* inBatches({ length: rows.length, columns: pickColumns(rows, keep, order, rows.length) });
    }
    account(0);
  };
}

/** Runs an operator on each row alone. */
export function rowAtATime(operator: Operator): Operator {
  return async function* (input) {
    for await (const batch of input) {
      for (let row = 0; row < batch.length; row++) yield* operator([sliceBatch(batch, row, row + 1)]);
    }
  };
}

async function* withMatches(input: Batches, nested: Nested): AsyncGenerator<[Batch, Uint8Array]> {
  for await (const batch of numbered(input, nested)) {
    const matched = new Uint8Array(batch.length);
    let open = batch.length;
    for await (const result of nested.run([batch])) {
      open -= markSources(result, nested.rowNumber, matched);
      if (open === 0) break;
    }
    yield [batch, matched];
  }
}

/** The rows that have a match, or with `wanted` false those that have none. */
export function semiJoin(nested: Nested, wanted: boolean, keep: ReadonlySet<Variable>): Operator {
  return async function* (input) {
    for await (const [batch, matched] of withMatches(input, nested)) {
      const kept = keepRows(batch, keep, matched, Number(wanted));
      if (kept) yield kept;
    }
  };
}

/** Binds a variable to whether each row has a match. */
export function markMatches({ terms }: Execution, nested: Nested, variable: Variable): Operator {
  return async function* (input) {
    const ids = await terms.idsOf([false, true].map((value) => ({ kind: 'bool', value })));
    for await (const [batch, matched] of withMatches(input, nested)) {
      yield withColumn(
        batch,
        variable,
        Uint32Array.from(matched, (flag) => ids[flag]),
      );
    }
  };
}

export function union(branches: readonly Operator[]): Operator {
  return async function* (input) {
    for await (const batch of input) for (const branch of branches) yield* branch([batch]);
  };
}
