/** Searches with the runtime's own `RegExp`, which is far quicker than re2js but backtracks. */
import { isAnchored, stepsOf } from './backtracking.ts';
import { type Meter, STRETCH } from './limits.ts';
import type { Match, Searcher, Template } from './searcher.ts';
import { NATIVE_SYNTAX, sizeOf, spell, type Tree } from './tree.ts';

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

function staysInBasicPlane(tree: Tree): boolean {
  if (tree.kind === 'set') return tree.set.every(([, last]) => last <= 0xffff);
  if ('parts' in tree) return tree.parts.every(staysInBasicPlane);
  return !('body' in tree) || staysInBasicPlane(tree.body);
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
  readonly #ignoresPairs: boolean;

  /** `undefined` if the pattern is not safe on any text. */
  static of(tree: Tree): NativeSearcher | undefined {
    const isSmall = sizeOf(tree, (set) => 1 + (set.length >> 4)) <= MAX_SIZE;
    const longestWhole = isSmall ? longestWholeText(tree) : -1;
    return longestWhole < 0 ? undefined : new NativeSearcher(tree, longestWhole);
  }

  private constructor(tree: Tree, longestWhole: number) {
    this.#regex = new RegExp(spell(tree, NATIVE_SYNTAX), 'g');
    this.#longestWhole = longestWhole;
    this.#steps = Math.max(stepsOf(tree, Infinity), 1);
    this.#ignoresPairs = staysInBasicPlane(tree);
  }

  /** Whether the work on this text is bounded and the answer right. Nothing else may be called unless so. */
  accepts(text: string): boolean {
    const isBounded = text.length <= this.#longestWhole || this.#steps <= MAX_STEPS_PER_PLACE;
    return isBounded && (this.#ignoresPairs || !/[\ud800-\udbff]/.test(text));
  }

  test(text: string, meter: Meter): boolean {
    if (text.length > this.#longestWhole) return this.#findInWindows(text, 0, meter) !== undefined;
    this.#regex.lastIndex = 0;
    return this.#regex.test(text);
  }

  *matches(text: string, meter: Meter): Iterable<Match> {
    for (let match = this.#find(text, 0, meter); match; match = this.#find(text, match.end, meter))
      yield match;
  }

  replaceAtOnce(text: string, template: Template): string | undefined {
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
