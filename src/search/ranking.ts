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
function bestOf(scores: Float64Array, most: number): number[] {
  let places: number[] = [];
  if (most < scores.length) {
    const bar = new Bar(most);
    for (let at = 0, lowest = -Infinity; at < scores.length; at++) {
      if (scores[at] <= lowest && at >= most) continue;
      places.push(at);
      bar.offer(scores[at]);
      lowest = bar.height;
    }
    places = places.filter((place) => scores[place] >= bar.height);
  } else {
    for (let at = 0; at < scores.length; at++) places.push(at);
  }
  return places.sort((a, b) => scores[b] - scores[a] || a - b).slice(0, most);
}

/** Lists the next places from one on whose bounds reach a height, and gives how many, and where it stopped. */
function listReaching(
  bounds: Float64Array,
  from: number,
  height: number,
  places: Uint32Array,
): [count: number, next: number] {
  let count = 0;
  let at = from;
  for (; at < bounds.length; at++) {
    if (!(bounds[at] >= height)) continue;
    if (count === places.length) break;
    places[count++] = at;
  }
  return [count, at];
}

/**
 * The places whose upper bounds reach a bar, which the caller raises by measuring each part. The `likeliest` come
 * first, so that they rule most others out. A part ascends, and lasts until the next is pulled. It spoils the bounds.
 */
export function* contenders(
  bounds: Float64Array,
  likeliest: number,
  bar: Bar,
  mostAtOnce: number,
): Generator<Uint32Array> {
  const first = new Uint32Array(
    likeliest > 0 && likeliest < bounds.length ? bestOf(bounds, likeliest) : [],
  ).sort();
  for (let at = 0; at < first.length; at += mostAtOnce) yield first.subarray(at, at + mostAtOnce);
  for (const place of first) bounds[place] = Number.NaN;
  const places = new Uint32Array(Math.min(mostAtOnce, bounds.length));
  for (let [count, next] = [0, 0]; next < bounds.length; ) {
    [count, next] = listReaching(bounds, next, bar.height, places);
    if (count > 0) yield places.subarray(0, count);
  }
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
