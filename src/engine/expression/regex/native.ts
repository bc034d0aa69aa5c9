/** Searches with the runtime's own `RegExp`, which is far quicker than re2js but backtracks. */
import { isAboutWords, spellAnchor, WORD_MEMBERS } from './anchors.ts';
import { canBeEmpty, isAnchored, stepsOf } from './backtracking.ts';
import type { CharSet, Range } from './char-set.ts';
import { type Meter, STRETCH } from './limits.ts';
import type { Match, Searcher, Template } from './searcher.ts';
import { anchorsOf, leavesOf, type Syntax, sizeOf, spell, type Tree } from './tree.ts';
import { ALL_PLANES, BASIC_PLANE, type Reach, reachOf, unicodeSet } from './unicode.ts';

/** The most steps on a text that is searched in one call, which the clock cannot stop. */
const MAX_STEPS = 8_000_000;
/** A longer text is searched in windows of this many steps, if each place takes few. */
const WINDOW_STEPS = 2_000_000;
const MAX_STEPS_PER_PLACE = 500;
/** A larger pattern takes the runtime too long to compile. */
const MAX_SIZE = 500;

/** The greatest length, a power of 2, at which a whole text stays within `MAX_STEPS`; -1 if there is none. */
function longestWholeText(tree: Tree): number {
  for (let length = 2 ** 21; length >= 1; length /= 2) {
    const attempts = isAnchored(tree) ? 1 : length + 1;
    if (attempts * stepsOf(tree, length) <= MAX_STEPS) return length;
  }
  return -1;
}

/** Whether a surrogate pair, read as two characters, can neither be matched nor be matched within. */
function ignoresPairs(tree: Tree): boolean {
  const isWhole = ([first, last]: Range): boolean => last < 0xd800 || (first > 0xdfff && last <= BASIC_PLANE);
  return (
    !canBeEmpty(tree) &&
    leavesOf(tree).every((leaf) =>
      leaf.kind === 'set' ? leaf.set.every(isWhole) : !isAboutWords(leaf.anchor),
    )
  );
}

function wordSet(reach: Reach): CharSet {
  return unicodeSet(WORD_MEMBERS, reach === ALL_PLANES ? BASIC_PLANE : reach);
}

/** For no flags: with `u`, a few large classes take a second to compile. So it ends with the basic plane. */
function syntaxFor(reach: Reach): Syntax {
  const word = (): string => spell({ kind: 'set', set: wordSet(reach) }, syntax);
  const syntax: Syntax = {
    anchor: (anchor) => spellAnchor(anchor, word),
    lastCode: BASIC_PLANE,
    escape: (hex) => `\\u${hex.padStart(4, '0')}`,
  };
  return syntax;
}

function compiledSize(tree: Tree, reach: Reach): number {
  const sizeOfSet = (set: CharSet): number => 1 + (set.length >> 4);
  const boundaries = anchorsOf(tree).filter(isAboutWords).length;
  return sizeOf(tree, sizeOfSet) + (boundaries && 4 * boundaries * sizeOfSet(wordSet(reach)));
}

function spellPiece(piece: string | number): string {
  if (typeof piece === 'string') return piece.includes('$') ? piece.replaceAll('$', '$$$$') : piece;
  return piece === 0 ? '$&' : `$${String(piece).padStart(2, '0')}`;
}

export class NativeSearcher implements Searcher {
  readonly #regex: RegExp;
  readonly #longestWhole: number;
  /** Of one attempt in a text of any length. It also bounds the characters that a failing attempt reads. */
  readonly #steps: number;
  readonly #isSafeFromPairs: boolean;
  readonly #canBeEmpty: boolean;

  /** For texts within the reach. `undefined` if the pattern is not safe on any. */
  static of(tree: Tree, reach: Reach): NativeSearcher | undefined {
    const longestWhole = compiledSize(tree, reach) <= MAX_SIZE ? longestWholeText(tree) : -1;
    return longestWhole < 0 ? undefined : new NativeSearcher(tree, reach, longestWhole);
  }

  private constructor(tree: Tree, reach: Reach, longestWhole: number) {
    this.#regex = new RegExp(spell(tree, syntaxFor(reach)), 'g');
    this.#longestWhole = longestWhole;
    this.#steps = Math.max(stepsOf(tree, Infinity), 1);
    this.#isSafeFromPairs = reach < ALL_PLANES || ignoresPairs(tree);
    this.#canBeEmpty = canBeEmpty(tree);
  }

  /** Whether the work on this text is bounded and the answer right. Nothing else may be called unless so. */
  accepts(text: string): boolean {
    const isBounded = text.length <= this.#longestWhole || this.#steps <= MAX_STEPS_PER_PLACE;
    return isBounded && (this.#isSafeFromPairs || reachOf(text) < ALL_PLANES);
  }

  test(text: string, meter: Meter): boolean {
    if (text.length > this.#longestWhole) return this.#findInWindows(text, 0, meter) !== undefined;
    this.#regex.lastIndex = 0;
    return this.#regex.test(text);
  }

  finder(text: string, meter: Meter): (from: number) => Match | undefined {
    return (from) => this.#find(text, from, meter);
  }

  replaceAtOnce(text: string, template: Template): string | undefined {
    // JavaScript has an empty match where another ends.
    if (this.#canBeEmpty) return undefined;
    let growth = 1;
    for (const piece of template) growth += typeof piece === 'string' ? piece.length : 1;
    const isQuick = text.length <= this.#longestWhole && (text.length + 1) * growth <= MAX_STEPS;
    return isQuick ? text.replace(this.#regex, template.map(spellPiece).join('')) : undefined;
  }

  /** Searches the part of the text up to `end`. One character before `from` is there for the anchors. */
  #exec(text: string, from: number, end: number): Match | undefined {
    const offset = Math.max(from - 1, 0);
    this.#regex.lastIndex = from - offset;
    const found = this.#regex.exec(text.slice(offset, end));
    if (!found) return undefined;
    const start = offset + found.index;
    return { start, end: start + found[0].length, group: (index) => found[index] ?? '' };
  }

  #find(text: string, from: number, meter: Meter): Match | undefined {
    if (text.length <= this.#longestWhole) return this.#exec(text, from, text.length);
    const match = this.#findInWindows(text, from, meter);
    // The window's end may have cut a final run short. Reading on costs one step for each character.
    return match && match.end - match.start > this.#steps
      ? this.#exec(text, match.start, text.length)
      : match;
  }

  /** A window has a margin, so that an attempt within it sees all that it would see in the whole text. */
  #findInWindows(text: string, from: number, meter: Meter): Match | undefined {
    const width = Math.floor(WINDOW_STEPS / this.#steps);
    for (let start = from; start <= text.length; start += width) {
      const match = this.#exec(text, start, start + width + this.#steps + 1);
      const isInside = match !== undefined && match.start < start + width;
      meter.spend(isInside ? Math.ceil((STRETCH * (match.end - start)) / width) : STRETCH);
      if (isInside) return match;
    }
    return undefined;
  }
}
