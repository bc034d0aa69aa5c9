import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import type { ChunkBuilder, QuadChunk } from '../../value/chunk.ts';
import { tripleTooDeep } from '../../value/convert.ts';
import { MAX_TRIPLE_DEPTH, TYPE_ID } from '../../value/value.ts';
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
import type { LineParser } from './scanner.ts';
import { TermTable } from './terms.ts';
import { blankEnd, closingQuote, expected, iriEnd, lineEnd, literalEnd, skipSpace } from './tokens.ts';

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

const VERSION = 'VERSION';

/** The grammar of one line of N-Quads or N-Triples. */
export class StatementParser implements LineParser {
  readonly chunk: ChunkBuilder;
  readonly #format: Format;
  readonly #terms: TermTable;
  #bytes: Uint8Array = new Uint8Array();
  #view = viewOf(this.#bytes);
  /** The next byte that is neither read nor white space. */
  #at = 0;
  /** The closing quote of the last literal. */
  #quote = 0;

  constructor(context: LineContext) {
    this.#format = context.format;
    this.#terms = new TermTable(context);
    this.chunk = this.#terms.chunk;
  }

  parseLine(bytes: Uint8Array, start: number): number {
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#view = viewOf(bytes);
    }
    let at = start;
    do at = this.#parseFrom(at);
    while (!isLineBreak(bytes[at]));
    return at;
  }

  take(): QuadChunk {
    return this.#terms.take();
  }

  /** Stops at the line's break, or at a byte order mark: files are joined, and not all end in a break. */
  #parseFrom(start: number): number {
    const bytes = this.#bytes;
    this.#advanceTo(start);
    while (spells(bytes, this.#at, BYTE_ORDER_MARK)) this.#advanceTo(this.#at + BYTE_ORDER_MARK.length);
    const first = bytes[this.#at];
    if (first === HASH || isLineBreak(first)) return this.#endOfLine();
    return spells(bytes, this.#at, VERSION) ? this.#version() : this.#statement();
  }

  #statement(): number {
    const subject = this.#reference(SUBJECT);
    const predicate = this.#reference(PREDICATE);
    const object = this.#atTripleTerm() ? this.#tripleReference() : this.#reference(OBJECT);
    const namesGraph = this.#bytes[this.#at] !== DOT && this.#format.holdsGraphs;
    const graph = namesGraph ? this.#reference(GRAPH) : this.#terms.implicitGraph();
    if (this.#bytes[this.#at] !== DOT) throw this.#expected('the final dot');
    this.#advanceTo(this.#at + 1);
    const end = this.#endOfLine();
    this.#terms.chunk.push(subject, predicate, object, graph);
    return end;
  }

  /** The directive of RDF 1.2, which is only a hint: every version is read alike. */
  #version(): number {
    this.#advanceTo(this.#at + VERSION.length);
    if (this.#bytes[this.#at] !== QUOTE) throw this.#expected('a version, such as "1.2"');
    this.#advanceTo(closingQuote(this.#bytes, this.#at) + 1);
    return this.#endOfLine();
  }

  #endOfLine(): number {
    if (isLineBreak(this.#bytes[this.#at]) || spells(this.#bytes, this.#at, BYTE_ORDER_MARK)) return this.#at;
    if (this.#bytes[this.#at] === HASH) return lineEnd(this.#bytes, this.#at);
    throw expected('the end of the line', this.#bytes, this.#at, 'Put each statement on its own line.');
  }

  #advanceTo(position: number): void {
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
      end = iriEnd(bytes, at, this.#skipWords(at + 1, GREATER, GREATER));
    } else if (bytes[at] === UNDERSCORE && bytes[at + 1] === COLON && place.takesBlank) {
      end = blankEnd(bytes, at);
    } else if (bytes[at] === QUOTE && place.takesLiteral) {
      this.#quote = closingQuote(bytes, at, this.#skipWords(at + 1, QUOTE, BACKSLASH));
      end = literalEnd(bytes, this.#view, this.#quote);
    } else {
      throw this.#expected(place.description);
    }
    this.#advanceTo(end);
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
    this.#advanceTo(this.#at + '<<('.length);
    const out = new ByteWriter();
    out.byte(TYPE_ID.triple);
    out.sized(this.#encoded(SUBJECT));
    out.sized(this.#encoded(PREDICATE));
    out.sized(this.#atTripleTerm() ? this.#tripleTerm(depth + 1) : this.#encoded(OBJECT));
    if (!spells(this.#bytes, this.#at, ')>>')) {
      throw expected(')>> at the end of the triple term', this.#bytes, this.#at);
    }
    this.#advanceTo(this.#at + ')>>'.length);
    return out.view();
  }

  #encoded(place: Place): Uint8Array {
    const start = this.#at;
    const end = this.#token(place);
    const out = new ByteWriter();
    this.#terms.encode(out, this.#bytes, start, this.#quote, end);
    return out.view();
  }

  #expected(what: string): Fault {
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
