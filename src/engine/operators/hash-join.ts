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
import type { Account } from '../memory.ts';
import type { Variable } from '../plan.ts';
import { Chains, END, Pairing } from './chains.ts';
import type { OuterRow } from './nested.ts';

/** The other side of a join, which is run on its own, and held in memory. */
export interface BuildSide {
  readonly run: Operator;
  /** If given, it starts from these variables of the outer row. */
  readonly outer: { readonly row: OuterRow; readonly variables: readonly Variable[] } | undefined;
  /** The shared variables that both sides always bind. */
  readonly keys: readonly Variable[];
  /** The shared variables that one side may leave unbound, which then agree with anything. */
  readonly loose: readonly Variable[];
  /** The variables to take from this side, `loose` among them. */
  readonly variables: readonly Variable[];
}

const FIRST_ROW = new Uint32Array(1);

interface Built {
  readonly rows: Batch;
  readonly chains: Chains;
}

async function build(
  execution: Execution,
  { run, outer, keys, variables }: BuildSide,
  account: Account,
): Promise<Built> {
  const start = outer && {
    length: 1,
    columns: pickColumns(outer.row.current as Batch, outer.variables, FIRST_ROW, 1),
  };
  const table = new Table(variables);
  const chains = new Chains(keys.length);
  for await (const batch of run(start ? [start] : UNIT_INPUT)) {
    await table.append(batch, execution.pacer);
    await chains.append(interleave(batch, keys), batch.length, execution.pacer);
    account(table.bytes + chains.bytes);
  }
  return { rows: table.toBatch(), chains };
}

/** Gives the side's table, which is built at the first call, and again whenever its outer row has changed. */
function tableOf(execution: Execution, side: BuildSide): () => Promise<Built> {
  const account = execution.memory.account('a join');
  let built: Promise<Built> | undefined;
  let builtFor: Batch | undefined;
  return () => {
    if (!built || builtFor !== side.outer?.row.current) built = build(execution, side, account);
    builtFor = side.outer?.row.current;
    return built;
  };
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
export function hashJoin(execution: Execution, side: BuildSide, keep: readonly Variable[]): Operator {
  const { pacer } = execution;
  const table = tableOf(execution, side);
  return async function* (input) {
    for await (const batch of input) {
      const built = await table();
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

/** Drops the rows that agree with a row of the other side in at least one of `on`, and contradict it nowhere. */
export function minus(
  execution: Execution,
  side: BuildSide,
  on: readonly Variable[],
  keep: readonly Variable[],
): Operator {
  const { pacer } = execution;
  const alwaysOverlaps = on.some((variable) => side.keys.includes(variable));
  const overlapping = side.loose.filter((variable) => on.includes(variable));
  const excludes = (left: Batch, row: number, right: Batch, other: number): boolean =>
    agreement(left, row, right, other, side.loose) >= 0 &&
    (alwaysOverlaps || agreement(left, row, right, other, overlapping) > 0);
  const table = tableOf(execution, side);
  return async function* (input) {
    for await (const batch of input) {
      const { rows, chains } = await table();
      const starts = chainStarts(batch, side.keys, chains);
      const excluded = new Uint8Array(batch.length);
      for (let row = 0; row < batch.length; row++) {
        let other = starts[row];
        while (other !== END && !excludes(batch, row, rows, other)) other = chains.next[other];
        if (other !== END) excluded[row] = 1;
        if (side.loose.length > 0 && pacer.due) await pacer.pause();
      }
      const kept = keepRows(batch, keep, excluded, 0);
      if (kept) yield kept;
    }
  };
}
