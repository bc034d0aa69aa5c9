/**
 * The answer to a query of nodes, in order and from any position. Where the engine expects many rows and few are
 * wanted, it only tests candidates that come in order: from the stored index of numbers and dates, or from a ranking.
 * If too many of those fail, or there are none, it finds all the nodes, and the first of them are kept.
 */
import { BATCH_ROWS } from '../../engine/batch.ts';
import type { NodeQuery, Stretch } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import { readValues } from '../../storage/dictionary/read.ts';
import type { State } from '../../storage/state.ts';
import type { Resource, Value } from '../../value/value.ts';
import { Answer } from './answer.ts';
import { type Strip, stripAlong } from './domain.ts';
import { boundAt, countUpTo, type Entry, EntryMaker, nodesIn, PAST, sortTextOf } from './entries.ts';
import type { NodeIds } from './ids.ts';
import { sortEntries, weightOf } from './ranking.ts';
import { RankingPlace, roomFor } from './rankings.ts';
import { Walk } from './walk.ts';

/** What a ranking is better for: ties so many times as long as a page, or a key that mostly other nodes have. */
const WASTE = 4;

/** In rows of the whole query. */
const CANDIDATE_COST = 6;

/** One run. Its generators give ids of nodes, and each goes on where the last has ended. */
class Run {
  readonly #answer: Answer;
  readonly #maker: EntryMaker;
  readonly #pacer: Pacer;
  /** The entries up to this one have been dealt with. */
  #bound: string;
  /** Its first key. */
  readonly #start: Value | undefined;
  /** No entry of the answer is above it. */
  readonly #end: string;
  #wanted: number;
  /** How many candidates to try next. */
  #step: number;
  #tried = 0;

