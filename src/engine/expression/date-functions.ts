/** The functions that take a date or a time apart. They see it in its own zone. */
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import type { DateTime } from '../../value/xsd/date-time.ts';
import { integer, type Library, plain, type Result } from './function.ts';

/** 24:00:00 is the start of the next day. */
export function normalised(time: DateTime): DateTime {
  if (time.hour !== 24) return time;
  // The calendar repeats every 400 years, which brings any year within the range of Date.
  const era = Math.floor(time.year / 400) * 400 - 2000;
  const next = new Date(Date.UTC(time.year - era, time.month - 1, time.day + 1));
  return {
    ...time,
    year: next.getUTCFullYear() + era,
    month: next.getUTCMonth() + 1,
    day: next.getUTCDate(),
    hour: 0,
  };
}

function part(read: (time: DateTime) => Result, ofDates = true): (value: Value) => Result {
  return (value) => {
    const datum = datumOf(value);
    return datum?.type === 'dateTime' || (ofDates && datum?.type === 'date')
      ? read(normalised(datum.value))
      : undefined;
  };
}

export const twoDigits = (number: number): string => String(number).padStart(2, '0');

export function formatZone(offset: number | undefined): string {
  if (!offset) return offset === 0 ? 'Z' : '';
  return `${offset < 0 ? '-' : '+'}${twoDigits(Math.floor(Math.abs(offset) / 60))}:${twoDigits(Math.abs(offset) % 60)}`;
}

function zoneAsDuration({ offset }: DateTime): Result {
  if (offset === undefined) return undefined;
  const [hours, minutes] = [Math.floor(Math.abs(offset) / 60), Math.abs(offset) % 60];
  const length = (hours > 0 ? `${hours}H` : '') + (minutes > 0 ? `${minutes}M` : '');
  return {
    kind: 'typed',
    value: `${offset < 0 ? '-' : ''}PT${length || '0S'}`,
    datatype: DATATYPE.dayTimeDuration,
  };
}

export const DATE_FUNCTIONS: Library = {
  year: part(({ year }) => integer(year)),
  month: part(({ month }) => integer(month)),
  day: part(({ day }) => integer(day)),
  hours: part(({ hour }) => integer(hour), false),
  minutes: part(({ minute }) => integer(minute), false),
  seconds: part(
    ({ second, fraction }) => ({
      kind: 'typed',
      value: `${second}${fraction && '.'}${fraction}`,
      datatype: DATATYPE.decimal,
    }),
    false,
  ),
  timezone: part(zoneAsDuration),
  tz: part(({ offset }) => plain(formatZone(offset))),
};
