/** Finds the stretch of the index of numbers and dates that holds all the objects that a query can want. */
import { passingArray } from '../../ids/rows.ts';
import type { Value } from '../../value/value.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import { Cursor, countPrefix, type Range, rangeOf } from '../tree/cursor.ts';
import type { Tree } from '../tree/tree.ts';
import { markerOf, UNINDEXED } from './order-index.ts';
import { FAMILY, type Family, magnitudeOf, writeOrderKey } from './order-key.ts';

interface Bound {
  readonly side: '<' | '>' | '=';
  readonly value: Value;
}

interface Span {
  readonly family: Family;
  readonly low: number;
  readonly high: number;
}

const LARGEST_FLOAT = 3.4e38;

/** A comparison with an `xsd:float` rounds the other number to 24 bits, so numbers this near may pass too. */
function widened(amount: number, direction: 1 | -1): number {
  if (Math.abs(amount) >= LARGEST_FLOAT)
    return amount * direction > 0 ? direction * Infinity : -direction * LARGEST_FLOAT;
  return amount + direction * (Math.abs(amount) * 2 ** -22 + 2 ** -149);
}

/** The magnitudes of one family that every object which passes all the bounds lies within. */
function spanOf(bounds: readonly Bound[]): Span | undefined {
  let span: Span | undefined;
  for (const { side, value } of bounds) {
    const magnitude = magnitudeOf(value);
    if (!magnitude || (span && span.family !== magnitude.family)) continue;
    const { family, amount } = magnitude;
    const [low, high] =
      family === FAMILY.number ? [widened(amount, -1), widened(amount, 1)] : [amount, amount];
    span = {
      family,
      low: Math.max(side === '<' ? -Infinity : low, span?.low ?? -Infinity),
      high: Math.min(side === '>' ? Infinity : high, span?.high ?? Infinity),
    };
  }
  return span;
}

/** The stretches of some spans, without those that are empty, and with those that overlap made one. */
async function rangesOfSpans(order: Tree, predicate: number, spans: readonly Span[]): Promise<Range[]> {
  const [cursor, key] = [new Cursor(order), Uint32Array.of(predicate, 0, 0)];
  const ranges: Range[] = [];
  for (const { family, low, high } of spans.toSorted((a, b) => a.family - b.family || a.low - b.low)) {
    writeOrderKey({ family, amount: low }, key, 1);
    while (!cursor.seek(key, 0, 3)) await cursor.fetch();
    const start = Math.max(cursor.rank, ranges.at(-1)?.end ?? 0);
    writeOrderKey({ family, amount: high }, key, 1);
    while (!cursor.seek(key, 0, 3, 1)) await cursor.fetch();
    if (cursor.rank > start) ranges.push({ start, end: cursor.rank });
  }
  return ranges;
}

const sizeOf = (ranges: readonly Range[]): number =>
  ranges.reduce((size, { start, end }) => size + end - start, 0);

/** `undefined` if the predicate may have objects that pass one of the lists of bounds and are not in the index. */
export async function objectRanges(
  order: Tree,
  predicate: number,
  choices: readonly (readonly Bound[])[],
): Promise<{ ranges: Range[]; share: number; isMixed: boolean } | undefined> {
  const spans = choices.map(spanOf).filter((span) => span !== undefined);
  const isBounded = spans.length === choices.length;
  // No unordered object passes a bound on numbers. A date whose year is too long for a key counts as unordered.
  const areNumbers = isBounded && spans.every(({ family }) => family === FAMILY.number);
  const marker = markerOf(predicate, UNINDEXED.tooLong);
  if ((await countPrefix(order, areNumbers ? marker : marker.subarray(0, 2))) > 0) return undefined;
  const all = [await rangeOf(order, Uint32Array.of(predicate))];
  if (!isBounded) return { ranges: all, share: 1, isMixed: false };
  const ranges = await rangesOfSpans(order, predicate, spans);
  const family = await rangesOfSpans(order, predicate, [{ ...spans[0], low: -Infinity, high: Infinity }]);
  const isMixed = sizeOf(family) < sizeOf(all) || spans.some((span) => span.family !== spans[0].family);
  return { ranges, share: sizeOf(ranges) / Math.max(sizeOf(all), 1), isMixed };
}

const MOST_OBJECTS = 4096;

/** The ids of the objects in some ranges, in batches that start small. */
export async function* objectsIn(order: Tree, ranges: readonly Range[]): AsyncGenerator<Uint32Array> {
  const cursor = new Cursor(order);
  let [left, length] = [sizeOf(ranges), 0];
  let ids = passingArray(Math.min(left, 256));
  for (const { start, end } of ranges) {
    for (let rank = start; rank < end; ) {
      while (!cursor.seekRank(rank)) await cursor.fetch(cursor.siblingsBefore(end, FETCH_PAGES));
      const { rows } = cursor;
      for (let at = cursor.at; at < rows.length && rank < end && length < ids.length; at += 4, rank++)
        ids[length++] = rows[at + 3];
      if (length < ids.length) continue;
      yield ids;
      left -= length;
      [ids, length] = [passingArray(Math.min(left, length * 4, MOST_OBJECTS)), 0];
    }
  }
}

/** The nearest rank, up to `place` or from it on, that does not lie among rows with one key. */
export async function cutNear(order: Tree, place: number, direction: 'back' | 'on'): Promise<number> {
  const past = direction === 'on' ? 1 : 0;
  const cursor = new Cursor(order);
  while (!cursor.seekRank(place - past)) await cursor.fetch();
  const key = cursor.rows.slice(cursor.at, cursor.at + 3);
  while (!cursor.seek(key, 0, 3, past)) await cursor.fetch();
  return cursor.rank;
}
