/** Turns quads of ids into quads that mean something outside their state. */

import { DEFAULT_GRAPH_ID } from '../ids/reserved.ts';
import { RowSet } from '../ids/row-set.ts';
import { NO_ROWS } from '../ids/rows.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { defaultGraph, type Quad } from '../value/value.ts';
import { readEncodings, readValues, sliceBySize } from './dictionary/read.ts';
import type { State } from './state.ts';
import { scanPrefix } from './tree/probe.ts';

/** The quads as objects, in one batch unless their values are large. */
export async function* decodeQuads(state: State, quads: Uint32Array): AsyncGenerator<Quad[]> {
  for (const ids of await sliceBySize(state, quads, 4)) {
    const values = await readValues(state, ids);
    const decoded: Quad[] = [];
    for (let at = 0; at < values.length; at += 4) {
      const graph = values[at + 3] ?? defaultGraph;
      decoded.push({ subject: values[at], predicate: values[at + 1], object: values[at + 2], graph } as Quad);
    }
    yield decoded;
  }
}

/** The quads as chunks, in one unless their values are large. */
export async function* encodeQuads(state: State, quads: Uint32Array): AsyncGenerator<QuadChunk> {
  for (const ids of await sliceBySize(state, quads, 4)) {
    const distinct = new RowSet(1, ids.length / 2);
    const references = new Uint32Array(ids.length);
    for (let at = 0; at < ids.length; at++) {
      if (ids[at] !== DEFAULT_GRAPH_ID) references[at] = distinct.add(ids, at) + 1;
    }
    yield {
      values: await readEncodings(state, distinct.rows.subarray(0, distinct.count)),
      quads: references,
    };
  }
}

/** Every quad of a state. */
export async function* encodeAll(state: State): AsyncGenerator<QuadChunk> {
  for await (const quads of scanPrefix(state.spog, NO_ROWS)) yield* encodeQuads(state, quads);
}
