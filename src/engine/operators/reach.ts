import { RowSet } from '../../ids/row-set.ts';
import {
  BATCH_ROWS,
  gather,
  inBatches,
  interleave,
  keepRows,
  type Operator,
  sequence,
  singleColumn,
  Table,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Action } from '../physical.ts';
import { listOf } from '../variable-set.ts';
import { Chains, Pairing } from './chains.ts';
import { pairedRows } from './hash-join.ts';
import type { Inner } from './nested.ts';
import { flagNew } from './subset.ts';

/** A breadth-first search from all the input's rows at once, which reports each node once, nearest first. */
export function reach({ memory, pacer, terms }: Execution, spread: Action<'reach'>, hop: Inner): Operator {
  const { start, from, to } = spread;
  const { run: step, rowNumber: origin } = hop;
  const [carried, found] = [listOf(spread.carried), listOf(spread.found)];
  const account = memory.account('a repeated step');
  return async function* (input) {
    const table = new Table(carried);
    const chains = new Chains(1);
    for await (const batch of input) {
      await table.append(batch, pacer);
      await chains.append(interleave(batch, [start]), batch.length, pacer);
      account(table.bytes + chains.bytes);
    }
    const startRows = table.toBatch();
    const visited = new RowSet(1);
    const starts = chains.keys.rows.subarray(0, chains.keys.count);
    let frontier = withColumn(singleColumn(origin, sequence(starts.length)), from, starts);
    for (let depth = 1; depth <= spread.maxDepth && frontier.length > 0; depth++) {
      const [depthId] = found.includes(spread.depth)
        ? await terms.idsOf([{ kind: 'int', value: BigInt(depth) }])
        : [0];
      const next = new Table([origin, from]);
      for await (const batch of step(inBatches(frontier))) {
        const fresh = keepRows(batch, [origin, to, ...found], await flagNew(visited, batch, [to], pacer));
        if (!fresh) continue;
        await next.append(withColumn(fresh, from, fresh.columns[to] as Uint32Array), pacer);
        account(table.bytes + chains.bytes + visited.bytes + next.bytes);
        const hops = withColumn(fresh, spread.depth, new Uint32Array(fresh.length).fill(depthId));
        const pairs = new Pairing(
          chains,
          gather(chains.first, fresh.columns[origin] as Uint32Array, fresh.length),
        );
        for (let count = pairs.next(BATCH_ROWS); count > 0; count = pairs.next(BATCH_ROWS)) {
          yield pairedRows(pairs, count, hops, found, startRows, carried);
          if (pacer.due) await pacer.pause();
        }
      }
      frontier = next.toBatch();
    }
    account(0);
  };
}
