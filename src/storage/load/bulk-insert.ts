/** The part of a write that no longer fits in memory. */
import type { QuadIndex } from '../../ids/layout.ts';
import { FIRST_VALUE_ID } from '../../ids/reserved.ts';
import { RowSet } from '../../ids/row-set.ts';
import type { Pacer } from '../../pacer.ts';
import { liveIndexes, withTrees } from '../derived/derived.ts';
import { type Batch, type Portion, storedBatch } from '../derived/kind.ts';
import type { HashedChunk } from '../dictionary/hashed-chunks.ts';
import { remap } from '../dictionary/interner.ts';
import { rearrangements } from '../indexes/update.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { QUAD_INDEXES, relieve, type State } from '../state.ts';
import { sortQuads } from '../tree/sort.ts';
import type { Tree } from '../tree/tree.ts';
import { RowSorter } from './row-sorter.ts';
import { type InternedRun, Runs } from './runs.ts';
import { type Scratch, withScratch } from './scratch.ts';

/** A run has all its values at hand, where the dictionary would be read at random for the older ones. */
function entriesOf({ state, values, ids, appended }: InternedRun): Batch['visitEntries'] {
  const firstNew = FIRST_VALUE_ID + state.valueCount - appended.length;
  const older = new RowSet(1, ids.length - appended.length);
  const indexes = new Uint32Array(ids.length - appended.length);
  for (let at = 0; at < ids.length; at++) if (ids[at] < firstNew) indexes[older.add(ids, at)] = at;
  const page = { entries: values };
  return (wanted, visit) => {
    for (let at = 0; at < wanted.length; at++)
      visit(
        page,
        wanted[at] < firstNew ? indexes[older.find(wanted, at)] : appended[wanted[at] - firstNew],
        at,
      );
  };
}

/** The rows that are on their way into each tree of a state. */
class Sorters {
  readonly #sorters = new Map<string, RowSorter>();
  readonly #scratch: Scratch;
  readonly #pacer: Pacer;

  constructor(scratch: Scratch, pacer: Pacer) {
    this.#scratch = scratch;
    this.#pacer = pacer;
  }

  addHashes(rows: Uint32Array): Promise<void> {
    return this.#add('hashes', 2, rows);
  }

  async addQuads(state: State, quads: Uint32Array, visitEntries?: Batch['visitEntries']): Promise<void> {
    const spog = await sortQuads(quads, this.#pacer);
    await this.#add('spog', 4, spog);
    for (const [quadIndex, posg] of rearrangements(spog)) {
      await this.#add(quadIndex, 4, posg);
      if (quadIndex !== 'posg') continue;
      const batch = { ...storedBatch(state, posg, true), ...(visitEntries && { visitEntries }) };
      for (const [name, index, kind] of await liveIndexes(state)) {
        let portion: Portion | undefined = await kind.rowsToAdd(index, batch, this.#pacer);
        for (; portion; portion = await portion.next?.())
          for (const [at, rows] of portion.rows.entries())
            await this.#add(`${at} ${name}`, index.trees[at].width, rows);
      }
    }
  }

  async mergeInto(before: State, sink: PageSink): Promise<State> {
    const merged = async (key: string, tree: Tree): Promise<Tree> =>
      (await this.#sorters.get(key)?.mergeInto(tree, sink, this.#pacer)) ?? tree;
    let state = before;
    for (const name of ['hashes', ...QUAD_INDEXES] as (QuadIndex | 'hashes')[])
      state = await relieve({ ...state, [name]: await merged(name, state[name]) }, sink, this.#pacer);
    for (const [name, index, kind] of await liveIndexes(before)) {
      const trees: Tree[] = [];
      for (const [at, tree] of state.derived[name].trees.entries())
        trees.push(await merged(`${at} ${name}`, tree));
      const derived = { ...state.derived, [name]: withTrees(index, kind, trees) };
      state = await relieve({ ...state, derived }, sink, this.#pacer);
    }
    return state;
  }

  #add(key: string, width: number, rows: Uint32Array): Promise<void> {
    const sorter = this.#sorters.get(key) ?? new RowSorter(this.#scratch, width);
    this.#sorters.set(key, sorter);
    return sorter.add(rows, this.#pacer);
  }
}

/** Adds the quads of ids that `takeFirst` gives, whose values `before` has, and those of all the chunks. */
export function bulkInsert(
  before: State,
  takeFirst: () => Uint32Array,
  chunks: AsyncIterable<HashedChunk>,
  target: PageSink,
  pacer: Pacer,
): Promise<State> {
  const { backend, tuning } = before.spog.pager;
  const sink: PageSink = {
    isBulk: true,
    allocate: () => target.allocate(),
    write: (changes) => target.write(changes),
  };
  return withScratch(backend, async (scratch) => {
    const sorters = new Sorters(scratch, pacer);
    await sorters.addQuads(before, takeFirst());
    return sorters.mergeInto(await sortAll(scratch, sorters), sink);
  });

  /** The memory of the runs ends with this call. */
  async function sortAll(scratch: Scratch, sorters: Sorters): Promise<State> {
    const runs = new Runs(scratch, tuning.runQuads, pacer);
    for await (const chunk of chunks) {
      await runs.add(chunk);
      chunk.recycle?.();
      await pacer.pause();
    }
    let state = before;
    for await (const run of runs.intern(before, sink)) {
      ({ state } = run);
      await sorters.addHashes(run.hashRows);
      await sorters.addQuads(state, remap(run.quads, run.ids, run.quads), entriesOf(run));
    }
    return state;
  }
}
