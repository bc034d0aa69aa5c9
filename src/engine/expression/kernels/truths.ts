/** Comparisons, tests of kind and connectives, on scalars. */
import { amountOf, Scalars, TAG } from '../../../value/scalars.ts';
import { undecided } from './numbers.ts';

/** The outcomes of a comparison, as bits. */
export const OUTCOME = { less: 1, equal: 2, greater: 4, unordered: 8 } as const;

const isInstant = (tag: number): boolean => tag === TAG.instant || tag === TAG.zonedInstant;

/** 0 where scalars cannot tell. */
function outcomeOf(tagA: number, numberA: number, tagB: number, numberB: number): number {
  let a = numberA;
  let b = numberB;
  if (tagA < TAG.boolean || tagB < TAG.boolean) return 0;
  if (tagA !== tagB && !(isInstant(tagA) && isInstant(tagB))) {
    if (tagA < TAG.float || tagB < TAG.float) return 0;
    a = amountOf(tagA, a);
    b = amountOf(tagB, b);
    if (Math.min(tagA, tagB) === TAG.float && Math.max(tagA, tagB) !== TAG.double) {
      a = Math.fround(a);
      b = Math.fround(b);
    }
    // Two decimals may be nearest to the same double, though not two that have at most 15 digits.
    const areShort = Math.max(Math.abs(numberA), Math.abs(numberB)) < 1e15;
    if (a === b && !areShort && tagA >= TAG.integer && tagB >= TAG.integer) return 0;
  }
  return a < b ? OUTCOME.less : a > b ? OUTCOME.greater : a === b ? OUTCOME.equal : OUTCOME.unordered;
}

/** `wanted` is the outcomes for which the result is true. */
export function compare(wanted: number, left: Scalars, right: Scalars, length: number): Scalars {
  const result = new Scalars(length);
  for (let row = 0; row < length; row++) {
    const outcome = outcomeOf(left.tags[row], left.numbers[row], right.tags[row], right.numbers[row]);
    if (outcome === 0) result.tags[row] = undecided(left.tags[row], right.tags[row]);
    else result.set(row, TAG.boolean, (outcome & wanted) === 0 ? 0 : 1);
  }
  return result;
}

/** Two columns of ids. Those below `firstOwn` are equal exactly when their terms are the same. */
export interface IdPairs {
  readonly left: Uint32Array;
  readonly right: Uint32Array;
  readonly firstOwn: number;
}

/** Whether the terms are the same, or with `wanted` 0 differ. With `tags`, only where the left equals just itself. */
export function settleByIds(
  result: Scalars,
  { left, right, firstOwn }: IdPairs,
  wanted: number,
  tags?: Uint8Array,
): void {
  for (let row = 0; row < result.tags.length; row++) {
    if (result.tags[row] !== TAG.unknown || left[row] >= firstOwn || right[row] >= firstOwn) continue;
    if (!tags || tags[row] === TAG.iri || tags[row] === TAG.blank || tags[row] === TAG.lang)
      result.set(row, TAG.boolean, left[row] === right[row] ? wanted : 1 - wanted);
  }
}

/** Settles the equality of two strings. */
export function settleStrings(
  result: Scalars,
  ids: IdPairs,
  wanted: number,
  left: Scalars,
  right: Scalars,
): void {
  for (let row = 0; row < result.tags.length; row++) {
    if (left.tags[row] !== TAG.string || right.tags[row] !== TAG.string) continue;
    if (ids.left[row] < ids.firstOwn && ids.right[row] < ids.firstOwn)
      result.set(row, TAG.boolean, ids.left[row] === ids.right[row] ? wanted : 1 - wanted);
  }
}

/** The test of whether a number is among some, or with `wanted` 0 is not. Equal numbers round to the same float. */
export function testAmong(members: Scalars, wanted: number): (values: Scalars, length: number) => Scalars {
  const integers = new Set(members.numbers.filter((_, at) => members.tags[at] === TAG.integer));
  const floats = new Set(
    members.numbers.map((number, at) => Math.fround(amountOf(members.tags[at], number))),
  );
  return ({ tags, numbers }, length) => {
    const result = new Scalars(length);
    for (let row = 0; row < length; row++) {
      const tag = tags[row];
      if (tag >= TAG.float && !floats.has(Math.fround(amountOf(tag, numbers[row]))))
        result.set(row, TAG.boolean, 1 - wanted);
      else if (tag === TAG.integer && integers.has(numbers[row])) result.set(row, TAG.boolean, wanted);
      else result.tags[row] = undecided(tag);
    }
    return result;
  };
}

/** For each tag 1 or 0, or else 2 where the tag does not tell. */
export function testKind(answers: Uint8Array, { tags }: Scalars, length: number): Scalars {
  const result = new Scalars(length);
  for (let row = 0; row < length; row++) {
    const answer = answers[tags[row]];
    if (answer === 2) result.tags[row] = undecided(tags[row]);
    else result.set(row, TAG.boolean, answer);
  }
  return result;
}

/** The effective boolean value, or with `wanted` false its negation. */
export function truthsOf({ tags, numbers }: Scalars, length: number, wanted = true): Scalars {
  const result = new Scalars(length);
  for (let row = 0; row < length; row++) {
    const tag = tags[row];
    if (tag !== TAG.boolean && tag < TAG.float) result.tags[row] = undecided(tag);
    else result.set(row, TAG.boolean, Boolean(numbers[row]) === wanted ? 1 : 0);
  }
  return result;
}

/** Folds more truths into those of `||`, for which 1 decides, or of `&&`. An unknown one stays so, as it may warn. */
export function connect(deciding: number, result: Scalars, { tags, numbers }: Scalars): Scalars {
  for (let row = 0; row < result.tags.length; row++) {
    const tag = result.tags[row];
    if (tag === TAG.unknown || (tag === TAG.boolean && result.numbers[row] === deciding)) continue;
    if (tags[row] !== TAG.boolean || numbers[row] === deciding) result.set(row, tags[row], numbers[row]);
  }
  return result;
}

/** Overwrites the truths. */
export function branch(truths: Scalars, then: Scalars, otherwise: Scalars): Scalars {
  for (let row = 0; row < truths.tags.length; row++) {
    if (truths.tags[row] !== TAG.boolean) continue;
    const { tags, numbers } = truths.numbers[row] === 1 ? then : otherwise;
    truths.set(row, tags[row], numbers[row]);
  }
  return truths;
}
