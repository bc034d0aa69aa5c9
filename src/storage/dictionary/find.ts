/** From values to ids. */

import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import { after, type Soon, until } from '../../soon.ts';
import { compareBytes, sameBytes } from '../../value/byte-buffer.ts';
import { writeValue } from '../../value/encoding.ts';
import { firstWordOf, HASH_WORDS, hashAll, hashAt } from '../../value/hash.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import type { DefaultGraph, Value } from '../../value/value.ts';
import type { State } from '../state.ts';
import { Probe, scanPrefix } from '../tree/probe.ts';
import { type LargeEntry, largeEntry, visitEntries } from './entries.ts';
import { describeValue, hashOfLarge } from './large.ts';

/** A stored value of the right length that lies in chunks, and the place of the value that it may be. */
interface LargeCandidate {
  readonly id: number;
  readonly entry: LargeEntry;
  readonly index: number;
}

async function confirmLarge(
  state: State,
  values: Packed,
  hashes: Uint32Array | undefined,
  candidates: readonly LargeCandidate[],
  ids: Uint32Array,
): Promise<void> {
  for (const { id, entry, index } of candidates) {
    if (compareBytes(await hashOfLarge(state, entry), hashAt(values, index, hashes)) === 0) ids[index] = id;
  }
}

/** Sets `ids[index]` for each candidate, a pair of index and id, whose stored value is `values[index]`. */
export function confirm(
  state: State,
  values: Packed,
  hashes: Uint32Array | undefined,
  indexes: ArrayLike<number>,
  candidates: Uint32Array,
  ids: Uint32Array,
): Soon<void> {
  const { bytes, offsets } = values;
  const large: LargeCandidate[] = [];
  const visiting = visitEntries(state, candidates, (page, slot, at) => {
    const index = indexes[at];
    const length = offsets[index + 1] - offsets[index];
    const entry = largeEntry(page, slot);
    if (entry?.length === length) large.push({ id: candidates[at], entry, index });
    const stored = page.entries;
    if (entry || stored.offsets[slot + 1] - stored.offsets[slot] !== length) return;
    if (sameBytes(stored.bytes, stored.offsets[slot], bytes, offsets[index], length))
      ids[index] = candidates[at];
  });
  return after(visiting, () =>
    large.length > 0 ? confirmLarge(state, values, hashes, large, ids) : undefined,
  );
}

/** Fills in each entry of `ids` that is `NO_ID` with the id of that value, if the state has it. */
export function findEncoded(state: State, values: Packed, hashes: Uint32Array, ids: Uint32Array): Soon<void> {
  if (state.hashes.count === 0) return;
  const wanted: number[] = [];
  const keys = new Uint32Array(values.count);
  for (let at = 0; at < values.count; at++) {
    if (ids[at] === NO_ID) keys[wanted.push(at) - 1] = hashes[at * HASH_WORDS];
  }
  const probe = new Probe(state.hashes, 1).start(keys, wanted.length);
  const confirmFound = (count: number): Soon<void> => {
    const indexes: number[] = [];
    const candidates = new Uint32Array(count);
    for (let row = 0; row < count; row++) {
      indexes.push(wanted[probe.sources[row]]);
      candidates[row] = probe.rows[row * 2 + 1];
    }
    return confirm(state, values, hashes, indexes, candidates, ids);
  };
  return until(
    () => probe.isDone,
    () => after(probe.next(), confirmFound),
  );
}

/** The id of each value, or `NO_ID` if the state does not have it. */
export async function findValues(
  state: State,
  values: readonly (Value | DefaultGraph)[],
): Promise<Uint32Array> {
  const ids = new Uint32Array(values.length);
  const list = new PackedList();
  values.forEach((value, at) => {
    if (value.kind === 'default') ids[at] = DEFAULT_GRAPH_ID;
    else writeValue(list.writer, value);
    list.end();
  });
  await findEncoded(state, list, hashAll(list), ids);
  return ids;
}

/** The id of the value that has this hash, or `NO_ID`. */
export async function findByHash(state: State, hash: Uint8Array): Promise<number> {
  for await (const rows of scanPrefix(state.hashes, Uint32Array.of(firstWordOf(hash)))) {
    for (let at = 1; at < rows.length; at += 2)
      if (compareBytes((await describeValue(state, rows[at])).hash, hash) === 0) return rows[at];
  }
  return NO_ID;
}

/** As `findValues`, for IRIs given as text. */
export function findIris(state: State, iris: readonly string[]): Promise<Uint32Array> {
  return findValues(
    state,
    iris.map((value) => ({ kind: 'iri', value })),
  );
}
