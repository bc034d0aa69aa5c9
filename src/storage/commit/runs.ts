import type { QuadIndex } from '../../ids/layout.ts';
import { concatRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { orderRowsFor } from '../indexes/order-index.ts';
import { rearrangements, sortQuads } from '../indexes/update.ts';
import type { Ref } from '../pages/page.ts';
import { type PageSink, PageWriter } from '../pages/page-writer.ts';
import { isTooDirty, type State, storeState } from '../state.ts';
import { editTree } from '../tree/edit.ts';
import { mergeTrees } from '../tree/merge.ts';
import { Tree } from '../tree/tree.ts';

/** The same content, with its dirty pages written if they have become too many. Nothing is committed. */
export async function relieve(state: State, sink: PageSink, pacer: Pacer): Promise<State> {
  if (!isTooDirty(state)) return state;
  const writer = new PageWriter(state.spog.pager, sink, pacer);
  const stored = await storeState(state, writer);
  await writer.finish();
  return stored;
}

/** Joins small batches, so that a tree's last leaf and its branches are rewritten seldom. */
export async function* inBulk(
  batches: AsyncIterable<Uint32Array>,
  least: number,
): AsyncGenerator<Uint32Array> {
  let parts: Uint32Array[] = [];
  let length = 0;
  for await (const batch of batches) {
    parts.push(batch);
    length += batch.length;
    if (length < least) continue;
    yield concatRows(parts);
    [parts, length] = [[], 0];
  }
  yield concatRows(parts);
}

/**
 * Sorts more quads than fit in memory. Each run is sorted into one temporary tree per index. No head
 * ever points at those, so the next checkpoint frees their pages.
 */
export class SortedRuns {
  readonly #sink: PageSink;
  readonly #pacer: Pacer;
  readonly #trees = new Map<QuadIndex | 'order', Tree[]>();

  constructor(sink: PageSink, pacer: Pacer) {
    this.#sink = sink;
    this.#pacer = pacer;
  }

  get isEmpty(): boolean {
    return this.#trees.size === 0;
  }

  /** Sorts and spills quads whose values are in `state`. */
  async add(state: State, quads: Uint32Array): Promise<void> {
    const { pager } = state.spog;
    const writer = new PageWriter(pager, this.#sink, this.#pacer);
    const spill = async (index: QuadIndex | 'order', rows: Uint32Array): Promise<void> => {
      if (rows.length === 0) return;
      const tree = await editTree(new Tree(pager, 4), 'insert', rows, this.#pacer);
      const stored = tree.withRoot(await writer.store(tree.root as Ref));
      this.#trees.set(index, [...(this.#trees.get(index) ?? []), stored]);
    };
    const spog = await sortQuads(quads, this.#pacer);
    await spill('spog', spog);
    for (const [index, rows] of rearrangements(spog)) {
      await spill(index, rows);
      if (index === 'posg') await spill('order', await orderRowsFor(state, rows, this.#pacer));
    }
    await writer.finish();
  }

  /** Merges the runs into each index in one pass from left to right. */
  async mergeInto(before: State): Promise<State> {
    let state = before;
    for (const [index, trees] of this.#trees) {
      for await (const rows of inBulk(mergeTrees(trees), state.spog.pager.tuning.runQuads / 4)) {
        state = { ...state, [index]: await editTree(state[index], 'insert', rows, this.#pacer) };
        state = await relieve(state, this.#sink, this.#pacer);
        await this.#pacer.pause();
      }
    }
    return state;
  }
}
