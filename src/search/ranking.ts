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
  readonly #isOpen: boolean;

  /** `total` is the most that will be offered. If all of them are among the best, there is no bar. */
  constructor(count: number, total: number) {
    this.#isOpen = count >= total;
    this.#best = new Float64Array(this.#isOpen ? 1 : count).fill(-Infinity);
  }

  get height(): number {
    return this.#best[0];
  }

  offer(score: number): void {
    const best = this.#best;
    if (this.#isOpen || !(score > best[0])) return;
    let at = 0;
    for (let child = 1; child < best.length; at = child, child = 2 * at + 1) {
      if (child + 1 < best.length && best[child + 1] < best[child]) child++;
      if (best[child] >= score) break;
      best[at] = best[child];
    }
    best[at] = score;
  }
}

/** The first place from one on whose score reaches a height, or else the end. */
function nextReaching(scores: Float64Array, from: number, height: number): number {
  const { length } = scores;
  let at = from;
  // Few do, so four are passed over at a time.
  while (
    at + 4 <= length &&
    scores[at] < height &&
    scores[at + 1] < height &&
    scores[at + 2] < height &&
    scores[at + 3] < height
  )
    at += 4;
  while (at < length && !(scores[at] >= height)) at++;
  return at;
}

/** The places of the best scores, best first. Of equal ones the earlier is the better. */
function bestOf(scores: Float64Array, most: number): number[] {
  const bar = new Bar(most, scores.length);
  const places: number[] = [];
  for (let at = 0; at < scores.length; at = nextReaching(scores, at + 1, bar.height)) {
    if (scores[at] === bar.height && places.length >= most) continue;
    places.push(at);
    bar.offer(scores[at]);
  }
  const best = places.filter((place) => scores[place] >= bar.height);
  return best.sort((a, b) => scores[b] - scores[a] || a - b).slice(0, most);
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
  for (let at = 0; at < bounds.length; ) {
    let count = 0;
    for (const { height } = bar; count < places.length; count++) {
      at = nextReaching(bounds, at, height);
      if (at === bounds.length) break;
      places[count] = at++;
    }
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
