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
  /** The matches that do not overlap, from left to right. The pattern must not match the empty text. */
  matches(text: string, meter: Meter): Iterable<Match>;
  /** Replaces them all in one go, if that is sure to be quick. */
  replaceAtOnce?(text: string, template: Template): string | undefined;
}
