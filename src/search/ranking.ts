/** Picks the best of many scores without sorting them all. */

/** Values by id, in ascending order, each with a score. */
export interface Scored {
  readonly ids: Uint32Array;
  readonly scores: Float64Array;
}

export const NOTHING_SCORED: Scored = { ids: new Uint32Array(0), scores: new Float64Array(0) };

/** The score that one must have to be among the best so many of those that were offered. */
export class Bar {
  /** A heap, with the lowest on top. */
  readonly #best: Float64Array;

  constructor(count: number) {
    this.#best = new Float64Array(count).fill(-Infinity);
  }

  get height(): number {
    return this.#best[0];
  }

  offer(score: number): void {
    const best = this.#best;
    if (!(score > best[0])) return;
    let at = 0;
    for (let child = 1; child < best.length; at = child, child = 2 * at + 1) {
      if (child + 1 < best.length && best[child + 1] < best[child]) child++;
      if (best[child] >= score) break;
      best[at] = best[child];
    }
    best[at] = score;
  }
}

/** The places of the best scores, best first. Of equal ones the earlier is the better. */
export function bestOf(scores: Float64Array, most: number): number[] {
  let lowest = -Infinity;
  if (most < scores.length) {
    const bar = new Bar(most);
    for (let at = 0; at < scores.length; at++) bar.offer(scores[at]);
    lowest = bar.height;
  }
  const places: number[] = [];
  for (let at = 0, ties = 0; at < scores.length; at++)
    if (scores[at] > lowest || (scores[at] === lowest && ties++ < most)) places.push(at);
  return places.sort((a, b) => scores[b] - scores[a] || a - b).slice(0, most);
}

const MOST_AT_ONCE = 1024;

/** All the places, best first and in parts. It costs little if no more than the `expected` ones are taken. */
export function* bestFirst(scores: Float64Array, expected: number): Generator<number[]> {
  for (let done = 0, most = Math.min(expected, MOST_AT_ONCE); done < scores.length; most *= 16) {
    const places = bestOf(scores, most);
    for (; done < places.length; done = Math.min(done + MOST_AT_ONCE, places.length))
      yield places.slice(done, done + MOST_AT_ONCE);
  }
}
