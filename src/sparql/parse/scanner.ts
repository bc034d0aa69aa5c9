/** Cuts a text into tokens, one at a time. Where two tokens could start at a place, the longer one does. */
import { errorAt, excerpt, type QuadratError } from '../../errors.ts';
import { unclosedString } from './faults.ts';
import { firstKeywordOf, type Keyword, keywordOf } from './keywords.ts';

// biome-ignore format: a list of signs
type Sign =
  | '{' | '}' | '(' | ')' | '[' | ']' | '.' | ',' | ';' | '*' | '/' | '+' | '-' | '?' | '~' | '!' | '^' | '^^'
  | '|' | '||' | '&&' | '=' | '!=' | '<' | '<=' | '>' | '>=' | '<<' | '>>' | '<<(' | ')>>' | '{|' | '|}';

/** `word` is a name that is no keyword, and `stray` a character that starts no token. No production takes them. */
// biome-ignore format: a list of kinds
export type TokenKind =
  | Sign | Keyword | 'iriRef' | 'prefixedName' | 'blankLabel' | 'variable' | 'string' | 'languageTag'
  | 'integer' | 'decimal' | 'double' | 'word' | 'stray' | 'end';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
const PERCENT = 0x25;
const PLUS = 0x2b;
const HYPHEN = 0x2d;
const DOT = 0x2e;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const UNDERSCORE = 0x5f;
const BYTE_ORDER_MARK = 0xfeff;

// biome-ignore lint/suspicious/noControlCharactersInRegex: the grammar forbids exactly these in an IRI.
const IRI_CHARACTERS = /[^\x00-\x20<>"{}|^`\\]*/y;

// Runs of what cannot end a string. The bound keeps the matcher's stack small.
const WITHIN_DOUBLE_QUOTES = /(?:[^"\\\n\r]+|\\.){0,1024}/sy;
const WITHIN_SINGLE_QUOTES = /(?:[^'\\\n\r]+|\\.){0,1024}/sy;

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function isLetter(code: number): boolean {
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
}

/** The value of a hexadecimal digit, or `NaN`. */
function hexDigit(code: number): number {
  if (isDigit(code)) return code - 0x30;
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x66 ? (code | 0x20) - 0x57 : Number.NaN;
}

/** Whether the code unit at `at`, which is not ASCII, belongs to a PN_CHARS_BASE. */
function isWideLetter(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code < 0x300) return code >= 0xc0 && code !== 0xd7 && code !== 0xf7;
  if (code < 0x2000) return code >= 0x370 && code !== 0x37e;
  if (code < 0x2190) return code >= 0x2070 || code === 0x200c || code === 0x200d;
  if (code < 0xd800) return code >= 0x3001 || (code >= 0x2c00 && code <= 0x2fef);
  if (code < 0xdc00) return code < 0xdb80 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00;
  if (code < 0xe000) return (text.charCodeAt(at - 1) & 0xfc00) === 0xd800;
  return (code >= 0xf900 && code <= 0xfdcf) || (code >= 0xfdf0 && code <= 0xfffd);
}

/** PN_CHARS_U | [0-9] */
function startsName(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code > 0x7f ? isWideLetter(text, at) : isLetter(code) || isDigit(code) || code === UNDERSCORE;
}

/** The end of a run of the characters of VARNAME, which are those of PN_CHARS but for `-`. */
function endOfWord(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isLetter(code) || isDigit(code) || code === UNDERSCORE) continue;
    if (code < 0x80) break;
    const isMark = code === 0xb7 || (code >= 0x300 && code <= 0x36f) || code === 0x203f || code === 0x2040;
    if (!isMark && !isWideLetter(text, at)) break;
  }
  return at;
}

/** The end of `((PN_CHARS | '.')* PN_CHARS)?` */
function endOfDottedName(text: string, from: number): number {
  let end = from;
  for (let at = from; ; at++) {
    const wordEnd = endOfWord(text, at);
    if (wordEnd > at) end = wordEnd;
    at = wordEnd;
    const code = text.charCodeAt(at);
    if (code === HYPHEN) end = at + 1;
    else if (code !== DOT) return end;
  }
}

function endOfDigits(text: string, from: number): number {
  let at = from;
  while (isDigit(text.charCodeAt(at))) at++;
  return at;
}

/** The end of the EXPONENT at `at`, or `at` if there is none. */
function endOfExponent(text: string, at: number): number {
  if ((text.charCodeAt(at) | 0x20) !== 0x65) return at;
  const sign = text.charCodeAt(at + 1);
  const digits = sign === PLUS || sign === HYPHEN ? at + 2 : at + 1;
  return isDigit(text.charCodeAt(digits)) ? endOfDigits(text, digits) : at;
}

function endOfSpaceAndComments(text: string, from: number): number {
  let isInComment = false;
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === LINE_FEED || code === RETURN) isInComment = false;
    else if (code === HASH) isInComment = true;
    else if (code !== SPACE && code !== TAB && !isInComment) break;
  }
  return at;
}

