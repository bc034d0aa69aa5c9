/** An exact decimal number of any size: `digits` divided by 10 to the power of `scale` (0 or more). */
export interface Decimal {
  readonly digits: bigint;
  readonly scale: number;
}

/** A quotient that never ends is cut off after at least this many significant digits. */
const QUOTIENT_DIGITS = 24;

export const wholeDecimal = (digits: bigint): Decimal => ({ digits, scale: 0 });

export const absolute = (integer: bigint): bigint => (integer < 0n ? -integer : integer);

/** The quotient rounded down, where `/` rounds towards zero. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const isRoundedUp = dividend < 0n !== divisor < 0n && dividend % divisor !== 0n;
  return dividend / divisor - (isRoundedUp ? 1n : 0n);
}

/** Drops the zeros at the end. A regular expression would take quadratic time over this. */
export function trimTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

/** Reads any lexical form of `xsd:decimal`; an ill-formed one gives `undefined`. */
export function parseDecimal(text: string): Decimal | undefined {
  const parts = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text);
  if (!parts || !(parts[2] || parts[3])) return undefined;
  const fraction = trimTrailingZeros(parts[3] ?? '');
  return { digits: BigInt(`${parts[1]}0${parts[2]}${fraction}`), scale: fraction.length };
}

/** The canonical form of XSD 1.1: no exponent, no trailing zeros, and no point in a whole number. */
export function formatDecimal({ digits, scale }: Decimal): string {
  const magnitude = absolute(digits)
    .toString()
    .padStart(scale + 1, '0');
  const point = magnitude.length - scale;
  const fraction = trimTrailingZeros(magnitude.slice(point));
  return `${digits < 0n ? '-' : ''}${magnitude.slice(0, point)}${fraction && '.'}${fraction}`;
}

/** The digits of the same number at a scale that is no smaller than its own. */
export function digitsAtScale(decimal: Decimal, scale: number): bigint {
  return scale === decimal.scale ? decimal.digits : decimal.digits * 10n ** BigInt(scale - decimal.scale);
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  const scale = Math.max(a.scale, b.scale);
  const difference = digitsAtScale(a, scale) - digitsAtScale(b, scale);
  return difference < 0n ? -1 : difference > 0n ? 1 : 0;
}

export const negateDecimal = ({ digits, scale }: Decimal): Decimal => ({ digits: -digits, scale });

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { digits: digitsAtScale(a, scale) + digitsAtScale(b, scale), scale };
}

export const subtractDecimals = (a: Decimal, b: Decimal): Decimal => addDecimals(a, negateDecimal(b));

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  return { digits: a.digits * b.digits, scale: a.scale + b.scale };
}

/** Exact if the quotient ends; `undefined` if `b` is zero. */
export function divideDecimals(a: Decimal, b: Decimal): Decimal | undefined {
  if (b.digits === 0n) return undefined;
  const common = Math.max(a.scale, b.scale);
  const [dividend, divisor] = [digitsAtScale(a, common), digitsAtScale(b, common)];
  const divisorDigits = absolute(divisor).toString().length;
  // If the quotient ends, it does so within as many places as the divisor has bits.
  const exactScale = divisorDigits * 4;
  const scaled = dividend * 10n ** BigInt(exactScale);
  if (scaled % divisor === 0n) return { digits: scaled / divisor, scale: exactScale };
  const scale = QUOTIENT_DIGITS + Math.max(divisorDigits - absolute(dividend).toString().length, 0);
  return { digits: (dividend * 10n ** BigInt(scale)) / divisor, scale };
}

export const floorOf = ({ digits, scale }: Decimal): bigint => floorDivide(digits, 10n ** BigInt(scale));

/** The integer nearest to `a / b`, where `b` is not zero. Halves go up, as in XPath and in JavaScript. */
export function roundedQuotient(a: Decimal, b: Decimal): bigint {
  const scale = Math.max(a.scale, b.scale);
  const divisor = digitsAtScale(b, scale);
  return floorDivide(2n * digitsAtScale(a, scale) + divisor, 2n * divisor);
}

/** The nearest double. */
export function decimalToNumber({ digits, scale }: Decimal): number {
  return scale === 0 ? Number(digits) : Number(`${digits}e-${scale}`);
}

/** The exact value of a finite double. */
export function exactDecimal(number: number): Decimal {
  let scaled = number;
  let scale = 0;
  for (; !Number.isInteger(scaled); scale++) scaled *= 2;
  return { digits: BigInt(scaled) * 5n ** BigInt(scale), scale };
}
