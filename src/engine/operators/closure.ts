/** Transitive paths: a breadth-first search over ids, for many starts at once. */

import { RowSet } from '../../ids/row-set.ts';
import type { Pacer } from '../../pacer.ts';
import {
  BATCH_ROWS,
  type Batch,
  columnOf,
  gather,
  inBatches,
  interleave,
  keepRows,
  type Operator,
  sequence,
  singleColumn,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Account } from '../memory.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { Chains, Pairing } from './chains.ts';
import { pairedRows } from './hash-join.ts';
import type { Inner } from './nested.ts';
import { flagNew } from './subset.ts';

interface Hops extends Action<'closure'> {
  /** Takes rows of `origin`, `start` and `graph`, and gives rows of `origin` and `end`. */
  readonly step: Operator;
  readonly origin: Variable;
}

/** Searches grow to more starts at a time for as long as they visit fewer pairs than this. */
const COMFORTABLE_PAIRS = 65_536;

/** One search, from some of the distinct starts. It visits pairs of (number of the start, node). */
class Search {
  readonly visited = new RowSet(2);
  readonly #hops: Hops;
  readonly #account: Account;
  readonly #pacer: Pacer;

  constructor(hops: Hops, account: Account, pacer: Pacer) {
    this.#pacer = pacer;
    this.#hops = hops;
    this.#account = account;
  }

  /** Searches from some of the starts. Yields, after each piece of work, the number of the first pair that it visited. */
  async *from(starts: RowSet, first: number, last: number): AsyncGenerator<number> {
    const { start, end, origin, step, min, max } = this.#hops;
    const origins = Uint32Array.from({ length: last - first }, (_, at) => first + at);
    const nodes = columnOf(starts.rows.subarray(first * starts.width), starts.width, 0, last - first);
    let frontier = withColumn(singleColumn(origin, origins), start, nodes);
    if (min === 0) yield this.#visit(frontier, start);
    for (let depth = 0; depth < max && frontier.length > 0; depth++) {
      const before = this.visited.count;
      for await (const reached of step(inBatches(this.#inGraphs(frontier, starts))))
        yield this.#visit(reached, end);
      frontier = this.pairsFrom(before, start);
    }
  }

  /** The visited pairs from a number on, with the node in the given variable. */
  pairsFrom(first: number, variable: Variable): Batch {
    const [rows, count] = [this.visited.rows.subarray(first * 2), this.visited.count - first];
    return withColumn(
      singleColumn(this.#hops.origin, columnOf(rows, 2, 0, count)),
      variable,
      columnOf(rows, 2, 1, count),
    );
  }

  /** Each pair stays in the graph of its start. */
  #inGraphs(frontier: Batch, starts: RowSet): Batch {
    const { graph, origin } = this.#hops;
    if (graph === undefined) return frontier;
    return withColumn(
      frontier,
      graph,
      (frontier.columns[origin] as Uint32Array).map((number) => starts.rows[number * 2 + 1]),
    );
  }

  async #visit(batch: Batch, variable: Variable): Promise<number> {
    const first = this.visited.count;
    await flagNew(this.visited, batch, [this.#hops.origin, variable], this.#pacer);
    this.#account(this.visited.bytes);
    return first;
  }
}

/** Joins each row with the distinct nodes that its start reaches. A row that binds both ends is tested. */
export function closure(
  execution: Execution,
  action: Action<'closure'>,
  hop: Inner,
  keep: readonly Variable[],
): Operator {
  const { pacer, memory } = execution;
  const hops = { ...action, step: hop.run, origin: hop.rowNumber };
  const { from, to, graph, origin } = hops;
  const startKey = graph === undefined ? [from] : [from, graph];
  const account = memory.account('a path');
  let startsAtOnce = 1;

  function* searches(startCount: number): Generator<[Search, number, number]> {
    for (let first = 0; first < startCount; ) {
      const search = new Search(hops, account, pacer);
      const end = Math.min(first + startsAtOnce, startCount);
      yield [search, first, end];
      const isSmall = search.visited.count < COMFORTABLE_PAIRS;
      startsAtOnce = isSmall ? Math.min(startsAtOnce * 4, BATCH_ROWS) : Math.ceil(startsAtOnce / 2);
      first = end;
    }
    account(0);
  }

  async function* extend(batch: Batch): AsyncGenerator<Batch> {
    const chains = await new Chains(startKey.length).append(interleave(batch, startKey), batch.length, pacer);
    for (const [search, first, end] of searches(chains.keys.count)) {
      for await (const fresh of search.from(chains.keys, first, end)) {
        const found = search.pairsFrom(fresh, to);
        const pairs = new Pairing(
          chains,
          gather(chains.first, found.columns[origin] as Uint32Array, found.length),
        );
        for (let count = pairs.next(BATCH_ROWS); count > 0; count = pairs.next(BATCH_ROWS)) {
          yield pairedRows(pairs, count, found, [to], batch, keep);
          if (pacer.due) await pacer.pause();
        }
      }
    }
  }

  async function* test(batch: Batch): AsyncGenerator<Batch> {
    const starts = new RowSet(startKey.length);
    const keys = interleave(batch, startKey);
    const origins = sequence(batch.length).map((row) => starts.add(keys, row * starts.width));
    const wanted = interleave(withColumn(batch, origin, origins), [origin, to]);
    const isReached = new Uint8Array(batch.length);
    for (const [search, first, end] of searches(starts.count)) {
      let open = [...origins.keys()].filter((row) => origins[row] >= first && origins[row] < end);
      for await (const _ of search.from(starts, first, end)) {
        for (const row of open) isReached[row] = Number(search.visited.find(wanted, row * 2) >= 0);
        open = open.filter((row) => isReached[row] === 0);
        if (open.length === 0) break;
      }
    }
    const kept = keepRows(batch, keep, isReached);
    if (kept) yield kept;
  }

  const carried = [...keep, ...startKey, to];
  return async function* (input) {
    for await (const batch of input) {
      const bindsEnd = Uint8Array.from(interleave(batch, [to]), (id) => Number(id !== 0));
      const [open, closed] = [keepRows(batch, carried, bindsEnd, 0), keepRows(batch, carried, bindsEnd)];
      if (open) yield* extend(open);
      if (closed) yield* test(closed);
    }
  };
}
