/**
 * Searches with re2js, whose work is at most the size of the pattern for each character of the text.
 *
 * Its words are ASCII, and it has no `\Z`. A pattern with such anchors borrows those of re2js to stand for
 * its own, and the input says where they hold. re2js asks the input only when it looks for the place of a
 * match, and never at place 0. So such a search always looks for the place, in a text with a lead-in.
 */
import type { RE2JS, RE2JSSyntaxException } from 're2js';
import { NotLoaded } from '../function.ts';
import { type Anchor, holdsAt } from './anchors.ts';
import { type Meter, tooLarge } from './limits.ts';
import { CONTEXT, MeteredInput } from './metered-input.ts';
import { writtenOutSize } from './re2-size.ts';
import type { Match, Searcher } from './searcher.ts';
import { anchorsOf, spell, type Tree } from './tree.ts';
import { ALL_PLANES } from './unicode.ts';

/** It takes longer to load than all the rest of a first query, and most patterns never need it. */
let re2js: typeof import('re2js') | undefined;

export async function loadRe2(): Promise<void> {
  re2js = await import('re2js');
}

export function isRe2SyntaxError(error: unknown): error is RE2JSSyntaxException {
  return re2js !== undefined && error instanceof re2js.RE2JSSyntaxException;
}

const UNANCHORED = 0;

/** re2js tries to make a one-pass program of a pattern that starts with `^`, which takes cubic time. */
const MAX_ONE_PASS_SIZE = 120;
/** A group in front prevents that. Its count keeps a repeat at the pattern's start an error. */
const EMPTY_GROUP = '(){1}?';

const OWN_ANCHORS: Partial<Record<Anchor, string>> = {
  start: '^',
  end: '$',
  lineStart: '(?m:^)',
  lineEnd: '(?m:$)',
};

/** Not `^`, with which re2js would search at place 0 alone. */
const LENDABLE = [
  { source: '\\b', bit: CONTEXT.boundary },
  { source: '\\B', bit: CONTEXT.noBoundary },
  { source: '(?m:^)', bit: CONTEXT.lineStart },
  { source: '(?m:$)', bit: CONTEXT.lineEnd },
  { source: '$', bit: CONTEXT.end },
] as const;

const LEAD_IN = ' ';

export interface Re2Spelling {
  readonly source: string;
  /** The anchors that those of `LENDABLE` stand for, in their order. */
  readonly borrowed: readonly Anchor[];
}

export function spellForRe2(pattern: string, tree: Tree): Re2Spelling {
  const anchors = [...new Set(anchorsOf(tree))];
  const borrowed = anchors.every((anchor) => OWN_ANCHORS[anchor]) ? [] : anchors;
  if (borrowed.length > LENDABLE.length)
    throw tooLarge(pattern, `has more than ${LENDABLE.length} kinds of anchor`);
  const source = spell(tree, {
    anchor: (anchor) => LENDABLE[borrowed.indexOf(anchor)]?.source ?? OWN_ANCHORS[anchor],
    lastCode: ALL_PLANES,
    escape: (hex) => `\\x{${hex}}`,
  });
  return { source, borrowed };
}

class BorrowingInput extends MeteredInput {
  readonly #text: string;
  readonly #borrowed: readonly Anchor[];

  constructor(text: string, meter: Meter, workPerRead: number, borrowed: readonly Anchor[]) {
    super(LEAD_IN + text, meter, workPerRead + borrowed.length);
    this.#text = text;
    this.#borrowed = borrowed;
  }

  override context(at: number): number {
    let context = 0;
    for (let index = 0; index < this.#borrowed.length; index++)
      if (holdsAt(this.#borrowed[index], this.#text, at - LEAD_IN.length)) context |= LENDABLE[index].bit;
    return context;
  }
}

export class LinearSearcher implements Searcher {
  readonly #program: ReturnType<RE2JS['re2']>;
  readonly #size: number;
  readonly #addedGroups: number;
  readonly #borrowed: readonly Anchor[];
  /** Where the text starts in the input. */
  readonly #origin: number;

  /** `source` is in the syntax of RE2, whose exception is thrown if it is not valid. */
  constructor(source: string, borrowed: readonly Anchor[] = []) {
    if (!re2js) throw new NotLoaded(loadRe2);
    const isLarge = /(?<!\[)\^|\\A/.test(source) && writtenOutSize(source) > MAX_ONE_PASS_SIZE;
    const regex = re2js.RE2JS.compile(isLarge ? EMPTY_GROUP + source : source);
    this.#program = regex.re2();
    this.#size = regex.programSize();
    this.#addedGroups = Number(isLarge);
    this.#borrowed = borrowed;
    this.#origin = borrowed.length > 0 ? LEAD_IN.length : 0;
  }

  test(text: string, meter: Meter): boolean {
    const placeCount = this.#borrowed.length > 0 ? 2 : 0;
    const input = this.#inputOf(text, meter, this.#size);
    return this.#program.executeEngine(input, this.#origin, UNANCHORED, placeCount) !== null;
  }

  finder(text: string, meter: Meter): (from: number) => Match | undefined {
    // Each thread of the search copies the start and end of every group.
    const placeCount = 2 * (this.#program.numberOfCapturingGroups() + 1);
    const input = this.#inputOf(text, meter, this.#size * (1 + (placeCount >> 5)));
    return (from) => {
      const places = this.#program.executeEngine(input, this.#origin + from, UNANCHORED, placeCount);
      return places ? this.#matchAt(text, places) : undefined;
    };
  }

  #inputOf(text: string, meter: Meter, workPerRead: number): MeteredInput {
    return this.#borrowed.length > 0
      ? new BorrowingInput(text, meter, workPerRead, this.#borrowed)
      : new MeteredInput(text, meter, workPerRead);
  }

  #matchAt(text: string, places: readonly number[]): Match {
    const origin = this.#origin;
    const group = (index: number): string => {
      const at = index === 0 ? 0 : 2 * (index + this.#addedGroups);
      return places[at] >= 0 ? text.slice(places[at] - origin, places[at + 1] - origin) : '';
    };
    return { start: places[0] - origin, end: places[1] - origin, group };
  }
}
