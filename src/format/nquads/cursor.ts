import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import type { ChunkBuilder, QuadChunk } from '../../value/chunk.ts';
import { tripleTooDeep } from '../../value/convert.ts';
import { decodeValue } from '../../value/encoding.ts';
import { MAX_TRIPLE_DEPTH, TYPE_ID, type Value } from '../../value/value.ts';
import { skipWordsWithout, viewOf } from '../../value/words.ts';
import {
  BACKSLASH,
  COLON,
  DOT,
  GREATER,
  HASH,
  isLineBreak,
  LESS,
  QUOTE,
  spells,
  UNDERSCORE,
} from '../ascii.ts';
import { Fault, WrongFormat } from '../fault.ts';
import type { Format } from '../formats.ts';
import { BYTE_ORDER_MARK } from '../input/utf8.ts';
import type { LineContext } from '../reader.ts';
import { TermTable } from './terms.ts';
import {
  bareEnd,
  blankEnd,
  closingQuote,
  expected,
  iriEnd,
  lineEnd,
  literalEnd,
  skipSpace,
} from './tokens.ts';

/** A position in a statement, and what it may hold besides an IRI. */
interface Place {
  readonly description: string;
  readonly takesBlank: boolean;
  readonly takesLiteral: boolean;
}

const SUBJECT: Place = {
  description: 'a subject (<an IRI> or _:a-blank-node)',
  takesBlank: true,
  takesLiteral: false,
};
const PREDICATE: Place = { description: 'a predicate (<an IRI>)', takesBlank: false, takesLiteral: false };
const OBJECT: Place = {
  description: 'an object (<an IRI>, _:a-blank-node, "a literal" or <<( a triple )>>)',
  takesBlank: true,
  takesLiteral: true,
};
const GRAPH: Place = {
  description: 'a graph (<an IRI> or _:a-blank-node) or the final dot',
  takesBlank: true,
  takesLiteral: false,
};

/**
 * Moves along the terms of a line, and over the white space after each. In a patch, a blank node may also be
 * `<_:label>`, and a number or a boolean may be bare.
 */
export class LineCursor {
  readonly chunk: ChunkBuilder;
  readonly #format: Format;
  readonly #isPatch: boolean;
  readonly #terms: TermTable;
  #bytes: Uint8Array = new Uint8Array();
  #view = viewOf(this.#bytes);
  #at = 0;
  /** The closing quote of the last literal. */
  #quote = 0;

  constructor(context: LineContext) {
    this.#format = context.format;
    this.#isPatch = context.format.family === 'patch';
    this.#terms = new TermTable(context);
    this.chunk = this.#terms.chunk;
  }

  /** The next byte that is neither read nor white space. */
  get at(): number {
    return this.#at;
  }

