import type { Pacer } from '../../pacer.ts';
import { ByteReader, ByteWriter } from '../../value/byte-buffer.ts';
import type { Portion } from '../derived/kind.ts';
import { readRows, writeRows } from '../pages/columns.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { relievePart } from '../pages/part.ts';
import { type Action, editTree } from '../tree/edit.ts';
import { mergeStreams } from '../tree/merge.ts';
import type { Tree } from '../tree/tree.ts';
import { type Extent, type Scratch, withScratch } from './scratch.ts';

/** A merge holds one stretch of each run, and one block of it unpacked. */
const BLOCK_INTEGERS = 32_768;
const STRETCH_BYTES = 128 * 1024;

const blockLength = (width: number): number => Math.floor(BLOCK_INTEGERS / Math.max(width, 4)) * width;

/** Each is valid until the next is pulled. */
async function* blocksOf(run: readonly Extent[], width: number): AsyncGenerator<Uint32Array> {
  const bytes = new Uint8Array(run.reduce((most, { length }) => Math.max(most, length), 0));
  const room = new Uint32Array(blockLength(width));
  for (const stretch of run) {
    await stretch.readInto(bytes.subarray(0, stretch.length));
    for (const reader = new ByteReader(bytes, 0, stretch.length); reader.at < reader.end; )
      yield readRows(reader, width, room);
  }
}

/** Edits a tree with more rows than fit in memory: sorted runs are set aside, and merged into it in one pass. */
export class RowSorter {
  readonly #scratch: Scratch;
  readonly #width: number;
  readonly #runs: Extent[][] = [];
  readonly #writer = new ByteWriter();

  constructor(scratch: Scratch, width: number) {
    this.#scratch = scratch;
    this.#width = width;
  }

  /** The rows must be sorted and distinct. */
  async add(rows: Uint32Array, pacer: Pacer): Promise<void> {
    const [writer, step] = [this.#writer, blockLength(this.#width)];
    const run: Extent[] = [];
    for (let at = 0; at < rows.length; ) {
      for (writer.length = 0; at < rows.length && writer.length < STRETCH_BYTES; at += step)
        writeRows(writer, rows.subarray(at, at + step), this.#width);
      run.push(await this.#scratch.put(writer.view()));
      await pacer.pause();
    }
    this.#runs.push(run);
  }

  async mergeInto(before: Tree, sink: PageSink, pacer: Pacer, action: Action = 'insert'): Promise<Tree> {
    const streams = this.#runs.map((run) => blocksOf(run, this.#width));
    let tree = before;
    for await (const rows of mergeStreams(streams, this.#width, before.pager.tuning.runQuads / 4)) {
      tree = await relievePart(await editTree(tree, action, rows, pacer), sink, pacer);
      await pacer.pause();
    }
    return tree;
  }
}

/** The trees of a derived index, each edited with its rows of all the portions. */
export function mergePortions(
  trees: readonly Tree[],
  action: Action,
  first: Portion,
  sink: PageSink,
  pacer: Pacer,
): Promise<Tree[]> {
  return withScratch(trees[0].pager.backend, async (scratch) => {
    const sorters = trees.map(({ width }) => new RowSorter(scratch, width));
    for (let portion: Portion | undefined = first; portion; portion = await portion.next?.())
      for (const [at, sorter] of sorters.entries()) await sorter.add(portion.rows[at], pacer);
    const edited: Tree[] = [];
    for (const [at, sorter] of sorters.entries())
      edited.push(await sorter.mergeInto(trees[at], sink, pacer, action));
    return edited;
  });
}
