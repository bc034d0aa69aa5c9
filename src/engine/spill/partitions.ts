/** Rows on disk, in parts that are each read back on their own. */
import { NO_ROWS, passingArray } from '../../ids/rows.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { withRoom } from '../../value/packed.ts';
import { hashWords, viewOf } from '../../value/words.ts';
import { type Batch, idsOf, inBatches, inOrderOf } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Share } from '../memory.ts';
import type { Variable } from '../plan.ts';
import { sortedByColumn } from '../tables/radix.ts';
import { Table } from '../tables/table.ts';
import type { IdSpace } from '../terms/id-space.ts';
import type { SpillFile } from './disk.ts';
import { readRecords, writeRecord } from './records.ts';

/** Rows that can be read any number of times. */
export interface Stored {
  readonly length: number;
  batches(): AsyncIterable<Batch> | Iterable<Batch>;
}

interface Part {
  length: number;
  /** The start and the length of each of its stretches of the file. */
  readonly extents: [number, number][];
}

/** Within a part, rows keep the order in which they were added. */
export class Partitions {
  readonly #execution: Execution;
  readonly #buffer: Table;
  readonly #share: Share;
  readonly #parts: Part[] = [];
  /** The part of each row in the buffer. */
  #places = NO_ROWS;
  #file: SpillFile | undefined;

  constructor(execution: Execution, variables: Iterable<Variable>) {
    this.#execution = execution;
    this.#buffer = new Table(execution, variables);
    this.#share = execution.memory.buffer();
  }

  /** Without `parts`, all the rows go to part 0. */
  async add(batch: Batch, parts: Uint32Array = passingArray(batch.length)): Promise<void> {
    const buffer = this.#buffer;
    this.#places = withRoom(this.#places, buffer.length + batch.length);
    this.#places.set(parts, buffer.length);
    await buffer.append(batch);
    // Writing takes a copy of the rows, and four numbers for each.
    const bytes = buffer.bytes * 2 + buffer.length * 16;
    if (bytes > this.#execution.memory.workingBytes) await this.#flush();
    else this.#share(bytes);
  }

  /** Moves the rows of a table to part 0. */
  async take(table: Table): Promise<void> {
    for (const batch of inBatches(table.toBatch())) await this.add(batch);
    table.clear();
  }

  /** Ends the adding. A part that has no rows is left out. */
  async finish(): Promise<Map<number, Stored>> {
    await this.#flush();
    const stored = new Map<number, Stored>();
    this.#parts.forEach((part, number) => {
      stored.set(number, { length: part.length, batches: () => this.#read(part) });
    });
    return stored;
  }

  close(): void {
    this.#buffer.clear();
    this.#share(0);
    this.#file?.close();
  }

  async *#read({ extents }: Part): AsyncGenerator<Batch> {
    const { terms, pacer } = this.#execution;
    for (const [start, length] of extents) {
      const bytes = await (this.#file as SpillFile).read(start, length);
      for (const batch of readRecords(bytes, terms.space, this.#buffer.variables)) {
        yield batch;
        if (pacer.due) await pacer.pause();
      }
    }
  }

  async #flush(): Promise<void> {
    const { terms, pacer } = this.#execution;
    const buffer = this.#buffer;
    if (buffer.length === 0) return;
    this.#file ??= await this.#execution.openFile();
    const { keys, items } = await sortedByColumn(this.#places.subarray(0, buffer.length), pacer);
    const [rows, writer] = [buffer.toBatch(), new ByteWriter(buffer.bytes)];
    for (let first = 0, end = 0; first < keys.length; first = end) {
      while (end < keys.length && keys[end] === keys[first]) end++;
      const start = writer.length;
      for (const batch of inOrderOf(rows, buffer.variables, items.subarray(first, end)))
        writeRecord(writer, terms.space, batch, buffer.variables);
      this.#parts[keys[first]] ??= { length: 0, extents: [] };
      this.#parts[keys[first]].length += end - first;
      this.#parts[keys[first]].extents.push([this.#file.size + start, writer.length - start]);
      if (pacer.due) await pacer.pause();
    }
    buffer.clear();
    await this.#file.append(writer.view());
    this.#share(0);
  }
}

const PART_BITS = 5;

export const HASH_PARTS = 1 << PART_BITS;

/** A computed value may have many ids, so it is hashed by its encoding. */
function hashOfLoose(space: IdSpace, id: number, scratch: ByteWriter): number {
  scratch.length = 0;
  space.encode(id, scratch);
  return hashWords(viewOf(scratch.bytes), 0, scratch.length);
}

/** For each row a part below `HASH_PARTS`, the same for rows with the same key. Each depth divides them anew. */
export function partsByHash(
  space: IdSpace,
  batch: Batch,
  keys: readonly Variable[],
  depth: number,
): Uint32Array {
  const parts = passingArray(batch.length).fill(Math.imul(depth + 1, 0x7feb352d));
  const scratch = new ByteWriter();
  for (const key of keys) {
    const ids = idsOf(batch, key);
    for (let row = 0; row < ids.length; row++) {
      const word = ids[row] < space.firstLoose ? ids[row] : hashOfLoose(space, ids[row], scratch);
      const hash = Math.imul(parts[row] ^ word, 0x85ebca6b);
      parts[row] = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    }
  }
  for (let row = 0; row < parts.length; row++) parts[row] >>>= 32 - PART_BITS;
  return parts;
}
