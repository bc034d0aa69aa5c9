import type { Pacer } from '../../pacer.ts';
import { ByteReader, ByteWriter } from '../../value/byte-buffer.ts';
import { readRows, writeRows } from '../pages/columns.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { relievePart } from '../pages/part.ts';
import { editTree } from '../tree/edit.ts';
import { mergeStreams } from '../tree/merge.ts';
import type { Tree } from '../tree/tree.ts';
import type { Extent, Scratch } from './scratch.ts';

/** A merge holds one block of each run. */
const BLOCK_ROWS = 8192;
const WRITE_BYTES = 1024 * 1024;

/** Some blocks of a run, and where each ends. */
interface Stretch {
  readonly extent: Extent;
  readonly ends: readonly number[];
}

/** Each is valid until the next is pulled. */
async function* blocksOf(run: readonly Stretch[], width: number): AsyncGenerator<Uint32Array> {
  const bytes = new Uint8Array(BLOCK_ROWS * width * 5 + 8);
  const room = new Uint32Array(BLOCK_ROWS * width);
  for (const { extent, ends } of run) {
    for (const [at, end] of ends.entries()) {
      const start = ends[at - 1] ?? 0;
      await extent.readInto(bytes.subarray(0, end - start), start);
      yield readRows(new ByteReader(bytes, 0, end - start), width, room);
    }
  }
}

/** Puts more rows into a tree than fit in memory: sorted runs are set aside, and merged into it in one pass. */
export class RowSorter {
  readonly #scratch: Scratch;
  readonly #width: number;
  readonly #runs: Stretch[][] = [];
  readonly #writer = new ByteWriter();

  constructor(scratch: Scratch, width: number) {
    this.#scratch = scratch;
    this.#width = width;
  }

  /** The rows must be sorted and distinct. */
  async add(rows: Uint32Array, pacer: Pacer): Promise<void> {
    const [writer, step] = [this.#writer, BLOCK_ROWS * this.#width];
    const run: Stretch[] = [];
    for (let at = 0; at < rows.length; ) {
      const ends: number[] = [];
      for (writer.length = 0; at < rows.length && writer.length < WRITE_BYTES; at += step) {
        writeRows(writer, rows.subarray(at, at + step), this.#width);
        ends.push(writer.length);
      }
      run.push({ extent: await this.#scratch.put(writer.view()), ends });
      await pacer.pause();
    }
    this.#runs.push(run);
  }

  async mergeInto(before: Tree, sink: PageSink, pacer: Pacer): Promise<Tree> {
    const streams = this.#runs.map((run) => blocksOf(run, this.#width));
    let tree = before;
    for await (const rows of mergeStreams(streams, this.#width, before.pager.tuning.runQuads / 4)) {
      tree = await relievePart(await editTree(tree, 'insert', rows, pacer), sink, pacer);
      await pacer.pause();
    }
    return tree;
  }
}
