/** Compiled patterns of the two dialects, cached. */
import { RE2JSSyntaxException } from 're2js';
import { excerpt, printable, QuadratError } from '../../../errors.ts';
import { cached } from './cache.ts';
import { checkSize, MAX_COUNT, Meter, tooLarge } from './limits.ts';
import { LinearSearcher } from './linear.ts';
import { NativeSearcher } from './native.ts';
import { checkRe2Size } from './re2-size.ts';
import type { Searcher } from './searcher.ts';
import { RE2_SYNTAX, spell, type Tree } from './tree.ts';
import { type Parsed, parseXPath } from './xpath.ts';

/** Few are kept, since each may hold megabytes of states. */
const linearSearcher = cached(32, (source) => new LinearSearcher(source));

export class XPathPattern {
  readonly text: string;
  readonly groupCount: number;
  readonly #tree: Tree;
  readonly #native: NativeSearcher | undefined;
  #re2Source: string | undefined;

  constructor(text: string, { tree, groupCount }: Parsed) {
    this.text = text;
    this.groupCount = groupCount;
    this.#tree = tree;
    this.#native = NativeSearcher.of(tree);
  }

  test(text: string): boolean {
    return this.searcherFor(text).test(text, new Meter(this.text, text.length));
  }

  searcherFor(text: string): Searcher {
    if (this.#native?.accepts(text)) return this.#native;
    this.#re2Source ??= spell(this.#tree, RE2_SYNTAX);
    try {
      return linearSearcher(this.#re2Source);
    } catch (error) {
      // The spelling is sound, so re2js can only object to the counts.
      if (!(error instanceof RE2JSSyntaxException)) throw error;
      throw tooLarge(this.text, `repeats a group, or a repeat, more than ${MAX_COUNT} times in all`);
    }
  }
}

const patternsWith = cached(32, (flags) =>
  cached(64, (text) => {
    const parsed = parseXPath(text, flags);
    return parsed && new XPathPattern(text, parsed);
  }),
);

const knownFlags = cached(64, (flags) =>
  /[^smixq]/.test(flags) ? undefined : [...'smixq'].filter((flag) => flags.includes(flag)).join(''),
);

/** `undefined` if the pattern or the flags are not valid. */
export function xpathPattern(text: string, flags: string): XPathPattern | undefined {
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
    if (!(error instanceof RE2JSSyntaxException)) throw error;
    throw new QuadratError(
      'SYNTAX',
      `/${excerpt(pattern)}/ is not a regular expression in the syntax of RE2: ${printable(error.getDescription())}.`,
    );
  }
}
