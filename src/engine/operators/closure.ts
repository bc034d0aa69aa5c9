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
  singleColumn,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Account } from '../memory.ts';
import type { Variable } from '../plan.ts';
import { Chains, Pairing } from './chains.ts';
import { pairedRows } from './hash-join.ts';
import { flagNew } from './subset.ts';

interface Hops {
  /** Every row of the input binds this end. */
  readonly from: Variable;
  readonly to: Variable;
  /** Takes rows of `origin` and `from`, and gives rows of `origin` and `to`. */
  readonly step: Operator;
  readonly origin: Variable;
  readonly min: 0 | 1;
  readonly max: number;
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

  /** Yields, after each piece of work, the number of the first pair that it visited. */
  async *from(starts: Uint32Array, first: number, end: number): AsyncGenerator<number> {
    const { from, to, origin, step, min, max } = this.#hops;
    const origins = Uint32Array.from({ length: end - first }, (_, at) => first + at);
    let frontier = withColumn(singleColumn(origin, origins), from, starts.subarray(first, end));
    if (min === 0) yield this.#visit(frontier, from);
    for (let depth = 0; depth < max && frontier.length > 0; depth++) {
      const before = this.visited.count;
      for await (const reached of step(inBatches(frontier))) yield this.#visit(reached, to);
      frontier = this.pairsFrom(before, from);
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

  async #visit(batch: Batch, variable: Variable): Promise<number> {
    const first = this.visited.count;
    await flagNew(this.visited, batch, [this.#hops.origin, variable], this.#pacer);
    this.#account(this.visited.bytes);
    return first;
  }
}

/** Joins each row with the distinct nodes that its start reaches. A row that binds both ends is tested. */
export function closure(execution: Execution, hops: Hops, keep: ReadonlySet<Variable>): Operator {
  const { pacer, memory } = execution;
  const { from, to, origin } = hops;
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
    const chains = await new Chains(1).append(interleave(batch, [from]), batch.length, pacer);
    for (const [search, first, end] of searches(chains.keys.count)) {
      for await (const fresh of search.from(chains.keys.rows, first, end)) {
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
    const starts = new RowSet(1);
    const origins = interleave(batch, [from]).map((_, row, ids) => starts.add(ids, row));
    const wanted = interleave(withColumn(batch, origin, origins), [origin, to]);
    const isReached = new Uint8Array(batch.length);
    for (const [search, first, end] of searches(starts.count)) {
      let open = [...origins.keys()].filter((row) => origins[row] >= first && origins[row] < end);
      for await (const _ of search.from(starts.rows, first, end)) {
        for (const row of open) isReached[row] = Number(search.visited.find(wanted, row * 2) >= 0);
        open = open.filter((row) => isReached[row] === 0);
        if (open.length === 0) break;
      }
    }
    const kept = keepRows(batch, keep, isReached);
    if (kept) yield kept;
  }

  const carried = [...keep, from, to];
  return async function* (input) {
    for await (const batch of input) {
      const bindsEnd = Uint8Array.from(interleave(batch, [to]), (id) => Number(id !== 0));
      const [open, closed] = [keepRows(batch, carried, bindsEnd, 0), keepRows(batch, carried, bindsEnd)];
      if (open) yield* extend(open);
      if (closed) yield* test(closed);
    }
  };
}
