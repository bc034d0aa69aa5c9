import { trimTrailingZeros } from './decimal.ts';

/** The fields of an `xsd:dateTime`, or of an `xsd:date` at the start of its day. */
export interface DateTime {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** The digits after the point of the seconds, without trailing zeros. */
  readonly fraction: string;
  /** Minutes ahead of UTC, if there is a time zone. */
  readonly offset: number | undefined;
  /** Whole seconds since 1970. A time without a zone counts as UTC. */
  readonly epochSeconds: number;
}

// Years stop at eight digits, which keeps `epochSeconds` exact.
const DATE = String.raw`(-?(?:[1-9]\d{4,7}|\d{4}))-(\d\d)-(\d\d)`;
const ZONE = String.raw`(Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;
const DATE_TIME_FORM = new RegExp(String.raw`^${DATE}T(\d\d):([0-5]\d):([0-5]\d)(?:\.(\d+))?${ZONE}$`);
const DATE_FORM = new RegExp(`^${DATE}()()()()${ZONE}$`);

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_FROM_YEAR_0_TO_1970 = 719_528;

function daysBeforeMonth(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_BEFORE_MONTH[month - 1] + (isLeap && month > 2 ? 1 : 0);
}

function daysSince1970(year: number, month: number, day: number): number {
  const leapDays = Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400);
  return year * 365 + leapDays + daysBeforeMonth(year, month) + day - 1 - DAYS_FROM_YEAR_0_TO_1970;
}

function offsetOf(zone: string | undefined): number | undefined {
  if (zone === undefined) return undefined;
  const minutes = zone === 'Z' ? 0 : Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone[0] === '-' ? 0 - minutes : minutes;
}

function fromParts(parts: RegExpExecArray | null): DateTime | undefined {
  if (!parts) return undefined;
  const [year, month, day] = [Number(parts[1]), Number(parts[2]), Number(parts[3])];
  const [hour, minute, second] = [Number(parts[4]), Number(parts[5]), Number(parts[6])];
  const fraction = trimTrailingZeros(parts[7] ?? '');
  if (month < 1 || month > 12 || day < 1) return undefined;
  if (day > daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month)) return undefined;
  if (hour > 24 || (hour === 24 && (minute > 0 || second > 0 || fraction !== ''))) return undefined;
  const offset = offsetOf(parts[8]);
  const minutes = (daysSince1970(year, month, day) * 24 + hour) * 60 + minute - (offset ?? 0);
  return { year, month, day, hour, minute, second, fraction, offset, epochSeconds: minutes * 60 + second };
}

/** Reads any lexical form of `xsd:dateTime`; an ill-formed one gives `undefined`. */
export function parseDateTime(text: string): DateTime | undefined {
  return fromParts(DATE_TIME_FORM.exec(text));
}

/** Reads any lexical form of `xsd:date`; an ill-formed one gives `undefined`. */
export function parseDate(text: string): DateTime | undefined {
  return fromParts(DATE_FORM.exec(text));
}

/** Milliseconds since 1970, rounded down. */
export function epochMilliseconds({ epochSeconds, fraction }: DateTime): number {
  return epochSeconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
}

export function compareDateTimes(a: DateTime, b: DateTime): number {
  if (a.epochSeconds !== b.epochSeconds) return a.epochSeconds < b.epochSeconds ? -1 : 1;
  return a.fraction < b.fraction ? -1 : a.fraction > b.fraction ? 1 : 0;
}

/** A valid `Date` as an `xsd:dateTime` in `Z`, with no trailing zeros in the fraction. */
export function formatDateTime(date: Date): string {
  const year = date.getUTCFullYear();
  const iso = date.toISOString();
  const fraction = trimTrailingZeros(iso.slice(-4, -1));
  const yearDigits = String(Math.abs(year)).padStart(4, '0');
  return `${year < 0 ? '-' : ''}${yearDigits}${iso.slice(-20, -5)}${fraction && '.'}${fraction}Z`;
}
