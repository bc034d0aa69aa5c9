/** Finds the tokens of Turtle and TriG in bytes that come in pieces, without checking what is in them. */
import { ByteWriter } from '../../value/byte-buffer.ts';
import { skipWordsWithout, viewOf } from '../../value/words.ts';
import {
  AT,
  BACKSLASH,
  byteClass,
  CARET,
  COLON,
  CR,
  DOT,
  GREATER,
  HASH,
  isLineBreak,
  LESS,
  LF,
  MINUS,
  QUOTE,
  SPACE,
  skipClass,
  spells,
  TAB,
  UNDERSCORE,
} from '../ascii.ts';
import { BYTE_ORDER_MARK, invalidUtf8, validUtf8Length, wholeCharactersLength } from '../input/utf8.ts';
import { blankEnd, lineEnd } from '../nquads/tokens.ts';

/** A `name` has a prefix, and a `word` has none. `unclosed` is an IRI or a string without its end. */
export type Token =
  | ('iri' | 'name' | 'blank' | 'literal' | 'integer' | 'decimal' | 'double' | 'word' | '@word')
  | (
      | '.'
      | ','
      | ';'
      | '['
      | ']'
      | '[]'
      | '('
      | ')'
      | '{'
      | '}'
      | '~'
      | '{|'
      | '|}'
      | '<<'
      | '>>'
      | '<<('
      | ')>>'
    )
  | ('unclosed' | 'stray' | 'end');

/** Is thrown where only the next piece can tell what the token is. */
export const INCOMPLETE = Symbol('incomplete');

/** No token depends on more bytes after its end. So many line feeds follow the text, and stop every loop. */
const LOOKAHEAD = 4;

const APOSTROPHE = 0x27;
const IN_IRI = byteClass(/[^>\r\n]/);
const STARTS_WORD = byteClass(/[A-Za-z:\x80-\xff]/);
const IN_WORD = byteClass(/[\w.\-\x80-\xff]/);
const IN_LOCAL = byteClass(/[\w.\-:%\x80-\xff]/);
const IN_TAG = byteClass(/[A-Za-z0-9-]/);
const DIGIT = byteClass(/\d/);
const SIGN = byteClass(/[+-]/);

/** The marks that start with each byte, the longest first. */
const MARKS: readonly (readonly Token[])[] = Array.from({ length: 256 }, (_, byte) =>
  (['<<(', ')>>', '<<', '>>', '{|', '|}', '.', ',', ';', ']', '(', ')', '{', '}', '~'] as const).filter(
    (mark) => mark.charCodeAt(0) === byte,
  ),
);

function countLines(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++)
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  return count;
}

/** The end of the exponent at `at`, or `at` if there is none. */
function exponentEnd(bytes: Uint8Array, at: number): number {
  if ((bytes[at] | 0x20) !== 0x65) return at;
  const digits = at + 1 + SIGN[bytes[at + 1]];
  return DIGIT[bytes[digits]] === 1 ? skipClass(DIGIT, bytes, digits) : at;
}

export class Lexer {
  /** The text that is held, up to `length`. */
  bytes: Uint8Array;
  view: DataView;
  length = 0;
  /** Whether the document ends at `length`. */
  isFinal = false;
  /** The last token is `bytes[start, at)`. To go back, set `at` and `line`. */
  start = 0;
  at = 0;
  /** The lines of `start` and of `at`. */
  startLine = 1;
  line = 1;
  /** In a literal: where its text starts and ends, and where its `@` or its datatype starts. */
  textStart = 0;
  textEnd = 0;
  suffixStart = 0;
  readonly #buffer = new ByteWriter();
  readonly #checksComments: boolean;
  /** The bytes from the last token up to here are valid UTF-8. */
  #valid = 0;
  /** How far the scan of the token has looked, if that is past its end. */
  #seen = 0;
  /** Whether the last byte that was dropped is white space. */
  #droppedSpace = true;

  constructor(checksComments: boolean) {
    this.#checksComments = checksComments;
    this.bytes = this.#buffer.bytes;
    this.view = viewOf(this.bytes);
  }

  /** Whether the last token starts the document, or has white space before it. */
  get followsSpace(): boolean {
    return this.start === 0 ? this.#droppedSpace : this.bytes[this.start - 1] <= SPACE;
  }

