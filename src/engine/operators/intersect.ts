/** A worst-case optimal join, for one variable (Ngo, Ré and Rudra, 2013). */
import { passingArray } from '../../ids/rows.ts';
import { BATCH_ROWS, type Batch, type Batches, pickRows, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Account } from '../memory.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { IdLists } from '../tables/id-lists.ts';

/** The comparisons between two looks at the clock. */
const WORK_AT_ONCE = 1 << 18;

/** The ids of one list, as a bit for each stored id. It serves a list that many rows in turn have. */
class Marks {
  readonly bits: Int32Array;
  /** The list's stretch, which is empty if there is none. */
  start = 0;
  end = 0;

  constructor(idCount: number) {
    this.bits = new Int32Array(Math.ceil(idCount / 32));
  }

  mark(ids: Uint32Array, start: number, end: number): void {
    const { bits } = this;
    for (let at = this.start; at < this.end; at++) bits[ids[at] >>> 5] = 0;
    for (let at = start; at < end; at++) bits[ids[at] >>> 5] |= 1 << ids[at];
    this.start = start;
    this.end = end;
  }
}

/** About how many bits can be set or tested in the time of one leap. */
const LEAP_COST = 12;

/** A longer list counts towards the next look at the clock. */
const MOST_PASSED = 256;

/** The first place from `from` up to `end` whose id is `id` or more. */
function seek(ids: Uint32Array, from: number, end: number, id: number): number {
  if (ids[from] >= id) return from;
  let low = from;
  let step = 1;
  for (; low + step < end && ids[low + step] < id; step *= 2) low += step;
  for (step >>= 1; step > 0; step >>= 1) if (low + step < end && ids[low + step] < id) low += step;
  return low + 1;
}

/** Goes through the rows of one batch: for each, along one of its lists, looking for each id in the others. */
class Intersection {
  readonly rows = passingArray(BATCH_ROWS);
  readonly found = passingArray(BATCH_ROWS);
  readonly #lists: IdLists;
  readonly #marks: Marks;
  readonly #numbers: readonly Uint32Array[];
  /** What is left of the current row's lists, the shortest first. One that is marked is not among them. */
  readonly #places: Int32Array;
  readonly #ends: Int32Array;
  #listCount = 0;
  #row = -1;

  constructor(lists: IdLists, marks: Marks, numbers: readonly Uint32Array[]) {
    this.#lists = lists;
    this.#marks = marks;
    this.#numbers = numbers;
    this.#places = new Int32Array(numbers.length);
    this.#ends = new Int32Array(numbers.length);
  }

  get isDone(): boolean {
    return this.#row === this.#numbers[0].length;
  }

