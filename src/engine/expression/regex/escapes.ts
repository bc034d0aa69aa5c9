/** The sets that class escapes, properties and POSIX classes name. */
import { WORD_MEMBERS } from './anchors.ts';
import { block } from './blocks.ts';
import { cached } from './cache.ts';
import { type CharSet, charactersOf, codeOf, setOf, union } from './char-set.ts';

/** A set, or the members to ask `unicodeSet` for. */
export type NamedSet = CharSet | string;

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

export const VERTICAL_SPACE = charactersOf('\n\v\f\r\x85\u2028\u2029');

/** XPath's, and Java's `\h` and `\v`. */
const LETTERS: Readonly<Record<string, NamedSet>> = {
  s: charactersOf(' \t\n\r'),
  d: '\\p{Nd}',
  w: '\\p{L}\\p{M}\\p{N}\\p{S}',
  i: NAME_START,
  c: union(NAME_START, charactersOf('-.0123456789\u00b7\u203f\u2040'), [[0x300, 0x36f]]),
  h: union(charactersOf(' \t\xa0\u1680\u180e\u202f\u205f\u3000'), [[0x2000, 0x200a]]),
  v: VERTICAL_SPACE,
};

/** In ASCII, as the first and last character of each range, and in Unicode, as Java has them. */
const POSIX = new Map<string, readonly [ascii: string, unicode: string]>([
  ['alnum', ['09AZaz', '\\p{Alphabetic}\\p{Nd}']],
  ['alpha', ['AZaz', '\\p{Alphabetic}']],
  ['ascii', ['\0\x7f', '\\p{ASCII}']],
  ['blank', ['\t\t  ', '\\p{Zs}\\t']],
  ['cntrl', ['\0\x1f\x7f\x7f', '\\p{Cc}']],
  ['digit', ['09', '\\p{Nd}']],
  ['graph', ['!~', '^\\p{White_Space}\\p{Cc}\\p{Cs}\\p{Cn}']],
  ['lower', ['az', '\\p{Lowercase}']],
  ['print', [' ~', '^\\p{Zl}\\p{Zp}\\p{Cc}\\p{Cs}\\p{Cn}']],
  ['punct', ['!/:@[`{~', '\\p{P}']],
  ['space', ['\t\r  ', '\\p{White_Space}']],
  ['upper', ['AZ', '\\p{Uppercase}']],
  ['word', ['09AZ__az', WORD_MEMBERS]],
  ['xdigit', ['09AFaf', '\\p{Nd}\\p{Hex_Digit}']],
]);

/** For one of the letters `sdwichv`. `isUnicode` is Java's flag `U`. */
export function letterSet(letter: string, isUnicode: boolean): NamedSet {
  if (isUnicode && letter === 'w') return WORD_MEMBERS;
  return isUnicode && letter === 's' ? '\\p{White_Space}' : LETTERS[letter];
}

/** For the name in `[:alpha:]` or `\p{Alpha}`. */
export function posixSet(name: string, isUnicode: boolean): NamedSet | undefined {
  const [ascii, unicode] = POSIX.get(name.toLowerCase()) ?? [];
  if (isUnicode || ascii === undefined) return unicode;
  return setOf(Array.from(ascii.matchAll(/(.)(.)/gs), ([, first, last]) => [codeOf(first), codeOf(last)]));
}

function isKnown(members: string): boolean {
  try {
    return new RegExp(members, 'u').unicode;
  } catch {
    return false;
  }
}

/** Java and Rust let case and separators vary, and JavaScript takes only the standard spelling. */
function standardProperty(prefix: string, name: string): string | undefined {
  if (!/^[\w -]+$/.test(name)) return undefined;
  const words = name.replace(/^white(?=space$)/i, '$& ').match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? [];
  const titled = words.map((word) => word[0].toUpperCase() + word.slice(1).toLowerCase()).join('_');
  return [name, titled, name.toUpperCase()].map((spelling) => `\\p{${prefix}${spelling}}`).find(isKnown);
}

const category = (name: string): string | undefined => standardProperty('gc=', name);
const script = (name: string): string | undefined => standardProperty('sc=', name);
const scriptExtensions = (name: string): string | undefined => standardProperty('scx=', name);

const KEYS = new Map<string, (name: string) => NamedSet | undefined>([
  ['gc', category],
  ['generalcategory', category],
  ['sc', script],
  ['script', script],
  ['scx', scriptExtensions],
  ['scriptextensions', scriptExtensions],
  ['blk', block],
  ['block', block],
]);

function bareProperty(name: string): NamedSet | undefined {
  return standardProperty('', name) ?? script(name) ?? posixSet(name, true);
}

/** For the name in `\p{…}`. After `Is`, XPath's block goes before Java's script of the same name. */
export const propertySet: (name: string) => NamedSet | undefined = cached(256, (name: string) => {
  const [, key, value] = /^([^=:]*)[=:](.*)$/.exec(name) ?? [];
  if (key !== undefined) return KEYS.get(key.replace(/[ _-]/g, '').toLowerCase())?.(value);
  const rest = name.slice(2);
  if (name.startsWith('Is')) return block(rest) ?? bareProperty(rest);
  return bareProperty(name) ?? (name.startsWith('In') ? block(rest) : undefined);
});
