/** The functions that take dates, times and durations apart, and move them between zones. */
import { type Datum, datumOf, isCalendar, isDuration } from '../../value/datum.ts';
import { literalOf } from '../../value/literal.ts';
import type { Value } from '../../value/value.ts';
import {
  CALENDAR_PARTS,
  type CalendarPart,
  type CalendarType,
  formatZone,
} from '../../value/xsd/calendar.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { type DateTime, dateTimeOf } from '../../value/xsd/date-time.ts';
import { wholeDecimal } from '../../value/xsd/decimal.ts';
import { DURATION_TYPES, type DurationParts, partsOfDuration } from '../../value/xsd/duration.ts';
import { inZone, LARGEST_OFFSET, normalised } from '../../value/xsd/timeline.ts';
import { type Implementation, integer, type Library, plain, type Result } from './function.ts';
import { numericValue } from './numeric.ts';
import { calendarValue, durationValue } from './time-values.ts';

const FN = 'http://www.w3.org/2005/xpath-functions#';

/** A function whose first argument has been read. */
type OnDatum = (datum: Datum, other?: Value) => Result;

/** Takes only the types named, or any if none is. */
function taking(apply: OnDatum, types?: readonly Datum['type'][]): Implementation {
  return (value, other) => {
    const datum = datumOf(value);
    return datum && (!types || types.includes(datum.type)) ? apply(datum, other) : undefined;
  };
}

/** Reads a part of any value that has it. A date or time is seen in its own zone. */
function accessor(
  part: CalendarPart,
  ofTime: (time: DateTime) => Value,
  ofDuration: (parts: DurationParts) => Value,
): OnDatum {
  return (datum) => {
    if (isDuration(datum)) return ofDuration(partsOfDuration(datum.value));
    return isCalendar(datum) && CALENDAR_PARTS[datum.type][part]
      ? ofTime(normalised(datum.value))
      : undefined;
  };
}

function wholePart(part: CalendarPart, field: 'year' | 'month' | 'day' | 'hour' | 'minute'): OnDatum {
  const plural = `${field}s` as const;
  return accessor(
    part,
    (time) => integer(time[field]),
    (parts) => integer(parts[plural]),
  );
}

const year = wholePart('year', 'year');
const month = wholePart('month', 'month');
const day = wholePart('day', 'day');
const hours = wholePart('time', 'hour');
const minutes = wholePart('time', 'minute');
const seconds = accessor(
  'time',
  ({ second, fraction }) => literalOf(`${second}${fraction && '.'}${fraction}`, DATATYPE.decimal),
  (parts) => numericValue({ type: 'decimal', value: parts.seconds }),
);

function zoneValue(offset: number): Value {
  return durationValue('dayTimeDuration', { months: 0n, seconds: wholeDecimal(BigInt(offset * 60)) });
}

const UTC = zoneValue(0);

function timezone(datum: Datum): Result {
  return isCalendar(datum) && datum.value.offset !== undefined ? zoneValue(datum.value.offset) : undefined;
}

/** The minutes of a duration that a zone can have. */
function offsetOf(zone: Value): number | undefined {
  const datum = datumOf(zone);
  if (!isDuration(datum) || datum.type === 'yearMonthDuration' || datum.value.months !== 0n) return undefined;
  const parts = partsOfDuration(datum.value);
  const offset = Number((parts.days * 24n + parts.hours) * 60n + parts.minutes);
  return parts.seconds.digits === 0n && Math.abs(offset) <= LARGEST_OFFSET ? offset : undefined;
}

/** The empty string stands for XPath's empty sequence, and takes the zone away. */
const isNoZone = (zone: Value): boolean => zone.kind === 'string' && zone.value === '';

function adjust(datum: Datum, zone: Value = UTC): Result {
  const offset = offsetOf(zone);
  if (!isCalendar(datum) || (offset === undefined && !isNoZone(zone))) return undefined;
  return calendarValue(datum.type, inZone(datum.value, offset));
}

function adjusting(...types: CalendarType[]): Implementation {
  const problem = (_: Result, zone: Result): string | undefined =>
    zone && !isNoZone(zone) && offsetOf(zone) === undefined
      ? 'A zone is an xsd:dayTimeDuration of whole minutes from -PT14H to PT14H, or "" for none.'
      : undefined;
  return Object.assign(taking(adjust, types), { arity: [1, 2] as const, problem });
}

/** A date at a time of day. If both have a zone, it must be the same. */
function dateAtTime(first: Value, second: Value): Result {
  const [date, time] = [datumOf(first), datumOf(second)];
  if (date?.type !== 'date' || time?.type !== 'time') return undefined;
  const offset = date.value.offset ?? time.value.offset;
  if (offset !== (time.value.offset ?? offset)) return undefined;
  const { year, month, day } = date.value;
  return calendarValue('dateTime', dateTimeOf({ ...time.value, year, month, day, offset }));
}

/** XPath has an accessor for each part of each type, such as `fn:year-from-date`. */
function accessorsOf(
  name: string,
  types: readonly Datum['type'][],
  parts: Readonly<Record<string, OnDatum>>,
): Library {
  return Object.fromEntries(
    Object.entries(parts).map(([part, read]) => [`${FN}${part}-from-${name}`, taking(read, types)]),
  );
}

export const DATE_FUNCTIONS: Library = {
  year: taking(year),
  month: taking(month),
  day: taking(day),
  hours: taking(hours),
  minutes: taking(minutes),
  seconds: taking(seconds),
  timezone: taking(timezone),
  tz: taking((datum) => (isCalendar(datum) ? plain(formatZone(datum.value.offset)) : undefined)),
  adjust: adjusting('dateTime', 'date', 'time'),
  ...accessorsOf('dateTime', ['dateTime'], { year, month, day, hours, minutes, seconds, timezone }),
  ...accessorsOf('date', ['date'], { year, month, day, timezone }),
  ...accessorsOf('time', ['time'], { hours, minutes, seconds, timezone }),
  ...accessorsOf('duration', DURATION_TYPES, {
    years: year,
    months: month,
    days: day,
    hours,
    minutes,
    seconds,
  }),
  [`${FN}adjust-dateTime-to-timezone`]: adjusting('dateTime'),
  [`${FN}adjust-date-to-timezone`]: adjusting('date'),
  [`${FN}adjust-time-to-timezone`]: adjusting('time'),
  [`${FN}dateTime`]: Object.assign(dateAtTime, { arity: [2, 2] as const }),
  [`${FN}implicit-timezone`]: Object.assign(() => UTC, { arity: [0, 0] as const }),
};