  /** Finds the next pairs of a row and an id, and gives their number, which may be 0 before the end. */
  next(): number {
    const { ids } = this.#lists;
    const { bits } = this.#marks;
    const places = this.#places;
    const ends = this.#ends;
    let count = 0;
    for (let work = 0; work < WORK_AT_ONCE && count < BATCH_ROWS; work++) {
      if (places[0] === ends[0] && places.length === 2) count = this.#passMarkedRows(count);
      if (places[0] === ends[0] && !this.#openNextRow()) break;
      const listCount = this.#listCount;
      const isMarked = listCount < places.length;
      let at = places[0];
      let end = ends[0];
      work += end - at;
      for (; at < end && count < BATCH_ROWS; at++) {
        const id = ids[at];
        if (isMarked && (bits[id >>> 5] & (1 << id)) === 0) continue;
        let list = 1;
        for (; list < listCount; list++) {
          const place = seek(ids, places[list], ends[list], id);
          places[list] = place;
          if (place === ends[list]) end = ends[0] = at + 1;
          if (place === ends[list] || ids[place] !== id) break;
        }
        if (list < listCount) continue;
        this.rows[count] = this.#row;
        this.found[count++] = id;
      }
      places[0] = at;
    }
    return count;
  }

  /** Does whole rows for as long as one of their two lists is the marked one, and the other is short. Gives the new count. */
  #passMarkedRows(before: number): number {
    const { starts, ids } = this.#lists;
    const { bits, start: markedStart, end: markedEnd } = this.#marks;
    const { rows, found } = this;
    let row = this.#row + 1;
    if (row === this.#numbers[0].length) return before;
    const side = starts[this.#numbers[0][row]] === markedStart ? 0 : 1;
    const marked = this.#numbers[side];
    const others = this.#numbers[1 - side];
    const number = marked[row];
    if (starts[number] !== markedStart || starts[number + 1] !== markedEnd) return before;
    const longest = Math.min((markedEnd - markedStart) * LEAP_COST, MOST_PASSED);
    let count = before;
    for (; row < marked.length && marked[row] === number; row++) {
      const end = starts[others[row] + 1];
      let at = starts[others[row]];
      if (end - at > longest || count + end - at > BATCH_ROWS) break;
      for (; at < end; at++) {
        const id = ids[at];
        if ((bits[id >>> 5] & (1 << id)) === 0) continue;
        rows[count] = row;
        found[count++] = id;
      }
    }
    this.#row = row - 1;
    return count;
  }

  #openNextRow(): boolean {
    const row = ++this.#row;
    if (this.isDone) return false;
    const { starts, ids } = this.#lists;
    const places = this.#places;
    const ends = this.#ends;
    const marks = this.#marks;
    let marked = -1;
    for (let list = 0; list < places.length; list++) {
      const numbers = this.#numbers[list];
      const start = starts[numbers[row]];
      const end = starts[numbers[row] + 1];
      const ahead = row + 1 + (((end - start) / (LEAP_COST * 4)) | 0);
      const isWorthMarks =
        marked < 0 &&
        ahead < numbers.length &&
        numbers[ahead] === numbers[row] &&
        numbers[row + 1] === numbers[row];
      const hasMarks = marks.start === start && marks.end === end;
      if (isWorthMarks && !hasMarks && !this.#isStillUsed(row)) marks.mark(ids, start, end);
      if (marks.start === start && marks.end === end) marked = start;
      let at = list;
      for (; at > 0 && ends[at - 1] - places[at - 1] > end - start; at--) {
        places[at] = places[at - 1];
        ends[at] = ends[at - 1];
      }
      places[at] = start;
      ends[at] = end;
    }
    this.#listCount = places.length;
    if (ends[0] === places[0] || marked < 0) return true;
    let at = 0;
    while (places[at] !== marked) at++;
    if (at === 0 && ends[1] - places[1] > (ends[0] - places[0]) * LEAP_COST) return true;
    for (let list = at + 1; list < places.length; list++) {
      places[list - 1] = places[list];
      ends[list - 1] = ends[list];
    }
    this.#listCount--;
    return true;
  }

  #isStillUsed(row: number): boolean {
    const [{ starts }, { start, end }] = [this.#lists, this.#marks];
    return this.#numbers.some(
      (numbers) => starts[numbers[row]] === start && starts[numbers[row] + 1] === end,
    );
  }
}

/** Binds a variable to each id that all the patterns have in its place, in some graph. */
export class Intersector {
  readonly #execution: Execution;
  readonly #action: Action<'intersect'>;
  readonly #keep: readonly Variable[];
  readonly #account: Account;
  readonly #marks: Marks;
  #lists: IdLists;

  constructor(execution: Execution, action: Action<'intersect'>, keep: readonly Variable[]) {
    this.#execution = execution;
    this.#action = action;
    this.#keep = keep;
    this.#account = execution.memory.account('a join in a cycle');
    this.#marks = new Marks(execution.terms.space.firstCount);
    this.#lists = new IdLists(execution);
  }

  async *run(input: Batches): AsyncGenerator<Batch> {
    const { pacer } = this.#execution;
    for await (const batch of input) {
      for (const common = await this.#intersectionFor(batch); !common.isDone; ) {
        const count = common.next();
        if (count > 0)
          yield withColumn(
            pickRows(batch, this.#keep, common.rows, count),
            this.#action.variable,
            common.found.slice(0, count),
          );
        if (pacer.due) await pacer.pause();
      }
    }
  }

  async #intersectionFor(batch: Batch): Promise<Intersection> {
    if (this.#lists.bytes > this.#execution.memory.keptBytes) {
      this.#marks.mark(this.#lists.ids, 0, 0);
      this.#lists.clear();
      this.#lists = new IdLists(this.#execution);
    }
    const numbers: Uint32Array[] = [];
    for (const list of this.#action.lists) {
      numbers.push(await this.#lists.numbersFor(batch, list));
      this.#account(this.#lists.bytes + this.#marks.bits.byteLength);
    }
    return new Intersection(this.#lists, this.#marks, numbers);
  }
}
