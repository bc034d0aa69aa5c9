/**
 * Searches a vector index in three passes, each over those that the one before leaves in doubt: by signs, by whole
 * codes, and by floats. An exact search skips the first, and allows for the worst error of the second.
 */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { concatRows, dropRepeats } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { Bar, bestOf, type Scored } from '../../search/ranking.ts';
import type { Hits, Narrowing, Search, VectorDefinition } from '../../search/request.ts';
import { Scorer, withKernel } from '../../search/vectors/scorer.ts';
import type { Soon } from '../../soon.ts';
import { VECTOR_INDEX } from '../derived/vector-index.ts';
import { type LargeEntry, largeEntry, slotOf, visitPages } from '../dictionary/entries.ts';
import { readLarge } from '../dictionary/large.ts';
import { matchQuads } from '../indexes/match.ts';
import type { State } from '../state.ts';
import { Cursor } from '../tree/cursor.ts';
import { Probe } from '../tree/probe.ts';
import { sortByColumn } from '../tree/sort.ts';
import type { Tree } from '../tree/tree.ts';
import { graphTest, hitsOf, predicateIds } from './hits.ts';
import { openIndex } from './indexes.ts';

const LEAVES_AHEAD = 32;
const LARGE_AT_ONCE = 64;
const RESCORED_AT_ONCE = 1024;

/** Copies rows of a tree by their ranks, which ascend. */
class RowCopier {
  readonly #cursor: Cursor;
  readonly #width: number;
  readonly #target: Uint32Array;

  constructor(tree: Tree, target: Uint32Array) {
    this.#cursor = new Cursor(tree);
    this.#width = tree.width;
    this.#target = target;
  }

  copy(ranks: Uint32Array, from = 0): Soon<void> {
    const [cursor, width, target] = [this.#cursor, this.#width, this.#target];
    for (let at = from; at < ranks.length; ) {
      if (!cursor.seekRank(ranks[at])) return this.#fetchAndCopy(ranks, at);
      const { rows } = cursor;
      const first = ranks[at] - cursor.at / width;
      const end = first + rows.length / width;
      for (let count = 1; at < ranks.length && ranks[at] < end; at += count) {
        const most = Math.min(end - ranks[at], ranks.length - at);
        count = ranks[at + most - 1] - ranks[at] === most - 1 ? most : 1;
        const start = (ranks[at] - first) * width;
        if (count * width > 64) target.set(rows.subarray(start, start + count * width), at * width);
        else for (let word = 0; word < count * width; word++) target[at * width + word] = rows[start + word];
      }
    }
  }

  async #fetchAndCopy(ranks: Uint32Array, from: number): Promise<void> {
    const isDense = ranks[ranks.length - 1] - ranks[0] < 16 * ranks.length;
    await this.#cursor.fetch(isDense ? this.#cursor.siblingsBefore(Infinity, LEAVES_AHEAD) : []);
    return this.copy(ranks, from);
  }
}

/** The objects of the quads that count, in order; `undefined` if all do. */
async function narrowedObjects(
  state: State,
  predicate: number,
  narrowing: Narrowing,
  pacer: Pacer,
): Promise<Uint32Array | undefined> {
  const { graphs, subjects } = narrowing;
  const isInGraphs = graphTest(narrowing);
  const parts: Uint32Array[] = [];
  const take = async (quads: Uint32Array, count: number): Promise<void> => {
    const objects = new Uint32Array(count);
    let length = 0;
    for (let at = 0; at < 4 * count; at += 4)
      if (isInGraphs(quads[at + 3])) objects[length++] = quads[at + 2];
    parts.push(objects.subarray(0, length));
    if (pacer.due) await pacer.pause();
  };
  if (subjects) {
    const keys = new Uint32Array(2 * subjects.length).fill(predicate);
    for (const [at, subject] of sortByColumn(subjects, 1, 0).entries()) keys[2 * at + 1] = subject;
    for (const probe = new Probe(state.psog, 2).start(keys, subjects.length); !probe.isDone; ) {
      const count = await probe.next();
      await take(probe.rows, count);
    }
  } else {
    if (graphs === 'all' || (state.gspo.count === 0 && isInGraphs(DEFAULT_GRAPH_ID))) return undefined;
    const graph = graphs !== 'named' && graphs.length === 1 ? graphs[0] : NO_ID;
    for await (const quads of matchQuads(state, [NO_ID, predicate, NO_ID, graph]))
      await take(quads, quads.length / 4);
  }
  return dropRepeats(sortByColumn(concatRows(parts), 1, 0), 1);
}

/** The ranks of the rows of those objects that have one. */
async function ranksOf(tree: Tree, objects: Uint32Array, pacer: Pacer): Promise<Uint32Array> {
  const [cursor, ranks] = [new Cursor(tree), new Uint32Array(objects.length)];
  let length = 0;
  for (let at = 0; at < objects.length; at++) {
    while (!cursor.seek(objects, at, 1)) await cursor.fetch();
    if (cursor.rank === tree.count) break;
    while (cursor.at === cursor.rows.length && !cursor.seekRank(cursor.rank)) await cursor.fetch();
    if (cursor.rows[cursor.at] === objects[at]) ranks[length++] = cursor.rank;
    if (at % 4096 === 4095 && pacer.due) await pacer.pause();
  }
  return ranks.subarray(0, length);
}

