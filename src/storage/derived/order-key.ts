/**
 * Order keys: 64 bits that sort numbers and dates by value. The top two bits are the family, and the
 * rest is a double without its last two bits. A key never contradicts the exact order, but different
 * values may share one, so a reader checks its candidates.
 */
import { isNumeric, nativeDatumOf, toNumber } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { epochMilliseconds } from '../../value/xsd/date-time.ts';

/** `other` has no keys. Its rows mark a predicate that may have objects outside the index. */
export const FAMILY = { number: 0, dateTime: 1, date: 2, other: 3 } as const;

export type Family = (typeof FAMILY)[keyof typeof FAMILY];

/** A place on the scale of a family: the number itself, or milliseconds since 1970. */
export interface Magnitude {
  readonly family: Family;
  readonly amount: number;
}

/** Which values have one is part of the format of a store. A year of more than eight digits has none. */
export function magnitudeOf(value: Value): Magnitude | undefined {
  if (value.kind === 'time') return { family: FAMILY.dateTime, amount: value.value.getTime() };
  const datum = nativeDatumOf(value);
  if (isNumeric(datum)) {
    const amount = toNumber(datum);
    return Number.isNaN(amount) ? undefined : { family: FAMILY.number, amount };
  }
  if (datum?.type !== 'dateTime' && datum?.type !== 'date') return undefined;
  if (typeof datum.value.year === 'bigint') return undefined;
  return { family: FAMILY[datum.type], amount: epochMilliseconds(datum.value) };
}

const scratch = new DataView(new ArrayBuffer(8));

/** Writes the two words of a key to `target`, from `at`. */
export function writeOrderKey({ family, amount }: Magnitude, target: Uint32Array, at: number): void {
  // Adding 0 turns -0 into 0.
  scratch.setFloat64(0, amount + 0);
  const high = amount < 0 ? ~scratch.getInt32(0) : scratch.getInt32(0) | 0x80000000;
  const low = amount < 0 ? ~scratch.getInt32(4) : scratch.getInt32(4);
  target[at] = (family << 30) | (high >>> 2);
  target[at + 1] = (high << 30) | (low >>> 2);
}
