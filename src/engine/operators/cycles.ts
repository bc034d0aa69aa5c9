/** The nodes that lie on a cycle, by the strongly connected components of Tarjan (1972). */
import { BATCH_ROWS, type Batch, type Batches, idsOf, keepRows, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Action } from '../physical.ts';
import { Adjacency } from '../tables/adjacency.ts';

/** The order of a node whose component is complete. */
const CLOSED = 0x7fffffff;

/** A depth-first search with a stack of its own, which can be interrupted. */
class Components {
  readonly isOnCycle: Uint8Array;
  readonly #graph: Adjacency;
  /** By node: when it was found, from 1; the earliest open node that it is known to reach; and its next hop. */
  readonly #order: Uint32Array;
  readonly #lowest: Uint32Array;
  readonly #nextHop: Uint32Array;
  readonly #path: number[] = [];
  readonly #open: number[] = [];
  #found = 0;
  #root = 0;

  constructor(graph: Adjacency) {
    this.isOnCycle = new Uint8Array(graph.settled);
    this.#graph = graph;
    this.#order = new Uint32Array(graph.settled);
    this.#lowest = new Uint32Array(graph.settled);
    this.#nextHop = graph.offsets.slice(0, graph.settled);
  }

  /** Gives whether it is done. */
  advance(steps: number): boolean {
    const { offsets, targets, settled } = this.#graph;
    const [order, lowest, path] = [this.#order, this.#lowest, this.#path];
    for (let step = 0; step < steps; step++) {
      if (path.length === 0) {
        if (this.#root === settled) return true;
        if (order[this.#root++] === 0) this.#enter(this.#root - 1);
        continue;
      }
      const node = path[path.length - 1];
      if (this.#nextHop[node] === offsets[node + 1]) {
        this.#leave(node);
        continue;
      }
      const target = targets[this.#nextHop[node]++];
      if (target === node) this.isOnCycle[node] = 1;
      if (order[target] === 0) this.#enter(target);
      else lowest[node] = Math.min(lowest[node], order[target]);
    }
    return false;
  }

  #enter(node: number): void {
    this.#order[node] = this.#lowest[node] = ++this.#found;
    this.#path.push(node);
    this.#open.push(node);
  }

  #leave(node: number): void {
    const [lowest, path] = [this.#lowest, this.#path];
    path.pop();
    if (lowest[node] < this.#order[node]) {
      lowest[path[path.length - 1]] = Math.min(lowest[path[path.length - 1]], lowest[node]);
      return;
    }
    for (let member = -1; member !== node; ) {
      member = this.#open.pop() as number;
      this.#order[member] = CLOSED;
      if (member !== node) this.isOnCycle[member] = this.isOnCycle[node] = 1;
    }
  }
}

/** Takes all the hops of a path, and gives each node that some of them lead back to. */
export async function* cycles(
  input: Batches,
  execution: Execution,
  { start, end, graph, variable }: Action<'cycles'>,
): AsyncGenerator<Batch> {
  const { memory, pacer } = execution;
  const account = memory.account('a path');
  const hops = new Adjacency(execution, start, graph);
  const { nodes } = hops;
  try {
    for await (const batch of input) {
      await hops.add(await nodes.add(batch), await nodes.add(hops.asNodes(batch, end)));
      account(hops.bytes + nodes.count * 32);
    }
    await hops.settle(nodes.count);
    const components = new Components(hops);
    while (!components.advance(1 << 16)) await pacer.pause();
    for (let first = 0; first < nodes.count; first += BATCH_ROWS) {
      const last = Math.min(first + BATCH_ROWS, nodes.count);
      const kept = keepRows(
        nodes.slice(first, last),
        nodes.variables,
        components.isOnCycle.subarray(first, last),
      );
      if (kept) yield withColumn(kept, variable, idsOf(kept, start));
    }
  } finally {
    nodes.clear();
    account(0);
  }
}
