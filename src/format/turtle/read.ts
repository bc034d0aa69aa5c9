import type * as RDF from '@rdfjs/types';
import { excerpt } from '../../errors.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { toQuad, tripleTooDeep } from '../../value/convert.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { asFault, Fault, locate, relativeIri, truncated } from '../fault.ts';
import { StrictDecoder } from '../input/strict-decoder.ts';
import { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import { loadN3, type N3, type ParseError, type Parser, type Token } from './n3.ts';

function faultOf({ message }: ParseError, { format, lenient }: ReadContext): unknown {
  if (message.startsWith('Triple terms nested deeper')) return asFault(tripleTooDeep());
  if (message.startsWith('Token too long'))
    return new Fault(`This term is too long for ${format.title}. N-Quads can hold it.`, 'LIMIT');
  const problem = excerpt(message.replace(/ on line \d+\.$/, ''), 160).replace(/\beof$/, 'end of the file');
  const note = lenient ? ' Only N-Quads and N-Triples can skip bad lines.' : '';
  return new Fault(`This is not valid ${format.title}. ${problem}.${note}`);
}

/** Where a byte order mark could be the start of a file that was joined on. */
const BEFORE_POSSIBLE_JOIN = /(?=\ufeff)(?<=^|[\s.}])/;

/** Each look at the lexer rereads a literal that is under way, so one text gets only so many in vain. */
const MAX_KEPT_MARKS = 16;

/** Drives `n3`, and has the value layer resolve and check every term. */
class TurtleParser {
  readonly #context: ReadContext;
  readonly #parser: Parser;
  readonly #listeners = new Map<string, (text?: string) => void>();
  readonly #sink: QuadSink;
  #base: string | undefined;
  #isInBaseDirective = false;
  #line = 1;

  constructor({ Parser, DataFactory }: N3, context: ReadContext) {
    this.#context = context;
    this.#base = context.base;
    this.#sink = new QuadSink(context);
    const factory = {
      ...DataFactory,
      blankNode: (label?: string) => DataFactory.blankNode(this.#sink.blank(label).value),
    };
    this.#parser = new Parser({ format: context.format.mediaType, factory, blankNodePrefix: '' });
    this.#parser.parse(
      { on: (event, listener) => this.#listeners.set(event, listener) },
      {
        onToken: (token) => this.#onToken(token),
        onPrefix: (name, { value }) => context.onPrefix(name, value),
        onQuad: (error, quad) => this.#onQuad(error, quad),
      },
    );
  }

  /** Gives the chunks that the text fills. */
  parse(text: string): QuadChunk[] {
    const parts = text.includes('\ufeff') ? text.split(BEFORE_POSSIBLE_JOIN) : [text];
    for (let kept = 0; parts.length > 0; ) {
      const part = kept < MAX_KEPT_MARKS ? (parts.shift() as string) : parts.splice(0).join('');
      const isJoin = part[0] === '\ufeff' && /^[\s.]*$/.test(this.#parser._lexer._input ?? '');
      if (!isJoin) kept++;
      this.#send('data', isJoin ? ` ${part.slice(1)}` : part);
    }
    return this.#sink.take();
  }

  /** Gives the remaining chunks. */
  finish(): QuadChunk[] {
    this.#send('end');
    return this.#sink.finish();
  }

  #send(event: 'data' | 'end', text?: string): void {
    try {
      this.#listeners.get(event)?.(text);
    } catch (error) {
      // An unfinished token is kept in one string, whose length the engine limits.
      const fault =
        error instanceof RangeError
          ? new Fault('What follows is too long for one term. Is a closing quote missing?', 'LIMIT', error)
          : asFault(error);
      throw locate(event === 'end' ? truncated(fault) : fault, this.#context.name, this.#line);
    }
  }

  // `n3` would keep a relative IRI that has no base, and resolves wrongly against one with no slash.
  #onToken(token: Token): void {
    this.#line = token.line;
    if (token.type === 'IRI' || token.type === 'typeIRI') {
      token.value = this.#resolve(token.value);
      if (this.#isInBaseDirective) this.#base = token.value;
    }
    this.#isInBaseDirective = token.type === '@base' || token.type === 'BASE';
  }

  #resolve(reference: string): string {
    if (this.#base !== undefined) return resolveIri(reference, this.#base);
    if (hasScheme(reference)) return reference;
    throw relativeIri(reference, 'and the document has no base');
  }

  #onQuad(error: ParseError | null, term?: RDF.Quad | null): void {
    if (error) {
      this.#line = error.context?.line ?? this.#line;
      throw faultOf(error, this.#context);
    }
    if (term) this.#sink.add(toQuad(term));
  }
}

/** The `Reader` of Turtle and TriG. */
export async function* readTurtle(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const parser = new TurtleParser(await loadN3(), context);
  const decoder = new StrictDecoder();
  try {
    for await (const piece of pieces) yield* parser.parse(decoder.decode(piece));
    decoder.finish();
    yield* parser.finish();
  } catch (error) {
    throw locate(error, context.name, decoder.line);
  }
}