/** The vectors whose codes leave them a chance, each with its greatest merit. `chosen` are the ranks of those that count. */
async function shortlist(
  [signs, details]: readonly Tree[],
  chosen: Uint32Array | undefined,
  scorer: Scorer,
  { limit, isExact }: Search,
  pacer: Pacer,
): Promise<Scored> {
  const { capacity } = scorer;
  const total = chosen?.length ?? signs.count;
  const bar = new Bar(Math.min(limit, total + 1));
  const [signCopier, detailCopier] = [
    new RowCopier(signs, scorer.signs),
    new RowCopier(details, scorer.details),
  ];
  const [ids, merits]: number[][] = [[], []];
  const block = new Uint32Array(capacity);
  for (let done = 0; done < total; done += capacity) {
    let ranks = block.subarray(0, Math.min(capacity, total - done));
    for (let at = 0; at < ranks.length; at++) ranks[at] = chosen ? chosen[done + at] : done + at;
    const copying = signCopier.copy(ranks);
    if (copying) await copying;
    if (!isExact) {
      const passed = scorer.sift(ranks.length, bar.height);
      for (let at = 0; at < passed.length; at++) ranks[at] = ranks[passed[at]];
      ranks = ranks.subarray(0, passed.length);
    }
    const completing = detailCopier.copy(ranks);
    if (completing) await completing;
    const bounds = scorer.bounds(ranks.length);
    for (let at = 0; at < ranks.length; at++) bar.offer(bounds[2 * at]);
    for (let at = 0, least = bar.height; at < ranks.length; at++) {
      if (bounds[2 * at + 1] < least) continue;
      ids.push(scorer.signs[at * signs.width]);
      merits.push(bounds[2 * at + 1]);
    }
    if (pacer.due) await pacer.pause();
  }
  return { ids: new Uint32Array(ids), scores: new Float64Array(merits) };
}

/** Sets the scores of the vectors at some places of a list, by their floats. */
async function rescore(
  state: State,
  scorer: Scorer,
  places: readonly number[],
  { ids, scores }: Scored,
): Promise<void> {
  const wanted = new Uint32Array(places.length).map((_, at) => ids[places[at]]);
  const large: [place: number, entry: LargeEntry][] = [];
  await visitPages(state, wanted, (page, from, to) => {
    const { bytes, offsets } = page.entries;
    for (let at = from; at < to; at++) {
      const slot = slotOf(wanted[at]);
      const entry = largeEntry(page, slot);
      if (entry) large.push([places[at], entry]);
      else scores[places[at]] = scorer.score(bytes.subarray(offsets[slot] + 1, offsets[slot + 1]));
    }
  });
  while (large.length > 0) {
    const some = large.splice(0, LARGE_AT_ONCE);
    const encodings = await Promise.all(some.map(([, entry]) => readLarge(state, entry)));
    for (const [at, [place]] of some.entries()) scores[place] = scorer.score(encodings[at].subarray(1));
  }
}

/** The likeliest go first, so that their scores rule most of the others out. Those get the score -∞. */
async function scoreShortlist(
  state: State,
  scorer: Scorer,
  { ids, scores: merits }: Scored,
  limit: number,
  pacer: Pacer,
): Promise<Scored> {
  const scored = { ids, scores: new Float64Array(ids.length).fill(-Infinity) };
  const bar = new Bar(Math.min(limit, ids.length + 1));
  let places = limit < ids.length ? bestOf(merits, limit) : [];
  for (let next = 0; places.length > 0 || next < ids.length; ) {
    await rescore(state, scorer, places, scored);
    for (const place of places) bar.offer(scorer.meritOf(scored.scores[place]));
    if (pacer.due) await pacer.pause();
    for (places = []; next < ids.length && places.length < RESCORED_AT_ONCE; next++)
      if (merits[next] >= bar.height && scored.scores[next] === -Infinity) places.push(next);
  }
  return scored;
}

export async function searchVectors(
  state: State,
  search: Search,
  query: Uint8Array,
  narrowing: Narrowing,
  pacer: Pacer,
): Promise<AsyncIterable<Hits>> {
  const index = await openIndex(state, search, VECTOR_INDEX, pacer);
  const predicates = (await predicateIds(state, index, search)) as Uint32Array;
  const objects =
    index.trees[0].count > 0 ? await narrowedObjects(state, predicates[0], narrowing, pacer) : undefined;
  const chosen = objects && (await ranksOf(index.trees[0], objects, pacer));
  const limit = Math.max(search.limit, 1);
  const scored = await withKernel(async (kernel) => {
    const scorer = new Scorer(kernel, index.definition as VectorDefinition, query, search.isExact === true);
    return scoreShortlist(
      state,
      scorer,
      await shortlist(index.trees, chosen, scorer, { ...search, limit }, pacer),
      limit,
      pacer,
    );
  });
  return hitsOf(state, scored, { ...narrowing, predicates, limit: search.limit }, pacer);
}

export async function countVectors(state: State, search: Search, pacer: Pacer): Promise<number> {
  return (await openIndex(state, search, VECTOR_INDEX, pacer)).trees[0].count;
}
