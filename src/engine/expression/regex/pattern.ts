/** Compiled patterns of the two dialects, cached. */
import { excerpt, printable, QuadratError } from '../../../errors.ts';
import { cached } from './cache.ts';
import { Fault } from './fault.ts';
import { checkSize, MAX_COUNT, Meter, tooLarge } from './limits.ts';
import { isRe2SyntaxError, LinearSearcher, type Re2Spelling, spellForRe2 } from './linear.ts';
import { NativeSearcher } from './native.ts';
import { type Groups, type Parsed, parsePattern } from './parse.ts';
import { checkRe2Size } from './re2-size.ts';
import type { Searcher } from './searcher.ts';
import { ALL_PLANES, forEachReach, LATIN_1, type Reach, reachOf } from './unicode.ts';

/** Few are kept, since each may hold megabytes of states. */
const linearSearcher = cached(32, (pattern: string | Re2Spelling) =>
  typeof pattern === 'string'
    ? new LinearSearcher(pattern)
    : new LinearSearcher(pattern.source, pattern.borrowed),
);

/** More may pass the limit on classes, which should not wait for a text that reaches far enough. */
const FEW_ESCAPES = 40;

/** Chooses the engine for each text within the reach of a tree. */
function searchersOf(pattern: string, { tree, reach }: Parsed): (text: string) => Searcher {
  const native = NativeSearcher.of(tree, reach);
  let spelling: Re2Spelling | undefined;
  return (text) => {
    if (native?.accepts(text)) return native;
    spelling ??= spellForRe2(pattern, tree);
    try {
      return linearSearcher(spelling);
    } catch (error) {
      // The spelling is sound, so re2js can only object to the counts.
      if (!isRe2SyntaxError(error)) throw error;
      throw tooLarge(pattern, `repeats a group, or a repeat, more than ${MAX_COUNT} times in all`);
    }
  };
}

/** A pattern of `REGEX` or `REPLACE`. */
export class SparqlPattern {
  readonly text: string;
  readonly groups: Groups;
  readonly searcherFor: (text: string) => Searcher;

  /** @throws a `Fault` if it is not valid. */
  constructor(pattern: string, flags: string) {
    const parse = (reach: Reach): Parsed => parsePattern(pattern, flags, reach);
    const first = parse(pattern.split('\\').length > FEW_ESCAPES ? ALL_PLANES : LATIN_1);
    const within = forEachReach((reach) =>
      searchersOf(pattern, reach === first.reach ? first : parse(reach)),
    );
    this.text = pattern;
    this.groups = first.groups;
    this.searcherFor =
      first.reach === ALL_PLANES ? within(ALL_PLANES) : (text) => within(reachOf(text))(text);
  }

  test(text: string): boolean {
    return this.searcherFor(text).test(text, new Meter(this.text, text.length));
  }
}

const patternsWith = cached(32, (flags: string) =>
  cached(64, (pattern: string) => {
    try {
      return new SparqlPattern(pattern, flags);
    } catch (error) {
      if (error instanceof Fault) return error;
      throw error;
    }
  }),
);

/** The first letter that is not a flag. */
export function strayFlag(flags: string): string | undefined {
  return /[^smixq]/u.exec(flags)?.[0];
}

const knownFlags = cached(64, (flags: string) =>
  strayFlag(flags) ? undefined : [...'smixq'].filter((flag) => flags.includes(flag)).join(''),
);

/**
 * `undefined` if the flags are not valid.
 *
 * @throws `LIMIT` for a pattern that is too large, and `UNSUPPORTED` for one that cannot be linear.
 */
export function sparqlPattern(text: string, flags: string): SparqlPattern | Fault | undefined {
  checkSize(text, flags.length);
  const known = knownFlags(flags);
  return known === undefined ? undefined : patternsWith(known)(text);
}

const checkedRe2 = cached(64, checkRe2Size);

/** @throws `SYNTAX` if the pattern is not valid. */
export function re2Searcher(pattern: string): Searcher {
  checkedRe2(pattern);
  try {
    return linearSearcher(pattern);
  } catch (error) {
    if (!isRe2SyntaxError(error)) throw error;
    throw new QuadratError(
      'SYNTAX',
      `/${excerpt(pattern)}/ is not a regular expression in the syntax of RE2: ${printable(error.getDescription())}.`,
    );
  }
}
