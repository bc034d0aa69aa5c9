import { trimTrailingZeros } from './decimal.ts';

/** The fields of an `xsd:dateTime`, or of the moment at which a value of another calendar type starts. */
export interface DateTime {
  /** A `bigint` if it has more than eight digits, and only then. */
  readonly year: number | bigint;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** The digits after the point of the seconds, without trailing zeros. */
  readonly fraction: string;
  /** Minutes ahead of UTC, if there is a time zone. */
  readonly offset: number | undefined;
  /** Whole seconds since 1970. A time without a zone counts as UTC. A `bigint` if the year is one. */
  readonly epochSeconds: number | bigint;
}

export type DateTimeFields = Omit<DateTime, 'epochSeconds'>;

/** The calendar repeats every 400 years, so any year can be worked out as a near one. */
export const CYCLE = { years: 400n, seconds: 146_097n * 86_400n } as const;

/** The seconds of a year below this are exact in a `number`. */
const LONG_YEARS = 100_000_000;

// With `\d{4,}`, V8 would run out of stack on millions of digits.
const DATE = String.raw`-?(?:[1-9]\d{4}\d*|\d{4})-\d\d-\d\d`;
const ZONE = String.raw`(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;
const DATE_TIME_FORM = new RegExp(String.raw`^${DATE}T\d\d:[0-5]\d:[0-5]\d(?:\.\d+)?${ZONE}$`);
const DATE_FORM = new RegExp(`^${DATE}${ZONE}$`);

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_FROM_YEAR_0_TO_1970 = 719_528;

function daysBeforeMonth(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_BEFORE_MONTH[month - 1] + (isLeap && month > 2 ? 1 : 0);
}

export function daysInMonth(year: number | bigint, month: number): number {
  const near = typeof year === 'bigint' ? Number(year % CYCLE.years) : year;
  return daysBeforeMonth(near, month + 1) - daysBeforeMonth(near, month);
}

function daysSince1970(year: number, month: number, day: number): number {
  const leapDays = Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400);
  return year * 365 + leapDays + daysBeforeMonth(year, month) + day - 1 - DAYS_FROM_YEAR_0_TO_1970;
}

function secondsSince1970(
  year: number | bigint,
  month: number,
  day: number,
  seconds: number,
): number | bigint {
  if (typeof year === 'number') return daysSince1970(year, month, day) * 86_400 + seconds;
  const near = secondsSince1970(Number(year % CYCLE.years), month, day, seconds);
  return (year / CYCLE.years) * CYCLE.seconds + BigInt(near);
}

/** The fields must be those of a day that exists. The year may be a `bigint` of any size. */
export function dateTimeOf(fields: DateTimeFields): DateTime {
  const { month, day, hour, minute, second, fraction, offset } = fields;
  const year = fields.year > -LONG_YEARS && fields.year < LONG_YEARS ? Number(fields.year) : fields.year;
  const epochSeconds = secondsSince1970(year, month, day, (hour * 60 + minute - (offset ?? 0)) * 60 + second);
  return { year, month, day, hour, minute, second, fraction, offset, epochSeconds };
}

/** A valid `Date`, in UTC. */
export function dateTimeOfDate(date: Date): DateTime {
  const milliseconds = date.getUTCMilliseconds();
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    fraction: milliseconds === 0 ? '' : trimTrailingZeros(String(milliseconds).padStart(3, '0')),
    offset: 0,
    epochSeconds: (date.getTime() - milliseconds) / 1000,
  };
}

function twoDigits(text: string, at: number): number {
  return text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 0x30 * 11;
}

function yearBefore(text: string, end: number): number | bigint {
  if (end === 4) return twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const year = Number(text.slice(0, end));
  return Math.abs(year) < LONG_YEARS ? year : BigInt(text.slice(0, end));
}

/** Where the zone starts, at `earliest` or later, or else the end of the text. */
export function zoneStart(text: string, earliest: number): number {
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
  const year = yearBefore(text, at);
  const month = twoDigits(text, at + 1);
  const day = twoDigits(text, at + 4);
  const hour = hasTime ? twoDigits(text, at + 7) : 0;
  const minute = hasTime ? twoDigits(text, at + 10) : 0;
  const second = hasTime ? twoDigits(text, at + 13) : 0;
  const end = at + (hasTime ? 15 : 6);
  const zone = zoneStart(text, end);
  const fraction = zone > end ? trimTrailingZeros(text.slice(end + 1, zone)) : '';
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  if (hour > 24 || (hour === 24 && (minute > 0 || second > 0 || fraction !== ''))) return undefined;
  const offset = offsetAt(text, zone);
  const epochSeconds = secondsSince1970(year, month, day, (hour * 60 + minute - (offset ?? 0)) * 60 + second);
  return { year, month, day, hour, minute, second, fraction, offset, epochSeconds };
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
  return Number(epochSeconds) * 1000 + (fraction === '' ? 0 : Number(fraction.slice(0, 3).padEnd(3, '0')));
}

export function compareDateTimes(a: DateTime, b: DateTime): number {
  if (a.epochSeconds < b.epochSeconds) return -1;
  if (a.epochSeconds > b.epochSeconds) return 1;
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
