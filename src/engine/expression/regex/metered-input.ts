import { type Meter, STRETCH } from './limits.ts';

/** How many characters `indexOf` compares in the time of one unit of work. */
const COMPARISONS_PER_UNIT = 100;

const END_OF_TEXT = -8;
export const CONTEXT = { lineStart: 1, lineEnd: 2, start: 4, end: 8, boundary: 16, noBoundary: 32 } as const;
const LINE_FEED = 10;

const WORD_CODES = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

const isWordCode = (code: number): boolean => code >= 0 && code < 128 && WORD_CODES[code] === 1;

/**
 * A text as the engines of re2js read it, through their `MachineInput` interface. Linear time can still
 * be long, and re2js has no way to stop a search, so each read is reported to a meter that can throw.
 */
export class MeteredInput {
  readonly #text: string;
  readonly #meter: Meter;
  readonly #workPerRead: number;

  constructor(text: string, meter: Meter, workPerRead: number) {
    this.#text = text;
    this.#meter = meter;
    this.#workPerRead = workPerRead;
  }

  endPos(): number {
    return this.#text.length;
  }

  /** The code point at a place, shifted left by 3 bits, and its width. */
  step(at: number): number {
    this.#meter.spend(this.#workPerRead);
    if (at >= this.#text.length) return END_OF_TEXT;
    const code = this.#text.codePointAt(at) as number;
    return (code << 3) | (code > 0xffff ? 2 : 1);
  }

  /** The anchors that hold at a place. */
  context(at: number): number {
    const before = at > 0 ? this.#text.charCodeAt(at - 1) : -1;
    const after = at < this.#text.length ? this.#text.charCodeAt(at) : -1;
    return (
      (before < 0 ? CONTEXT.start | CONTEXT.lineStart : before === LINE_FEED ? CONTEXT.lineStart : 0) |
      (after < 0 ? CONTEXT.end | CONTEXT.lineEnd : after === LINE_FEED ? CONTEXT.lineEnd : 0) |
      (isWordCode(before) === isWordCode(after) ? CONTEXT.noBoundary : CONTEXT.boundary)
    );
  }

  canCheckPrefix(): boolean {
    return true;
  }

  prefixLength({ prefix }: { readonly prefix: string }): number {
    return prefix.length;
  }

  /** The distance to the text with which every match starts, or -1. */
  index({ prefix }: { readonly prefix: string }, from: number): number {
    return this.#distanceTo(prefix, from);
  }

  hasString({ str }: { readonly str: string }, from: number): boolean {
    return this.#distanceTo(str, from) >= 0;
  }

  /** It is only a short cut, and "perhaps" is always a sound answer. */
  hasAnyString(): boolean {
    return true;
  }

  /** In windows, because the runtime may compare the whole of `part` at every place. */
  #distanceTo(part: string, from: number): number {
    const width = Math.ceil((STRETCH * COMPARISONS_PER_UNIT) / Math.max(part.length, 4));
    for (let start = from; start <= this.#text.length; start += width) {
      const at = this.#text.slice(start, start + width + part.length).indexOf(part);
      this.#meter.spend(at < 0 ? STRETCH : Math.ceil((STRETCH * at) / width));
      if (at >= 0) return start + at - from;
    }
    return -1;
  }
}
