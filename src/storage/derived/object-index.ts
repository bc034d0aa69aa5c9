/** What the kinds of index share whose rows follow from one value each: from each object of some predicates. */
import { type ErrorCode, excerpt, QuadratError } from '../../errors.ts';
import { RankedSet } from '../../ids/ranks.ts';
import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { dropRepeats, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { predicatesOf, type TextDefinition, type VectorDefinition } from '../../search/request.ts';
import type { Soon } from '../../soon.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { iri } from '../../value/construct.ts';
import { decodeValue } from '../../value/encoding.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { type LargeEntry, largeEntry } from '../dictionary/entries.ts';
import { findValues } from '../dictionary/find.ts';
import { readLarge } from '../dictionary/large.ts';
import type { DerivedIndex, State } from '../state.ts';
import { containsKeys } from '../tree/probe.ts';
import { sortByColumn } from '../tree/sort.ts';
import {
  allQuads,
  type Batch,
  findRows,
  type IndexKind,
  LACKS_A_ROW,
  type Portion,
  storedBatch,
} from './kind.ts';

const OBJECTS_AT_ONCE = 1024;

/** Why an index cannot take an object. The reason ends a sentence. */
export interface Misfit {
  readonly code: ErrorCode;
  readonly reason: string;
}

/** Makes the rows of objects, which come in the order of their ids. */
export interface RowMaker {
  /** Whether a value with this type and so many bytes has rows, so that no other need be read. */
  takes(typeId: number, size: number): boolean | Misfit;
  /** The encoding is `bytes` from `start` up to `end`. */
  add(id: number, bytes: Uint8Array, start: number, end: number): Soon<Misfit | undefined>;
  /** The integers that it holds. */
  readonly length: number;
  /** Gives up the rows so far, as those of a `Portion`. */
  take(): Promise<Uint32Array[]>;
}

type Definition = TextDefinition | VectorDefinition;

const definitionOf = ({ definition }: DerivedIndex): Definition => definition as Definition;

/** For each of the batch's predicates, whether it is one of some IRIs. Those are short, so none is a large value. */
async function coverage(
  { posg, visitEntries }: Batch,
  iris: readonly string[],
): Promise<Map<number, boolean>> {
  const isCovered = new Map<number, boolean>();
  for (let at = 0; at < posg.length; at += 4)
    if (at === 0 || posg[at] !== posg[at - 4]) isCovered.set(posg[at], false);
  const ids = Uint32Array.from(isCovered.keys());
  await visitEntries(ids, (page, slot, at) => {
    const { bytes, offsets } = page.entries;
    if (!largeEntry(page, slot))
      isCovered.set(ids[at], iris.includes(decodeUtf8(bytes, offsets[slot] + 1, offsets[slot + 1])));
  });
  return isCovered;
}

/** The distinct objects of the batch's quads that an index covers, in order. */
async function objectsOf(index: DerivedIndex, batch: Batch): Promise<Uint32Array> {
  const { posg } = batch;
  const iris = predicatesOf(definitionOf(index));
  const isCovered = iris && (await coverage(batch, iris));
  const objects = new Uint32Array(posg.length / 4);
  let length = 0;
  for (let at = 0, covers = true; at < posg.length; at += 4) {
    if (isCovered && (at === 0 || posg[at] !== posg[at - 4])) covers = isCovered.get(posg[at]) as boolean;
    if (covers && (length === 0 || objects[length - 1] !== posg[at + 1])) objects[length++] = posg[at + 1];
  }
  return dropRepeats(sortByColumn(objects.subarray(0, length), 1, 0), 1);
}

/** Those of the objects that no covered quad of the state has. */
async function withoutQuads(index: DerivedIndex, objects: Uint32Array, state: State): Promise<Uint32Array> {
  const iris = predicatesOf(definitionOf(index));
  const lacking = async (ids: Uint32Array, found: Promise<Uint8Array>): Promise<Uint32Array> => {
    const isFound = await found;
    return ids.filter((_, at) => isFound[at] === 0);
  };
  if (objects.length === 0) return objects;
  if (!iris) return lacking(objects, containsKeys(state.ospg, objects, 1));
  let left = objects;
  for (const predicate of await findValues(state, iris.map(iri))) {
    if (predicate === NO_ID) continue;
    const keys = new Uint32Array(2 * left.length).fill(predicate);
    for (let at = 0; at < left.length; at++) keys[2 * at + 1] = left[at];
    left = await lacking(left, containsKeys(state.posg, keys, 2));
  }
  return left;
}

async function refusal(
  index: DerivedIndex,
  batch: Batch,
  object: number,
  { code, reason }: Misfit,
): Promise<QuadratError> {
  const { posg } = batch;
  const iris = predicatesOf(definitionOf(index));
  const isCovered = iris && (await coverage(batch, iris));
  let row = 0;
  while (posg[row + 1] !== object || isCovered?.get(posg[row]) === false) row += 4;
  const names: string[] = [];
  await batch.visitEntries(Uint32Array.of(posg[row], posg[row + 2]), (page, slot) => {
    const { bytes, offsets } = page.entries;
    const value = largeEntry(page, slot) ? undefined : decodeValue(bytes, offsets[slot], offsets[slot + 1]);
    names.push(value ? excerpt(formatTerm(value), 500) : 'a very long IRI');
  });
  return new QuadratError(code, `The ${names[0]} of ${names[1]} ${reason}. Nothing was written.`);
}

/** The rows of the objects from one place on. */
async function portionFrom(
  first: number,
  objects: Uint32Array,
  maker: RowMaker,
  index: DerivedIndex,
  batch: Batch,
  pacer: Pacer,
): Promise<Portion> {
  const most = 4 * batch.state.spog.pager.tuning.runQuads;
  for (let from = first; from < objects.length; from += OBJECTS_AT_ONCE) {
    const ids = objects.subarray(from, from + OBJECTS_AT_ONCE);
    const entries: { bytes: Uint8Array; start: number; end: number; large: LargeEntry | undefined }[] = [];
    await batch.visitEntries(ids, (page, slot) => {
      const { bytes, offsets } = page.entries;
      entries.push({ bytes, start: offsets[slot], end: offsets[slot + 1], large: largeEntry(page, slot) });
    });
    for (let at = 0; at < ids.length; at++) {
      if (maker.length >= most)
        return {
          rows: await maker.take(),
          next: () => portionFrom(from + at, objects, maker, index, batch, pacer),
        };
      const { bytes, start, end, large } = entries[at];
      const verdict = maker.takes(large?.typeId ?? bytes[start], (large?.length ?? end - start) - 1);
      let misfit: Soon<Misfit | undefined> = typeof verdict === 'object' ? verdict : undefined;
      if (verdict === true)
        misfit = large
          ? maker.add(ids[at], await readLarge(batch.state, large), 0, large.length)
          : maker.add(ids[at], bytes, start, end);
      if (misfit instanceof Promise) misfit = await misfit;
      if (misfit && batch.isNew) throw await refusal(index, batch, ids[at], misfit);
      if ((large || at % 32 === 31) && pacer.due) await pacer.pause();
    }
  }
  return { rows: await maker.take() };
}

export function objectIndex(
  kind: Pick<IndexKind, 'codeVersion' | 'tools' | 'fitting' | 'shapesOf'>,
  makerOf: (index: DerivedIndex, pacer: Pacer) => RowMaker,
): IndexKind {
  const rowsOf = async (
    index: DerivedIndex,
    batch: Batch,
    objects: Uint32Array,
    pacer: Pacer,
  ): Promise<Portion> =>
    objects.length === 0
      ? { rows: index.trees.map(() => NO_ROWS) }
      : portionFrom(0, objects, makerOf(index, pacer), index, batch, pacer);
  return {
    ...kind,
    rowsToAdd: async (index, batch, pacer) => rowsOf(index, batch, await objectsOf(index, batch), pacer),
    rowsToRemove: async (index, batch, pacer) =>
      rowsOf(index, batch, await withoutQuads(index, await objectsOf(index, batch), batch.state), pacer),
    async check(index, state, pacer) {
      const seen = new RankedSet(FIRST_VALUE_ID + state.valueCount);
      let surplus = index.trees.reduce((rows, { count }) => rows + count, 0);
      for await (const posg of allQuads(state)) {
        const batch = storedBatch(state, posg);
        const objects = (await objectsOf(index, batch)).filter((id) => !seen.has(id));
        for (const id of objects) seen.add(id);
        const { count, hasAll } = await findRows(index, await rowsOf(index, batch, objects, pacer));
        if (!hasAll) return LACKS_A_ROW;
        surplus -= count;
        await pacer.pause();
      }
      return surplus === 0 ? undefined : 'it has rows that no quad needs';
    },
  };
}
