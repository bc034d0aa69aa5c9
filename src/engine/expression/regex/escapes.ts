/** The sets that XPath's class escapes stand for. */
import { block } from './blocks.ts';
import { cached } from './cache.ts';
import { type CharSet, charactersOf, complement, union } from './char-set.ts';
import { category } from './unicode.ts';

/** XML 1.0's NameStartChar. */
const NAME_START = union(charactersOf(':_'), [
  [0x41, 0x5a],
  [0x61, 0x7a],
  [0xc0, 0xd6],
  [0xd8, 0xf6],
  [0xf8, 0x2ff],
  [0x370, 0x37d],
  [0x37f, 0x1fff],
  [0x200c, 0x200d],
  [0x2070, 0x218f],
  [0x2c00, 0x2fef],
  [0x3001, 0xd7ff],
  [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd],
  [0x10000, 0xeffff],
]);

const SETS: Readonly<Record<string, () => CharSet>> = {
  s: () => charactersOf(' \t\n\r'),
  d: () => category('Nd') as CharSet,
  w: () => union(...[...'LMNS'].map((name) => category(name) as CharSet)),
  i: () => NAME_START,
  c: () => union(NAME_START, charactersOf('-.0123456789\u00b7\u203f\u2040'), [[0x300, 0x36f]]),
};

/** For one of the letters `sdwic`. Its capital stands for the complement. */
export const letterSet: (letter: string) => CharSet = cached(Infinity, (letter) =>
  letter in SETS ? SETS[letter]() : complement(SETS[letter.toLowerCase()]()),
);

/** For the name in `\p{…}`: a category, or `Is` and a block. */
export function propertySet(name: string): CharSet | undefined {
  return name.startsWith('Is') ? block(name.slice(2)) : category(name);
}
