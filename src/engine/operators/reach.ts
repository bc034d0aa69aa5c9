import {
  BATCH_ROWS,
  type Batch,
  type Batches,
  gather,
  idsOf,
  inBatches,
  keepRows,
  sequence,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Action } from '../physical.ts';
import { Chains, Pairing } from '../tables/chains.ts';
import { flagFirsts, Keys } from '../tables/keys.ts';
import { Table } from '../tables/table.ts';
import { listOf } from '../variable-set.ts';
import type { Inner } from './nested.ts';

/** A breadth-first search from all the input's rows at once, which reports each node once, nearest first. */
export async function* reach(
  input: Batches,
  execution: Execution,
  spread: Action<'reach'>,
  hop: Inner,
): AsyncGenerator<Batch> {
  const { memory, pacer, terms } = execution;
  const { start, from, to } = spread;
  const { run: step, rowNumber: origin } = hop;
  const [carried, found] = [listOf(spread.carried), listOf(spread.found)];
  const account = memory.account('a repeated step');
  const [table, chains, visited] = [
    new Table(execution, carried),
    new Chains(execution, [start]),
    new Keys(execution, [to]),
  ];
  let [level, next] = [new Table(execution, [origin, from]), new Table(execution, [origin, from])];
  const countMemory = (): void =>
    account(table.bytes + chains.bytesWith(0) + visited.bytesWith(0) + level.bytes + next.bytes);
  try {
    for await (const batch of input) {
      await chains.append(batch, sequence(batch.length, table.length));
      await table.append(batch);
      countMemory();
    }
    const [startRows, starts] = [table.toBatch(), chains.keys.slice(0, chains.keys.count)];
    await level.append(
      withColumn(withColumn(starts, from, idsOf(starts, start)), origin, sequence(starts.length)),
    );
    for (let depth = 1; depth <= spread.maxDepth && level.length > 0; depth++) {
      const [depthId] = found.includes(spread.depth)
        ? await terms.idsOf([{ kind: 'int', value: BigInt(depth) }])
        : [0];
      for await (const batch of step(inBatches(level.toBatch()))) {
        const known = visited.count;
        const fresh = keepRows(batch, [origin, to, ...found], flagFirsts(await visited.add(batch), known));
        if (!fresh) continue;
        await next.append(withColumn(fresh, from, idsOf(fresh, to)));
        countMemory();
        const hops = withColumn(fresh, spread.depth, new Uint32Array(fresh.length).fill(depthId));
        const pairs = new Pairing(chains, gather(chains.first, idsOf(fresh, origin), fresh.length));
        for (let count = pairs.next(BATCH_ROWS); count > 0; count = pairs.next(BATCH_ROWS)) {
          yield pairs.joined(count, hops, found, startRows, carried);
          if (pacer.due) await pacer.pause();
        }
      }
      level.clear();
      [level, next] = [next, level];
    }
  } finally {
    for (const held of [table, chains.keys, visited, level, next]) held.clear();
    account(0);
  }
}
