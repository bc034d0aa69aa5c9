/** What the kinds of index share whose rows follow from one value each: from each object of some predicates. */
import { type ErrorCode, excerpt, QuadratError } from '../../errors.ts';
import { RankedSet } from '../../ids/ranks.ts';
import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { dropRepeats, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { predicatesOf, type TextDefinition, type VectorDefinition } from '../../search/request.ts';
import type { Soon } from '../../soon.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { decodeValue } from '../../value/encoding.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { type LargeEntry, largeEntry } from '../dictionary/entries.ts';
import { findIris } from '../dictionary/find.ts';
import { readLarge } from '../dictionary/large.ts';
import type { ValuePage } from '../pages/page.ts';
import type { DerivedIndex, State } from '../state.ts';
import type { Range } from '../tree/cursor.ts';
import { containsKeys } from '../tree/probe.ts';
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

/** The offsets at which the predicate changes, and the end. */
function predicateRuns(posg: Uint32Array): number[] {
  const starts: number[] = [];
  for (let at = 0, last = NO_ID; at < posg.length; at += 4) {
    if (posg[at] !== last) starts.push(at);
    last = posg[at];
  }
  return [...starts, posg.length];
}

/** The stretches of the batch's rows that an index covers. Its predicates are short, so none is a large value. */
async function coveredRows(index: DerivedIndex, { posg, visitEntries }: Batch): Promise<Range[]> {
  const iris = predicatesOf(definitionOf(index));
  if (!iris) return [{ start: 0, end: posg.length }];
  const [starts, ranges] = [predicateRuns(posg), [] as Range[]];
  const predicates = new Uint32Array(starts.length - 1).map((_, at) => posg[starts[at]]);
  await visitEntries(predicates, (page, slot, at) => {
    const { bytes, offsets } = page.entries;
    if (!largeEntry(page, slot) && iris.includes(decodeUtf8(bytes, offsets[slot] + 1, offsets[slot + 1])))
      ranges.push({ start: starts[at], end: starts[at + 1] });
  });
  return ranges;
}

/** Appends the objects of some rows but for neighbours' repeats, and gives the new length. */
function listObjects(posg: Uint32Array, { start, end }: Range, objects: Uint32Array, from: number): number {
  let length = from;
  for (let at = start + 1, last = NO_ID; at < end; at += 4) {
    if (posg[at] !== last) objects[length++] = posg[at];
    last = posg[at];
  }
  return length;
}

/** The distinct objects of the batch's quads that an index covers, in order. */
async function objectsOf(index: DerivedIndex, batch: Batch): Promise<Uint32Array> {
  const ranges = await coveredRows(index, batch);
  if (ranges.length === 0) return NO_ROWS;
  const objects = new Uint32Array(ranges.reduce((rows, { start, end }) => rows + (end - start) / 4, 0));
  const length = ranges.reduce((done, range) => listObjects(batch.posg, range, objects, done), 0);
  return dropRepeats(objects.subarray(0, length).sort(), 1);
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
  for (const predicate of await findIris(state, iris)) {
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
  let row = -1;
  for (const { start, end } of await coveredRows(index, batch))
    for (let at = start; at < end && row < 0; at += 4) if (posg[at + 1] === object) row = at;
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
