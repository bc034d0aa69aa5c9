/** Transitive paths. The hops of each node are looked up once, many at a time, and then searched in memory. */
import { passingArray } from '../../ids/rows.ts';
import { withRoom } from '../../value/packed.ts';
import {
  BATCH_ROWS,
  type Batch,
  type Batches,
  batchOf,
  gatherWeights,
  idsOf,
  keepRows,
  multiplied,
  pickColumns,
  pickRows,
  sequence,
  withColumn,
} from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Account } from '../memory.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { Adjacency } from '../tables/adjacency.ts';
import { MISSING } from '../tables/keys.ts';
import { type Pairs, sortPairs } from '../tables/radix.ts';
import type { Inner } from './nested.ts';

/** The hops that are followed between two looks at the clock. */
const HOPS_AT_ONCE = 1 << 16;

/** Breadth-first searches, one after another, over hops that are fetched as they are needed. */
class Search {
  readonly graph: Adjacency;
  /** The nodes that have been reached lie from `first` up to `end`. */
  queue: Uint32Array = new Uint32Array(4);
  first = 0;
  end = 0;
  readonly #execution: Execution;
  readonly #action: Action<'closure'>;
  readonly #hop: Inner;
  readonly #account: Account;
  /** By node, the number of the last search that reached it. */
  #stamps: Uint32Array = new Uint32Array(4);
  #stamp = 0;
  #series: symbol | undefined;
  #next = 0;
  #work = 0;
  #startCount = 0;

  constructor(execution: Execution, action: Action<'closure'>, hop: Inner, account: Account) {
    this.graph = new Adjacency(execution, action.start, action.graph);
    this.#execution = execution;
    this.#action = action;
    this.#hop = hop;
    this.#account = account;
  }

  get isDone(): boolean {
    return this.#next === (this.#action.max === 1 ? 1 : this.end);
  }

