/**
 * Searches a vector index in three passes, each over those that the one before leaves in doubt: by signs, by whole
 * codes, and by floats. An exact search skips the first, and allows for the worst error of the second.
 */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { concatRows, dropRepeats } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { Bar, contenders, type Scored } from '../../search/ranking.ts';
import type { Hits, Narrowing, Search, VectorDefinition } from '../../search/request.ts';
import type { Centre } from '../../search/vectors/codes.ts';
import { Scorer, withKernel } from '../../search/vectors/scorer.ts';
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
import { CodeReader } from './shortlist.ts';

const LARGE_AT_ONCE = 64;
const RESCORED_AT_ONCE = 1024;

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

/** Sets the scores of the vectors at some places of a list, by their floats. */
async function rescore(
  state: State,
  scorer: Scorer,
  places: Uint32Array,
  { ids, scores }: Scored,
): Promise<void> {
  const wanted = places.map((place) => ids[place]);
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

/** Those that the scores of others rule out get the score -∞. */
async function scoreShortlist(
  state: State,
  scorer: Scorer,
  { ids, scores: merits }: Scored,
  limit: number,
  pacer: Pacer,
): Promise<Scored> {
  const scored = { ids, scores: new Float64Array(ids.length).fill(-Infinity) };
  const bar = new Bar(limit, ids.length);
  for (const places of contenders(merits, limit, bar, RESCORED_AT_ONCE)) {
    await rescore(state, scorer, places, scored);
    for (const place of places) bar.offer(scorer.meritOf(scored.scores[place]));
    if (pacer.due) await pacer.pause();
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
    const scorer = new Scorer(
      kernel,
      index.definition as VectorDefinition,
      index.fit as Centre | undefined,
      query,
      search.isExact === true,
    );
    const shortlist = await new CodeReader(index.trees, chosen, scorer, pacer).shortlist(
      limit,
      search.isExact === true,
    );
    return scoreShortlist(state, scorer, shortlist, limit, pacer);
  });
  return hitsOf(state, scored, { ...narrowing, predicates, limit: search.limit }, pacer);
}

export async function countVectors(state: State, search: Search, pacer: Pacer): Promise<number> {
  return (await openIndex(state, search, VECTOR_INDEX, pacer)).trees[0].count;
}
