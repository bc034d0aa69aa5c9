/** Arithmetic with XPath's promotion: integer, decimal, float, double. The first two are exact. */
import { toDecimal } from '../../value/compare.ts';
import { datumOf, isNumeric, type Numeric, toNumber } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { type Decimal, digitsAtScale, formatDecimal } from '../../value/xsd/decimal.ts';
import { formatDouble } from '../../value/xsd/double.ts';
import type { Library, Result } from './function.ts';

type Operation = '+' | '-' | '*' | '/';

/** A quotient that never ends is cut off after at least this many significant digits. */
const QUOTIENT_DIGITS = 24;

const PROMOTION = { integer: 0, decimal: 1, float: 2, double: 3 } as const;

export function promotedType(a: Numeric, b: Numeric): Numeric['type'] {
  return PROMOTION[a.type] >= PROMOTION[b.type] ? a.type : b.type;
}

export function numericOf(value: Value): Numeric | undefined {
  const datum = datumOf(value);
  return isNumeric(datum) ? datum : undefined;
}

/** The double that prints as the fewest digits that still mean this float. */
export function shortestFloat(float: number): number {
  for (let digits = 1; digits < 9 && Number.isFinite(float) && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return Number.isFinite(float) && float !== 0 ? Number(float.toPrecision(9)) : float;
}

export function numericValue(numeric: Numeric): Value {
  switch (numeric.type) {
    case 'integer':
      return { kind: 'int', value: numeric.value };
    case 'double':
      return { kind: 'float', value: numeric.value };
    case 'decimal':
      return { kind: 'typed', value: formatDecimal(numeric.value), datatype: DATATYPE.decimal };
    case 'float':
      return { kind: 'typed', value: formatDouble(shortestFloat(numeric.value)), datatype: DATATYPE.float };
  }
}

function divideDecimals(a: Decimal, b: Decimal): Decimal | undefined {
  if (b.digits === 0n) return undefined;
  const common = Math.max(a.scale, b.scale);
  const [dividend, divisor] = [digitsAtScale(a, common), digitsAtScale(b, common)];
  const divisorDigits = divisor.toString().length;
  // If the quotient ends, it does so within as many places as the divisor has bits.
  const exactScale = divisorDigits * 4;
  const scaled = dividend * 10n ** BigInt(exactScale);
  if (scaled % divisor === 0n) return { digits: scaled / divisor, scale: exactScale };
  const scale = QUOTIENT_DIGITS + Math.max(divisorDigits - dividend.toString().length, 0);
  return { digits: (dividend * 10n ** BigInt(scale)) / divisor, scale };
}

function onDecimals(operation: Operation, a: Decimal, b: Decimal): Decimal | undefined {
  if (operation === '*') return { digits: a.digits * b.digits, scale: a.scale + b.scale };
  if (operation === '/') return divideDecimals(a, b);
  const scale = Math.max(a.scale, b.scale);
  const [left, right] = [digitsAtScale(a, scale), digitsAtScale(b, scale)];
  return { digits: operation === '+' ? left + right : left - right, scale };
}

function onNumbers(operation: Operation, a: number, b: number): number {
  return operation === '+' ? a + b : operation === '-' ? a - b : operation === '*' ? a * b : a / b;
}

export function arithmetic(operation: Operation, a: Numeric, b: Numeric): Numeric | undefined {
  const type = promotedType(a, b);
  if (type === 'double') return { type, value: onNumbers(operation, toNumber(a), toNumber(b)) };
  if (type === 'float') {
    return {
      type,
      value: Math.fround(onNumbers(operation, Math.fround(toNumber(a)), Math.fround(toNumber(b)))),
    };
  }
  const value = onDecimals(operation, toDecimal(a), toDecimal(b));
  return (
    value &&
    (type === 'integer' && operation !== '/' ? { type, value: value.digits } : { type: 'decimal', value })
  );
}

function binary(operation: Operation): (a: Value, b: Value) => Result {
  return (a, b) => {
    const [left, right] = [numericOf(a), numericOf(b)];
    const result = left && right && arithmetic(operation, left, right);
    return result && numericValue(result);
  };
}

function unary(
  onNumber: (number: number) => number,
  onDecimal: (decimal: Decimal) => Decimal,
): (value: Value) => Result {
  return (value) => {
    const numeric = numericOf(value);
    if (!numeric) return undefined;
    if (numeric.type === 'decimal') return numericValue({ type: 'decimal', value: onDecimal(numeric.value) });
    if (numeric.type === 'integer') return { kind: 'int', value: onDecimal(toDecimal(numeric)).digits };
    return numericValue({ type: numeric.type, value: onNumber(numeric.value) });
  };
}

const negate = ({ digits, scale }: Decimal): Decimal => ({ digits: -digits, scale });

function floorOf({ digits, scale }: Decimal): Decimal {
  const unit = 10n ** BigInt(scale);
  return { digits: digits / unit - (digits % unit < 0n ? 1n : 0n), scale: 0 };
}

/** Halves go up, as in XPath and in JavaScript. */
function roundOf(decimal: Decimal): Decimal {
  return floorOf(onDecimals('+', decimal, { digits: 5n, scale: 1 }) as Decimal);
}

export const NUMERIC_FUNCTIONS: Library = {
  '+': binary('+'),
  '-': binary('-'),
  '*': binary('*'),
  '/': binary('/'),
  uplus: unary(
    (number) => number,
    (decimal) => decimal,
  ),
  uminus: unary((number) => -number, negate),
  abs: unary(Math.abs, (decimal) => (decimal.digits < 0n ? negate(decimal) : decimal)),
  floor: unary(Math.floor, floorOf),
  ceil: unary(Math.ceil, (decimal) => negate(floorOf(negate(decimal)))),
  round: unary(Math.round, roundOf),
  rand: () => ({ kind: 'float', value: Math.random() }),
};
