/** Takes a document's lines to a parser, counts them, and deals with the bad ones. */
import type { ChunkBuilder, QuadChunk } from '../../value/chunk.ts';
import { CR, isLineBreak, LF } from '../ascii.ts';
import { asFault, Fault, locate, truncated, WrongFormat } from '../fault.ts';
import { invalidUtf8, validUtf8Length } from '../input/utf8.ts';
import type { LineContext } from '../reader.ts';
import { type LineBlock, lineBlocks } from './lines.ts';
import { lineEnd } from './tokens.ts';

/** The grammar of one line. */
export interface LineParser<Taken = QuadChunk> {
  /** Receives the quads. */
  readonly chunk: ChunkBuilder;
  /**
   * Reads the line at `start`, which is valid UTF-8 and ends in a line break, and gives the position
   * of that break. A statement's quad is added only if all of it is valid.
   */
  parseLine(bytes: Uint8Array, start: number, line: number): number;
  /** Hands over the chunk and starts another. */
  take(): Taken;
}

/** Reads many lines at a time into chunks of its own, but only those that it is sure of. */
export interface QuickParser<Taken = QuadChunk> {
  readonly isEmpty: boolean;
  readonly isFull: boolean;
  /** Reads whole lines of valid UTF-8, until `end`, until it is full, or up to one that it leaves. */
  scan(bytes: Uint8Array, start: number, end: number, isAfterCr: boolean): { end: number; lines: number };
  take(): Taken;
  close(): void;
}

/** A shorter document is read before a quick parser has started. */
const QUICK_FROM_BYTES = 64 * 1024;

/** A line that is left out, and reported, even by a strict load. */
export class Omission extends Fault {}

/** A line that stops even a lenient load, since the others would mean something else without it. */
export class FatalFault extends Fault {}

function lineStart(bytes: Uint8Array, position: number): number {
  let at = position;
  while (at > 0 && !isLineBreak(bytes[at - 1])) at--;
  return at;
}

class LineScanner<Taken> {
  /** The number of the line that is being read. */
  line = 1;
  /** At most one of the two parsers holds quads, so that they stay in order. */
  quick: QuickParser<Taken> | undefined;
  readonly #parser: LineParser<Taken>;
  readonly #context: LineContext;
  #isAfterCr = false;
  #hasGivenChunks = false;

  constructor(parser: LineParser<Taken>, context: LineContext) {
    this.#parser = parser;
    this.#context = context;
  }

  /** Gives the chunks that the block fills. */
  *scan(block: LineBlock): Iterable<Taken> {
    const { bytes } = block;
    for (let at = 0; at < bytes.length; ) {
      const valid = at + validUtf8Length(bytes.subarray(at));
      for (const end = lineStart(bytes, valid); at < end; ) {
        const { quick } = this;
        const { chunk } = this.#parser;
        at =
          quick && chunk.isEmpty
            ? this.#scanQuickly(quick, block, at, end)
            : this.#scanUntilFull(block, at, end);
        if (quick?.isFull || (quick?.isEmpty === false && !chunk.isEmpty)) yield this.#given(quick.take());
        if (chunk.isFull) yield this.#given(this.#parser.take());
      }
      if (valid < bytes.length) at = this.#skip(block, at, invalidUtf8(bytes, valid));
    }
  }

  /** Gives the chunk that has been begun, if there is one. */
  *flush(): Iterable<Taken> {
    if (this.quick?.isEmpty === false) yield this.#given(this.quick.take());
    if (!this.#parser.chunk.isEmpty) yield this.#given(this.#parser.take());
  }

  #given(chunk: Taken): Taken {
    this.#hasGivenChunks = true;
    return chunk;
  }

  /** The line that it leaves goes to the plain parser. If that has a quad, so do the rest of a chunk. */
  #scanQuickly(quick: QuickParser<Taken>, block: LineBlock, start: number, end: number): number {
    const { bytes } = block;
    const { end: at, lines } = quick.scan(bytes, start, end, this.#isAfterCr);
    this.line += lines;
    if (at > start) this.#isAfterCr = bytes[at - 1] === CR;
    return at === end || quick.isFull ? at : this.#scanUntilFull(block, at, lineEnd(bytes, at) + 1);
  }

  #scanUntilFull(block: LineBlock, start: number, end: number): number {
    const { bytes } = block;
    const parser = this.#parser;
    let at = start;
    try {
      for (; at < end && !parser.chunk.isFull; at++) {
        if (!(this.#isAfterCr && bytes[at] === LF)) {
          at = parser.parseLine(bytes, at, this.line);
          this.line++;
        }
        this.#isAfterCr = bytes[at] === CR;
      }
      return at;
    } catch (error) {
      return this.#skip(block, at, asFault(error));
    }
  }

  /** Reports the bad line at `start` and gives the start of the next, or else throws its fault. */
  #skip({ bytes, wasUnended }: LineBlock, start: number, error: unknown): number {
    if (error instanceof FatalFault) throw error;
    const { lenient, onSkip, name } = this.#context;
    // A document that starts as another format would lose most of its lines, and perhaps misread the rest.
    const hasQuads = this.#hasGivenChunks || !this.#parser.chunk.isEmpty || this.quick?.isEmpty === false;
    const isOtherFormat = error instanceof WrongFormat && !hasQuads;
    const isFinished = error instanceof Omission || error instanceof WrongFormat || !wasUnended;
    const fault =
      isFinished || /\.\s*$/.test(String.fromCharCode(...bytes.subarray(-8))) ? error : truncated(error);
    if (!(fault instanceof Fault) || isOtherFormat || !(lenient || fault instanceof Omission)) throw fault;
    const end = lineEnd(bytes, start);
    onSkip?.({ name, line: this.line, reason: fault.message, bytes: bytes.slice(start, end) });
    this.line++;
    this.#isAfterCr = bytes[end] === CR;
    return end + 1;
  }
}

export async function* scanLines<Taken>(
  pieces: AsyncIterable<Uint8Array>,
  parser: LineParser<Taken>,
  context: LineContext,
  startQuick?: () => Promise<QuickParser<Taken> | undefined>,
): AsyncIterable<Taken> {
  const scanner = new LineScanner(parser, context);
  try {
    let length = 0;
    for await (const block of lineBlocks(pieces)) {
      if (startQuick && length < QUICK_FROM_BYTES && length + block.bytes.length >= QUICK_FROM_BYTES) {
        scanner.quick = await startQuick();
        if (scanner.quick) yield* scanner.flush();
      }
      length += block.bytes.length;
      for (const chunk of scanner.scan(block)) yield chunk;
    }
    yield* scanner.flush();
  } catch (error) {
    throw locate(error, context.name, scanner.line);
  } finally {
    scanner.quick?.close();
  }
}
