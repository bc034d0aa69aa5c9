/** Small additions are logged at once, each as a commit of its own, and enter the trees later, all together. */

import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { RowSet } from '../../ids/row-set.ts';
import { concatRows, filterRows, NO_ROWS } from '../../ids/rows.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { hashAll } from '../../value/hash.ts';
import { PackedSet, withRoom } from '../../value/packed.ts';
import { checkRoom, loadTail } from '../dictionary/append.ts';
import { MAX_INLINE_BYTES } from '../dictionary/entries.ts';
import { findEncoded } from '../dictionary/find.ts';
import { remap } from '../dictionary/interner.ts';
import { rehearseInsert } from '../indexes/update.ts';
import type { State } from '../state.ts';
import type { LazyState } from './lazy-state.ts';
import type { NetChange } from './net-change.ts';

/** The most additions in one pass. */
export const MAX_ADDS = 256;

/** Additions that change nothing fill no log, so they need a bound of their own. */
const MAX_SEEN_BYTES = 2 * 1024 * 1024;

const ROW_BYTES = 16;
const NO_NOTE = {};

export function isSmallAdd({ values, quads }: QuadChunk): boolean {
  return values.offsets[values.count] + quads.byteLength <= MAX_INLINE_BYTES;
}

/** A chunk in ids. */
interface Numbered {
  readonly quads: Uint32Array;
  /** The values that it is the first to have. */
  readonly values: Uint8Array[];
}

/** Knows what the additions since some state have added, without a change to any tree. */
export class SmallAdds {
  readonly #base: State;
  /** The values of all the chunks so far, and the id of each. */
  readonly #seen = new PackedSet();
  #ids = NO_ROWS;
  readonly #numberOf = new Map<number, number>();
  #appended = 0;
  #derivedRows = 0;
  readonly #added = new RowSet(4);
  /** The state that the additions have led to; none from the start of a call until its changes are committed. */
  #last: LazyState | undefined;

  /** `start` must be applied. */
  constructor(start: LazyState) {
    this.#base = start.base;
    this.#last = start;
  }

  /** Whether it can go on from this state. From one that is applied, a new one does as well. */
  canFollow(state: LazyState): boolean {
    const { dirtyBytes, leafRows } = this.#base.spog.pager.tuning;
    // At worst each quad copies a leaf in four indexes, and each word one. As that is rare, it may come to twice the budget.
    const worstBytes = Math.max(this.#added.count * 4, this.#derivedRows) * leafRows * ROW_BYTES;
    const isFull = worstBytes >= 2 * dirtyBytes || this.#seen.list.writer.length >= MAX_SEEN_BYTES;
    return state === this.#last && !state.isApplied && !isFull;
  }

  /** The change of each chunk, given those before it. Every value of a chunk must be in one of its quads. */
  async addEach(chunks: readonly QuadChunk[]): Promise<NetChange[]> {
    this.#last = undefined;
    if (this.#appended === 0) await loadTail(this.#base);
    const numbers = await this.#lookUp(chunks);
    const numbered = chunks.map((chunk, at) => this.#number(chunk, numbers[at]));
    checkRoom(this.#base, this.#appended);
    const page = { entries: this.#seen.list };
    const { isStored, derivedRows } = await rehearseInsert(
      this.#base,
      concatRows(numbered.map(({ quads }) => quads)),
      (ids, visit) => {
        for (let at = 0; at < ids.length; at++) visit(page, this.#numberOf.get(ids[at]) as number, at);
      },
    );
    this.#derivedRows += derivedRows;
    let row = 0;
    return numbered.map(({ quads, values }) => {
      const added = filterRows(quads, 4, (offset) => isStored[row++] === 0 && this.#claim(quads, offset));
      return {
        added: added.length / 4,
        deleted: 0,
        rows: { added, removed: NO_ROWS },
        values,
        note: NO_NOTE,
      };
    });
  }

  /** Notes the state that the last changes have led to. */
  goOnFrom(state: LazyState): void {
    this.#last = state;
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
  #number({ values: { bytes, offsets }, quads }: QuadChunk, numbers: Uint32Array): Numbered {
    const values: Uint8Array[] = [];
    const ids = numbers.map((number, at) => {
      if (this.#ids[number] === NO_ID) {
        this.#ids[number] = FIRST_VALUE_ID + this.#base.valueCount + this.#appended++;
        values.push(bytes.subarray(offsets[at], offsets[at + 1]));
      }
      this.#numberOf.set(this.#ids[number], number);
      return this.#ids[number];
    });
    return { quads: remap(quads, ids), values };
  }

  /** Whether no earlier addition had the quad. */
  #claim(quads: Uint32Array, at: number): boolean {
    const { count } = this.#added;
    return this.#added.add(quads, at) === count;
  }
}
