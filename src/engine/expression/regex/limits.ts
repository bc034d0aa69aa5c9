/** The bounds that keep one call of a regular expression short, since a call cannot yield. */
import { excerpt, QuadratError } from '../../../errors.ts';

/** Of a pattern as written, and with its counted repeats written out. */
const MAX_PATTERN_SIZE = 10_000;
/** Of all the classes in a pattern together. XPath's `\w` has about 800. */
const MAX_RANGES = 40_000;
/** Each takes milliseconds to read on first use. */
export const MAX_PROPERTIES = 50;
const MAX_DEPTH = 100;
/** RE2's bound on a counted repeat, and on the product of nested ones. */
export const MAX_COUNT = 1000;

export function tooLarge(pattern: string, problem: string): QuadratError {
  return new QuadratError('LIMIT', `The regular expression /${excerpt(pattern)}/ ${problem}. Simplify it.`);
}

export function checkSize(pattern: string, size: number): void {
  if (size > MAX_PATTERN_SIZE)
    throw tooLarge(pattern, `is longer than ${MAX_PATTERN_SIZE} characters, with its repeats written out`);
}

export function checkDepth(pattern: string, depth: number): void {
  if (depth > MAX_DEPTH) throw tooLarge(pattern, `nests more than ${MAX_DEPTH} deep`);
}

export function checkRanges(pattern: string, ranges: number): void {
  if (ranges > MAX_RANGES) throw tooLarge(pattern, 'has too many large character classes');
}

/** The work between two looks at the clock. A unit is one instruction of re2js on one character. */
export const STRETCH = 50_000;

const ALLOWED_MS = 100;
const ALLOWED_MS_PER_CHARACTER = 10 / 1e6;
/** No stretch takes longer by itself, so the rest is a pause of the process, which is not held against it. */
const LONGEST_STRETCH_MS = 10;

/** Ends one call with `LIMIT` when it has worked for too long. */
export class Meter {
  readonly #pattern: string;
  readonly #textLength: number;
  #work = 0;
  #spentMs = 0;
  #lastLook: number | undefined;

  constructor(pattern: string, textLength: number) {
    this.#pattern = pattern;
    this.#textLength = textLength;
  }

  /** Reports work by its upper bound. Only the clock tells what it really cost. */
  spend(work: number): void {
    this.#work += work;
    if (this.#work >= STRETCH) this.#look();
  }

  #look(): void {
    const now = performance.now();
    const longestMs = (LONGEST_STRETCH_MS * this.#work) / STRETCH;
    this.#spentMs += Math.min(now - (this.#lastLook ?? now), longestMs);
    this.#lastLook = now;
    this.#work = 0;
    if (this.#spentMs > ALLOWED_MS + this.#textLength * ALLOWED_MS_PER_CHARACTER)
      throw tooLarge(this.#pattern, `takes too long on a text of ${this.#textLength} characters`);
  }
}