/** The character that ECHAR makes of the one after its backslash. */
function escapedInString(code: number): number | undefined {
  // biome-ignore format: a table
  switch (code) {
    case 0x74: return TAB;
    case 0x6e: return LINE_FEED;
    case 0x72: return RETURN;
    case 0x62: return 0x08;
    case 0x66: return 0x0c;
    case 0x22: case 0x27: case BACKSLASH: return code;
    default: return undefined;
  }
}

const STRETCH = 256;

export class Scanner {
  readonly text: string;
  /** The current token, which is the next that the parser has to take. */
  kind: TokenKind = 'end';
  start = 0;
  end = 0;
  /** The token before it. */
  previousStart = 0;
  previousEnd = 0;
  /** In a prefixed name, the offset of the colon. */
  colon = 0;
  #quoteLength = 1;
  /** No prefix starts before this offset. Without it `true.true.true…` would be searched once for each word. */
  #noPrefixBefore = 0;

  constructor(text: string) {
    this.text = text;
    if (text.charCodeAt(0) === BYTE_ORDER_MARK) this.end = 1;
    this.advance();
  }

  /** Moves to the next token, and returns the start of the one that it leaves. */
  advance(): number {
    this.previousStart = this.start;
    this.previousEnd = this.end;
    this.start = endOfSpaceAndComments(this.text, this.end);
    this.kind = this.#scan(this.start);
    return this.previousStart;
  }

  /** The token as it is written. */
  spelling(): string {
    return this.text.slice(this.start, this.end);
  }

  /** What stands between the quotes of a string or the brackets of an IRI, with its escapes undone. */
  content(): string {
    const margin = this.kind === 'string' ? this.#quoteLength : 1;
    return this.#unescaped(this.start + margin, this.end - margin);
  }

  /** What follows the colon of a prefixed name, with its escapes undone. */
  localName(): string {
    return this.#unescaped(this.colon + 1, this.end);
  }

  get isLongString(): boolean {
    return this.kind === 'string' && this.#quoteLength === 3;
  }

  fault(at: number, problem: string): QuadratError {
    return errorAt('SYNTAX', this.text, at, problem);
  }

