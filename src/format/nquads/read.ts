import type { QuadChunk } from '../../value/chunk.ts';
import { CR, isLineBreak, LF } from '../ascii.ts';
import { asFault, locate } from '../fault.ts';
import { invalidUtf8, validUtf8Length } from '../input/utf8.ts';
import type { ReadContext } from '../reader.ts';
import { lineBlocks } from './lines.ts';
import { StatementParser } from './statement.ts';
import { TermTable } from './terms.ts';

function lineStart(bytes: Uint8Array, position: number): number {
  let at = position;
  while (at > 0 && !isLineBreak(bytes[at - 1])) at--;
  return at;
}

/** Takes blocks of whole lines to the parser, and counts the lines. */
class LineScanner {
  /** The number of the line that is being read. */
  line = 1;
  readonly #terms: TermTable;
  readonly #parser: StatementParser;
  #isAfterCr = false;

  constructor(context: ReadContext) {
    this.#terms = new TermTable(context);
    this.#parser = new StatementParser(context.format, this.#terms);
  }

  /** Gives the chunks that the block fills. */
  *scan(block: Uint8Array): Iterable<QuadChunk> {
    const valid = validUtf8Length(block);
    const end = lineStart(block, valid);
    for (let at = 0; at < end; ) {
      at = this.#scanUntilFull(block, at, end);
      if (this.#terms.chunk.isFull) yield this.#terms.take();
    }
    if (valid < block.length) throw invalidUtf8(block, valid);
  }

  /** Gives the last chunk, if it has any quads. */
  *finish(): Iterable<QuadChunk> {
    if (!this.#terms.chunk.isEmpty) yield this.#terms.take();
  }

  #scanUntilFull(block: Uint8Array, start: number, end: number): number {
    const { chunk } = this.#terms;
    let at = start;
    try {
      for (; at < end && !chunk.isFull; at++) {
        if (!(this.#isAfterCr && block[at] === LF)) {
          at = this.#parser.parseLine(block, at);
          this.line++;
        }
        this.#isAfterCr = block[at] === CR;
      }
    } catch (error) {
      throw asFault(error);
    }
    return at;
  }
}

/** The `Reader` of N-Quads and N-Triples, in RDF 1.1 and 1.2. */
export async function* readNQuads(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const scanner = new LineScanner(context);
  try {
    for await (const block of lineBlocks(pieces)) for (const chunk of scanner.scan(block)) yield chunk;
    yield* scanner.finish();
  } catch (error) {
    throw locate(error, context.name, scanner.line);
  }
}
