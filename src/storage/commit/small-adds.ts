/** Small additions are logged at once, each as a commit of its own, and enter the trees later, all together. */

import { OBJECT, PREDICATE } from '../../ids/layout.ts';
import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { RowSet } from '../../ids/row-set.ts';
import { concatRows, filterRows, NO_ROWS } from '../../ids/rows.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { hashAll } from '../../value/hash.ts';
import { PackedSet, withRoom } from '../../value/packed.ts';
import { checkRoom, loadTail } from '../dictionary/append.ts';
import { MAX_INLINE_BYTES } from '../dictionary/entries.ts';
import { findEncoded } from '../dictionary/find.ts';
import { placeOf, writeOrderRow } from '../indexes/order-index.ts';
import { rehearseInsert } from '../indexes/update.ts';
import type { State } from '../state.ts';
import { remap } from './draft.ts';
import { Journal } from './journal.ts';
import type { LazyState } from './lazy-state.ts';

/** The most additions in one pass. */
export const MAX_ADDS = 256;

/** Additions that change nothing fill no log, so they need a bound of their own. */
const MAX_SEEN_BYTES = 2 * 1024 * 1024;

const ROW_BYTES = 16;

export function isSmallAdd({ values, quads }: QuadChunk): boolean {
  return values.offsets[values.count] + quads.byteLength <= MAX_INLINE_BYTES;
}

interface AddedEach {
  readonly state: LazyState;
  /** The number of quads that each chunk added, given those before it. */
  readonly added: number[];
  /** The log record of each chunk that added some. */
  readonly journals: Uint8Array[];
}

/** A chunk in ids. */
interface Numbered {
  readonly quads: Uint32Array;
  /** The row that each quad needs in the order index. */
  readonly orderRows: Uint32Array;
  /** The indexes of the values that it is the first to have. */
  readonly appended: number[];
}

/** Knows what the additions since some state have added, without a change to any tree. */
export class SmallAdds {
  readonly #base: State;
  /** The values of all the chunks so far, and the id of each. */
  readonly #seen = new PackedSet();
  #ids = NO_ROWS;
  #appended = 0;
  readonly #added = new RowSet(4);
  /** The state that the additions have led to; none while a call is under way, or once one has failed. */
  #last: LazyState | undefined;

  /** `start` must be applied. */
  constructor(start: LazyState) {
    this.#base = start.base;
    this.#last = start;
  }

  /** Whether it can go on from this state. From one that is applied, a new one does as well. */
  canFollow(state: LazyState): boolean {
    const { dirtyBytes, leafRows } = this.#base.spog.pager.tuning;
    // At worst each quad copies a leaf in four indexes. As that is rare, it may come to twice the budget.
    const worstBytes = this.#added.count * 4 * leafRows * ROW_BYTES;
    const isFull = worstBytes >= 2 * dirtyBytes || this.#seen.list.writer.length >= MAX_SEEN_BYTES;
    return state === this.#last && !state.isApplied && !isFull;
  }

  /** Every value of a chunk must be in one of its quads, or a replay would give later values other ids. */
  async addEach(chunks: readonly QuadChunk[]): Promise<AddedEach> {
    const before = this.#last as LazyState;
    this.#last = undefined;
    if (this.#appended === 0) await loadTail(this.#base);
    const numbers = await this.#lookUp(chunks);
    const numbered = chunks.map((chunk, at) => this.#number(chunk, numbers[at]));
    checkRoom(this.#base, this.#appended);
    const isStored = await rehearseInsert(
      this.#base,
      concatRows(numbered.map(({ quads }) => quads)),
      concatRows(numbered.map(({ orderRows }) => orderRows)),
    );
    const added: number[] = [];
    const journals: Uint8Array[] = [];
    let row = 0;
    for (const [at, { quads, appended }] of numbered.entries()) {
      const own = filterRows(quads, 4, (offset) => isStored[row++] === 0 && this.#claim(quads, offset));
      added.push(own.length / 4);
      if (own.length === 0) continue;
      const journal = new Journal(Infinity);
      journal.values(chunks[at].values, appended);
      journal.quads('insert', own);
      journals.push(journal.body as Uint8Array);
    }
    this.#last = journals.length > 0 ? before.followedBy(journals) : before;
    return { state: this.#last, added, journals };
  }

  /** For each chunk, the numbers of its values among those seen. Those that are stored get their ids. */
  async #lookUp(chunks: readonly QuadChunk[]): Promise<Uint32Array[]> {
    const { list } = this.#seen;
    const first = list.count;
    const numbers = chunks.map(({ values: { count, bytes, offsets } }) =>
      new Uint32Array(count).map((_, at) => this.#seen.intern(bytes, offsets[at], offsets[at + 1])),
    );
    const unseen = {
      count: list.count - first,
      bytes: list.bytes,
      offsets: list.offsets.slice(first, list.count + 1),
    };
    const ids = new Uint32Array(unseen.count);
    await findEncoded(this.#base, unseen, hashAll(unseen), ids);
    this.#ids = withRoom(this.#ids, list.count);
    this.#ids.set(ids, first);
    return numbers;
  }

  /** Gives the next ids to the values that have none. */
  #number({ values, quads: references }: QuadChunk, numbers: Uint32Array): Numbered {
    const appended: number[] = [];
    const ids = numbers.map((number, at) => {
      if (this.#ids[number] === NO_ID) {
        this.#ids[number] = FIRST_VALUE_ID + this.#base.valueCount + this.#appended++;
        appended.push(at);
      }
      return this.#ids[number];
    });
    const quads = remap(references, ids);
    const orderRows = new Uint32Array(quads.length);
    for (let at = 0; at < quads.length; at += 4) {
      const place = placeOf({ entries: values }, references[at + OBJECT] - 1);
      writeOrderRow(orderRows, at, quads[at + PREDICATE], place, quads[at + OBJECT]);
    }
    return { quads, orderRows, appended };
  }

  /** Whether no earlier addition had the quad. */
  #claim(quads: Uint32Array, at: number): boolean {
    const { count } = this.#added;
    return this.#added.add(quads, at) === count;
  }
}
