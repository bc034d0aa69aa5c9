/** From scored objects to the quads that have them. */
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { RowSet } from '../../ids/row-set.ts';
import { passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { bestFirst, type Scored } from '../../search/ranking.ts';
import type { Hits, Narrowing, Search } from '../../search/request.ts';
import type { Soon } from '../../soon.ts';
import { findIris } from '../dictionary/find.ts';
import type { DerivedIndex, State } from '../state.ts';
import { Probe } from '../tree/probe.ts';
import { coveredBy } from './indexes.ts';

const idsOfCovered = new WeakMap<State, Map<DerivedIndex, Uint32Array>>();

/** The ids of the predicates whose quads count; `undefined` for all. */
export function predicateIds(
  state: State,
  index: DerivedIndex,
  { predicates }: Search,
): Soon<Uint32Array | undefined> {
  if (predicates.length > 0) return findIris(state, predicates);
  const [known, iris] = [idsOfCovered.get(state), coveredBy(index)];
  return (
    known?.get(index) ??
    (iris &&
      findIris(state, iris).then((ids) => {
        idsOfCovered.set(state, (known ?? new Map()).set(index, ids));
        return ids;
      }))
  );
}

export function graphTest({ graphs }: Narrowing): (graph: number) => boolean {
  if (graphs === 'all') return () => true;
  return graphs === 'named' ? (graph) => graph !== DEFAULT_GRAPH_ID : (graph) => graphs.includes(graph);
}

function subjectSet(subjects: Uint32Array): RowSet {
  const set = new RowSet(1, subjects.length + 1);
  for (let at = 0; at < subjects.length; at++) set.add(subjects, at);
  return set;
}

export interface Selection extends Narrowing {
  readonly predicates: Uint32Array | undefined;
  readonly limit: number;
  /** For each of some objects, 1 if it counts. */
  readonly testObjects?: ((ids: Uint32Array) => Promise<Uint8Array>) | undefined;
}

/** The quads that count, best first, up to the limit. */
export async function* hitsOf(
  state: State,
  { ids, scores }: Scored,
  selection: Selection,
  pacer: Pacer,
): AsyncGenerator<Hits> {
  const { predicates, merged, testObjects } = selection;
  const [isInGraphs, subjects] = [graphTest(selection), selection.subjects && subjectSet(selection.subjects)];
  const probe = new Probe(state.ospg, 1);
  let left = selection.limit;
  let [lastSubject, lastPredicate, lastObject] = [0, 0, 0];
  for (const places of left > 0 ? bestFirst(scores, Math.min(left, 256)) : []) {
    const objects = new Uint32Array(places.length).map((_, at) => ids[places[at]]);
    const counts = testObjects && (await testObjects(objects));
    for (probe.start(objects, objects.length); !probe.isDone; ) {
      const count = await probe.next();
      const { rows, sources } = probe;
      const [quads, found] = [passingArray(4 * Math.min(count, left)), [] as number[]];
      for (let row = 0, at = 0; row < count && found.length < left; row++, at += 4) {
        const object = rows[at];
        const subject = rows[at + 1];
        const predicate = rows[at + 2];
        const graph = rows[at + 3];
        if (predicates?.includes(predicate) === false || !isInGraphs(graph)) continue;
        if (counts?.[sources[row]] === 0 || subjects?.find(rows, at + 1) === -1) continue;
        if (merged && subject === lastSubject && predicate === lastPredicate && object === lastObject)
          continue;
        const to = 4 * found.length;
        quads[to] = lastSubject = subject;
        quads[to + 1] = lastPredicate = predicate;
        quads[to + 2] = lastObject = object;
        quads[to + 3] = graph;
        found.push(scores[places[sources[row]]]);
      }
      if (found.length > 0)
        yield {
          quads: quads.length > 4 * found.length ? quads.subarray(0, 4 * found.length) : quads,
          scores: found,
        };
      left -= found.length;
      if (left === 0) return;
      if (pacer.due) await pacer.pause();
    }
  }
}
