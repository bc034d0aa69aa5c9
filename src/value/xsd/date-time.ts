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
const DATE = String.raw`-?(?:[1-9]\d{4,7}|\d{4})-\d\d-\d\d`;
const ZONE = String.raw`(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;
const DATE_TIME_FORM = new RegExp(String.raw`^${DATE}T\d\d:[0-5]\d:[0-5]\d(?:\.\d+)?${ZONE}$`);
const DATE_FORM = new RegExp(`^${DATE}${ZONE}$`);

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

function twoDigits(text: string, at: number): number {
  return text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 0x30 * 11;
}

/** Where the zone starts, at `earliest` or later, or else the end of the text. */
function zoneStart(text: string, earliest: number): number {
  const { length } = text;
  if (text[length - 1] === 'Z') return length - 1;
  return length - 6 >= earliest && text[length - 3] === ':' ? length - 6 : length;
}

function offsetAt(text: string, at: number): number | undefined {
  if (at === text.length) return undefined;
  const minutes = text[at] === 'Z' ? 0 : twoDigits(text, at + 1) * 60 + twoDigits(text, at + 4);
  return text[at] === '-' ? 0 - minutes : minutes;
}

/** The text has the right form, so its fields are read by position, which is several times as quick as groups. */
function fieldsOf(text: string, hasTime: boolean): DateTime | undefined {
  const at = text.indexOf('-', 1);
  const year = at === 4 ? twoDigits(text, 0) * 100 + twoDigits(text, 2) : Number(text.slice(0, at));
  const month = twoDigits(text, at + 1);
  const day = twoDigits(text, at + 4);
  const hour = hasTime ? twoDigits(text, at + 7) : 0;
  const minute = hasTime ? twoDigits(text, at + 10) : 0;
  const second = hasTime ? twoDigits(text, at + 13) : 0;
  const end = at + (hasTime ? 15 : 6);
  const zone = zoneStart(text, end);
  const fraction = zone > end ? trimTrailingZeros(text.slice(end + 1, zone)) : '';
  if (month < 1 || month > 12 || day < 1) return undefined;
  if (day > daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month)) return undefined;
  if (hour > 24 || (hour === 24 && (minute > 0 || second > 0 || fraction !== ''))) return undefined;
  const offset = offsetAt(text, zone);
  const minutes = (daysSince1970(year, month, day) * 24 + hour) * 60 + minute - (offset ?? 0);
  return { year, month, day, hour, minute, second, fraction, offset, epochSeconds: minutes * 60 + second };
}

/** Reads any lexical form of `xsd:dateTime`; an ill-formed one gives `undefined`. */
export function parseDateTime(text: string): DateTime | undefined {
  return DATE_TIME_FORM.test(text) ? fieldsOf(text, true) : undefined;
}

/** Reads any lexical form of `xsd:date`; an ill-formed one gives `undefined`. */
export function parseDate(text: string): DateTime | undefined {
  return DATE_FORM.test(text) ? fieldsOf(text, false) : undefined;
}

/** Milliseconds since 1970, rounded down. */
export function epochMilliseconds({ epochSeconds, fraction }: DateTime): number {
  return epochSeconds * 1000 + (fraction === '' ? 0 : Number(fraction.slice(0, 3).padEnd(3, '0')));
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
