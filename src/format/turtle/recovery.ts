/**
 * Finds the end of a bad statement, for a lenient load. In doubt it skips more, or gives up: to go on from the
 * middle of a string, a rule or a graph would make quads that the author never stated.
 */
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { DOT, HASH, isLineBreak, SPACE, spells } from '../ascii.ts';
import { skipSpace } from '../nquads/tokens.ts';
import type { Lexer, Token } from './lexer.ts';

export interface Damage {
  /** Where the token that had no place starts. For a bad value, `undefined`. */
  readonly misplacedAt: number | undefined;
  /** Where the fault was met. The statement does not end before. */
  readonly at: number;
  readonly isInGraph: boolean;
  readonly takesGraphs: boolean;
}

const DIRECTIVE = /^(?:@\w+|prefix|base|version)$/i;

function textOf({ bytes, start, at }: Lexer, maxBytes: number): string {
  return decodeUtf8(bytes, start, Math.min(at, start + maxBytes));
}

function isDirective(lexer: Lexer, token: Token): boolean {
  return (token === '@word' || token === 'word') && DIRECTIVE.test(textOf(lexer, 16));
}

/** Whether the last token has white space after it, and so is no part of a name that was cut in two. */
function standsApart({ bytes, at }: Lexer): boolean {
  return bytes[at] <= SPACE || bytes[at] === HASH;
}

/** Whether the last token ends its statement whatever follows. In `ex:J.R. Smith` or `3. 14`, the dot may not. */
export function endsForSure(lexer: Lexer): boolean {
  const { bytes, start, at } = lexer;
  const next = bytes[at] === SPACE ? bytes[at + 1] : bytes[at];
  return (
    standsApart(lexer) && (lexer.followsSpace || bytes[start] !== DOT || isLineBreak(next) || next === HASH)
  );
}

/** Moves past a comment as C has them, which Turtle has not, so that nothing in it is taken for a statement. */
function skipForeignComment(lexer: Lexer): number | undefined {
  for (let token = lexer.scan(); token !== 'end'; token = lexer.scan()) {
    if (token === 'stray' && spells(lexer.bytes, lexer.start, '*/'))
      return backTo(lexer, lexer.at + 1, lexer.line);
  }
  return undefined;
}

function endsLine({ bytes, at }: Lexer): boolean {
  const next = bytes[skipSpace(bytes, at)];
  return isLineBreak(next) || next === HASH;
}

/** Prose has no space before its full stop, so a string that ends so has only lost its quote. */
function swallowsFinalDot({ bytes, start, at }: Lexer): boolean {
  return /[ \t]\.[ \t]*$/.test(decodeUtf8(bytes, Math.max(start, at - 80), at));
}

function skipDirective(lexer: Lexer): number {
  const { startLine } = lexer;
  for (let end = lexer.at; ; end = lexer.at) {
    const token = lexer.scan();
    if (token === '.' && standsApart(lexer)) return lexer.at;
    if (token === 'end' || lexer.line > startLine) return backTo(lexer, end, startLine);
  }
}

function backTo(lexer: Lexer, at: number, line: number): number {
  [lexer.at, lexer.line] = [at, line];
  return at;
}

/**
 * Moves the lexer from the start of a bad statement to its end, and gives that position. It gives `undefined` if
 * the rest of the document cannot be trusted: where a graph's brace or the end of a long string or comment is missing.
 */
export function skipStatement(lexer: Lexer, damage: Damage): number | undefined {
  const { misplacedAt, isInGraph, takesGraphs } = damage;
  let [depth, lineOfLastQuote, isAfterLongText] = [0, 0, false];
  for (let isFirst = true; ; isFirst = false) {
    const { at, line } = lexer;
    const token = lexer.scan();
    if (isAfterLongText && lexer.start === misplacedAt && token !== 'end') return undefined;
    const isLongText = (token === 'literal' || token === 'unclosed') && lexer.line > lexer.startLine;
    if (token === 'unclosed' && isLongText) return undefined;
    if (token === 'end') return isInGraph ? undefined : backTo(lexer, at, line);
    if (token === 'stray' && lexer.followsSpace && spells(lexer.bytes, lexer.start, '/*')) {
      const end = skipForeignComment(lexer);
      if (isFirst || end === undefined) return end;
    }
    if (depth === 0 && isDirective(lexer, token)) {
      if (isFirst) return skipDirective(lexer);
      if (lexer.startLine > line && lexer.start >= damage.at) return backTo(lexer, at, line);
    }
    if (token === '{' && isInGraph) return undefined;
    if (token === '{') depth++;
    else if (token === '}' && depth === 0) return isInGraph ? backTo(lexer, at, line) : undefined;
    else if (token === '}' && --depth === 0 && takesGraphs && endsLine(lexer)) return lexer.at;
    else if (token === 'unclosed' && depth === 0 && swallowsFinalDot(lexer)) return lexer.at;
    else if (token === '.' && depth === 0 && lexer.start >= damage.at && standsApart(lexer)) {
      const mayBeInText = misplacedAt !== undefined && lineOfLastQuote === lexer.line;
      // A brace that follows may be that of the graph which this statement names.
      if ((!mayBeInText || endsLine(lexer)) && (isInGraph || lexer.peek() !== '{')) return lexer.at;
    }
    if (token === 'literal') lineOfLastQuote = lexer.line;
    isAfterLongText = isLongText;
  }
}

/** A directive, however misspelt, and what follows its keyword. Without @, it must be first or have its IRI. */
const DIRECTIVES =
  /(?:(?<=^|[\s.])@(\w+)|^(pre\w*|bas\w*)(?=:?\s)|(?<=\s)(prefix|base)(?=\s[^<\r\n]{0,200}<)):?[ \t]{0,200}([^\s<"]{0,200})/gi;

/** The prefixes that a skipped text may have meant to declare, and whether it may have meant to set the base. */
export function directivesIn(text: string): { prefixes: string[]; setsBase: boolean } {
  const found = { prefixes: [] as string[], setsBase: false };
  for (const [, marked, first, later, argument] of text.matchAll(DIRECTIVES)) {
    const keyword = marked ?? first ?? later;
    const namesPrefix = /^pre/i.test(keyword) || /^[^:]*:$/.test(argument);
    if (namesPrefix) found.prefixes.push(argument.split(':')[0]);
    else found.setsBase ||= !/^ver/i.test(keyword);
  }
  return found;
}
