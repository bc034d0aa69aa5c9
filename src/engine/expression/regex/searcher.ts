import type { Meter } from './limits.ts';

export interface Match {
  readonly start: number;
  readonly end: number;
  /** The text of a group, empty if it took no part. */
  group(index: number): string;
}

/** A replacement: text, and the numbers of groups. */
export type Template = readonly (string | number)[];

/** One pattern on one engine. A call throws `LIMIT` rather than run for long. */
export interface Searcher {
  test(text: string, meter: Meter): boolean;
  /** Gives the means to find the first match at or after a place, which is not within a surrogate pair. */
  finder(text: string, meter: Meter): (from: number) => Match | undefined;
  /** Replaces them all in one go, if that is sure to be quick. */
  replaceAtOnce?(text: string, template: Template): string | undefined;
}

/** The matches that do not overlap, from left to right. As in Rust, none is empty where another ends. */
export function* matchesOf(searcher: Searcher, text: string, meter: Meter): Iterable<Match> {
  const find = searcher.finder(text, meter);
  let [from, lastEnd] = [0, -1];
  for (let match = find(0); match; match = from <= text.length ? find(from) : undefined) {
    const { start, end } = match;
    if (end > lastEnd) yield match;
    lastEnd = end;
    from = start < end ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
  }
}
