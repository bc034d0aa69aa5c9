/** Arithmetic on scalars. What a double cannot hold exactly is left `unknown`. */
import { amountOf, MOST_SCALE, POWERS_OF_TEN, Scalars, scaleOf, TAG } from '../../../value/scalars.ts';
import { type Operation, onNumbers } from '../numeric.ts';

/** The tag of a result that the arguments' tags do not give: the first that is unbound or unknown decides. */
export function undecided(a: number, b: number = TAG.unknown): number {
  return a === TAG.unbound || (a !== TAG.unknown && b === TAG.unbound) ? TAG.unbound : TAG.unknown;
}

function setExact(target: Scalars, at: number, isWhole: boolean, scale: number, digits: number): boolean {
  if (Math.abs(digits) > Number.MAX_SAFE_INTEGER || scale > MOST_SCALE) return false;
  // Adding 0 turns -0 into 0.
  target.set(at, isWhole ? TAG.integer : TAG.decimal + scale, digits + 0);
  return true;
}

/** Sets the result for two numbers of which one is a float or a double. */
function setInexact(
  target: Scalars,
  at: number,
  operation: Operation,
  tagA: number,
  a: number,
  tagB: number,
  b: number,
): true {
  const left = amountOf(tagA, a);
  const right = amountOf(tagB, b);
  if (tagA === TAG.double || tagB === TAG.double)
    target.set(at, TAG.double, onNumbers(operation, left, right));
  else target.set(at, TAG.float, Math.fround(onNumbers(operation, Math.fround(left), Math.fround(right))));
  return true;
}

/** Sets the sum of two numbers, unless it would not be exact. */
export function setSum(
  target: Scalars,
  at: number,
  tagA: number,
  a: number,
  tagB: number,
  b: number,
): boolean {
  if (tagA < TAG.integer || tagB < TAG.integer) return setInexact(target, at, '+', tagA, a, tagB, b);
  if (tagA === tagB) return setExact(target, at, tagA === TAG.integer, scaleOf(tagA), a + b);
  const scale = Math.max(scaleOf(tagA), scaleOf(tagB));
  const left = a * POWERS_OF_TEN[scale - scaleOf(tagA)];
  const right = b * POWERS_OF_TEN[scale - scaleOf(tagB)];
  const fits = Math.max(Math.abs(left), Math.abs(right)) <= Number.MAX_SAFE_INTEGER;
  return fits && setExact(target, at, false, scale, left + right);
}

function setProduct(target: Scalars, at: number, tagA: number, a: number, tagB: number, b: number): boolean {
  const isWhole = tagA === TAG.integer && tagB === TAG.integer;
  return setExact(target, at, isWhole, scaleOf(tagA) + scaleOf(tagB), a * b);
}

/** A quotient of exact numbers is taken here if it ends within so many more digits. */
const MOST_QUOTIENT_DIGITS = 6;

function setQuotient(target: Scalars, at: number, tagA: number, a: number, tagB: number, b: number): boolean {
  for (let more = 0; more <= MOST_QUOTIENT_DIGITS; more++) {
    const dividend = a * POWERS_OF_TEN[scaleOf(tagB)] * POWERS_OF_TEN[more];
    if (Math.abs(dividend) > Number.MAX_SAFE_INTEGER) break;
    if (dividend % b === 0) return setExact(target, at, false, scaleOf(tagA) + more, dividend / b);
  }
  return false;
}

export function calculate(operation: Operation, left: Scalars, right: Scalars, length: number): Scalars {
  const result = new Scalars(length);
  for (let row = 0; row < length; row++) {
    const tagA = left.tags[row];
    const tagB = right.tags[row];
    const a = left.numbers[row];
    const b = right.numbers[row];
    let isSet: boolean;
    if (tagA < TAG.float || tagB < TAG.float) isSet = false;
    else if (tagA < TAG.integer || tagB < TAG.integer)
      isSet = setInexact(result, row, operation, tagA, a, tagB, b);
    else if (operation === '*') isSet = setProduct(result, row, tagA, a, tagB, b);
    else if (operation === '/') isSet = setQuotient(result, row, tagA, a, tagB, b);
    else isSet = setSum(result, row, tagA, a, tagB, operation === '+' ? b : -b);
    if (!isSet) result.tags[row] = undecided(tagA, tagB);
  }
  return result;
}

/** For a function that keeps a number's type and scale. */
export function withSign(
  apply: (number: number) => number,
  { tags, numbers }: Scalars,
  length: number,
): Scalars {
  const result = new Scalars(length);
  for (let row = 0; row < length; row++) {
    const tag = tags[row];
    if (tag < TAG.float) result.tags[row] = undecided(tag);
    else result.set(row, tag, tag < TAG.integer ? apply(numbers[row]) : apply(numbers[row]) + 0);
  }
  return result;
}

/** For a function that gives a whole number of the same type. */
export function rounded(
  apply: (number: number) => number,
  { tags, numbers }: Scalars,
  length: number,
): Scalars {
  const result = new Scalars(length);
  for (let row = 0; row < length; row++) {
    const tag = tags[row];
    if (tag < TAG.float) result.tags[row] = undecided(tag);
    else if (tag <= TAG.decimal) result.set(row, tag, apply(numbers[row]));
    else {
      const unit = POWERS_OF_TEN[scaleOf(tag)];
      const rest = numbers[row] % unit;
      // Only the side of a half matters, and dividing could blur it.
      const fraction = Math.sign(rest) * (0.5 + 0.25 * Math.sign(Math.abs(rest) * 2 - unit));
      result.set(row, TAG.decimal, (numbers[row] - rest) / unit + apply(fraction) + 0);
    }
  }
  return result;
}
