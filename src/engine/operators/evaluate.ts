/** The operators that compute an expression for each row, or compare two of its terms. */
import { NO_ID } from '../../ids/reserved.ts';
import { compareBytes } from '../../value/byte-buffer.ts';
import { TAG } from '../../value/scalars.ts';
import {
  BATCH_ROWS,
  type Batch,
  type Batches,
  gather,
  idsOf,
  keepRows,
  pickRows,
  placesOf,
  sliceBatch,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Formula } from '../expression/formula.ts';
import { type Operator, oneForEach } from '../operator.ts';
import type { Action, Target } from '../physical.ts';
import type { Variable } from '../plan.ts';
import type { Computed } from '../terms/holders.ts';

function flagTruths({ length, values, scalars }: Computed): Uint8Array {
  const flags = new Uint8Array(length);
  if (scalars)
    for (let row = 0; row < length; row++)
      if (scalars.tags[row] === TAG.boolean) flags[row] = scalars.numbers[row];
  for (let row = 0; row < values.length; row++) if (values[row]?.value) flags[row] = 1;
  return flags;
}

/** The rows of a batch that pass, of which only those that bind one of some variables are tested. */
async function flagUnlessDoubted(
  condition: Formula,
  batch: Batch,
  doubts: readonly Variable[],
): Promise<Uint8Array> {
  const flags = new Uint8Array(batch.length).fill(1);
  for (const variable of doubts) {
    const ids = idsOf(batch, variable);
    for (let row = 0; row < ids.length; row++) if (ids[row] !== NO_ID) flags[row] = 0;
  }
  const rows = placesOf(flags, 0);
  const truths =
    rows.length > 0
      ? flagTruths(await condition.resultsFor(pickRows(batch, batch.columns.keys(), rows)))
      : [];
  for (let at = 0; at < rows.length; at++) flags[rows[at]] = truths[at];
  return flags;
}

export function filter(condition: Formula, doubts: readonly Variable[], keep: readonly Variable[]): Operator {
  return oneForEach(async (batch) => {
    const flags =
      doubts.length > 0
        ? await flagUnlessDoubted(condition, batch, doubts)
        : flagTruths(await condition.resultsFor(batch));
    return keepRows(batch, keep, flags);
  });
}

/** A batch is cut into pieces whose results take about the working memory. */
export async function* extend(
  input: Batches,
  { terms, memory }: Execution,
  formula: Formula,
  { variable, isLookedUp }: Target,
): AsyncGenerator<Batch> {
  let pieceRows = 256;
  for await (const batch of input) {
    for (let start = 0; start < batch.length; ) {
      const piece = sliceBatch(batch, start, start + pieceRows);
      const { ids, loan } = await terms.lend(await formula.resultsFor(piece), isLookedUp);
      const fitting = Math.ceil((piece.length * memory.workingBytes) / (formula.bytes + 1));
      pieceRows = Math.min(fitting, pieceRows * 4, BATCH_ROWS);
      start += piece.length;
      try {
        yield withColumn(piece, variable, ids);
      } finally {
        loan.end();
        formula.release();
      }
    }
  }
}

const LIKENESS = { different: 0, same: 1, unbound: 2, open: 3 } as const;

/** How the terms of two columns compare. Only a computed value may have two ids, so only those are read. */
async function likenessOf({ terms }: Execution, left: Uint32Array, right: Uint32Array): Promise<Uint8Array> {
  const { firstCount } = terms.space;
  const flags = new Uint8Array(left.length);
  for (let row = 0; row < left.length; row++) {
    if (left[row] === NO_ID || right[row] === NO_ID) flags[row] = LIKENESS.unbound;
    else if (left[row] === right[row]) flags[row] = LIKENESS.same;
    else if (left[row] >= firstCount || right[row] >= firstCount) flags[row] = LIKENESS.open;
  }
  if (!flags.includes(LIKENESS.open)) return flags;
  const rows = placesOf(flags, LIKENESS.open);
  const a = await terms.encodingsOf(gather(left, rows, rows.length));
  const b = await terms.encodingsOf(gather(right, rows, rows.length));
  for (let at = 0; at < rows.length; at++) {
    const order = compareBytes(
      a.bytes.subarray(a.offsets[at], a.offsets[at + 1]),
      b.bytes.subarray(b.offsets[at], b.offsets[at + 1]),
    );
    flags[rows[at]] = order === 0 ? LIKENESS.same : LIKENESS.different;
  }
  return flags;
}

/** `sameTerm(?a, ?b)`, or with `wanted` false its negation. */
export function compareIds(
  execution: Execution,
  { variables: [a, b], wanted }: Action<'compareIds'>,
  keep: readonly Variable[],
): Operator {
  return oneForEach(async (batch) =>
    keepRows(batch, keep, await likenessOf(execution, idsOf(batch, a), idsOf(batch, b)), Number(wanted)),
  );
}

/** Binds one variable to what another has. Where a row binds both, they must agree. */
export function copy(
  execution: Execution,
  { from, to }: Action<'copy'>,
  keep: readonly Variable[],
): Operator {
  return oneForEach(async (batch) => {
    const ids = batch.columns[from];
    const present = batch.columns[to];
    if (!ids || !present) return ids ? withColumn(batch, to, ids) : batch;
    const agrees = (await likenessOf(execution, ids, present)).map((likeness) =>
      Number(likeness !== LIKENESS.different),
    );
    const merged = ids.map((id, row) => present[row] || id);
    return keepRows(withColumn(batch, to, merged), keep, agrees);
  });
}
