/** Finds the stretch of the index of numbers and dates that holds all the objects that a query can want. */
import type { Value } from '../../value/value.ts';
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

function rangeOfSpan(order: Tree, predicate: number, { family, low, high }: Span): Promise<Range> {
  const [first, last] = [low, high].map((amount) => {
    const key = Uint32Array.of(predicate, 0, 0);
    writeOrderKey({ family, amount }, key, 1);
    return key;
  });
  return rangeOf(order, first, last);
}

/** `undefined` if the predicate may have objects that pass the bounds and are not in the index. */
export async function objectRange(
  order: Tree,
  predicate: number,
  bounds: readonly Bound[],
): Promise<(Range & { share: number; isMixed: boolean }) | undefined> {
  const span = spanOf(bounds);
  // No unordered object passes a bound on numbers. A date whose year is too long for a key counts as unordered.
  const marker = markerOf(predicate, UNINDEXED.tooLong);
  if ((await countPrefix(order, span?.family === FAMILY.number ? marker : marker.subarray(0, 2))) > 0)
    return undefined;
  const all = await rangeOf(order, Uint32Array.of(predicate));
  if (!span) return { ...all, share: 1, isMixed: false };
  const { start, end } = await rangeOfSpan(order, predicate, span);
  const family = await rangeOfSpan(order, predicate, { ...span, low: -Infinity, high: Infinity });
  const size = all.end - all.start;
  return {
    start,
    end: Math.max(start, end),
    share: Math.max(end - start, 0) / Math.max(size, 1),
    isMixed: family.end - family.start < size,
  };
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
