import { decodeUtf8 } from '../../value/byte-buffer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { asFault, Fault, locate, truncated } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { Misplaced, MissingDot } from './faults.ts';
import { INCOMPLETE, Lexer } from './lexer.ts';
import { TurtleParser } from './parser.ts';
import { type Damage, directivesIn, endsForSure, skipStatement } from './recovery.ts';
import { TurtleTerms } from './terms.ts';

/** Room for the largest value, with escapes. */
const MAX_HELD_BYTES = 512 * 1024 * 1024;

/** A place to go back to. */
class Mark {
  at = 0;
  line = 1;
  quadCount = 0;
}

interface BadStatement {
  readonly fault: Fault;
  readonly line: number;
  /** Where in the statement the fault was met. */
  readonly offset: number;
  readonly isMisplaced: boolean;
  /** Whether it is a directive that is in force all the same. */
  readonly wasApplied: boolean;
}

/** Takes a document's pieces to the parser, and deals with the bad statements. */
class TurtleReader {
  readonly lexer: Lexer;
  readonly #context: ReadContext;
  readonly #terms: TurtleTerms;
  readonly #parser: TurtleParser;
  readonly #step = new Mark();
  /** The start of what a fault would cost: the statement in a lenient load, and else only the step. */
  readonly #undo: Mark;
  #skipping: BadStatement | undefined;
  /** Whether the chunk holds the values of a skipped statement, which can fill it without a quad. */
  #hasSkipped = false;
  /** Whether the last statement has ended for sure. `ex:a.(b)` is more likely one bad name than two statements. */
  #isSettled = true;
  /** A step that lacked text waits for twice as much, so that a long term costs linear time. */
  #awaitedBytes = 0;

  constructor(context: ReadContext) {
    this.#context = context;
    this.lexer = new Lexer(!context.lenient);
    this.#terms = new TurtleTerms(context, this.lexer);
    this.#parser = new TurtleParser(context, this.lexer, this.#terms);
    this.#undo = context.lenient ? new Mark() : this.#step;
  }

  /** Gives the chunks that the piece fills, and with the final piece all the rest. */
  *read(piece: Uint8Array, isFinal: boolean): Iterable<QuadChunk> {
    const { lexer } = this;
    const dropped = this.#isSettled ? lexer.at : this.#undo.at;
    lexer.feed(dropped, piece, isFinal);
    this.#undo.at -= dropped;
    if (!isFinal && lexer.length - lexer.at < this.#awaitedBytes && lexer.length <= MAX_HELD_BYTES) return;
    while (this.#fillChunk()) {
      this.#hasSkipped = false;
      yield this.#parser.take();
    }
    if (isFinal && !this.#terms.chunk.isEmpty) yield this.#parser.take();
    this.#awaitedBytes = 2 * (lexer.length - lexer.at);
    if (lexer.length - (this.#isSettled ? lexer.at : this.#undo.at) <= MAX_HELD_BYTES) return;
    const what = this.#context.lenient ? 'In a lenient load, a statement' : 'A term';
    throw new Fault(`${what} may take 512 MiB. Is a closing quote missing?`, 'LIMIT');
  }

  /** Reads until the chunk is full, which it tells, or the text is used up. */
  #fillChunk(): boolean {
    for (;;) {
      try {
        if (this.#skipping) this.#skip(this.#skipping);
        return this.#steps();
      } catch (error) {
        if (error === INCOMPLETE) return false;
        this.#onFault(asFault(error));
      }
    }
  }

  #steps(): boolean {
    const { lexer } = this;
    const [parser, { chunk }, { lenient }] = [this.#parser, this.#terms, this.#context];
    for (;;) {
      if (chunk.isFull && this.#isSettled && !parser.holdsObject && (!chunk.isEmpty || this.#hasSkipped))
        return true;
      lexer.skipSpace();
      if (lenient && this.#isSettled) this.#set(this.#undo);
      this.#set(this.#step);
      const wasInGraph = parser.isInGraph;
      try {
        if (!parser.step()) return false;
      } catch (error) {
        if (error === INCOMPLETE) this.#goBackTo(this.#step);
        throw error;
      }
      if (!lenient) continue;
      const isAtBrace = wasInGraph !== parser.isInGraph;
      this.#isSettled = parser.isBetweenStatements && (isAtBrace || endsForSure(lexer));
    }
  }

  #set(mark: Mark): void {
    mark.at = this.lexer.at;
    mark.line = this.lexer.line;
    mark.quadCount = this.#terms.chunk.quadCount;
  }

  #goBackTo({ at, line, quadCount }: Mark): void {
    this.lexer.at = at;
    this.lexer.line = line;
    this.#terms.chunk.truncate(quadCount);
  }

  #onFault(error: unknown): void {
    const { lexer } = this;
    const isMisplaced = error instanceof Misplaced;
    const fault = isMisplaced && lexer.isFinal && lexer.at >= lexer.length ? truncated(error) : error;
    if (!(fault instanceof Fault) || !this.#context.lenient || this.#skipping)
      throw locate(fault, this.#context.name, this.#skipping?.line ?? lexer.startLine);
    const offset = lexer.start - this.#undo.at;
    this.#skipping = {
      fault,
      line: lexer.startLine,
      offset,
      isMisplaced,
      wasApplied: error instanceof MissingDot,
    };
    this.#isSettled = false;
    this.#parser.abandonStatement();
  }

  /** Reports the bad statement and moves past it. */
  #skip({ fault, line, offset, isMisplaced, wasApplied }: BadStatement): void {
    const { lexer } = this;
    const { isInGraph, takesGraphs } = this.#parser;
    const start = this.#undo.at;
    const at = start + offset;
    const damage: Damage = { at, misplacedAt: isMisplaced ? at : undefined, isInGraph, takesGraphs };
    this.#goBackTo(this.#undo);
    let end: number | undefined;
    try {
      end = skipStatement(lexer, damage);
    } catch (error) {
      this.#goBackTo(this.#undo);
      throw error;
    }
    if (end === undefined) {
      const reason =
        'The document cannot be read safely, even in a lenient load: a brace, a """ or a */ is missing.';
      throw new Fault(`${fault.message} ${reason}`, fault.code);
    }
    const bytes = lexer.bytes.slice(start, Math.max(start, end));
    if (!wasApplied) this.#forgetDirectives(decodeUtf8(bytes));
    this.#skipping = undefined;
    this.#isSettled = this.#hasSkipped = true;
    this.#context.onSkip?.({ name: this.#context.name, line, reason: fault.message, bytes });
  }

  /** Names that were meant by a skipped directive must not be read by an earlier one. */
  #forgetDirectives(skipped: string): void {
    const { prefixes, setsBase } = directivesIn(skipped);
    for (const name of prefixes) this.#terms.setPrefix(name, undefined);
    if (setsBase) this.#terms.setBase(undefined);
  }
}

/** The `Reader` of Turtle and TriG. */
export async function* readTurtle(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const reader = new TurtleReader(context);
  try {
    for await (const piece of pieces) for (const chunk of reader.read(piece, false)) yield chunk;
    yield* reader.read(new Uint8Array(), true);
  } catch (error) {
    throw locate(error, context.name, reader.lexer.line);
  }
}