  /** Moves to a line's start, and past any byte order marks. Gives whether there is more than a comment. */
  enter(bytes: Uint8Array, start: number): boolean {
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#view = viewOf(bytes);
    }
    this.advanceTo(start);
    while (spells(bytes, this.#at, BYTE_ORDER_MARK)) this.advanceTo(this.#at + BYTE_ORDER_MARK.length);
    return bytes[this.#at] !== HASH && !isLineBreak(bytes[this.#at]);
  }

  /** Hands over the chunk and starts another. */
  take(): QuadChunk {
    return this.#terms.take();
  }

  /** Reads a statement, adds its quad if all of it is valid, and gives `endOfLine`. */
  statement(): number {
    const subject = this.#reference(SUBJECT);
    const predicate = this.#reference(PREDICATE);
    const object = this.#atTripleTerm() ? this.#tripleReference() : this.#reference(OBJECT);
    const namesGraph = this.#bytes[this.#at] !== DOT && this.#format.holdsGraphs;
    const graph = namesGraph ? this.#reference(GRAPH) : this.#terms.implicitGraph();
    const end = this.finalDot();
    this.chunk.push(subject, predicate, object, graph);
    return end;
  }

  /** Reads a term of any kind, and adds nothing to the chunk. */
  value(description: string): Value {
    const encoded = this.#atTripleTerm() ? this.#tripleTerm(0) : this.#encoded({ ...OBJECT, description });
    return decodeValue(encoded, 0, encoded.length);
  }

  /** Reads the dot, and gives `endOfLine`. */
  finalDot(): number {
    if (this.#bytes[this.#at] !== DOT) throw this.expected('the final dot');
    this.advanceTo(this.#at + 1);
    return this.endOfLine();
  }

  /** The position of the line's break, or of a byte order mark: files are joined, and not all end in a break. */
  endOfLine(): number {
    if (isLineBreak(this.#bytes[this.#at]) || spells(this.#bytes, this.#at, BYTE_ORDER_MARK)) return this.#at;
    if (this.#bytes[this.#at] === HASH) return lineEnd(this.#bytes, this.#at);
    throw expected('the end of the line', this.#bytes, this.#at, 'Put each statement on its own line.');
  }

  advanceTo(position: number): void {
    this.#at = skipSpace(this.#bytes, position);
  }

  #reference(place: Place): number {
    const start = this.#at;
    const end = this.#token(place);
    return this.#terms.reference(this.#bytes, this.#view, start, this.#quote, end);
  }

  /** Moves past a token that is not a triple term, and gives its end. */
  #token(place: Place): number {
    const bytes = this.#bytes;
    const at = this.#at;
    let end: number;
    if (bytes[at] === LESS && bytes[at + 1] !== LESS) {
      if (this.#isPatch && !place.takesBlank && spells(bytes, at, '<_:'))
        throw this.expected(place.description);
      end = iriEnd(bytes, at, this.#skipWords(at + 1, GREATER, GREATER));
    } else if (bytes[at] === UNDERSCORE && bytes[at + 1] === COLON && place.takesBlank) {
      end = blankEnd(bytes, at);
    } else if (bytes[at] === QUOTE && place.takesLiteral) {
      this.#quote = closingQuote(bytes, at, this.#skipWords(at + 1, QUOTE, BACKSLASH));
      end = literalEnd(bytes, this.#view, this.#quote);
    } else {
      end = this.#isPatch && place.takesLiteral ? bareEnd(bytes, at) : at;
      if (end === at) throw this.expected(place.description);
    }
    this.advanceTo(end);
    return end;
  }

  #skipWords(start: number, first: number, second: number): number {
    return skipWordsWithout(this.#view, start, this.#bytes.length, first, second);
  }

  #atTripleTerm(): boolean {
    return spells(this.#bytes, this.#at, '<<(');
  }

  #tripleReference(): number {
    const encoded = this.#tripleTerm(0);
    return this.#terms.chunk.encoded(encoded, 0, encoded.length);
  }

  #tripleTerm(depth: number): Uint8Array {
    if (depth >= MAX_TRIPLE_DEPTH) throw tripleTooDeep();
    this.advanceTo(this.#at + '<<('.length);
    const out = new ByteWriter();
    out.byte(TYPE_ID.triple);
    out.sized(this.#encoded(SUBJECT));
    out.sized(this.#encoded(PREDICATE));
    out.sized(this.#atTripleTerm() ? this.#tripleTerm(depth + 1) : this.#encoded(OBJECT));
    if (!spells(this.#bytes, this.#at, ')>>')) {
      throw expected(')>> at the end of the triple term', this.#bytes, this.#at);
    }
    this.advanceTo(this.#at + ')>>'.length);
    return out.view();
  }

  #encoded(place: Place): Uint8Array {
    const start = this.#at;
    const end = this.#token(place);
    const out = new ByteWriter();
    this.#terms.encode(out, this.#bytes, start, this.#quote, end);
    return out.view();
  }

  expected(what: string): Fault {
    if (this.#isPatch) return expected(what, this.#bytes, this.#at);
    const next = decodeUtf8(this.#bytes, this.#at, this.#at + 8);
    if (spells(this.#bytes, this.#at - 2, '"""'))
      return new Fault(
        `${this.#format.title} has no """ strings. If this is Turtle, give the format turtle.`,
      );
    const hint = hintFor(next, this.#format);
    const fault = expected(what, this.#bytes, this.#at, hint);
    return hint ? new WrongFormat(fault.message) : fault;
  }
}

/** Names the format that unexpected text seems to be in. */
function hintFor(text: string, { holdsGraphs }: Format): string | undefined {
  if (/^(?:@?(?:prefix|base)\b|[;,[])/i.test(text)) return 'If this is Turtle, give the format turtle.';
  if (!holdsGraphs && /^(?:<[^<]|_:)/.test(text)) return 'If this is N-Quads, give the format nquads.';
  return undefined;
}
