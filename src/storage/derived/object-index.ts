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
import type { ValuePage } from '../pages/page.ts';
import type { DerivedIndex, State } from '../state.ts';
import { containsKeys } from '../tree/probe.ts';
import { sortByColumn } from '../tree/sort.ts';
import {
  type Batch,
  findRows,
  type IndexKind,
  LACKS_A_ROW,
  type Portion,
  quadsOf,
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

/** The entries of some objects, on their way into a maker. */
class Feed {
  readonly #maker: RowMaker;
  readonly #batch: Batch;
  readonly #most: number;
  readonly #pages: Pick<ValuePage, 'entries'>[] = [];
  readonly #slots: number[] = [];
  #ids = NO_ROWS;
  /** How many of the objects the maker has had. */
  done = 0;

  constructor(maker: RowMaker, batch: Batch) {
    this.#maker = maker;
    this.#batch = batch;
    this.#most = 4 * batch.state.spog.pager.tuning.runQuads;
  }

  get isFull(): boolean {
    return this.#maker.length >= this.#most;
  }

  load(ids: Uint32Array): Soon<void> {
    [this.#ids, this.done] = [ids, 0];
    return this.#batch.visitEntries(ids, (page, slot, at) => {
      this.#pages[at] = page;
      this.#slots[at] = slot;
    });
  }

  /** Goes on until the maker is full or the objects end, or up to one that is a misfit or needs a wait. */
  advance(): Soon<Misfit | undefined> {
    const maker = this.#maker;
    while (this.done < this.#ids.length && !this.isFull) {
      const at = this.done++;
      const { bytes, offsets } = this.#pages[at].entries;
      const slot = this.#slots[at];
      const large = largeEntry(this.#pages[at], slot);
      if (large) return this.#addLarge(this.#ids[at], large);
      const verdict = maker.takes(bytes[offsets[slot]], offsets[slot + 1] - offsets[slot] - 1);
      const outcome =
        verdict === true ? maker.add(this.#ids[at], bytes, offsets[slot], offsets[slot + 1]) : verdict;
      if (outcome) return outcome;
    }
    return undefined;
  }

  async #addLarge(id: number, entry: LargeEntry): Promise<Misfit | undefined> {
    const verdict = this.#maker.takes(entry.typeId, entry.length - 1);
    if (verdict !== true) return verdict || undefined;
    return this.#maker.add(id, await readLarge(this.#batch.state, entry), 0, entry.length);
  }
}

/** The rows of the objects, as far as one portion goes. */
async function portionOf(
  objects: Uint32Array,
  maker: RowMaker,
  index: DerivedIndex,
  batch: Batch,
  pacer: Pacer,
): Promise<Portion> {
  const feed = new Feed(maker, batch);
  let done = 0;
  for (; done < objects.length && !feed.isFull; done += feed.done) {
    const ids = objects.subarray(done, done + OBJECTS_AT_ONCE);
    await feed.load(ids);
    while (feed.done < ids.length && !feed.isFull) {
      const misfit = await feed.advance();
      if (misfit && batch.isNew) throw await refusal(index, batch, ids[feed.done - 1], misfit);
      if (pacer.due) await pacer.pause();
    }
  }
  const rest = objects.subarray(done);
  return {
    rows: await maker.take(),
    next: rest.length > 0 ? () => portionOf(rest, maker, index, batch, pacer) : undefined,
  };
}

export function objectIndex(
  kind: Pick<IndexKind, 'codeVersion' | 'tools' | 'fitting' | 'shapesOf'>,
  makerOf: (index: DerivedIndex, objects: number, pacer: Pacer) => RowMaker,
): IndexKind {
  const rowsOf = async (
    index: DerivedIndex,
    batch: Batch,
    objects: Uint32Array,
    pacer: Pacer,
  ): Promise<Portion> =>
    objects.length === 0
      ? { rows: index.trees.map(() => NO_ROWS) }
      : portionOf(objects, makerOf(index, objects.length, pacer), index, batch, pacer);
  return {
    ...kind,
    predicatesOf: (definition) => predicatesOf(definition as Definition),
    rowsToAdd: async (index, batch, pacer) => rowsOf(index, batch, await objectsOf(index, batch), pacer),
    rowsToRemove: async (index, batch, pacer) =>
      rowsOf(index, batch, await withoutQuads(index, await objectsOf(index, batch), batch.state), pacer),
    async check(index, state, pacer) {
      const seen = new RankedSet(FIRST_VALUE_ID + state.valueCount);
      let surplus = index.trees.reduce((rows, { count }) => rows + count, 0);
      for await (const posg of quadsOf(state, predicatesOf(definitionOf(index)))) {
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
