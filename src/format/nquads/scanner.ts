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
        at = this.#scanUntilFull(block, at, end);
        if (!this.#parser.chunk.isFull) continue;
        this.#hasGivenChunks = true;
        yield this.#parser.take();
      }
      if (valid < bytes.length) at = this.#skip(block, at, invalidUtf8(bytes, valid));
    }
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
    const isOtherFormat = error instanceof WrongFormat && !this.#hasGivenChunks && this.#parser.chunk.isEmpty;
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
): AsyncIterable<Taken> {
  const scanner = new LineScanner(parser, context);
  try {
    for await (const block of lineBlocks(pieces)) for (const chunk of scanner.scan(block)) yield chunk;
    if (!parser.chunk.isEmpty) yield parser.take();
  } catch (error) {
    throw locate(error, context.name, scanner.line);
  }
}
