/** Candidates in order from the stored index of numbers and dates, where that has the first key. */
import { isLive } from '../../storage/derived/derived.ts';
import { ORDER_INDEX } from '../../storage/derived/order-index.ts';
import { magnitudeOf, writeOrderKey } from '../../storage/derived/order-key.ts';
import { cutNear, objectRanges, objectsIn } from '../../storage/derived/order-range.ts';
import { type Range, rangeOf } from '../../storage/tree/cursor.ts';
import { Probe } from '../../storage/tree/probe.ts';
import type { Value } from '../../value/value.ts';
import { countUpTo, type Entry, type EntryMaker, PAST, sortTextOf } from './entries.ts';

export class Walk {
  readonly #maker: EntryMaker;
  /** What is left of the index. */
  #range: Range;
  /** The quads for each distinct object. */
  readonly #density: number;
  /** The nodes without the key are in no index. If they are yet to come, their entries start with this. */
  readonly #fence: string | undefined;
  #isStuck = false;

  private constructor(maker: EntryMaker, range: Range, density: number, bound: string) {
    const [{ isRequired, fallback, isDescending }] = maker.order.keys;
    const absent = isRequired ? undefined : sortTextOf(fallback, isDescending);
    this.#maker = maker;
    this.#range = range;
    this.#density = density;
    this.#fence = absent !== undefined && bound < absent + PAST ? absent : undefined;
  }

  /** `start` is the first key of `bound`, unless that is empty. `quads` is the number with the first key's predicate. */
  static async from(
    maker: EntryMaker,
    start: Value | undefined,
    bound: string,
    quads: number,
  ): Promise<Walk | undefined> {
    const [{ order: index }, [key], [edge]] = [maker.state.derived, maker.order.keys, maker.edges];
    if (!key || key.isInverse || key.choice || !isLive(index, ORDER_INDEX)) return undefined;
    const [tree] = index.trees;
    let range = (await objectRanges(tree, edge.predicate, [[]]))?.ranges[0];
    if (!range) return undefined;
    const density = quads / Math.max(range.end - range.start, 1);
    if (bound !== '') {
      const magnitude = start && magnitudeOf(start);
      if (!magnitude) return undefined;
      const row = Uint32Array.of(edge.predicate, 0, 0);
      writeOrderKey(magnitude, row, 1);
      const ties = await rangeOf(tree, row);
      range = key.isDescending
        ? { start: range.start, end: ties.end }
        : { start: ties.start, end: range.end };
    }
    return new Walk(maker, range, density, bound);
  }

  /** Whether it has given every node that may be in the answer. */
  get isDone(): boolean {
    return this.#range.start >= this.#range.end && this.#fence === undefined && !this.#isStuck;
  }

  /** About `count` more entries above the bound; `undefined` if it cannot go on, or only with more than `most`. */
  async next(bound: string, count: number, most: number): Promise<Entry[] | undefined> {
    if (this.#isStuck || this.#range.start >= this.#range.end) return undefined;
    const found = await this.#nodesOf(await this.#take(Math.ceil(count / this.#density) + 1), most);
    this.#isStuck = !found;
    if (!found) return undefined;
    const entries = (await this.#maker.entriesOfTies(...found, bound)).sort();
    const end = this.#fence === undefined ? entries.length : countUpTo(entries, this.#fence);
    this.#isStuck = end < entries.length;
    return entries.slice(countUpTo(entries, bound), end);
  }

  async #take(count: number): Promise<Range> {
    const [tree] = this.#maker.state.derived.order.trees;
    const { start, end } = this.#range;
    if (this.#maker.order.keys[0].isDescending) {
      this.#range = { start, end: await cutNear(tree, Math.max(end - count, start), 'back') };
      return { start: this.#range.end, end };
    }
    this.#range = { start: await cutNear(tree, Math.min(start + count, end), 'on'), end };
    return { start, end: this.#range.start };
  }

  /** The nodes that sort by one of some objects, and the object of each, unless they are more than `most`. */
  async #nodesOf(range: Range, most: number): Promise<[Uint32Array, Uint32Array] | undefined> {
    const { state, edges } = this.#maker;
    const [nodes, keys]: number[][] = [[], []];
    const [{ predicate, graph }] = edges;
    const probe = new Probe(state.posg, 2);
    for await (const objects of objectsIn(state.derived.order.trees[0], [range])) {
      const pairs = new Uint32Array(objects.length * 2).map((_, at) =>
        at % 2 === 0 ? predicate : objects[at >> 1],
      );
      for (probe.start(pairs, objects.length); !probe.isDone; ) {
        for (let [at, end] = [0, 4 * (await probe.next())]; at < end; at += 4) {
          if (probe.rows[at + 3] !== graph) continue;
          keys.push(probe.rows[at + 1]);
          nodes.push(probe.rows[at + 2]);
        }
        if (nodes.length > most) return undefined;
      }
    }
    const found = new Uint32Array(nodes);
    const own = await this.#maker.keyIds(0, found);
    const isOwn = (_: number, at: number): boolean => own[at] === keys[at];
    return [found.filter(isOwn), own.filter(isOwn)];
  }
}
