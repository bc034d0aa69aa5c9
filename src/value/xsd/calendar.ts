/** XSD's eight calendar types. Each is a `DateTime` of which only some parts are written. */
import { type DateTime, type DateTimeFields, parseDate, parseDateTime, zoneStart } from './date-time.ts';

/** The types that do not name one day. */
export const PARTIAL_TYPES = ['time', 'gYearMonth', 'gYear', 'gMonthDay', 'gMonth', 'gDay'] as const;

export type PartialType = (typeof PARTIAL_TYPES)[number];
export type CalendarType = 'dateTime' | 'date' | PartialType;
export type CalendarPart = 'year' | 'month' | 'day' | 'time';

export const CALENDAR_PARTS: Readonly<Record<CalendarType, Readonly<Record<CalendarPart, boolean>>>> = {
  dateTime: { year: true, month: true, day: true, time: true },
  date: { year: true, month: true, day: true, time: false },
  time: { year: false, month: false, day: false, time: true },
  gYearMonth: { year: true, month: true, day: false, time: false },
  gYear: { year: true, month: false, day: false, time: false },
  gMonthDay: { year: false, month: true, day: true, time: false },
  gMonth: { year: false, month: true, day: false, time: false },
  gDay: { year: false, month: false, day: true, time: false },
};

/**
 * Reads any lexical form of the type; an ill-formed one gives `undefined`. The parts that the type lacks are
 * those by which XPath compares it: a leap year, and a month of 31 days.
 */
export function parsePartial(type: PartialType, text: string): DateTime | undefined {
  const at = zoneStart(text, type === 'time' ? 'hh:mm:ss'.length : 0);
  const [body, zone] = [text.slice(0, at), text.slice(at)];
  switch (type) {
    case 'time':
      // With no day to end, 24:00:00 is 00:00:00.
      return parseDateTime(`1972-12-31T${body.replace(/^24:00:00(?:\.0+)?$/, '00:00:00')}${zone}`);
    case 'gYearMonth':
      return parseDate(`${body}-01${zone}`);
    case 'gYear':
      return parseDate(`${body}-01-01${zone}`);
    case 'gMonthDay':
      return body.startsWith('--') ? parseDate(`1972-${body.slice(2)}${zone}`) : undefined;
    case 'gMonth':
      return body.startsWith('--') ? parseDate(`1972-${body.slice(2)}-01${zone}`) : undefined;
    case 'gDay':
      return body.startsWith('---') ? parseDate(`1972-12-${body.slice(3)}${zone}`) : undefined;
  }
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');

export function formatZone(offset: number | undefined): string {
  if (!offset) return offset === 0 ? 'Z' : '';
  const minutes = Math.abs(offset);
  return `${offset < 0 ? '-' : '+'}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

function formatYear(year: number | bigint): string {
  return year < 0 ? `-${formatYear(-year)}` : String(year).padStart(4, '0');
}

function formatClock({ hour, minute, second, fraction }: DateTimeFields): string {
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}${fraction && '.'}${fraction}`;
}

function formatWithoutZone(type: CalendarType, time: DateTimeFields): string {
  const [month, day] = [twoDigits(time.month), twoDigits(time.day)];
  switch (type) {
    case 'dateTime':
      return `${formatYear(time.year)}-${month}-${day}T${formatClock(time)}`;
    case 'date':
      return `${formatYear(time.year)}-${month}-${day}`;
    case 'time':
      return formatClock(time);
    case 'gYearMonth':
      return `${formatYear(time.year)}-${month}`;
    case 'gYear':
      return formatYear(time.year);
    case 'gMonthDay':
      return `--${month}-${day}`;
    case 'gMonth':
      return `--${month}`;
    case 'gDay':
      return `---${day}`;
  }
}

/** The canonical form of the parts that the type has. The hour must be below 24. */
export function formatCalendar(type: CalendarType, time: DateTimeFields): string {
  return formatWithoutZone(type, time) + formatZone(time.offset);
}
