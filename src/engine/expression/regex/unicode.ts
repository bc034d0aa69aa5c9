/** Unicode's categories and cases as sets, read from the runtime's own tables on first use. */
import { cached } from './cache.ts';
import { type CharSet, codeOf, complement, type Range, setOf, subtract, union } from './char-set.ts';

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

const PRIVATE_USE: CharSet = [
  [0xe000, 0xf8ff],
  [0xf0000, 0xffffd],
  [0x100000, 0x10fffd],
];

/** Every other code point is a surrogate, for private use, or unassigned. */
const POPULATED: CharSet = [
  [0, 0xd7ff],
  [0xf900, 0x3ffff],
  [0xe0000, 0xe0fff],
];

function textOf([first, last]: Range): string {
  let text = '';
  for (let start = first; start <= last; start += 4096) {
    const codes: number[] = [];
    for (let code = start; code <= last && code < start + 4096; code++) codes.push(code);
    text += String.fromCodePoint(...codes);
  }
  return text;
}

let populatedTexts: readonly string[] | undefined;

function runsOf(property: string): string[] {
  populatedTexts ??= POPULATED.map(textOf);
  const run = new RegExp(`\\p{${property}}+`, 'gu');
  return populatedTexts.flatMap((text) => text.match(run) ?? []);
}

function rangeOf(run: string): Range {
  return [codeOf(run), codeOf([...run.slice(-2)].at(-1) as string)];
}

const categorySet: (name: string) => CharSet = cached(Infinity, (name) => {
  if (name === 'Co') return PRIVATE_USE;
  if (name === 'C') return complement(union(...[...'LMNPSZ'].map(categorySet)));
  if (name === 'Cn') return subtract(categorySet('C'), union(...['Cc', 'Cf', 'Co'].map(categorySet)));
  return setOf(runsOf(name).map(rangeOf));
});

/** The general category with this short name. */
export function category(name: string): CharSet | undefined {
  return CATEGORY.test(name) ? categorySet(name) : undefined;
}

/** For each character that has a case, those with the same lower case or the same upper case. */
function findCaseVariants(): Map<number, Range[]> {
  const characters = [...runsOf('Changes_When_Casemapped').join('')];
  const variants = new Map(characters.map((character): [number, Range[]] => [codeOf(character), []]));
  for (const toCase of ['toLowerCase', 'toUpperCase'] as const) {
    const groups = new Map<string, number[]>();
    for (const character of characters) {
      const key = character[toCase]();
      groups.set(key, [...(groups.get(key) ?? []), codeOf(character)]);
    }
    for (const group of groups.values()) {
      for (const code of group) variants.get(code)?.push(...group.map((other): Range => [other, other]));
    }
  }
  return variants;
}

let caseVariants: Map<number, Range[]> | undefined;

/** The range and the case variants of its characters, as ranges that may overlap. */
export function inAnyCase(range: Range): Range[] {
  const [first, last] = range;
  caseVariants ??= findCaseVariants();
  if (first === last) return caseVariants.get(first) ?? [range];
  const ranges = [range];
  for (const [code, variants] of caseVariants) {
    if (code > last) break;
    if (code >= first) ranges.push(...variants);
  }
  return ranges;
}
