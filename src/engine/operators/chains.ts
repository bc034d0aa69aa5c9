import { RowSet } from '../../ids/row-set.ts';
import type { Pacer } from '../../pacer.ts';
import { withRoom, withRoomPaced } from '../../value/packed.ts';

/** The end of a chain. */
export const END = 0xffffffff;

/** Rows grouped by key: for each key, a chain through its rows in their order. */
export class Chains {
  /** The distinct keys, numbered. */
  readonly keys: RowSet;
  /** By the number of a key, its first row. */
  first: Uint32Array = new Uint32Array(4);
  /** By row, the next row with the same key. */
  next: Uint32Array = new Uint32Array(4);
  #last: Uint32Array = new Uint32Array(4);
  #rowCount = 0;

  constructor(width: number) {
    this.keys = new RowSet(width);
  }

  get bytes(): number {
    return this.keys.bytes + this.first.byteLength * 2 + this.next.byteLength;
  }

  /** Adds `count` more rows, given their keys one after another. */
  async append(keys: Uint32Array, count: number, pacer: Pacer): Promise<this> {
    await this.keys.reserve(count, pacer);
    this.next = await withRoomPaced(this.next, this.#rowCount + count, pacer);
    this.first = await withRoomPaced(this.first, this.keys.count + count, pacer);
    this.#last = await withRoomPaced(this.#last, this.keys.count + count, pacer);
    this.#link(keys, count);
    return this;
  }

  #link(keys: Uint32Array, count: number): void {
    for (let at = 0; at < count; at++) {
      const row = this.#rowCount++;
      const known = this.keys.count;
      const key = this.keys.add(keys, at * this.keys.width);
      if (key === known) this.first[key] = row;
      else this.next[this.#last[key]] = row;
      this.#last[key] = row;
      this.next[row] = END;
    }
  }

  /** The first row whose key is the one at `keys[at]`, or `END`. */
  firstWith(keys: Uint32Array, at: number): number {
    const key = this.keys.find(keys, at);
    return key < 0 ? END : this.first[key];
  }
}

/** Lists, a batch at a time, each of some items with each row of the chain that it starts. */
export class Pairing {
  /** After `next`: the item and the row of each pair. Both are reused. */
  items: Uint32Array = new Uint32Array(16);
  rows: Uint32Array = new Uint32Array(16);
  readonly #chains: Chains;
  readonly #starts: Uint32Array;
  #item = 0;
  #row: number;

  /** `starts` has the first row of each item's chain. */
  constructor(chains: Chains, starts: Uint32Array) {
    this.#chains = chains;
    this.#starts = starts;
    this.#row = starts.length > 0 ? starts[0] : END;
  }

  /** Lists up to `most` more pairs, and gives their number: 0 at the end. */
  next(most: number): number {
    const { next } = this.#chains;
    const starts = this.#starts;
    let [item, row, count] = [this.#item, this.#row, 0];
    while (count < most) {
      if (row === END) {
        if (++item >= starts.length) break;
        row = starts[item];
        continue;
      }
      if (count === this.items.length) {
        this.items = withRoom(this.items, count * 4);
        this.rows = withRoom(this.rows, count * 4);
      }
      this.items[count] = item;
      this.rows[count++] = row;
      row = next[row];
    }
    [this.#item, this.#row] = [item, row];
    return count;
  }
}
