import type { ChunkBuilder, QuadChunk } from '../../value/chunk.ts';
import { isLineBreak, QUOTE, spells } from '../ascii.ts';
import type { LineContext } from '../reader.ts';
import { LineCursor } from './cursor.ts';
import type { LineParser } from './scanner.ts';
import { closingQuote } from './tokens.ts';

const VERSION = 'VERSION';

/** The grammar of one line of N-Quads or N-Triples. */
export class StatementParser implements LineParser {
  readonly chunk: ChunkBuilder;
  readonly #cursor: LineCursor;

  constructor(context: LineContext) {
    this.#cursor = new LineCursor(context);
    this.chunk = this.#cursor.chunk;
  }

  parseLine(bytes: Uint8Array, start: number): number {
    const cursor = this.#cursor;
    let at = start;
    do {
      if (!cursor.enter(bytes, at)) at = cursor.endOfLine();
      else at = spells(bytes, cursor.at, VERSION) ? this.#version(bytes) : cursor.statement();
    } while (!isLineBreak(bytes[at]));
    return at;
  }

  take(): QuadChunk {
    return this.#cursor.take();
  }

  /** The directive of RDF 1.2, which is only a hint: every version is read alike. */
  #version(bytes: Uint8Array): number {
    const cursor = this.#cursor;
    cursor.advanceTo(cursor.at + VERSION.length);
    if (bytes[cursor.at] !== QUOTE) throw cursor.expected('a version, such as "1.2"');
    cursor.advanceTo(closingQuote(bytes, cursor.at) + 1);
    return cursor.endOfLine();
  }
}
