/** The places that a pattern can ask for, each defined once, in JavaScript's syntax. */
import { cached } from './cache.ts';

/** The characters of words, as Unicode's report on regular expressions has them. `_` is among them. */
export const WORD_MEMBERS = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}';

/** For no flag `m`, which would end lines at more than the line feed. `\w` stands for the class of words. */
const ANCHORS = {
  start: '^',
  end: '$',
  lineStart: '(?<![^\\n])',
  lineEnd: '(?![^\\n])',
  lastLineEnd: '(?=(?:\\r\\n|(?<!\\r)\\n|[\\r\\x85\\u2028\\u2029])?$)',
  boundary: '(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))',
  noBoundary: '(?:(?<=\\w)(?=\\w)|(?<!\\w)(?!\\w))',
  wordStart: '(?<!\\w)(?=\\w)',
  wordEnd: '(?<=\\w)(?!\\w)',
  noWordBefore: '(?<!\\w)',
  noWordAfter: '(?!\\w)',
} as const;

export type Anchor = keyof typeof ANCHORS;

export function isAboutWords(anchor: Anchor): boolean {
  return ANCHORS[anchor].includes('\\w');
}

export function spellAnchor(anchor: Anchor, wordClass: () => string): string {
  return ANCHORS[anchor].replaceAll('\\w', wordClass);
}

const regexOf = cached(
  Infinity,
  (anchor: Anchor) =>
    new RegExp(
      spellAnchor(anchor, () => `[${WORD_MEMBERS}]`),
      'uy',
    ),
);

export function holdsAt(anchor: Anchor, text: string, at: number): boolean {
  const regex = regexOf(anchor);
  regex.lastIndex = at;
  return regex.test(text);
}
