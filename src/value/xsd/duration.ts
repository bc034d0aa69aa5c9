import {
  addDecimals,
  type Decimal,
  formatDecimal,
  negateDecimal,
  parseDecimal,
  wholeDecimal,
} from './decimal.ts';

export const DURATION_TYPES = ['duration', 'dayTimeDuration', 'yearMonthDuration'] as const;

export type DurationType = (typeof DURATION_TYPES)[number];

/** Months have no fixed length, so they are kept apart from seconds. The two never have opposite signs. */
export interface Duration {
  readonly months: bigint;
  readonly seconds: Decimal;
}

/** The parts of the canonical form. Each has the sign of the whole. */
export interface DurationParts {
  readonly years: bigint;
  readonly months: bigint;
  readonly days: bigint;
  readonly hours: bigint;
  readonly minutes: bigint;
  readonly seconds: Decimal;
}

const FORM =
  /^(-?)P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

/** Reads any lexical form of the type; an ill-formed one gives `undefined`. */
export function parseDuration(type: DurationType, text: string): Duration | undefined {
  const match = FORM.exec(text);
  if (!match) return undefined;
  const [, sign, years, months, days, hours, minutes, seconds] = match;
  if (type === 'dayTimeDuration' && (years || months)) return undefined;
  if (type === 'yearMonthDuration' && (days || hours || minutes || seconds)) return undefined;
  const count = (digits: string | undefined): bigint => (digits ? BigInt(digits) : 0n);
  const wholeMinutes = (count(days) * 24n + count(hours)) * 60n + count(minutes);
  const duration = {
    months: count(years) * 12n + count(months),
    seconds: addDecimals(wholeDecimal(wholeMinutes * 60n), parseDecimal(seconds ?? '0') as Decimal),
  };
  return sign ? negateDuration(duration) : duration;
}

export function partsOfDuration({ months, seconds: { digits, scale } }: Duration): DurationParts {
  const minute = 60n * 10n ** BigInt(scale);
  const minutes = digits / minute;
  return {
    years: months / 12n,
    months: months % 12n,
    days: minutes / 1440n,
    hours: (minutes / 60n) % 24n,
    minutes: minutes % 60n,
    seconds: { digits: digits % minute, scale },
  };
}

/** The canonical form, which depends on the type only for a duration of no length. */
export function formatDuration(type: DurationType, duration: Duration): string {
  if (duration.months < 0n || duration.seconds.digits < 0n) {
    return `-${formatDuration(type, negateDuration(duration))}`;
  }
  const { years, months, days, hours, minutes, seconds } = partsOfDuration(duration);
  const part = (count: bigint, unit: string): string => (count === 0n ? '' : `${count}${unit}`);
  const date = part(years, 'Y') + part(months, 'M') + part(days, 'D');
  const time = part(hours, 'H') + part(minutes, 'M') + (seconds.digits ? `${formatDecimal(seconds)}S` : '');
  if (!date && !time) return type === 'yearMonthDuration' ? 'P0M' : 'PT0S';
  return `P${date}${time && 'T'}${time}`;
}

/** As much of a duration as the type can hold. */
export function restrictedTo(type: DurationType, { months, seconds }: Duration): Duration {
  return {
    months: type === 'dayTimeDuration' ? 0n : months,
    seconds: type === 'yearMonthDuration' ? wholeDecimal(0n) : seconds,
  };
}

export function negateDuration({ months, seconds }: Duration): Duration {
  return { months: -months, seconds: negateDecimal(seconds) };
}

/** `undefined` for a sum such as a month less a day, which XSD cannot write. */
export function addDurations(a: Duration, b: Duration): Duration | undefined {
  const [months, seconds] = [a.months + b.months, addDecimals(a.seconds, b.seconds)];
  return months * seconds.digits < 0n ? undefined : { months, seconds };
}