  /** Drops so many bytes from the start, and appends a piece. */
  feed(dropped: number, piece: Uint8Array, isFinal: boolean): void {
    const buffer = this.#buffer;
    if (dropped > 0) {
      this.#droppedSpace = buffer.bytes[dropped - 1] <= SPACE;
      buffer.bytes.copyWithin(0, dropped, buffer.length);
    }
    buffer.length -= dropped;
    buffer.reserve(piece.length + LOOKAHEAD);
    buffer.append(piece);
    buffer.bytes.fill(LF, buffer.length, buffer.length + LOOKAHEAD);
    if (buffer.bytes !== this.bytes) [this.bytes, this.view] = [buffer.bytes, viewOf(buffer.bytes)];
    this.length = buffer.length;
    this.isFinal = isFinal;
    this.at -= dropped;
    this.#validateFrom(Math.max(0, this.#valid - dropped));
  }

  /** Moves past white space and comments. What it has passed stays passed, even if it throws. */
  skipSpace(): void {
    const { bytes, length } = this;
    let { at } = this;
    for (; at < length; at++) {
      const byte = bytes[at];
      if (byte === SPACE || byte === TAB) continue;
      if (byte === LF) this.line++;
      else if (byte > HASH && byte !== 0xef) break;
      else {
        this.at = at;
        const end = this.#rareSpaceEnd(at);
        if (end === at) break;
        at = end - 1;
      }
    }
    this.at = at;
  }

  /** The next token, which is valid UTF-8. */
  next(): Token {
    const token = this.scan();
    if (this.at > this.#valid) this.#checkEncoding(this.start, this.at, this.startLine);
    return token;
  }

  /** The next token, whatever its bytes. */
  scan(): Token {
    this.skipSpace();
    const start = this.at;
    this.start = this.#seen = start;
    this.startLine = this.line;
    const token = start < this.length ? this.#token(this.bytes, start) : 'end';
    if (!this.isFinal && Math.max(this.at, this.#seen) + LOOKAHEAD > this.length) throw INCOMPLETE;
    return token;
  }

  /** The token that `next` would give. */
  peek(): Token {
    const { at, line } = this;
    const token = this.scan();
    [this.at, this.line] = [at, line];
    return token;
  }

  #token(bytes: Uint8Array, start: number): Token {
    const first = bytes[start];
    if (first === QUOTE || first === APOSTROPHE) return this.#literal(bytes, start);
    if (first === LESS && bytes[start + 1] !== LESS) return this.#iri(bytes, start);
    if (STARTS_WORD[first] === 1) return this.#nameOrWord(bytes, start);
    if (DIGIT[first] === 1 || SIGN[first] === 1 || (first === DOT && DIGIT[bytes[start + 1]] === 1))
      return this.#number(bytes, start);
    for (const mark of MARKS[first])
      if (spells(bytes, start, mark)) return this.#ending(start + mark.length, mark);
    if (first === UNDERSCORE && bytes[start + 1] === COLON) return this.#blank(bytes, start);
    if (first === AT) return this.#ending(skipClass(IN_TAG, bytes, start + 1), '@word');
    if (first !== 0x5b) return this.#ending(start + 1, 'stray');
    const inner = this.#spaceEnd(start + 1);
    return bytes[inner] === 0x5d ? this.#endingOnAnyLine(inner + 1, '[]') : this.#ending(start + 1, '[');
  }

  #ending(end: number, token: Token): Token {
    this.at = end;
    return token;
  }

  #endingOnAnyLine(end: number, token: Token): Token {
    this.line += countLines(this.bytes, this.start, end);
    return this.#ending(end, token);
  }

