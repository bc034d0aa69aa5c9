/**
 * All that the engine knows of the data: quads of ids in five orders, and the values of the ids. A source
 * never changes while a query reads it. A prefix gives the first columns of an index, in that index's order.
 */

import type { QuadIndex } from '../../ids/layout.ts';
import type { Pacer } from '../../pacer.ts';
import type { Hits, Narrowing, Search } from '../../search/request.ts';
import type { Soon } from '../../soon.ts';
import type { Packed } from '../../value/packed.ts';
import type { Scalars } from '../../value/scalars.ts';
import type { Value } from '../../value/value.ts';
import type { MemoryPool } from '../memory.ts';

/** Finds, for each of many keys, the rows of an index that start with it. */
export interface Probe {
  /** Starts on `count` keys that lie one after another, in any order. */
  start(keys: Uint32Array, count: number): unknown;
  readonly isDone: boolean;
  /** Finds the next rows, in the order of the keys, and gives their number. */
  next(): Soon<number>;
  /** After `next`: the rows of four ids, and for each the number of its key. The caller may write in both. */
  readonly rows: Uint32Array;
  readonly sources: Uint32Array;
  /** If they were asked for, how many rows each stands for. */
  readonly counts: Uint32Array;
}

/** An object passes if it lies on that side of the value, or equals it. */
export interface Bound {
  readonly side: '<' | '>' | '=';
  readonly value: Value;
}

/** A stretch of the distinct objects of one predicate, in the order of `ORDER BY`. */
export interface ObjectRange {
  readonly start: number;
  readonly end: number;
}

export interface FoundRanges {
  /** They ascend, and do not overlap. */
  readonly ranges: readonly ObjectRange[];
  /** Of all the predicate's distinct objects. */
  readonly share: number;
  /** Whether the predicate may also have objects that cannot be compared with the bounds. */
  readonly isMixed: boolean;
}

export type TermKind = 'iri' | 'string';

/** What choosing a plan may ask: sizes and kinds, and no quad. */
export interface Counts {
  readonly quadCount: number;
  /** Of the quads in named graphs, which are all that `gspo` holds. */
  readonly namedQuadCount: number;
  /** No stored value has an id of `FIRST_VALUE_ID` plus this, or more. */
  readonly valueCount: number;
  /** The exact number of rows with the prefix. */
  count(index: QuadIndex, prefix: Uint32Array): Soon<number>;
  /** About how many distinct ids follow `first` in an index; with `NO_ID`, how many start its rows. */
  distinctAfter(index: QuadIndex, first: number): Promise<number>;
  /** The kind of all the predicate's objects, if they have one. It may take a scan of them. */
  kindOfObjects(predicate: number, pacer: Pacer): Promise<TermKind | undefined>;
  /** About how many values a search finds, were it without a limit. It throws if the search has no index. */
  countHits(search: Search, input: Value | undefined, pacer: Pacer): Promise<number>;
  /** Ranges with every object of the predicate that can pass one of the lists of bounds, if the source keeps them in order. */
  objectRanges(predicate: number, choices: readonly (readonly Bound[])[]): Promise<FoundRanges | undefined>;
}

export interface QuadSource extends Counts {
  /** Shared with the other sources of its store. */
  readonly memory: MemoryPool;

  /** Keys have `length` columns. Of the rows that agree in their first `span` columns, only the first is found. */
  probe(index: QuadIndex, length: number, span: number, isCounted: boolean): Probe;
  /** For each id, 1 if it starts a row of one of the indexes. */
  startsSomeRow(indexes: readonly QuadIndex[], ids: Uint32Array): Promise<Uint8Array>;
  /** The ids of some ranges, in arrays that the caller may keep. */
  objects(ranges: readonly ObjectRange[]): AsyncIterable<Uint32Array>;
  /** The nearest place, up to `place` or from it on, at which no object before it may sort after one behind it. */
  cutNear(place: number, direction: 'back' | 'on'): Promise<number>;
  /** The quads that a search for some words or a vector finds, best first. */
  search(search: Search, input: Value, narrowing: Narrowing, pacer: Pacer): Promise<AsyncIterable<Hits>>;

  /** The id of each encoded value, or `NO_ID`. */
  findIds(encodings: Packed): Soon<Uint32Array>;
  /** `undefined` for an id of no stored value. */
  values(ids: Uint32Array): Soon<(Value | undefined)[]>;
  /** If it has none, `sliceBySize` cuts nothing. */
  readonly hasLargeValues: boolean;
  /** Cuts rows of `width` ids into slices whose values fit in memory together. */
  sliceBySize(ids: Uint32Array, width: number): Promise<Uint32Array[]>;
  /** Sets the scalar of each id of a stored value. */
  scalars(ids: Uint32Array, target: Scalars): Soon<void>;
  /** All must be ids of stored values. */
  encodings(ids: Uint32Array): Promise<Packed>;
}
