/** Cuts a text into tokens, one at a time. Where two tokens could start at a place, the longer one does. */
import { errorAt, type QuadratError } from '../../errors.ts';
import {
  BACKSLASH,
  BYTE_ORDER_MARK,
  COLON,
  DOT,
  endOfDigits,
  endOfDottedName,
  endOfExponent,
  endOfSpaceAndComments,
  endOfWord,
  HYPHEN,
  hexDigit,
  isDigit,
  isLetter,
  isWideLetter,
  LINE_FEED,
  PERCENT,
  RETURN,
  startsName,
} from './characters.ts';
import { escapeAt, unescaped } from './escapes.ts';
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

// biome-ignore lint/suspicious/noControlCharactersInRegex: the grammar forbids exactly these in an IRI.
const IRI_CHARACTERS = /[^\x00-\x20<>"{}|^`\\]*/y;

// Runs of what cannot end a string. The bound keeps the matcher's stack small.
const WITHIN_DOUBLE_QUOTES = /(?:[^"\\\n\r]+|\\.){0,1024}/sy;
const WITHIN_SINGLE_QUOTES = /(?:[^'\\\n\r]+|\\.){0,1024}/sy;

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
    return unescaped(this.text, this.start + margin, this.end - margin, this.kind === 'string');
  }

  /** What follows the colon of a prefixed name, with its escapes undone. */
  localName(): string {
    return unescaped(this.text, this.colon + 1, this.end, false);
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
      `${escapeAt(text, at)} is not a valid escape in a prefixed name. Write the IRI in full, as <…>.`,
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
}
