/** Arithmetic with XPath's promotion: integer, decimal, float, double. The first two are exact. */
import { toDecimal } from '../../value/compare.ts';
import { datumOf, isNumeric, type Numeric, toNumber } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import {
  addDecimals,
  type Decimal,
  divideDecimals,
  floorOf,
  formatDecimal,
  multiplyDecimals,
  negateDecimal,
  parseDecimal,
  roundedQuotient,
  subtractDecimals,
  wholeDecimal,
} from '../../value/xsd/decimal.ts';
import { formatDouble, shortestFloat } from '../../value/xsd/double.ts';
import type { Library, Result } from './function.ts';

export type Operation = '+' | '-' | '*' | '/';

const PROMOTION = { integer: 0, decimal: 1, float: 2, double: 3 } as const;

export function promotedType(a: Numeric, b: Numeric): Numeric['type'] {
  return PROMOTION[a.type] >= PROMOTION[b.type] ? a.type : b.type;
}

export function numericOf(value: Value): Numeric | undefined {
  const datum = datumOf(value);
  return isNumeric(datum) ? datum : undefined;
}

/** A double or float becomes the decimal that it prints as, not its long exact expansion. */
export function printedDecimal(numeric: Numeric): Decimal | undefined {
  if (numeric.type === 'decimal' || numeric.type === 'integer') return toDecimal(numeric);
  const number = numeric.type === 'float' ? shortestFloat(numeric.value) : numeric.value;
  const [mantissa, exponent] = number.toExponential().split('e');
  const decimal = parseDecimal(mantissa);
  if (!decimal) return undefined;
  const scale = decimal.scale - Number(exponent);
  return scale >= 0 ? { ...decimal, scale } : wholeDecimal(decimal.digits * 10n ** BigInt(-scale));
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

const ON_DECIMALS = { '+': addDecimals, '-': subtractDecimals, '*': multiplyDecimals, '/': divideDecimals };

export function onNumbers(operation: Operation, a: number, b: number): number {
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
  const value = ON_DECIMALS[operation](toDecimal(a), toDecimal(b));
  return (
    value &&
    (type === 'integer' && operation !== '/' ? { type, value: value.digits } : { type: 'decimal', value })
  );
}

export function negateNumber({ type, value }: Numeric): Numeric {
  return { type, value: type === 'decimal' ? negateDecimal(value) : -value } as Numeric;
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

export const NUMERIC_FUNCTIONS: Library = {
  abs: unary(Math.abs, (decimal) => (decimal.digits < 0n ? negateDecimal(decimal) : decimal)),
  floor: unary(Math.floor, (decimal) => wholeDecimal(floorOf(decimal))),
  ceil: unary(Math.ceil, (decimal) => wholeDecimal(-floorOf(negateDecimal(decimal)))),
  round: unary(Math.round, (decimal) => wholeDecimal(roundedQuotient(decimal, wholeDecimal(1n)))),
  rand: () => ({ kind: 'float', value: Math.random() }),
};
