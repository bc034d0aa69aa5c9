import {
  BATCH_ROWS,
  type Batch,
  gather,
  interleave,
  keepRows,
  type Operator,
  pickColumns,
  Table,
  UNIT_INPUT,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { Chains, END, Pairing } from './chains.ts';

/** The other side of a join, which is run once, on its own, and held in memory. */
export interface BuildSide {
  readonly run: Operator;
  /** The shared variables that both sides always bind. */
  readonly keys: readonly Variable[];
  /** The shared variables that one side may leave unbound, which then agree with anything. */
  readonly loose: readonly Variable[];
  /** The variables to take from this side, `loose` among them. */
  readonly variables: readonly Variable[];
}

interface Built {
  readonly rows: Batch;
  readonly chains: Chains;
}

async function build(execution: Execution, { run, keys, variables }: BuildSide): Promise<Built> {
  const account = execution.memory.account('a join');
  const table = new Table(variables);
  const chains = new Chains(keys.length);
  for await (const batch of run(UNIT_INPUT)) {
    await table.append(batch, execution.pacer);
    await chains.append(interleave(batch, keys), batch.length, execution.pacer);
    account(table.bytes + chains.bytes);
  }
  return { rows: table.toBatch(), chains };
}

function chainStarts(batch: Batch, keys: readonly Variable[], chains: Chains): Uint32Array {
  const rows = interleave(batch, keys);
  const starts = new Uint32Array(batch.length);
  for (let row = 0; row < batch.length; row++) starts[row] = chains.firstWith(rows, row * keys.length);
  return starts;
}

/** -1 if two rows contradict each other, or else the number of loose variables that both bind. */
function agreement(
  left: Batch,
  leftRow: number,
  right: Batch,
  rightRow: number,
  loose: readonly Variable[],
): number {
  let shared = 0;
  for (const variable of loose) {
    const [a, b] = [left.columns[variable]?.[leftRow], right.columns[variable]?.[rightRow]];
    if (a && b && a !== b) return -1;
    if (a && b) shared++;
  }
  return shared;
}

function keepAgreeing(
  { items, rows }: Pairing,
  found: number,
  left: Batch,
  right: Batch,
  loose: readonly Variable[],
): number {
  let count = 0;
  for (let pair = 0; pair < found; pair++) {
    if (agreement(left, items[pair], right, rows[pair], loose) < 0) continue;
    items[count] = items[pair];
    rows[count++] = rows[pair];
  }
  return count;
}

/** The first `count` pairs as rows: `keep` from the left, and `variables` from the right where the left has none. */
export function pairedRows(
  { items, rows }: Pairing,
  count: number,
  left: Batch,
  keep: Iterable<Variable>,
  right: Batch,
  variables: Iterable<Variable>,
): Batch {
  const columns = pickColumns(left, keep, items, count);
  for (const variable of variables) {
    const source = right.columns[variable];
    const column = columns[variable];
    if (source && column) for (let at = 0; at < count; at++) column[at] ||= source[rows[at]];
    else if (source) columns[variable] = gather(source, rows, count);
  }
  return { length: count, columns };
}

/** Joins the input, in its order, with the other side. */
export function hashJoin(execution: Execution, side: BuildSide, keep: ReadonlySet<Variable>): Operator {
  const { pacer } = execution;
  let built: Built | undefined;
  return async function* (input) {
    for await (const batch of input) {
      built ??= await build(execution, side);
      if (built.rows.length === 0) return;
      const pairs = new Pairing(built.chains, chainStarts(batch, side.keys, built.chains));
      for (let found = pairs.next(BATCH_ROWS); found > 0; found = pairs.next(BATCH_ROWS)) {
        const count =
          side.loose.length === 0 ? found : keepAgreeing(pairs, found, batch, built.rows, side.loose);
        if (count > 0) yield pairedRows(pairs, count, batch, keep, built.rows, side.variables);
        if (pacer.due) await pacer.pause();
      }
    }
  };
}

/** Drops the rows that agree with a row of the other side in at least one variable, and contradict it in none. */
export function minus(execution: Execution, side: BuildSide, keep: ReadonlySet<Variable>): Operator {
  const { pacer } = execution;
  const fewestShared = side.keys.length > 0 ? 0 : 1;
  let built: Built | undefined;
  return async function* (input) {
    for await (const batch of input) {
      built ??= await build(execution, side);
      const { rows, chains } = built;
      const starts = chainStarts(batch, side.keys, chains);
      const excluded = new Uint8Array(batch.length);
      for (let row = 0; row < batch.length; row++) {
        let other = starts[row];
        while (other !== END && agreement(batch, row, rows, other, side.loose) < fewestShared)
          other = chains.next[other];
        if (other !== END) excluded[row] = 1;
        if (side.loose.length > 0 && pacer.due) await pacer.pause();
      }
      const kept = keepRows(batch, keep, excluded, 0);
      if (kept) yield kept;
    }
  };
}
