/**
 * The ids of one query. After those of the store come the counts, which are the whole numbers below `COUNTS`
 * and need no memory, and then the loose ids, which are lent in blocks to whatever holds computed values.
 */
import { QuadratError } from '../../errors.ts';
import { FIRST_VALUE_ID } from '../../ids/reserved.ts';
import type { ByteWriter } from '../../value/byte-buffer.ts';
import type { Scalars } from '../../value/scalars.ts';
import type { Value } from '../../value/value.ts';

export const COUNTS = 2 ** 28;

const BLOCK_BITS = 12;
const BLOCK_IDS = 1 << BLOCK_BITS;
const BLOCKS = 2 ** 18;

/** Values by number. */
export interface Holder {
  valueAt(number: number): Value;
  encode(number: number, writer: ByteWriter): void;
  scalarAt(number: number, target: Scalars, at: number): void;
}

interface Block {
  readonly holder: Holder;
  /** What to take from one of its ids to get the value's number. */
  readonly offset: number;
}

export class IdSpace {
  readonly firstCount: number;
  readonly firstLoose: number;
  readonly #blocks = new Map<number, Block>();
  /** Blocks are lent in turn, so that an id which has outlived its value finds none, rather than another. */
  #next = 0;
  /** The block that was asked for last. */
  #lastNumber = -1;
  #last: Block | undefined;

  constructor(valueCount: number) {
    this.firstCount = FIRST_VALUE_ID + valueCount;
    this.firstLoose = this.firstCount + COUNTS;
  }

  /** The place of the first loose id, or -1. */
  findLoose(ids: Uint32Array): number {
    if (this.#blocks.size === 0) return -1;
    const { firstLoose } = this;
    for (let at = 0; at < ids.length; at++) if (ids[at] >= firstLoose) return at;
    return -1;
  }

  blockOf(id: number): Block {
    const number = (id - this.firstLoose) >>> BLOCK_BITS;
    if (number !== this.#lastNumber) this.#last = this.#blocks.get(number);
    this.#lastNumber = number;
    const block = this.#last;
    if (!block)
      throw new Error('A computed value was read after its batch had gone. This is a fault of Quadrat.');
    return block;
  }

  /** Appends the encoding of a loose id's value. */
  encode(id: number, writer: ByteWriter): void {
    const { holder, offset } = this.blockOf(id);
    holder.encode(id - offset, writer);
  }

  /** Gives the first id of a block, for the holder's values from number `first` on. */
  lend(holder: Holder, first: number): number {
    if (this.#blocks.size === BLOCKS)
      throw new QuadratError('LIMIT', 'The query holds too many computed values at once. Narrow it.');
    while (this.#blocks.has(this.#next)) this.#next = (this.#next + 1) % BLOCKS;
    const id = this.firstLoose + this.#next * BLOCK_IDS;
    this.#blocks.set(this.#next, { holder, offset: id - first });
    this.#next = (this.#next + 1) % BLOCKS;
    return id;
  }

  takeBack(firstId: number): void {
    this.#lastNumber = -1;
    this.#last = undefined;
    this.#blocks.delete((firstId - this.firstLoose) >>> BLOCK_BITS);
  }
}

/** The ids of one holder's values, which are valid until `end`. */
export class Loan {
  readonly #space: IdSpace;
  readonly #holder: Holder;
  readonly #firstIds: number[] = [];

  constructor(space: IdSpace, holder: Holder) {
    this.#space = space;
    this.#holder = holder;
  }

  idOf(number: number): number {
    const firstIds = this.#firstIds;
    while (firstIds.length <= number >>> BLOCK_BITS)
      firstIds.push(this.#space.lend(this.#holder, firstIds.length * BLOCK_IDS));
    return firstIds[number >>> BLOCK_BITS] + (number & (BLOCK_IDS - 1));
  }

  end(): void {
    for (const id of this.#firstIds.splice(0)) this.#space.takeBack(id);
  }
}
