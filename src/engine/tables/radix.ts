/** A stable sort by whole numbers, in pieces short enough that a signal is heard. */
import type { Pacer } from '../../pacer.ts';
import { COPY_STEP } from '../../value/packed.ts';

const MOST_DIGIT_BITS = 11;

/** Items, each with the number that it is sorted by. */
export interface Pairs {
  readonly keys: Uint32Array;
  readonly items: Uint32Array;
}

interface Survey {
  least: number;
  most: number;
  isSorted: boolean;
}

function survey(keys: Uint32Array, from: number, to: number, found: Survey): void {
  let { least, most, isSorted } = found;
  for (let at = from; at < to; at++) {
    const key = keys[at];
    if (key < least) least = key;
    if (key < most) isSorted = false;
    else most = key;
  }
  Object.assign(found, { least, most, isSorted });
}

interface Digit {
  readonly least: number;
  readonly shift: number;
  /** For each value of the digit, how many keys have it, and then where the next of them goes. */
  readonly places: Uint32Array;
}

function tally(keys: Uint32Array, from: number, to: number, { least, shift, places }: Digit): void {
  const mask = places.length - 1;
  for (let at = from; at < to; at++) places[((keys[at] - least) >>> shift) & mask]++;
}

function scatter(
  source: Pairs,
  target: Pairs,
  from: number,
  to: number,
  { least, shift, places }: Digit,
): void {
  const mask = places.length - 1;
  const [{ keys, items }, { keys: sortedKeys, items: sortedItems }] = [source, target];
  for (let at = from; at < to; at++) {
    const place = places[((keys[at] - least) >>> shift) & mask]++;
    sortedKeys[place] = keys[at];
    sortedItems[place] = items[at];
  }
}

/** Turns sizes into starts. */
export function accumulate(places: Uint32Array): void {
  for (let at = 0, total = 0; at < places.length; at++) {
    const size = places[at];
    places[at] = total;
    total += size;
  }
}

/** The pairs in the order of their keys. Those that were given may be overwritten. */
export async function sortPairs(pairs: Pairs, pacer: Pacer): Promise<Pairs> {
  const { length } = pairs.keys;
  const found = { least: 0xffffffff, most: 0, isSorted: true };
  await pacer.inSteps(length, COPY_STEP, (from, to) => survey(pairs.keys, from, to, found));
  if (found.isSorted) return pairs;
  const bits = 32 - Math.clz32(found.most - found.least);
  const digitBits = Math.ceil(bits / Math.ceil(bits / Math.min(MOST_DIGIT_BITS, 33 - Math.clz32(length))));
  let [source, target]: Pairs[] = [pairs, { keys: new Uint32Array(length), items: new Uint32Array(length) }];
  for (let shift = 0; shift < bits; shift += digitBits) {
    const digit = { least: found.least, shift, places: new Uint32Array(1 << digitBits) };
    await pacer.inSteps(length, COPY_STEP, (from, to) => tally(source.keys, from, to, digit));
    accumulate(digit.places);
    await pacer.inSteps(length, COPY_STEP, (from, to) => scatter(source, target, from, to, digit));
    [source, target] = [target, source];
  }
  return source;
}

/** The numbers of the rows of a column, beside their ids and in the order of those. */
export async function sortedByColumn(column: Uint32Array, pacer: Pacer): Promise<Pairs> {
  const pairs = { keys: new Uint32Array(column.length), items: new Uint32Array(column.length) };
  await pacer.inSteps(column.length, COPY_STEP, (from, to) => {
    pairs.keys.set(column.subarray(from, to), from);
    for (let row = from; row < to; row++) pairs.items[row] = row;
  });
  return sortPairs(pairs, pacer);
}
