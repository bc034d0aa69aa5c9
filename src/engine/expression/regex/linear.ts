/** Searches with re2js, whose work is at most the size of the pattern for each character of the text. */
import { RE2JS } from 're2js';
import type { Meter } from './limits.ts';
import { MeteredInput } from './metered-input.ts';
import { writtenOutSize } from './re2-size.ts';
import type { Match, Searcher } from './searcher.ts';

const UNANCHORED = 0;

/** re2js tries to make a one-pass program of a pattern that starts with `^`, which takes cubic time. */
const MAX_ONE_PASS_SIZE = 120;
/** A group in front prevents that. Its count keeps a repeat at the pattern's start an error. */
const EMPTY_GROUP = '(){1}?';

export class LinearSearcher implements Searcher {
  readonly #program: ReturnType<RE2JS['re2']>;
  readonly #size: number;
  readonly #addedGroups: number;

  /** `source` is in the syntax of RE2, whose exception is thrown if it is not valid. */
  constructor(source: string) {
    const isLarge = /(?<!\[)\^|\\A/.test(source) && writtenOutSize(source) > MAX_ONE_PASS_SIZE;
    const regex = RE2JS.compile(isLarge ? EMPTY_GROUP + source : source);
    this.#program = regex.re2();
    this.#size = regex.programSize();
    this.#addedGroups = Number(isLarge);
  }

  test(text: string, meter: Meter): boolean {
    return this.#program.executeEngine(new MeteredInput(text, meter, this.#size), 0, UNANCHORED, 0) !== null;
  }

  *matches(text: string, meter: Meter): Iterable<Match> {
    // Each thread of the search copies the start and end of every group.
    const placeCount = 2 * (this.#program.numberOfCapturingGroups() + 1);
    const input = new MeteredInput(text, meter, this.#size * (1 + (placeCount >> 5)));
    const find = (from: number): number[] | null =>
      this.#program.executeEngine(input, from, UNANCHORED, placeCount);
    for (let places = find(0); places; places = find(places[1])) yield this.#matchAt(text, places);
  }

  #matchAt(text: string, places: readonly number[]): Match {
    const group = (index: number): string => {
      const at = index === 0 ? 0 : 2 * (index + this.#addedGroups);
      return places[at] >= 0 ? text.slice(places[at], places[at + 1]) : '';
    };
    return { start: places[0], end: places[1], group };
  }
}
