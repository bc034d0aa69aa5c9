/** Moments and durations on one line of exact seconds, in the Gregorian calendar with a year 0. */
import { CYCLE, type DateTime, dateTimeOf, dateTimeOfDate, daysInMonth, parseDate } from './date-time.ts';
import {
  addDecimals,
  compareDecimals,
  type Decimal,
  floorDivide,
  floorOf,
  formatDecimal,
  subtractDecimals,
  wholeDecimal,
} from './decimal.ts';
import type { Duration } from './duration.ts';

/** The most minutes by which a zone can differ from UTC. */
export const LARGEST_OFFSET = 14 * 60;

/** Seconds since 1970. */
function instantOf({ epochSeconds, fraction }: DateTime): Decimal {
  return addDecimals(wholeDecimal(BigInt(epochSeconds)), {
    digits: BigInt(fraction),
    scale: fraction.length,
  });
}

/** An instant as the clocks of a zone show it. */
function dateTimeAt(instant: Decimal, offset: number | undefined): DateTime {
  const whole = floorOf(instant);
  const local = whole + BigInt((offset ?? 0) * 60);
  const near = dateTimeOfDate(new Date(Number(local % CYCLE.seconds) * 1000));
  return dateTimeOf({
    ...near,
    year: BigInt(near.year) + (local / CYCLE.seconds) * CYCLE.years,
    fraction: formatDecimal(subtractDecimals(instant, wholeDecimal(whole))).slice('0.'.length),
    offset,
  });
}

/** 24:00:00 is the start of the next day. */
export function normalised(time: DateTime): DateTime {
  return time.hour === 24 ? dateTimeAt(instantOf(time), time.offset) : time;
}

/** The same instant in another zone. A time that has no zone, or is to have none, keeps its fields instead. */
export function inZone(time: DateTime, offset: number | undefined): DateTime {
  if (time.offset === undefined || offset === undefined) return dateTimeOf({ ...time, offset });
  return dateTimeAt(instantOf(time), offset);
}

/** A day that the new month lacks becomes its last. */
function addMonths(time: DateTime, months: bigint): DateTime {
  if (months === 0n) return time;
  const start = normalised(time);
  const count = BigInt(start.year) * 12n + BigInt(start.month - 1) + months;
  const year = floorDivide(count, 12n);
  const month = Number(count - year * 12n) + 1;
  return dateTimeOf({ ...start, year, month, day: Math.min(start.day, daysInMonth(year, month)) });
}

function instantAfter(start: DateTime, { months, seconds }: Duration): Decimal {
  return addDecimals(instantOf(addMonths(start, months)), seconds);
}

/** Adds the months, then the seconds. The zone stays. */
export function addDuration(time: DateTime, duration: Duration): DateTime {
  return dateTimeAt(instantAfter(time, duration), time.offset);
}

/** A time without a zone counts as UTC. */
export function durationBetween(start: DateTime, end: DateTime): Duration {
  return { months: 0n, seconds: subtractDecimals(instantOf(end), instantOf(start)) };
}

/** Whether the order of two whole days, months or years depends on a zone that just one of them lacks. */
export function dependsOnZone(a: DateTime, b: DateTime): boolean {
  if ((a.offset === undefined) === (b.offset === undefined)) return false;
  return Math.abs(Number(BigInt(a.epochSeconds) - BigInt(b.epochSeconds))) <= LARGEST_OFFSET * 60;
}

/** XSD orders durations by where they lead from these days, after which months are shortest and longest. */
const STARTS = ['1696-09-01', '1697-02-01', '1903-03-01', '1903-07-01'].map(parseDate) as DateTime[];

function compareFrom(start: DateTime, a: Duration, b: Duration): number {
  return compareDecimals(instantAfter(start, a), instantAfter(start, b));
}

/** The order where months and seconds do not pull opposite ways, which needs no calendar. */
function plainOrder(a: Duration, b: Duration): number | undefined {
  const byMonths = a.months < b.months ? -1 : a.months > b.months ? 1 : 0;
  const bySeconds = compareDecimals(a.seconds, b.seconds);
  return byMonths * bySeconds < 0 ? undefined : byMonths || bySeconds;
}

/** XSD's partial order: `undefined` where the lengths of months decide, as between a month and 30 days. */
export function orderOfDurations(a: Duration, b: Duration): number | undefined {
  const plain = plainOrder(a, b);
  if (plain !== undefined) return plain;
  const [first, ...others] = STARTS.map((start) => compareFrom(start, a, b));
  return first !== 0 && others.every((order) => order === first) ? first : undefined;
}

/** Where a duration leads from one fixed day. `compareDurations` goes by that, and then by the months. */
export function reachOfDuration(duration: Duration): Decimal {
  return instantAfter(STARTS[0], duration);
}

/** A total order that agrees with `orderOfDurations`. Only equal durations tie. */
export function compareDurations(a: Duration, b: Duration): number {
  return plainOrder(a, b) ?? (compareFrom(STARTS[0], a, b) || (a.months < b.months ? -1 : 1));
}
