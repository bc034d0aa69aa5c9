/** Integers and decimals as exact fractions, and doubles. */
import { undetermined } from './no-answer.ts';
import { type Literal, type Term, xsd, xsdTypeOf } from './terms.ts';

interface Exact {
  readonly type: 'integer' | 'decimal';
  readonly numerator: bigint;
  /** Positive. */
  readonly denominator: bigint;
}

export type Numeric = Exact | { readonly type: 'double'; readonly value: number };

export type Arithmetic = '+' | '-' | '*' | '/';

/** How many digits after the point every engine is expected to keep. */
const EXACT_DIGITS = 18;
const INTEGER_BITS: Readonly<Record<string, number>> = { byte: 8, short: 16, int: 32, long: 64 };
const SPECIAL_DOUBLES = new Map([
  ['INF', Infinity],
  ['+INF', Infinity],
  ['-INF', -Infinity],
  ['NaN', NaN],
]);

export const whole = (numerator: bigint): Numeric => ({ type: 'integer', numerator, denominator: 1n });
export const double = (value: number): Numeric => ({ type: 'double', value });

export function numberOf(term: Term | undefined): Numeric | undefined {
  const type = xsdTypeOf(term);
  if (term?.kind !== 'literal' || type === undefined) return undefined;
  const { text } = term;
  if (type === 'double') {
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)
      ? Number(text)
      : SPECIAL_DOUBLES.get(text);
    return value === undefined ? undefined : double(value);
  }
  if (type === 'decimal' && /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) {
    const [before, after = ''] = text.split('.');
    return { type, numerator: BigInt(before + after), denominator: 10n ** BigInt(after.length) };
  }
  if (!(type === 'integer' || type in INTEGER_BITS) || !/^[+-]?\d+$/.test(text)) return undefined;
  const value = BigInt(text);
  return type === 'integer' || BigInt.asIntN(INTEGER_BITS[type], value) === value ? whole(value) : undefined;
}

function exactText({ numerator, denominator }: Exact): string {
  if (denominator === 1n) return String(numerator);
  const scaled = (numerator < 0n ? -numerator : numerator) * 10n ** BigInt(EXACT_DIGITS);
  if (scaled % denominator !== 0n) undetermined('where a long decimal is cut off');
  const digits = String(scaled / denominator).padStart(EXACT_DIGITS + 1, '0');
  const fraction = digits.slice(-EXACT_DIGITS).replace(/0+$/, '');
  return `${numerator < 0n ? '-' : ''}${digits.slice(0, -EXACT_DIGITS)}${fraction && `.${fraction}`}`;
}

/** The literal of a number, spelled canonically. */
export function termOfNumber(number: Numeric): Literal {
  if (number.type !== 'double') return xsd(number.type, exactText(number));
  return xsd('double', Object.is(number.value, -0) ? '-0' : String(number.value).replace('Infinity', 'INF'));
}

export const toDouble = (number: Numeric): number =>
  number.type === 'double' ? number.value : Number(exactText(number));

/** Whether a few thousand such numbers have the same sum as doubles, in any order, as they have exactly. */
export function isSafeAsDouble(number: Numeric): boolean {
  const value = toDouble(number);
  return !Number.isFinite(value) || (Number.isInteger(value * 1024) && Math.abs(value) < 2 ** 30);
}

export function compute(operator: Arithmetic, left: Numeric, right: Numeric): Numeric | undefined {
  if (left.type === 'double' || right.type === 'double') {
    const [a, b] = [toDouble(left), toDouble(right)];
    return double({ '+': a + b, '-': a - b, '*': a * b, '/': a / b }[operator]);
  }
  const type = left.type === 'integer' && right.type === 'integer' ? 'integer' : 'decimal';
  const [a, b] = [left.numerator * right.denominator, right.numerator * left.denominator];
  if (operator === '/')
    return b === 0n
      ? undefined
      : { type: 'decimal', numerator: b < 0n ? -a : a, denominator: b < 0n ? -b : b };
  const numerator = { '+': a + b, '-': a - b, '*': left.numerator * right.numerator }[operator];
  return reduced({ type, numerator, denominator: left.denominator * right.denominator });
}

function reduced({ type, numerator, denominator }: Exact): Exact {
  let [divisor, rest] = [denominator, numerator < 0n ? -numerator : numerator];
  while (rest > 0n) [divisor, rest] = [rest, divisor % rest];
  return { type, numerator: numerator / divisor, denominator: denominator / divisor };
}

/** Negative, zero or positive; `NaN` if either is. */
export function compareNumbers(left: Numeric, right: Numeric): number {
  if (left.type !== 'double' && right.type !== 'double')
    return Number(left.numerator * right.denominator - right.numerator * left.denominator);
  const [a, b] = [toDouble(left), toDouble(right)];
  return a === b ? 0 : a - b;
}

export const floorDivide = (dividend: bigint, divisor: bigint): bigint =>
  dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);

function unary(
  onDouble: (value: number) => number,
  onExact: (top: bigint, bottom: bigint) => [bigint, bigint],
) {
  return (number: Numeric): Numeric => {
    if (number.type === 'double') return double(onDouble(number.value));
    const [numerator, denominator] = onExact(number.numerator, number.denominator);
    return { type: number.type, numerator, denominator };
  };
}

export const negate = unary(
  (value) => -value,
  (top, bottom) => [-top, bottom],
);
export const absolute = unary(Math.abs, (top, bottom) => [top < 0n ? -top : top, bottom]);
export const floor = unary(Math.floor, (top, bottom) => [floorDivide(top, bottom), 1n]);
export const ceiling = unary(Math.ceil, (top, bottom) => [-floorDivide(-top, bottom), 1n]);
export const round = unary(Math.round, (top, bottom) => [floorDivide(2n * top + bottom, 2n * bottom), 1n]);

export function truncate(number: Numeric): Numeric | undefined {
  if (number.type !== 'double') return whole(number.numerator / number.denominator);
  return Number.isFinite(number.value) ? whole(BigInt(Math.trunc(number.value))) : undefined;
}