  /** The rows of a batch, beside their starts and in the order of those. */
  async startsOf(batch: Batch): Promise<Pairs> {
    const keys = await this.graph.nodes.add(this.graph.asNodes(batch, this.#action.from));
    this.#startCount = this.graph.nodes.count;
    this.#makeRoom();
    return sortPairs({ keys, items: sequence(batch.length) }, this.#execution.pacer);
  }

  /** It passes over what the searches of its series just before it have reached, which must have run to their end. */
  begin(node: number, series?: symbol): void {
    const goesOn = series !== undefined && series === this.#series;
    this.#series = series;
    if (!goesOn && ++this.#stamp === MISSING) [this.#stamps, this.#stamp] = [this.#stamps.fill(0), 1];
    this.first = this.#action.min;
    if (this.first === 0) this.#stamps[node] = this.#stamp;
    this.queue[0] = node;
    this.#next = 0;
    this.end = 1;
  }

  hasReached(node: number): boolean {
    return node !== MISSING && this.#stamps[node] === this.#stamp;
  }

  /** Gives whether the search is done, has reached `target` or has `enough` nodes. If not, it goes on after `wait`. */
  advance(target = MISSING, enough = MISSING): boolean {
    const { offsets, targets, settled } = this.graph;
    const { queue } = this;
    const stamps = this.#stamps;
    const stamp = this.#stamp;
    while (!this.isDone && this.end - this.first < enough && !this.hasReached(target)) {
      if (queue[this.#next] >= settled || this.#work >= HOPS_AT_ONCE) return false;
      const node = queue[this.#next++];
      const last = offsets[node + 1];
      let { end } = this;
      for (let at = offsets[node]; at < last; at++) {
        if (stamps[targets[at]] === stamp) continue;
        stamps[targets[at]] = stamp;
        queue[end++] = targets[at];
      }
      this.end = end;
      this.#work += last - offsets[node] + 1;
    }
    return true;
  }

  /** Fetches the hops of the next nodes, in the order in which they were found, if the search lacks any. */
  async wait(): Promise<void> {
    const { graph } = this;
    const { pacer } = this.#execution;
    const { run, rowNumber } = this.#hop;
    this.#work = 0;
    if (pacer.due) await pacer.pause();
    if (this.queue[this.#next] < graph.settled) return;
    const end = Math.min(
      graph.settled + BATCH_ROWS,
      this.#action.max === 1 ? this.#startCount : graph.nodes.count,
    );
    const starts = withColumn(
      graph.nodes.slice(graph.settled, end),
      rowNumber,
      sequence(end - graph.settled, graph.settled),
    );
    for await (const hops of run([starts])) {
      await graph.add(idsOf(hops, rowNumber), await graph.nodes.add(graph.asNodes(hops, this.#action.end)));
      this.#account(graph.bytes);
    }
    await graph.settle(end);
    this.#makeRoom();
  }

  #makeRoom(): void {
    this.queue = withRoom(this.queue, this.graph.nodes.count + 1);
    this.#stamps = withRoom(this.#stamps, this.graph.nodes.count);
  }
}

/** Where the rows with the same start as that at `first` end. */
function endOfRun(keys: Uint32Array, first: number): number {
  let end = first + 1;
  while (end < keys.length && keys[end] === keys[first]) end++;
  return end;
}

/** Collects pairs of a row and a node. Its batches grow, so that the first rows come soon. */
class Found {
  count = 0;
  #rows = passingArray(64);
  #nodes = passingArray(64);

  get isFull(): boolean {
    return this.count === this.#rows.length;
  }

  /** Adds as many of the nodes from `first` up to `end` as fit, and gives where it has stopped. */
  add(row: number, nodes: Uint32Array, first: number, end: number): number {
    const last = Math.min(end, first + this.#rows.length - this.count);
    for (let at = first; at < last; at++) {
      this.#rows[this.count] = row;
      this.#nodes[this.count++] = nodes[at];
    }
    return last;
  }

  take(batch: Batch, keep: readonly Variable[], to: Variable, { nodes }: Adjacency): Batch {
    const { count } = this;
    const taken = withColumn(
      pickRows(batch, keep, this.#rows, count),
      to,
      nodes.firstIdsOf(this.#nodes, count),
    );
    if (this.isFull && count < BATCH_ROWS)
      [this.#rows, this.#nodes] = [passingArray(count * 4), passingArray(count * 4)];
    this.count = 0;
    return taken;
  }
}

/** Joins each row with the distinct nodes that its start reaches. A row that binds both ends is tested. */
export class Closure {
  readonly #execution: Execution;
  readonly #action: Action<'closure'>;
  readonly #keep: readonly Variable[];
  readonly #newSearch: () => Search;
  #search: Search;

  constructor(execution: Execution, action: Action<'closure'>, hop: Inner, keep: readonly Variable[]) {
    const account = execution.memory.account('a path');
    this.#execution = execution;
    this.#action = action;
    this.#keep = keep;
    this.#newSearch = () => new Search(execution, action, hop, account);
    this.#search = this.#newSearch();
  }

  async *run(input: Batches): AsyncGenerator<Batch> {
    const { from, to, graph, max, repeats } = this.#action;
    const carried = [...this.#keep, from, to, ...(graph === undefined ? [] : [graph])];
    const lists = repeats === 'matter' || this.#keep.includes(to);
    // If nothing can tell the starts apart, each end is wanted only once.
    const areAlike = repeats === 'mayGo' && this.#keep.every((each) => each === to || each === graph);
    const series = areAlike && max > 1 ? Symbol() : undefined;
    for await (const batch of input) {
      if (max === 1 || this.#search.graph.bytes > this.#execution.memory.keptBytes) {
        this.#search.graph.nodes.clear();
        this.#search = this.#newSearch();
      }
      const bindsEnd = new Uint8Array(idsOf(batch, to).map(Math.sign));
      const [open, closed] = [keepRows(batch, carried, bindsEnd, 0), keepRows(batch, carried, bindsEnd)];
      if (open && lists) yield* this.#list(open, series);
      for (const kept of [open && !lists && (await this.#count(open)), closed && (await this.#test(closed))])
        if (kept) yield kept;
    }
  }

  async *#list(batch: Batch, series: symbol | undefined): AsyncGenerator<Batch> {
    const { pacer } = this.#execution;
    const { to } = this.#action;
    const keep = this.#keep;
    const search = this.#search;
    const { keys, items } = await search.startsOf(batch);
    const found = new Found();
    let isFirst = true;
    for (let first = 0, end = 0; first < keys.length; first = end) {
      end = endOfRun(keys, first);
      search.begin(keys[first], series);
      for (let isDone = false, given = search.first; !isDone; given = search.end) {
        isDone = search.advance();
        for (let at = first; at < end; at++) {
          for (let next = given; next < search.end; ) {
            next = found.add(items[at], search.queue, next, search.end);
            if (!found.isFull) continue;
            yield found.take(batch, keep, to, search.graph);
            if (pacer.due) await pacer.pause();
          }
        }
        if (isDone) break;
        if (isFirst && found.count > 0) {
          isFirst = false;
          yield found.take(batch, keep, to, search.graph);
        }
        await search.wait();
      }
    }
    if (found.count > 0) yield found.take(batch, keep, to, search.graph);
  }

  /** For when the ends are not wanted, but only their number or whether there is one. */
  async #count(batch: Batch): Promise<Batch | undefined> {
    const search = this.#search;
    const { keys, items } = await search.startsOf(batch);
    const [sizes, isCounted] = [new Float64Array(batch.length), this.#action.repeats === 'counted'];
    let length = 0;
    for (let at = 0; at < keys.length; at++) {
      if (at === 0 || keys[at] !== keys[at - 1]) search.begin(keys[at]);
      while (!search.advance(MISSING, isCounted ? MISSING : 1)) await search.wait();
      sizes[length] = search.end - search.first;
      if (search.end > search.first) items[length++] = items[at];
    }
    const weights = multiplied(
      isCounted ? sizes.subarray(0, length) : undefined,
      gatherWeights(batch.weights, items, length),
    );
    return length > 0 ? batchOf(length, pickColumns(batch, this.#keep, items, length), weights) : undefined;
  }

  async #test(batch: Batch): Promise<Batch | undefined> {
    const search = this.#search;
    const { keys, items } = await search.startsOf(batch);
    const ends = search.graph.asNodes(batch, this.#action.to);
    const { nodes } = search.graph;
    const [isReached, targets] = [new Uint8Array(batch.length), nodes.find(ends)];
    const known = nodes.count;
    for (let at = 0; at < keys.length; at++) {
      if (at === 0 || keys[at] !== keys[at - 1]) search.begin(keys[at]);
      const row = items[at];
      for (; ; await search.wait()) {
        if (targets[row] === MISSING && nodes.count > known)
          [targets[row]] = nodes.find(pickRows(ends, nodes.variables, items.subarray(at, at + 1)));
        if (search.advance(targets[row])) break;
      }
      isReached[row] = Number(search.hasReached(targets[row]));
    }
    return keepRows(batch, this.#keep, isReached);
  }
}
