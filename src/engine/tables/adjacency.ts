import { withRoom, withRoomPaced } from '../../value/packed.ts';
import { type Batch, idsOf, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { Keys } from './keys.ts';
import { sortPairs } from './radix.ts';

/** Numbered nodes, and for the first of them, the nodes that one hop leads to. */
export class Adjacency {
  /** The nodes below this number have their hops here. */
  settled = 0;
  /** The hops of node `n` lead to `targets`, from `offsets[n]` up to `offsets[n + 1]`. */
  offsets: Uint32Array = new Uint32Array(4);
  targets: Uint32Array = new Uint32Array(4);
  /** Each is a term, in a graph if there is a variable for that. */
  readonly nodes: Keys;
  readonly #execution: Execution;
  /** The hops that have been added since the last were settled. */
  #froms: Uint32Array = new Uint32Array(4);
  #tos: Uint32Array = new Uint32Array(4);
  #added = 0;

  constructor(execution: Execution, node: Variable, graph: Variable | undefined) {
    this.#execution = execution;
    this.nodes = new Keys(execution, graph === undefined ? [node] : [node, graph]);
  }

  /** With what a search over it needs. */
  get bytes(): number {
    return (
      this.nodes.bytesWith(0) +
      this.offsets.byteLength * 4 +
      this.targets.byteLength +
      this.#froms.byteLength * 4
    );
  }

  /** The batch with a variable's terms as its nodes. */
  asNodes(batch: Batch, variable: Variable): Batch {
    return withColumn(batch, this.nodes.variables[0], idsOf(batch, variable));
  }

  /** Adds hops between nodes, from ones that are not settled. */
  async add(froms: Uint32Array, tos: Uint32Array): Promise<void> {
    const { pacer } = this.#execution;
    const total = this.#added + froms.length;
    this.#froms = await withRoomPaced(this.#froms, total, pacer);
    this.#tos = await withRoomPaced(this.#tos, total, pacer);
    this.#froms.set(froms, this.#added);
    this.#tos.set(tos, this.#added);
    this.#added = total;
  }

  /** All the hops of the nodes below `end` have been added. */
  async settle(end: number): Promise<void> {
    const { pacer } = this.#execution;
    const [count, first] = [this.#added, this.offsets[this.settled]];
    const { keys, items } = await sortPairs(
      { keys: this.#froms.subarray(0, count), items: this.#tos.subarray(0, count) },
      pacer,
    );
    this.targets = await withRoomPaced(this.targets, first + count, pacer);
    this.targets.set(items, first);
    this.offsets = withRoom(this.offsets, Math.max(end, this.nodes.count) + 1);
    for (let node = this.settled, at = 0; node < end; node++) {
      while (at < count && keys[at] === node) at++;
      this.offsets[node + 1] = first + at;
    }
    this.settled = end;
    this.#added = 0;
  }
}
