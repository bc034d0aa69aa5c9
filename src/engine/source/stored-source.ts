/** One state of a store as a source. No other file of the engine knows storage. */

import type { QuadIndex } from '../../ids/layout.ts';
import { NO_ID } from '../../ids/reserved.ts';
import { after } from '../../soon.ts';
import { isLive } from '../../storage/derived/derived.ts';
import { ORDER_INDEX } from '../../storage/derived/order-index.ts';
import { cutNear, objectRanges, objectsIn } from '../../storage/derived/order-range.ts';
import { findEncoded } from '../../storage/dictionary/find.ts';
import { readEncodings, readValues, sliceBySize } from '../../storage/dictionary/read.ts';
import { readScalars } from '../../storage/dictionary/read-scalars.ts';
import { kindOfObjects } from '../../storage/indexes/object-kinds.ts';
import type { Pager } from '../../storage/pages/pager.ts';
import type { State } from '../../storage/state.ts';
import { countPrefix } from '../../storage/tree/cursor.ts';
import { Probe, startsSomeRow } from '../../storage/tree/probe.ts';
import { distinctAfter } from '../../storage/tree/sample.ts';
import { hashAll } from '../../value/hash.ts';
import { MemoryPool } from '../memory.ts';
import type { QuadSource } from './quad-source.ts';

const pools = new WeakMap<Pager, MemoryPool>();

/** All the states of an open store have one pager. */
function poolOf(pager: Pager): MemoryPool {
  const pool = pools.get(pager) ?? new MemoryPool(pager.tuning.queryBytes);
  pools.set(pager, pool);
  return pool;
}

let loading: Promise<typeof import('../../storage/search/search.ts')> | undefined;

function searching(): NonNullable<typeof loading> {
  loading ??= import('../../storage/search/search.ts');
  return loading;
}

function newSource(state: State): QuadSource {
  const treeOf = (index: QuadIndex): State[QuadIndex] => state[index];
  const [order] = state.derived.order.trees;
  const hasOrder = isLive(state.derived.order, ORDER_INDEX);
  return {
    quadCount: state.spog.count,
    namedQuadCount: state.gspo.count,
    valueCount: state.valueCount,
    count: (index, prefix) => countPrefix(state[index], prefix),
    distinctAfter: (index, first) => distinctAfter(state[index], first === NO_ID ? undefined : first),
    kindOfObjects: (predicate, pacer) => kindOfObjects(state, predicate, pacer),
    objectRanges: async (predicate, choices) =>
      hasOrder ? objectRanges(order, predicate, choices) : undefined,
    countHits: async (...args) => (await searching()).countHits(state, ...args),
    search: async (...args) => (await searching()).findHits(state, ...args),
    memory: poolOf(state.spog.pager),
    probe: (index, length, span, isCounted) => new Probe(state[index], length, span, isCounted),
    startsSomeRow: (indexes, ids) => startsSomeRow(indexes.map(treeOf), ids),
    objects: (ranges) => objectsIn(order, ranges),
    cutNear: (place, direction) => cutNear(order, place, direction),
    findIds(encodings) {
      const ids = new Uint32Array(encodings.count);
      return after(findEncoded(state, encodings, hashAll(encodings), ids), () => ids);
    },
    values: (ids) => readValues(state, ids),
    hasLargeValues: state.chunks.count > 0,
    sliceBySize: (ids, width) => sliceBySize(state, ids, width),
    scalars: (ids, target) => readScalars(state, ids, target),
    encodings: (ids) => readEncodings(state, ids),
  };
}

const sources = new WeakMap<State, QuadSource>();

/** One state always gives the same source, so that a plan which was chosen for it can serve again. */
export function sourceOf(state: State): QuadSource {
  const source = sources.get(state) ?? newSource(state);
  sources.set(state, source);
  return source;
}
