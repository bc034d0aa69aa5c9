/** The parts of dates and times, on scalars. */
import { Scalars, TAG } from '../../../value/scalars.ts';
import { undecided } from './numbers.ts';

export type TimePart = 'year' | 'month' | 'day' | 'hours' | 'minutes';

const DAY_MS = 86_400_000;

const CYCLE_DAYS = 146_097;

/** From the 1st of March of the year -100,000, which is before any scalar, to 1970. */
const DAYS_BEFORE = 719_468 + 250 * CYCLE_DAYS;

const PARTS = { year: 0, month: 1, day: 2, hours: 3, minutes: 4 } as const;

/** The month and the day of each day of a year that starts in March, so that a leap day comes last. */
const MONTHS = Uint8Array.from({ length: 366 }, (_, day) => ((Math.floor((5 * day + 2) / 153) + 2) % 12) + 1);
const DAYS = MONTHS.map((month, day) => day - MONTHS.indexOf(month) + 1);

/** The day of its cycle of 400 years on which each year starts. */
const YEAR_STARTS = Int32Array.from(
  { length: 402 },
  (_, year) => 365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400),
);

function partOfDate(part: number, days: number): number {
  const cycle = (days / CYCLE_DAYS) | 0;
  const day = (days - cycle * CYCLE_DAYS) | 0;
  // It is the year itself or the next, as a cycle has fewer than 365 leap days.
  const guess = (day / 365) | 0;
  const year = YEAR_STARTS[guess] > day ? guess - 1 : guess;
  const dayOfYear = day - YEAR_STARTS[year];
  if (part === PARTS.year) return (cycle - 250) * 400 + year + (MONTHS[dayOfYear] <= 2 ? 1 : 0);
  return part === PARTS.month ? MONTHS[dayOfYear] : DAYS[dayOfYear];
}

export function partOfTime(name: TimePart, { tags, numbers }: Scalars, length: number): Scalars {
  const result = new Scalars(length);
  const { tags: resultTags, numbers: results } = result;
  const part = PARTS[name];
  const isOfDate = part <= PARTS.day;
  for (let row = 0; row < length; row++) {
    const tag = tags[row];
    if (tag !== TAG.instant && (tag !== TAG.day || !isOfDate)) {
      resultTags[row] = undecided(tag);
      continue;
    }
    const since = numbers[row] + DAYS_BEFORE * DAY_MS;
    const days = (since / DAY_MS) | 0;
    resultTags[row] = TAG.integer;
    if (isOfDate) results[row] = partOfDate(part, days);
    else {
      const minutes = ((since - days * DAY_MS) / 60_000) | 0;
      results[row] = part === PARTS.hours ? (minutes / 60) | 0 : minutes % 60;
    }
  }
  return result;
}
