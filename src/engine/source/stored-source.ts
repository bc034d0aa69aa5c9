/** One state of a store as a source. No other file of the engine knows storage. */
import type { QuadIndex } from '../../ids/layout.ts';
import { NO_ID } from '../../ids/reserved.ts';
import { visitEntries } from '../../storage/dictionary/entries.ts';
import { findEncoded } from '../../storage/dictionary/find.ts';
import { readValues, sliceBySize } from '../../storage/dictionary/read.ts';
import { cutNear, objectRange } from '../../storage/indexes/order-range.ts';
import type { State } from '../../storage/state.ts';
import { countPrefix } from '../../storage/tree/cursor.ts';
import { groupsOf } from '../../storage/tree/groups.ts';
import { Probe, scanRange, startsSomeRow } from '../../storage/tree/probe.ts';
import { distinctAfter } from '../../storage/tree/sample.ts';
import { hashAll } from '../../value/hash.ts';
import { TYPE_ID } from '../../value/value.ts';
import { columnOf } from '../batch.ts';
import type { QuadSource } from './quad-source.ts';

function newSource(state: State): QuadSource {
  const treeOf = (index: QuadIndex): State[QuadIndex] => state[index];
  return {
    quadCount: state.spog.count,
    namedQuadCount: state.gspo.count,
    valueCount: state.valueCount,
    count: (index, prefix) => countPrefix(state[index], prefix),
    distinctAfter: (index, first) => distinctAfter(state[index], first === NO_ID ? undefined : first),
    objectRange: (predicate, bounds) => objectRange(state.order, predicate, bounds),
    probe: (index, length, firstOnly) => new Probe(state[index], length, firstOnly),
    groups: (index, prefix) => groupsOf(state[index], prefix),
    startsSomeRow: (indexes, ids) => startsSomeRow(indexes.map(treeOf), ids),
    async *objects(range) {
      for await (const rows of scanRange(state.order, range)) yield columnOf(rows, 4, 3, rows.length / 4);
    },
    cutNear: (place, direction) => cutNear(state.order, place, direction),
    async findIds(encodings) {
      const ids = new Uint32Array(encodings.count);
      await findEncoded(state, encodings, hashAll(encodings), ids);
      return ids;
    },
    values: (ids) => readValues(state, ids),
    sliceBySize: (ids, width) => sliceBySize(state, ids, width),
    async areResources(ids) {
      let count = 0;
      await visitEntries(state, ids, ({ entries }, slot) => {
        const typeId = entries.bytes[entries.offsets[slot]];
        if (typeId === TYPE_ID.iri || typeId === TYPE_ID.blank) count++;
      });
      return count === ids.length;
    },
  };
}

const sources = new WeakMap<State, QuadSource>();

/** One state always gives the same source, so that a plan which was chosen for it can serve again. */
export function sourceOf(state: State): QuadSource {
  const source = sources.get(state) ?? newSource(state);
  sources.set(state, source);
  return source;
}