  #scan(at: number): TokenKind {
    const { text } = this;
    this.end = Math.min(at + 1, text.length);
    if (at === text.length) return 'end';
    const code = text.charCodeAt(at);
    if (isLetter(code)) return this.#word(at);
    if (isDigit(code)) return this.#number(at);
    const character = text[at];
    switch (character) {
      case '?':
      case '$':
        if (!startsName(text, at + 1)) return character === '?' ? '?' : 'stray';
        this.end = endOfWord(text, at + 1);
        return 'variable';
      case '<':
        return this.#iriRef(at) ?? this.#sign('<<(') ?? this.#sign('<<') ?? this.#sign('<=') ?? '<';
      case ':':
        return this.#prefixedName(at);
      case '"':
      case "'":
        return this.#string(at, code);
      case '_':
        return this.#blankLabel(at);
      case '@':
        return this.#languageTag(at);
      case '.':
        return isDigit(text.charCodeAt(at + 1)) ? this.#number(at) : '.';
      case '+':
      case '-': {
        const digit = text.charCodeAt(at + 1) === DOT ? at + 2 : at + 1;
        return isDigit(text.charCodeAt(digit)) ? this.#number(at + 1) : character;
      }
      case '{':
        return this.#sign('{|') ?? '{';
      case ')':
        return this.#sign(')>>') ?? ')';
      case '>':
        return this.#sign('>>') ?? this.#sign('>=') ?? '>';
      case '|':
        return this.#sign('||') ?? this.#sign('|}') ?? '|';
      case '&':
        return this.#sign('&&') ?? 'stray';
      case '!':
        return this.#sign('!=') ?? '!';
      case '^':
        return this.#sign('^^') ?? '^';
      case '}':
      case '(':
      case '[':
      case ']':
      case ',':
      case ';':
      case '*':
      case '/':
      case '~':
      case '=':
        return character;
      default:
        if (code > 0x7f && isWideLetter(text, at)) return this.#word(at);
        if ((text.codePointAt(at) as number) > 0xffff) this.end++;
        return 'stray';
    }
  }

  #sign(sign: Sign): Sign | undefined {
    if (!this.text.startsWith(sign, this.start)) return undefined;
    this.end = this.start + sign.length;
    return sign;
  }

  /** A keyword, or the PN_PREFIX of a prefixed name. */
  #word(start: number): TokenKind {
    const { text } = this;
    const end = endOfWord(text, start);
    if (start >= this.#noPrefixBefore) {
      const prefixEnd = endOfDottedName(text, end);
      if (text.charCodeAt(prefixEnd) === COLON) return this.#prefixedName(prefixEnd);
      this.#noPrefixBefore = prefixEnd;
    }
    this.end = end;
    // Some letters beyond ASCII have an upper case within it.
    for (let at = start; at < end; at++) if (text.charCodeAt(at) > 0x7f) return 'word';
    const word = text.slice(start, end);
    const keyword = keywordOf(word) ?? firstKeywordOf(word);
    if (keyword) this.end = start + keyword.length;
    return keyword ?? 'word';
  }

  /** PN_LOCAL ::= (PN_CHARS_U | ':' | [0-9] | PLX) ((PN_CHARS | '.' | ':' | PLX)* (PN_CHARS | ':' | PLX))? */
  #prefixedName(colon: number): TokenKind {
    const { text } = this;
    this.colon = colon;
    let at = colon + 1;
    let end = at;
    for (;;) {
      const code = text.charCodeAt(at);
      const isFirst = at === colon + 1;
      if (code === DOT && !isFirst) {
        at++;
        continue;
      }
      if (code === COLON || (code === HYPHEN && !isFirst)) end = at + 1;
      else if (code === PERCENT || code === BACKSLASH) end = this.#endOfLocalEscape(at);
      else {
        const wordEnd = isFirst && !startsName(text, at) ? at : endOfWord(text, at);
        if (wordEnd === at) break;
        end = wordEnd;
      }
      at = end;
    }
    this.end = end;
    return 'prefixedName';
  }

  /** PLX ::= '%' HEX HEX | PN_LOCAL_ESC */
  #endOfLocalEscape(at: number): number {
    const { text } = this;
    if (text.charCodeAt(at) === PERCENT) {
      if (hexDigit(text.charCodeAt(at + 1)) + hexDigit(text.charCodeAt(at + 2)) >= 0) return at + 3;
      throw this.fault(
        at,
        'A % in a prefixed name needs two hexadecimal digits. Write the sign itself as %25.',
      );
    }
    if (at + 1 < text.length && "_~.-!$&'()*+,;=/?#@%".includes(text[at + 1])) return at + 2;
    throw this.fault(
      at,
      `${this.#escapeAt(at)} is not a valid escape in a prefixed name. Write the IRI in full, as <…>.`,
    );
  }

  /** BLANK_NODE_LABEL ::= '_:' (PN_CHARS_U | [0-9]) ((PN_CHARS | '.')* PN_CHARS)? */
  #blankLabel(at: number): TokenKind {
    const isLabel = this.text.charCodeAt(at + 1) === COLON && startsName(this.text, at + 2);
    this.end = isLabel ? endOfDottedName(this.text, at + 2) : endOfWord(this.text, at);
    return isLabel ? 'blankLabel' : 'word';
  }

  /** LANG_DIR ::= '@' [a-zA-Z]+ ('-' [a-zA-Z0-9]+)* ('--' [a-zA-Z]+)? */
  #languageTag(start: number): TokenKind {
    const { text } = this;
    let at = start + 1;
    while (isLetter(text.charCodeAt(at))) at++;
    if (at === start + 1) return 'stray';
    const isInSubtag = (offset: number): boolean =>
      isLetter(text.charCodeAt(offset)) || isDigit(text.charCodeAt(offset));
    while (text.charCodeAt(at) === HYPHEN && isInSubtag(at + 1)) {
      do at++;
      while (isInSubtag(at));
    }
    if (text.startsWith('--', at) && isLetter(text.charCodeAt(at + 2))) {
      at += 2;
      while (isLetter(text.charCodeAt(at))) at++;
    }
    this.end = at;
    return 'languageTag';
  }

  /** INTEGER | DECIMAL | DOUBLE, from after the sign if there is one. */
  #number(from: number): TokenKind {
    const { text } = this;
    const wholeEnd = endOfDigits(text, from);
    const fractionEnd = text.charCodeAt(wholeEnd) === DOT ? endOfDigits(text, wholeEnd + 1) : wholeEnd;
    this.end = endOfExponent(text, fractionEnd);
    if (this.end > fractionEnd) return 'double';
    if (fractionEnd > wholeEnd + 1) return 'decimal';
    this.end = wholeEnd;
    return 'integer';
  }

  /** IRIREF ::= '<' ([^<>"{}|^`\] - [#x00-#x20] | UCHAR)* '>' */
  #iriRef(start: number): TokenKind | undefined {
    const { text } = this;
    for (let at = start + 1; ; at += 2) {
      IRI_CHARACTERS.lastIndex = at;
      IRI_CHARACTERS.test(text);
      at = IRI_CHARACTERS.lastIndex;
      if (text[at] === '>') {
        this.end = at + 1;
        return 'iriRef';
      }
      if (text.charCodeAt(at) !== BACKSLASH || (text.charCodeAt(at + 1) | 0x20) !== 0x75) return undefined;
    }
  }

  /** STRING_LITERAL1 | STRING_LITERAL2 | STRING_LITERAL_LONG1 | STRING_LITERAL_LONG2 */
  #string(start: number, quote: number): TokenKind {
    const { text } = this;
    const isLong = text.charCodeAt(start + 1) === quote && text.charCodeAt(start + 2) === quote;
    this.#quoteLength = isLong ? 3 : 1;
    const within = text[start] === '"' ? WITHIN_DOUBLE_QUOTES : WITHIN_SINGLE_QUOTES;
    let at = start + this.#quoteLength;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code === quote) {
        if (!isLong || (text.charCodeAt(at + 1) === quote && text.charCodeAt(at + 2) === quote)) {
          this.end = at + this.#quoteLength;
          return 'string';
        }
      } else if (!isLong && (code === LINE_FEED || code === RETURN)) break;
      within.lastIndex = code === BACKSLASH ? at + 2 : at + 1;
      at = within.test(text) ? within.lastIndex : text.length;
    }
    throw this.fault(start, unclosedString(text.slice(start, at), this.#quoteLength));
  }

  #unescaped(from: number, to: number): string {
    const { text } = this;
    const written = text.slice(from, to);
    let result = '';
    let at = from;
    // What has no escapes is taken whole. From each escape on, a stretch is taken a code unit at a time.
    for (let next = written.indexOf('\\'); next >= 0; next = written.indexOf('\\', at - from)) {
      result += text.slice(at, from + next);
      at = from + next;
      const units: number[] = [];
      for (const stretchEnd = Math.min(at + STRETCH, to); at < stretchEnd; ) {
        const code = text.charCodeAt(at);
        if (code === BACKSLASH) at = this.#undoEscape(at, units);
        else {
          units.push(code);
          at++;
        }
      }
      result += String.fromCharCode.apply(undefined, units);
    }
    return at === from ? written : result + text.slice(at, to);
  }

  /** Adds what the escape at `at` stands for to `units`, and returns its end. */
  #undoEscape(at: number, units: number[]): number {
    const { text } = this;
    const letter = text.charCodeAt(at + 1);
    if ((letter | 0x20) !== 0x75) {
      const unit = this.kind === 'string' ? escapedInString(letter) : letter;
      if (unit === undefined)
        throw this.fault(
          at,
          `${this.#escapeAt(at)} is not a valid escape. Write a backslash itself as \\\\.`,
        );
      units.push(unit);
      return at + 2;
    }
    const digits = letter === 0x75 ? 4 : 8;
    const end = at + 2 + digits;
    let point = 0;
    for (let digit = at + 2; digit < end; digit++) point = point * 16 + hexDigit(text.charCodeAt(digit));
    if (Number.isNaN(point))
      throw this.fault(at, `The escape ${this.#escapeAt(at)} needs ${digits} hexadecimal digits.`);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) {
      const advice = point > 0x10ffff ? '' : ' Write one beyond U+FFFF as \\U and 8 digits, not as a pair.';
      throw this.fault(at, `The escape ${text.slice(at, end)} names no character.${advice}`);
    }
    if (point > 0xffff) units.push(0xd7c0 + (point >> 10), 0xdc00 + (point & 0x3ff));
    else units.push(point);
    return end;
  }

  #escapeAt(at: number): string {
    const point = this.text.codePointAt(at + 1);
    return excerpt(point === undefined ? '\\' : `\\${String.fromCodePoint(point)}`);
  }
}
