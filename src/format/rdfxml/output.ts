import type { Quad } from '../../value/value.ts';
import type { QuadSink } from '../quad-sink.ts';
import type { ReadContext, SkippedLine } from '../reader.ts';
import type { Cursor } from './xml.ts';

/** How much had been found at some moment. */
export interface Mark {
  readonly quads: number;
  readonly skips: number;
}

const breaksIn = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g;

/**
 * The quads and the skipped parts of a document. A lenient load holds both back, with the text that they
 * came from, for as long as an element around them may still turn out to be bad.
 */
export class Output {
  readonly #sink: QuadSink;
  readonly #context: ReadContext;
  readonly #cursor: Cursor;
  readonly #quads: Quad[] = [];
  readonly #skips: SkippedLine[] = [];
  readonly #pieces: { readonly start: number; readonly text: string }[] = [];
  #length = 0;

  constructor(sink: QuadSink, context: ReadContext, cursor: Cursor) {
    this.#sink = sink;
    this.#context = context;
    this.#cursor = cursor;
  }

  get mark(): Mark {
    return { quads: this.#quads.length, skips: this.#skips.length };
  }

  /** Is given the text before the parser is. */
  addSource(text: string): void {
    if (this.#context.lenient) this.#pieces.push({ start: this.#length, text });
    this.#length += text.length;
  }

  add(quad: Quad): void {
    if (this.#context.lenient) this.#quads.push(quad);
    else this.#sink.add(quad);
  }

  retract({ quads, skips }: Mark): void {
    this.#quads.length = quads;
    this.#skips.length = skips;
  }

  /** Hands on all that is held. No text before the cursor is asked for again. */
  settle(): void {
    if (!this.#context.lenient) return;
    for (const quad of this.#quads) this.#sink.add(quad);
    for (const skipped of this.#skips) this.#context.onSkip?.(skipped);
    this.retract({ quads: 0, skips: 0 });
    this.#pieces.splice(0, this.#pieceAt(this.#cursor.offset - 1));
  }

  /** Reports the element that ends at the cursor, and whose start tag ends at `tagEnd`. */
  skipElement(tagEnd: number, reason: string): void {
    const text = this.#textFrom(this.#tagStart(tagEnd));
    this.#report(text, breaksIn(text), reason);
  }

  /** Reports an attribute of the tag that ends at the cursor. */
  skipAttribute(name: string, reason: string): void {
    const tag = this.#textFrom(this.#tagStart(this.#cursor.offset));
    for (const { 0: text, 1: found, index } of tag.matchAll(ATTRIBUTE))
      if (found === name) this.#report(text, breaksIn(tag.slice(index)), reason);
  }

  /** Reports the text that ends at the cursor. */
  skipText(text: string, reason: string): void {
    this.#report(text.trim(), breaksIn(text.trimStart()), reason);
  }

  #report(text: string, linesBack: number, reason: string): void {
    const line = Math.max(this.#cursor.line - linesBack, 1);
    this.#skips.push({ name: this.#context.name, line, reason, bytes: new TextEncoder().encode(text) });
  }

  #pieceAt(offset: number): number {
    return Math.max(
      this.#pieces.findLastIndex(({ start }) => start <= offset),
      0,
    );
  }

  /** A tag holds no `<` but its first character. */
  #tagStart(tagEnd: number): number {
    for (let at = this.#pieceAt(tagEnd - 1); ; at--) {
      const { start, text } = this.#pieces[at];
      const found = text.lastIndexOf('<', tagEnd - 1 - start);
      if (found >= 0) return start + found;
    }
  }

  #textFrom(from: number): string {
    const { offset } = this.#cursor;
    return this.#pieces
      .slice(this.#pieceAt(from), this.#pieceAt(offset - 1) + 1)
      .map(({ start, text }) => text.slice(Math.max(from - start, 0), offset - start))
      .join('');
  }
}