  constructor(answer: Answer, maker: EntryMaker, stretch: Stretch, pacer: Pacer) {
    const { order, after, least, most, offset, limit } = stretch;
    const isDescending = order.keys[0]?.isDescending;
    const [first, last] = isDescending ? [most, least] : [least, most];
    const [resumed, narrowed] = [
      after ? boundAt(after, order) : '',
      first ? sortTextOf(first, isDescending) : '',
    ];
    this.#answer = answer;
    this.#maker = maker;
    this.#pacer = pacer;
    [this.#bound, this.#start] = resumed > narrowed ? [resumed, after?.[0]] : [narrowed, first];
    this.#end = (last ? sortTextOf(last, isDescending) : '') + PAST;
    this.#wanted = offset + limit;
    this.#step = Math.min(this.#wanted, BATCH_ROWS);
  }

  async *nodes(query: NodeQuery, isCommitted: boolean): AsyncGenerator<Uint32Array> {
    const { state, order } = this.#maker;
    const cost = this.#wanted < Infinity ? await this.#answer.cost() : 0;
    if (cost > WASTE * Math.max(this.#wanted, state.spog.leafRows / 8)) {
      const place = RankingPlace.of(state, query, order);
      let ranking = place.near(state);
      if (ranking?.state.deref() !== state) {
        const keys: Strip[] = [];
        for (const edge of this.#maker.edges) keys.push(await stripAlong(state, edge));
        const extent = { domain: this.#answer.domain, keys };
        const mayRank = ranking !== undefined || (isCommitted && place.isDue(state, extent, cost));
        const quads = keys[0]?.rows ?? 0;
        const mayWalk = !ranking && (!mayRank || quads <= WASTE * extent.domain.size);
        const walk = mayWalk ? await Walk.from(this.#maker, this.#start, this.#bound, quads) : undefined;
        if (walk) yield* this.#along(walk, cost, mayRank);
        const isNeeded = mayRank && this.#goesOn(cost);
        ranking = isNeeded ? await place.obtain(this.#maker, extent, isCommitted, this.#pacer) : undefined;
      }
      if (ranking) yield* this.#through(ranking.entries, cost);
      if (this.#wanted > 0) place.noteScan(cost);
    }
    while (this.#wanted > 0) yield* this.#scan();
  }

  /** Whether more are wanted, and trying them would keep the candidates cheaper than the whole query. */
  #goesOn(cost: number): boolean {
    return this.#wanted > 0 && (this.#tried === 0 || this.#tried + this.#step <= cost / CANDIDATE_COST);
  }

  async *#along(walk: Walk, cost: number, mayRank: boolean): AsyncGenerator<Uint32Array> {
    while (this.#goesOn(cost)) {
      const most = mayRank ? WASTE * Math.max(this.#step, 8) : cost / CANDIDATE_COST;
      const entries = await walk.next(this.#bound, this.#step, most);
      if (entries) yield* this.#passing(entries);
      if (walk.isDone) this.#wanted = 0;
      if (!entries) return;
    }
  }

  async *#through(entries: readonly Entry[], cost: number): AsyncGenerator<Uint32Array> {
    for (let from = countUpTo(entries, this.#bound); this.#goesOn(cost); ) {
      const some = entries.slice(from, from + this.#step);
      yield* this.#passing(some);
      from += some.length;
      if (from === entries.length) this.#wanted = 0;
    }
  }

  async *#passing(entries: readonly Entry[]): AsyncGenerator<Uint32Array> {
    const wantedBefore = this.#wanted;
    for (let from = 0; from < entries.length && this.#wanted > 0; from += BATCH_ROWS) {
      yield this.#take(await this.#answer.among(nodesIn(entries.slice(from, from + BATCH_ROWS))));
    }
    this.#bound = entries.at(-1) ?? this.#bound;
    if (this.#bound > this.#end) this.#wanted = 0;
    this.#tried += this.#step;
    // Half as many again as the last rate of passing calls for.
    const likely = (1.5 * this.#wanted * this.#step) / (wantedBefore - this.#wanted);
    this.#step = Math.min(Math.ceil(likely) + 2, this.#step * 4, BATCH_ROWS);
    if (this.#pacer.due) await this.#pacer.pause();
  }

  /** Runs the whole query, and gives as many of its first nodes as are wanted and fit in memory. */
  async *#scan(): AsyncGenerator<Uint32Array> {
    const room = roomFor(this.#maker.state);
    let [kept, bytes]: [Entry[], number] = [[], 0];
    let ceiling: Entry | undefined;
    for await (const selected of this.#answer.selected()) {
      const near = await this.#maker.between(selected, this.#bound, ceiling ?? PAST);
      for (const entry of await this.#maker.entriesOf(await this.#answer.domain.complete(near))) {
        if (entry <= this.#bound || (ceiling !== undefined && entry > ceiling)) continue;
        kept.push(entry);
        bytes += weightOf(entry);
      }
      if (kept.length <= 2 * this.#wanted && bytes <= room) continue;
      const count = Math.min(this.#wanted, Math.ceil(kept.length / 2));
      kept = (await sortEntries(kept, this.#pacer)).slice(0, count);
      bytes = kept.reduce((sum, entry) => sum + weightOf(entry), 0);
      ceiling = kept.at(-1);
    }
    const nodes = nodesIn(await sortEntries(kept, this.#pacer));
    for (let from = 0; from < nodes.length && this.#wanted > 0; from += BATCH_ROWS)
      yield this.#take(nodes.subarray(from, from + BATCH_ROWS));
    if (ceiling === undefined) this.#wanted = 0;
    else this.#bound = ceiling;
  }

  #take(nodes: Uint32Array): Uint32Array {
    const taken = nodes.subarray(0, Math.min(nodes.length, this.#wanted));
    this.#wanted -= taken.length;
    return taken;
  }
}

/** Some batches may be empty. */
export async function* nodesInOrder(
  state: State,
  query: NodeQuery,
  stretch: Stretch,
  isCommitted: boolean,
  known: NodeIds,
  pacer: Pacer,
): AsyncGenerator<Resource[]> {
  if (stretch.limit === 0) return;
  const answer = await Answer.to(query, state, pacer);
  try {
    const run = new Run(answer, await EntryMaker.of(state, stretch.order, query.graph), stretch, pacer);
    let toSkip = stretch.offset;
    for await (const nodes of run.nodes(query, isCommitted)) {
      const ids = nodes.subarray(Math.min(toSkip, nodes.length));
      toSkip -= nodes.length - ids.length;
      const values = await readValues(state, ids);
      known.note(state, ids, values);
      yield values as Resource[];
    }
  } finally {
    answer.close();
  }
}
