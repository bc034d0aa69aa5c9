/** The operators `+`, `-`, `*` and `/`, on numbers, and as XPath has them on dates, times and durations. */
import {
  type CalendarDatum,
  type Datum,
  type DurationDatum,
  datumOf,
  isDuration,
  isNumeric,
  type Numeric,
} from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import {
  compareDecimals,
  type Decimal,
  divideDecimals,
  multiplyDecimals,
  roundedQuotient,
  wholeDecimal,
} from '../../value/xsd/decimal.ts';
import { addDurations, type Duration, negateDuration } from '../../value/xsd/duration.ts';
import { addDuration, durationBetween } from '../../value/xsd/timeline.ts';
import type { Library, Result } from './function.ts';
import { arithmetic, negateNumber, numericValue, type Operation, printedDecimal } from './numeric.ts';
import { calendarValue, durationValue } from './time-values.ts';

const [ZERO, ONE] = [wholeDecimal(0n), wholeDecimal(1n)];

/** Years, months and the other parts of dates have no arithmetic. */
function isMoment(datum: Datum): datum is CalendarDatum & { readonly type: 'dateTime' | 'date' | 'time' } {
  return datum.type === 'dateTime' || datum.type === 'date' || datum.type === 'time';
}

export function sumOfDurations(a: DurationDatum, b: DurationDatum): DurationDatum | undefined {
  const value = addDurations(a.value, b.value);
  return value && { type: a.type === b.type ? a.type : 'duration', value };
}

function plusDuration(a: Datum, b: DurationDatum): Result {
  if (isDuration(a)) {
    const sum = sumOfDurations(a, b);
    return sum && durationValue(sum.type, sum.value);
  }
  if (!isMoment(a) || (a.type === 'time' && b.type === 'yearMonthDuration')) return undefined;
  return calendarValue(a.type, addDuration(a.value, b.value));
}

function add(a: Datum, b: Datum): Result {
  if (isDuration(b)) return plusDuration(a, b);
  return isDuration(a) ? plusDuration(b, a) : undefined;
}

function subtract(a: Datum, b: Datum): Result {
  if (isDuration(b)) return plusDuration(a, { type: b.type, value: negateDuration(b.value) });
  if (!isMoment(a) || !isMoment(b) || a.type !== b.type) return undefined;
  return durationValue('dayTimeDuration', durationBetween(b.value, a.value));
}

/** XPath rounds a yearMonthDuration to whole months. It has no rule for a duration, which must come out whole. */
function scaled({ type, value }: DurationDatum, factor: Decimal, divisor: Decimal): Result {
  const seconds = divideDecimals(multiplyDecimals(value.seconds, factor), divisor);
  if (!seconds) return undefined;
  const product = multiplyDecimals(wholeDecimal(value.months), factor);
  const months = roundedQuotient(product, divisor);
  const isWhole = compareDecimals(multiplyDecimals(wholeDecimal(months), divisor), product) === 0;
  return isWhole || type === 'yearMonthDuration' ? durationValue(type, { months, seconds }) : undefined;
}

function times(duration: DurationDatum, number: Datum): Result {
  const factor = isNumeric(number) ? printedDecimal(number) : undefined;
  return factor && scaled(duration, factor, ONE);
}

function multiply(a: Datum, b: Datum): Result {
  if (isDuration(a)) return times(a, b);
  return isDuration(b) ? times(b, a) : undefined;
}

/** Both must be all seconds or all months, since a month is no fixed number of seconds. */
function ratioOf(a: Duration, b: Duration): Decimal | undefined {
  if (a.months === 0n && b.months === 0n) return divideDecimals(a.seconds, b.seconds);
  if (a.seconds.digits !== 0n || b.seconds.digits !== 0n) return undefined;
  return divideDecimals(wholeDecimal(a.months), wholeDecimal(b.months));
}

export function dividedBy(duration: DurationDatum, number: Numeric): Result {
  if (number.value === Infinity || number.value === -Infinity) return scaled(duration, ZERO, ONE);
  const divisor = printedDecimal(number);
  return divisor && scaled(duration, ONE, divisor);
}

function divide(a: Datum, b: Datum): Result {
  if (!isDuration(a)) return undefined;
  if (isNumeric(b)) return dividedBy(a, b);
  const ratio = isDuration(b) ? ratioOf(a.value, b.value) : undefined;
  return ratio && numericValue({ type: 'decimal', value: ratio });
}

function binary(
  operation: Operation,
  onTime: (a: Datum, b: Datum) => Result,
): (a: Value, b: Value) => Result {
  return (a, b) => {
    const [left, right] = [datumOf(a), datumOf(b)];
    if (!isNumeric(left) || !isNumeric(right)) return left && right && onTime(left, right);
    const result = arithmetic(operation, left, right);
    return result && numericValue(result);
  };
}

function unary(
  onNumber: (number: Numeric) => Numeric,
  onDuration: (duration: Duration) => Duration,
): (value: Value) => Result {
  return (value) => {
    const datum = datumOf(value);
    if (isNumeric(datum)) return numericValue(onNumber(datum));
    return isDuration(datum) ? durationValue(datum.type, onDuration(datum.value)) : undefined;
  };
}

const unchanged = <T>(operand: T): T => operand;

export const ARITHMETIC_OPERATORS: Library = {
  '+': binary('+', add),
  '-': binary('-', subtract),
  '*': binary('*', multiply),
  '/': binary('/', divide),
  uplus: unary(unchanged, unchanged),
  uminus: unary(negateNumber, negateDuration),
};
