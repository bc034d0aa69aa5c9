/** The passes of a search over a vector index, which leave a few vectors whose floats must be read. */
import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { Bar, contenders, type Scored } from '../../search/ranking.ts';
import type { Scorer } from '../../search/vectors/scorer.ts';
import { withRoom } from '../../value/packed.ts';
import { RowCopier } from '../tree/copier.ts';
import { sortByColumn } from '../tree/sort.ts';
import type { Tree } from '../tree/tree.ts';

/** So many for each that is wanted, and some more, go first from signs to codes. */
const LIKELIEST_FACTOR = 4;
const LIKELIEST_EXTRA = 24;

/** Fresh memory costs more than a pass over it. */
let spareGuesses: WeakRef<Float64Array> | undefined;

/** Vectors, each with its greatest merit. */
class Shortlist {
  #ids = NO_ROWS;
  #merits = new Float64Array(0);
  #length = 0;

  /** Raises the bar by the least merits of some rows, and takes those that may reach it. */
  offer(rows: Uint32Array, width: number, bounds: Float64Array, bar: Bar): void {
    const ids = withRoom(this.#ids, this.#length + bounds.length / 2);
    const merits = ids === this.#ids ? this.#merits : new Float64Array(ids.length);
    if (merits !== this.#merits) merits.set(this.#merits);
    for (let at = 0; at < bounds.length; at += 2) bar.offer(bounds[at]);
    let length = this.#length;
    for (let at = 0, least = bar.height; 2 * at < bounds.length; at++) {
      ids[length] = rows[at * width];
      merits[length] = bounds[2 * at + 1];
      if (merits[length] >= least) length++;
    }
    [this.#ids, this.#merits, this.#length] = [ids, merits, length];
  }

  /** Those that reach the last bar, by id. Only the likeliest came out of turn. */
  finish({ height }: Bar): Scored {
    const pairs = new Uint32Array(2 * this.#length);
    let [length, isSorted] = [0, true];
    for (let at = 0; at < this.#length; at++) {
      if (this.#merits[at] < height) continue;
      isSorted &&= length === 0 || pairs[length - 2] < this.#ids[at];
      pairs[length++] = this.#ids[at];
      pairs[length++] = at;
    }
    const sorted = isSorted ? pairs : sortByColumn(pairs.subarray(0, length), 2, 0);
    const [ids, scores] = [new Uint32Array(length / 2), new Float64Array(length / 2)];
    for (let at = 0; at < ids.length; at++) {
      ids[at] = sorted[2 * at];
      scores[at] = this.#merits[sorted[2 * at + 1]];
    }
    return { ids, scores };
  }
}

/** Reads the codes of some of an index's vectors. */
export class CodeReader {
  readonly #scorer: Scorer;
  readonly #signs: RowCopier;
  readonly #details: RowCopier;
  readonly #width: number;
  /** The ranks of the rows that count, unless all do. A place is an index in here. */
  readonly #chosen: Uint32Array | undefined;
  readonly #count: number;
  readonly #pacer: Pacer;

  constructor(
    [signs, details]: readonly Tree[],
    chosen: Uint32Array | undefined,
    scorer: Scorer,
    pacer: Pacer,
  ) {
    this.#scorer = scorer;
    this.#signs = new RowCopier(signs, scorer.signs);
    this.#details = new RowCopier(details, scorer.details);
    this.#width = signs.width;
    this.#chosen = chosen;
    this.#count = chosen?.length ?? signs.count;
    this.#pacer = pacer;
  }

  /** The vectors whose codes leave them a chance to be among the best so many, each with its greatest merit. */
  async shortlist(limit: number, isExact: boolean): Promise<Scored> {
    const [scorer, chosen, count] = [this.#scorer, this.#chosen, this.#count];
    const spare = spareGuesses?.deref();
    const room = spare && spare.length >= count ? spare : new Float64Array(count);
    spareGuesses = undefined;
    const guesses = room.subarray(0, count);
    const likeliest = isExact ? 0 : LIKELIEST_FACTOR * limit + LIKELIEST_EXTRA;
    if (likeliest > 0 && likeliest < count) await this.#guess(guesses);
    else guesses.fill(Infinity);
    const bar = new Bar(limit, count);
    const shortlist = new Shortlist();
    for (const places of contenders(guesses, likeliest, bar, scorer.capacity)) {
      const ranks = chosen ? places.map((place) => chosen[place]) : places;
      await this.#signs.copyEach(ranks);
      await this.#details.copyEach(ranks);
      const bounds = scorer.bounds(ranks.length);
      shortlist.offer(scorer.signs, this.#width, bounds.subarray(0, 2 * ranks.length), bar);
      if (this.#pacer.due) await this.#pacer.pause();
    }
    spareGuesses = new WeakRef(room);
    return shortlist.finish(bar);
  }

  async #guess(guesses: Float64Array): Promise<void> {
    const [scorer, chosen] = [this.#scorer, this.#chosen];
    for (let done = 0; done < guesses.length; done += scorer.capacity) {
      const count = Math.min(scorer.capacity, guesses.length - done);
      const copying = chosen
        ? this.#signs.copyEach(chosen.subarray(done, done + count))
        : this.#signs.copyRange(done, count);
      if (copying) await copying;
      guesses.set(scorer.guesses(count), done);
      if (this.#pacer.due) await this.#pacer.pause();
    }
  }
}