  #iri(bytes: Uint8Array, start: number): Token {
    const end = skipClass(
      IN_IRI,
      bytes,
      skipWordsWithout(this.view, start + 1, this.length, GREATER, GREATER),
    );
    return bytes[end] === GREATER ? this.#ending(end + 1, 'iri') : this.#ending(end, 'unclosed');
  }

  #blank(bytes: Uint8Array, start: number): Token {
    const end = blankEnd(bytes, start);
    this.#seen = skipClass(IN_WORD, bytes, end);
    return this.#ending(end, 'blank');
  }

  /** No part of a name ends in a dot, and no local part starts with a dot or a hyphen. */
  #nameOrWord(bytes: Uint8Array, start: number): Token {
    let end = skipClass(IN_WORD, bytes, start);
    const isName = bytes[end] === COLON && (end === start || bytes[end - 1] !== DOT);
    if (isName && bytes[++end] !== DOT && bytes[end] !== MINUS) {
      end = skipClass(IN_LOCAL, bytes, end);
      while (bytes[end] === BACKSLASH && !isLineBreak(bytes[end + 1]))
        end = skipClass(IN_LOCAL, bytes, end + 2);
    }
    this.#seen = end;
    while (bytes[end - 1] === DOT && bytes[end - 2] !== BACKSLASH) end--;
    return this.#ending(end, isName ? 'name' : 'word');
  }

  #number(bytes: Uint8Array, start: number): Token {
    const digits = start + SIGN[bytes[start]];
    const whole = skipClass(DIGIT, bytes, digits);
    const hasFraction = bytes[whole] === DOT && DIGIT[bytes[whole + 1]] === 1;
    if (whole === digits && !hasFraction) return this.#ending(start + 1, 'stray');
    const mantissa = bytes[whole] === DOT ? skipClass(DIGIT, bytes, whole + 1) : whole;
    const end = exponentEnd(bytes, mantissa);
    if (end > mantissa) return this.#ending(end, 'double');
    return hasFraction ? this.#ending(mantissa, 'decimal') : this.#ending(whole, 'integer');
  }

  #literal(bytes: Uint8Array, start: number): Token {
    const quote = bytes[start];
    const quotes = bytes[start + 1] === quote && bytes[start + 2] === quote ? 3 : 1;
    this.textStart = start + quotes;
    this.textEnd = quotes === 1 ? this.#shortTextEnd(bytes, quote) : this.#longTextEnd(bytes, quote);
    if (bytes[this.textEnd] !== quote) return this.#endingOnAnyLine(this.textEnd, 'unclosed');
    const closed = this.textEnd + quotes;
    const after = this.#spaceEnd(closed);
    let isOneLine = quotes === 1;
    this.at = this.suffixStart = closed;
    if (bytes[after] === AT) {
      this.suffixStart = after;
      this.at = skipClass(IN_TAG, bytes, after + 1);
      isOneLine &&= after === closed;
    } else if (bytes[after] === CARET && bytes[after + 1] === CARET) {
      const datatype = this.#spaceEnd(after + 2);
      let token: Token = 'stray';
      if (bytes[datatype] === LESS) token = this.#iri(bytes, datatype);
      else if (STARTS_WORD[bytes[datatype]] === 1) token = this.#nameOrWord(bytes, datatype);
      // The carets are then the next token, which no place takes.
      if (token !== 'iri' && token !== 'name')
        [this.#seen, this.at] = [Math.max(this.#seen, this.at), closed];
      else this.suffixStart = datatype;
      isOneLine &&= datatype === closed + 2;
    }
    return isOneLine ? 'literal' : this.#endingOnAnyLine(this.at, 'literal');
  }

  #shortTextEnd(bytes: Uint8Array, quote: number): number {
    for (let at = this.textStart; ; at++) {
      at = skipWordsWithout(this.view, at, this.length, quote, BACKSLASH);
      while (bytes[at] >= SPACE && bytes[at] !== quote && bytes[at] !== BACKSLASH) at++;
      if (bytes[at] === quote || isLineBreak(bytes[at])) return at;
      if (bytes[at] === BACKSLASH && !isLineBreak(bytes[at + 1])) at++;
    }
  }

  #longTextEnd(bytes: Uint8Array, quote: number): number {
    const { length } = this;
    for (let at = this.textStart; at < length; at++) {
      if (bytes[at] === BACKSLASH) at++;
      else if (bytes[at] === quote && bytes[at + 1] === quote && bytes[at + 2] === quote) return at;
    }
    return length;
  }

  /** Looks past the white space and comments within a token. */
  #spaceEnd(start: number): number {
    const { bytes, length } = this;
    let at = start;
    for (; at < length; at++) {
      if (bytes[at] === HASH) at = lineEnd(bytes, at) - 1;
      else if (bytes[at] !== SPACE && bytes[at] !== TAB && !isLineBreak(bytes[at])) break;
    }
    this.#seen = at;
    return at;
  }

  /** The end of the CR, comment or byte order mark at `at`, or else `at`. Joined files have a mark between them. */
  #rareSpaceEnd(at: number): number {
    const { bytes } = this;
    let end = at;
    if (bytes[at] === HASH) end = lineEnd(bytes, at);
    else if (bytes[at] === CR) end++;
    else if (spells(bytes, at, BYTE_ORDER_MARK)) end += BYTE_ORDER_MARK.length;
    if (end >= this.length && !this.isFinal) throw INCOMPLETE;
    if (bytes[at] === CR && (bytes[end] !== LF || end === this.length)) this.line++;
    if (end > this.#valid && this.#checksComments) this.#checkEncoding(at, end, this.line);
    return end;
  }

  #validateFrom(start: number): void {
    const rest = this.bytes.subarray(start, this.length);
    this.#valid =
      start + validUtf8Length(this.isFinal ? rest : rest.subarray(0, wholeCharactersLength(rest)));
  }

  #checkEncoding(start: number, end: number, line: number): void {
    if (start > this.#valid) this.#validateFrom(start);
    if (end <= this.#valid) return;
    this.startLine = line + countLines(this.bytes, start, this.#valid);
    throw invalidUtf8(this.bytes, this.#valid);
  }
}
