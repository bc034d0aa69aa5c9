import { passingArray } from '../../ids/rows.ts';
import type { Packed } from '../../value/packed.ts';
import { type Batch, gather, idsOf, sequence } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { OrderKey } from '../plan.ts';
import { distinctIds } from '../tables/keys.ts';
import { sortBytesOf } from './ranking.ts';

function compareEntries(a: Packed, inA: number, b: Packed, inB: number): number {
  const [left, right] = [a.bytes, b.bytes];
  const end = a.offsets[inA + 1];
  for (let from = a.offsets[inA], other = b.offsets[inB]; from < end; from++, other++)
    if (left[from] !== right[other]) return left[from] - right[other];
  return 0;
}

/** Where each row of a batch lies among the splitters: those from `lows` up to `highs` tie with it so far. */
interface Places {
  readonly lows: Uint32Array;
  readonly highs: Uint32Array;
}

/** Narrows the places of some rows by one key, whose sort bytes for row `rows[at]` are entry `at` of `values`. */
function narrow(
  { lows, highs }: Places,
  rows: Uint32Array,
  values: Packed,
  splitters: Packed,
  sign: number,
): void {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    let low = lows[row];
    let high = highs[row];
    let tie = -1;
    while (low < high && tie < 0) {
      const middle = (low + high) >>> 1;
      const order = sign * compareEntries(values, at, splitters, middle);
      if (order > 0) low = middle + 1;
      else if (order < 0) high = middle;
      else tie = middle;
    }
    if (tie >= 0) {
      while (compareEntries(values, at, splitters, low) !== 0) low++;
      while (compareEntries(values, at, splitters, high - 1) !== 0) high--;
    }
    lows[row] = low;
    highs[row] = high;
  }
}

/** A few sorted rows, which divide all others into those before, equal to and after each. */
export class Splitters {
  readonly #execution: Execution;
  readonly #keys: readonly OrderKey[];
  readonly #lists: readonly Packed[];

  static async of(execution: Execution, rows: Batch, keys: readonly OrderKey[]): Promise<Splitters> {
    const lists: Packed[] = [];
    for (const [at, { variable }] of keys.entries())
      lists.push((await sortBytesOf(execution, idsOf(rows, variable), at === keys.length - 1)) as Packed);
    return new Splitters(execution, keys, lists);
  }

  private constructor(execution: Execution, keys: readonly OrderKey[], lists: readonly Packed[]) {
    this.#execution = execution;
    this.#keys = keys;
    this.#lists = lists;
  }

  /** For each row, twice the number of splitters before it, and one more if it ties with the next. */
  async partsOf(batch: Batch): Promise<Uint32Array> {
    const places = {
      lows: passingArray(batch.length),
      highs: passingArray(batch.length).fill(this.#lists[0].count),
    };
    let open = sequence(batch.length);
    for (let key = 0; key < this.#keys.length && open.length > 0; key++) {
      const ids = gather(idsOf(batch, this.#keys[key].variable), open, open.length);
      if (key === 0) await this.#placeByFirstKey(places, ids);
      else await this.#place(places, open, ids, key);
      open = open.filter((row) => places.lows[row] < places.highs[row]);
    }
    const { lows, highs } = places;
    for (let row = 0; row < lows.length; row++) lows[row] = lows[row] * 2 + Number(highs[row] > lows[row]);
    return lows;
  }

  /** All rows start alike, so each distinct id is placed once. */
  async #placeByFirstKey({ lows, highs }: Places, ids: Uint32Array): Promise<void> {
    const { distinct, places } = distinctIds(ids);
    const found = { lows: lows.slice(0, distinct.length), highs: highs.slice(0, distinct.length) };
    await this.#place(found, sequence(distinct.length), distinct, 0);
    for (let row = 0; row < ids.length; row++) {
      lows[row] = found.lows[places[row]];
      highs[row] = found.highs[places[row]];
    }
  }

  async #place(places: Places, rows: Uint32Array, ids: Uint32Array, key: number): Promise<void> {
    let start = 0;
    for (const slice of await this.#execution.source.sliceBySize(ids, 1)) {
      const values = (await sortBytesOf(this.#execution, slice, key === this.#keys.length - 1)) as Packed;
      const sign = this.#keys[key].descending ? -1 : 1;
      narrow(places, rows.subarray(start, start + slice.length), values, this.#lists[key], sign);
      start += slice.length;
    }
  }
}
