/** Moments and durations, to the millisecond and in any year. */
import { undetermined } from './no-answer.ts';
import { floorDivide } from './numbers.ts';
import { type Literal, type Term, xsd, xsdTypeOf } from './terms.ts';

export interface Moment {
  /** `dateTime`, `date`, `time` or `gYear`. */
  readonly type: string;
  readonly year: bigint;
  readonly month: number;
  readonly day: number;
  readonly millisecondOfDay: number;
  readonly zoneMinutes: number | undefined;
}

export interface Duration {
  /** `duration`, `dayTimeDuration` or `yearMonthDuration`. */
  readonly type: string;
  readonly months: bigint;
  readonly milliseconds: bigint;
}

const DAY = 86_400_000n;
const YEAR = String.raw`(?<year>-?\d{4,})`;
const DATE = String.raw`${YEAR}-(?<month>0[1-9]|1[0-2])-(?<day>\d\d)`;
const TIME = String.raw`(?<hours>[01]\d|2[0-3]):(?<minutes>[0-5]\d):(?<seconds>[0-5]\d(\.\d+)?)`;
const MOMENTS = new Map(
  Object.entries({ dateTime: `${DATE}T${TIME}`, date: DATE, time: TIME, gYear: YEAR }).map(([type, form]) => [
    type,
    new RegExp(String.raw`^${form}(?<zone>Z|[+-]\d\d:\d\d)?$`),
  ]),
);
const MONTHS = String.raw`((?<years>\d+)Y)?((?<months>\d+)M)?`;
const DAYS = String.raw`((?<days>\d+)D)?(T(?=.)((?<hours>\d+)H)?((?<minutes>\d+)M)?((?<seconds>\d+(\.\d+)?)S)?)?`;
const DURATIONS = new Map(
  Object.entries({ duration: MONTHS + DAYS, dayTimeDuration: DAYS, yearMonthDuration: MONTHS }).map(
    ([type, form]) => [type, new RegExp(`^(?<sign>-)?P(?=.)${form}$`)],
  ),
);

function fieldsOf(term: Term | undefined, forms: ReadonlyMap<string, RegExp>) {
  const type = xsdTypeOf(term) ?? '';
  const fields = term?.kind === 'literal' ? forms.get(type)?.exec(term.text)?.groups : undefined;
  return fields && { type, fields };
}

const millisecondsOf = ({ hours = '0', minutes = '0', seconds = '0' }: Record<string, string>): number =>
  (Number(hours) * 60 + Number(minutes)) * 60_000 + Math.round(Number(seconds) * 1000);

function minutesOfZone(zone: string): number {
  if (zone === 'Z') return 0;
  return (zone.startsWith('-') ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
}

// The calendar repeats every 400 years, so `Date` serves for any year once whole cycles are set aside.
const CYCLE = 146_097n * DAY;
const yearInCycle = (year: bigint): number => 2000 + Number(year - floorDivide(year, 400n) * 400n);
const daysInMonth = (year: bigint, month: number): number =>
  new Date(Date.UTC(yearInCycle(year), month, 0)).getUTCDate();

export function momentOf(term: Term | undefined): Moment | undefined {
  const found = fieldsOf(term, MOMENTS);
  if (!found) return undefined;
  const { year = '1972', month = '1', day = '1', zone } = found.fields;
  if (Number(day) < 1 || Number(day) > daysInMonth(BigInt(year), Number(month))) return undefined;
  return {
    type: found.type,
    year: BigInt(year),
    month: Number(month),
    day: Number(day),
    millisecondOfDay: millisecondsOf(found.fields),
    zoneMinutes: zone ? minutesOfZone(zone) : undefined,
  };
}

export function durationOf(term: Term | undefined): Duration | undefined {
  const found = fieldsOf(term, DURATIONS);
  if (!found) return undefined;
  const { sign, years = '0', months = '0', days = '0' } = found.fields;
  const factor = sign ? -1n : 1n;
  return {
    type: found.type,
    months: factor * (BigInt(years) * 12n + BigInt(months)),
    milliseconds: factor * (BigInt(days) * DAY + BigInt(millisecondsOf(found.fields))),
  };
}

/** Milliseconds on the moment's own clock, from the start of the year 0. */
function clockOf({ year, month, day, millisecondOfDay }: Moment): bigint {
  const inCycle = Date.UTC(yearInCycle(year), month - 1, day) - Date.UTC(2000, 0) + millisecondOfDay;
  return floorDivide(year, 400n) * CYCLE + BigInt(inCycle);
}

/** Without a zone, a moment counts as UTC. */
export const instantOf = (moment: Moment): bigint =>
  clockOf(moment) - BigInt((moment.zoneMinutes ?? 0) * 60_000);

/** Compares two moments of one type. Nothing is an error. */
export function compareMoments(left: Moment, right: Moment): number | undefined {
  const difference = Number(instantOf(left) - instantOf(right));
  const hasOneZone = (left.zoneMinutes === undefined) !== (right.zoneMinutes === undefined);
  if (left.type === 'dateTime' || !hasOneZone || Math.abs(difference) > 14 * 3_600_000) return difference;
  return left.type === 'date' ? undefined : undetermined('a time with a zone against one without');
}

export function compareDurations(left: Duration, right: Duration): number {
  if (left.type !== right.type || left.type === 'duration') undetermined('the order of mixed durations');
  return Number(left.months - right.months + left.milliseconds - right.milliseconds);
}

const padded = (value: number | bigint, width: number): string => String(value).padStart(width, '0');

function zoneText(minutes: number | undefined): string {
  if (!minutes) return minutes === undefined ? '' : 'Z';
  const size = Math.abs(minutes);
  return `${minutes < 0 ? '-' : '+'}${padded(Math.floor(size / 60), 2)}:${padded(size % 60, 2)}`;
}

/** A dateTime moved by a duration, in its own zone and spelled canonically. */
export function shift(moment: Moment, months: bigint, milliseconds: bigint): Literal {
  const allMonths = moment.year * 12n + BigInt(moment.month - 1) + months;
  const year = floorDivide(allMonths, 12n);
  const month = Number(allMonths - year * 12n) + 1;
  const day = Math.min(moment.day, daysInMonth(year, month));
  const clock = clockOf({ ...moment, year, month, day }) + milliseconds;
  const cycles = floorDivide(clock, CYCLE);
  const date = new Date(Date.UTC(2000, 0) + Number(clock - cycles * CYCLE));
  const newYear = cycles * 400n + BigInt(date.getUTCFullYear() - 2000);
  const yearText = newYear < 0n ? `-${padded(-newYear, 4)}` : padded(newYear, 4);
  const rest = date
    .toISOString()
    .slice(4, -1)
    .replace(/\.?0*$/, '');
  return xsd('dateTime', yearText + rest + zoneText(moment.zoneMinutes));
}

export function dayTimeDuration(milliseconds: bigint): Literal {
  const size = milliseconds < 0n ? -milliseconds : milliseconds;
  const rest = Number(size % DAY);
  const part = (amount: number | bigint, unit: string): string => (amount ? `${amount}${unit}` : '');
  const time =
    part(Math.floor(rest / 3_600_000), 'H') +
    part(Math.floor(rest / 60_000) % 60, 'M') +
    part((rest % 60_000) / 1000, 'S');
  const text = part(size / DAY, 'D') + (time && `T${time}`);
  return xsd('dayTimeDuration', `${milliseconds < 0n ? '-' : ''}P${text || 'T0S'}`);
}
