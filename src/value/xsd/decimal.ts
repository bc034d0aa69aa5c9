/** An exact decimal number of any size: `digits` divided by 10 to the power of `scale` (0 or more). */
export interface Decimal {
  readonly digits: bigint;
  readonly scale: number;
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
  const magnitude = (digits < 0n ? -digits : digits).toString().padStart(scale + 1, '0');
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
