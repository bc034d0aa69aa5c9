/** The derived index of numbers and dates. Its rows are (predicate, order key, object). */

import { concatRows, filterRows, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { decodeValue } from '../../value/encoding.ts';
import { withRoom } from '../../value/packed.ts';
import { TYPE_ID } from '../../value/value.ts';
import { largeEntry, MAX_INLINE_BYTES } from '../dictionary/entries.ts';
import type { ValuePage } from '../pages/page.ts';
import type { DerivedIndex, State } from '../state.ts';
import { containsKeys, scanPrefix } from '../tree/probe.ts';
import { sortQuads, sortRows } from '../tree/sort.ts';
import { type Batch, findRows, type IndexKind, LACKS_A_ROW, type Portion, storedBatch } from './kind.ts';
import { FAMILY, type Magnitude, magnitudeOf, writeOrderKey } from './order-key.ts';

/** What a predicate has, or once had, among its objects that is not in the index. */
export const UNINDEXED = { unordered: 0, tooLong: 1 } as const;

/** The row that marks a predicate as having such an object. */
export function markerOf(predicate: number, unindexed: 0 | 1): Uint32Array {
  return Uint32Array.of(predicate, FAMILY.other << 30, unindexed, 0);
}

/** The distinct (predicate, object) of sorted POSG rows. */
function distinctPairs(posg: Uint32Array): Uint32Array {
  const pairs = new Uint32Array(posg.length / 2);
  let length = 0;
  for (let at = 0; at < posg.length; at += 4) {
    if (at > 0 && posg[at + 1] === posg[at - 3] && posg[at] === posg[at - 4]) continue;
    pairs[length++] = posg[at];
    pairs[length++] = posg[at + 1];
  }
  return length === pairs.length ? pairs : pairs.subarray(0, length);
}

/** The magnitude under which an object is indexed, or else why it is not. */
type Place = Magnitude | 0 | 1;

/** The place of a dictionary entry. Reads no large value. */
function placeOf(page: Pick<ValuePage, 'entries'>, slot: number): Place {
  const { bytes, offsets } = page.entries;
  const large = largeEntry(page, slot);
  const typeId = large?.typeId ?? bytes[offsets[slot]];
  if (typeId < TYPE_ID.typed || typeId === TYPE_ID.bool || typeId === TYPE_ID.triple)
    return UNINDEXED.unordered;
  if (large || offsets[slot + 1] - offsets[slot] > MAX_INLINE_BYTES) return UNINDEXED.tooLong;
  return magnitudeOf(decodeValue(bytes, offsets[slot], offsets[slot + 1])) ?? UNINDEXED.unordered;
}

/** Writes, from `at`, the row that a predicate's object needs. */
function writeOrderRow(rows: Uint32Array, at: number, predicate: number, place: Place, object: number): void {
  if (typeof place === 'number') {
    rows.set(markerOf(predicate, place), at);
  } else {
    rows[at] = predicate;
    writeOrderKey(place, rows, at + 1);
    rows[at + 3] = object;
  }
}

async function rowsOfPairs(batch: Batch, pairs: Uint32Array, markOthers: boolean): Promise<Uint32Array> {
  const objects = new Uint32Array(pairs.length / 2);
  for (let at = 0; at < objects.length; at++) objects[at] = pairs[at * 2 + 1];
  let rows = NO_ROWS;
  let length = 0;
  const marked = [0, 0];
  const add = (place: Place, predicate: number, object: number): void => {
    if (typeof place === 'number' && (!markOthers || marked[place] === predicate)) return;
    rows = withRoom(rows, length + 4);
    writeOrderRow(rows, length, predicate, place, object);
    if (typeof place === 'number') marked[place] = predicate;
    length += 4;
  };
  await batch.visitEntries(objects, (page, slot, at) => {
    const { bytes, offsets } = page.entries;
    // Most objects are links or text, under a predicate that is marked already.
    if (bytes[offsets[slot]] < TYPE_ID.typed && marked[UNINDEXED.unordered] === pairs[at * 2]) return;
    add(placeOf(page, slot), pairs[at * 2], objects[at]);
  });
  return length === rows.length ? rows : rows.subarray(0, length);
}

async function rowsToAdd(_: DerivedIndex, batch: Batch, pacer: Pacer): Promise<Portion> {
  const rows = await rowsOfPairs(batch, distinctPairs(batch.posg), true);
  return { rows: [await sortQuads(rows, pacer)] };
}

async function rowsToRemove(_: DerivedIndex, batch: Batch, pacer: Pacer): Promise<Portion> {
  const { state } = batch;
  const pairs = distinctPairs(batch.posg);
  const pairRemains = await containsKeys(state.posg, pairs, 2);
  const unused = filterRows(pairs, 2, (at) => pairRemains[at / 2] === 0);
  const predicates = Uint32Array.from(new Set(unused.filter((_, at) => at % 2 === 0)));
  const predicateRemains = await containsKeys(state.posg, predicates, 1);
  const markers = [...predicates].flatMap((id, at) =>
    predicateRemains[at] ? [] : [markerOf(id, 0), markerOf(id, 1)],
  );
  return {
    rows: [await sortRows(concatRows([await rowsOfPairs(batch, unused, false), ...markers]), 4, pacer)],
  };
}

async function check(index: DerivedIndex, state: State, pacer: Pacer): Promise<string | undefined> {
  for await (const posg of scanPrefix(state.posg, NO_ROWS)) {
    if (!(await findRows(index, await rowsToAdd(index, storedBatch(state, posg), pacer))).hasAll)
      return LACKS_A_ROW;
    await pacer.pause();
  }
  const [, markerKey] = markerOf(0, 0);
  for await (const rows of scanPrefix(index.trees[0], NO_ROWS)) {
    const pairs = filterRows(rows, 4, (at) => rows[at + 1] !== markerKey).filter(
      (_, at) => at % 4 === 0 || at % 4 === 3,
    );
    if ((await containsKeys(state.posg, pairs, 2)).includes(0)) return 'it has an object that no quad has';
    await pacer.pause();
  }
  return undefined;
}

export const ORDER_INDEX: IndexKind = {
  codeVersion: 1,
  shapesOf: () => [{ width: 4, idColumns: [0, 3] }],
  rowsToAdd,
  rowsToRemove,
  check,
};
