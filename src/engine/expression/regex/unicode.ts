/**
 * Unicode's properties and cases as sets, read from the runtime's own tables on first use. Reading all of
 * Unicode takes tens of milliseconds, so a set is read only as far as a text reaches.
 */
import { cached } from './cache.ts';
import { type CharSet, codeOf, complement, type Range, setOf } from './char-set.ts';

export const LATIN_1 = 0xff;
export const BASIC_PLANE = 0xffff;
export const ALL_PLANES = 0x10ffff;

/** The last code point that matters. Beyond it, a set may be wrong. */
export type Reach = typeof LATIN_1 | typeof BASIC_PLANE | typeof ALL_PLANES;

export function reachOf(text: string): Reach {
  if (!/[\u0100-\uffff]/.test(text)) return LATIN_1;
  return /[\ud800-\udbff]/.test(text) ? ALL_PLANES : BASIC_PLANE;
}

/**
 * Ideographs, Hangul syllables, surrogates, private use and what is unassigned. None has a case, and the
 * first code point of each range speaks for it.
 */
const UNIFORM: readonly Range[] = [
  [0x3400, 0x4dbf],
  [0x4e00, 0x9fff],
  [0xac00, 0xd7a3],
  [0xd800, 0xdfff],
  [0xe000, 0xf8ff],
  [0x20000, 0x2a6df],
  [0x40000, 0xdffff],
  [0xe1000, 0xeffff],
  [0xf0000, 0xffffd],
  [0xffffe, 0xfffff],
  [0x100000, 0x10fffd],
  [0x10fffe, 0x10ffff],
];

function textOf(first: number, last: number): string {
  let text = '';
  for (let start = first; start <= last; start += 4096) {
    const codes: number[] = [];
    for (let code = start; code <= last && code < start + 4096; code++) codes.push(code);
    text += String.fromCodePoint(...codes);
  }
  return text;
}

/** Makes one of a thing for each reach, on first use. */
export function forEachReach<T>(make: (reach: Reach) => T): (reach: Reach) => T {
  return cached(Infinity, make);
}

const variedTexts = forEachReach((reach) =>
  complement(UNIFORM).map(([first, last]) => textOf(first, Math.min(last, reach))),
);

function runsOf(members: string, reach: Reach): string[] {
  const run = new RegExp(`[${members}]+`, 'gu');
  return variedTexts(reach).flatMap((text) => text.match(run) ?? []);
}

function rangeOf(run: string): Range {
  return [codeOf(run), codeOf([...run.slice(-2)].at(-1) as string)];
}

const sets = forEachReach((reach) =>
  cached(256, (members: string) => {
    const isMember = ([code]: Range): boolean =>
      code <= reach && new RegExp(`[${members}]`, 'u').test(String.fromCodePoint(code));
    return setOf([...runsOf(members, reach).map(rangeOf), ...UNIFORM.filter(isMember)]);
  }),
);

/** `members` is the inside of a class in JavaScript's syntax, such as `\p{L}_`. */
export function unicodeSet(members: string, reach: Reach): CharSet {
  return sets(reach)(members);
}

/** The characters that have a case, in order, and joined by their lower case and by their upper case. */
const cases = forEachReach((reach) => {
  const characters = [...runsOf('\\p{Changes_When_Casemapped}', reach).join('')];
  const [byLower, byUpper] = [new Map<string, string>(), new Map<string, string>()];
  for (const character of characters) {
    const lower = character.toLowerCase();
    const upper = character.toUpperCase();
    byLower.set(lower, (byLower.get(lower) ?? '') + character);
    byUpper.set(upper, (byUpper.get(upper) ?? '') + character);
  }
  return { characters, byLower, byUpper };
});

/** The range, and what has the lower or the upper case of a character in it, as ranges that may overlap. */
export function inAnyCase(range: Range, reach: Reach): Range[] {
  const [first, last] = range;
  const { byLower, byUpper } = cases(reach);
  const ranges = [range];
  const addVariantsOf = (character: string): void => {
    const variants =
      (byLower.get(character.toLowerCase()) ?? '') + (byUpper.get(character.toUpperCase()) ?? '');
    for (const variant of variants)
      if (variant !== character) ranges.push([codeOf(variant), codeOf(variant)]);
  };
  if (first === last) {
    addVariantsOf(String.fromCodePoint(first));
    return ranges;
  }
  // A character beyond the reach can have a variant within it, as the Kelvin sign has k.
  const { characters } = cases(last <= reach ? reach : last <= BASIC_PLANE ? BASIC_PLANE : ALL_PLANES);
  for (const character of characters) {
    if (codeOf(character) > last) break;
    if (codeOf(character) >= first) addVariantsOf(character);
  }
  return ranges;
}
