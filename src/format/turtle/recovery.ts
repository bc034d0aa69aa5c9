/**
 * Finds the end of a bad statement, for a lenient load. In doubt it skips more, or gives up: to go on from the
 * middle of a string, a rule or a graph would make quads that the author never stated.
 */
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { HASH, isLineBreak, SPACE } from '../ascii.ts';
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
export function standsApart({ bytes, at }: Lexer): boolean {
  return bytes[at] <= SPACE || bytes[at] === HASH;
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
 * the rest of the document cannot be trusted: where a graph's brace or a long string's quotes are missing.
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
    if (token === 'end') return backTo(lexer, at, line);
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
      if (!mayBeInText || endsLine(lexer)) return lexer.at;
    }
    if (token === 'literal') lineOfLastQuote = lexer.line;
    isAfterLongText = isLongText;
  }
}

/** The prefixes that a skipped text may have meant to declare, and whether it may have meant to set the base. */
export function directivesIn(text: string): { prefixes: string[]; setsBase: boolean } {
  const declarations = text.matchAll(/(?<=^|[\s.])(?:@\w+|prefix)\s{1,200}([^\s:]{0,200}):?\s{0,200}</gi);
  return {
    prefixes: Array.from(declarations, ([, name]) => name),
    setsBase: /(?:^|[\s.])@?base\s*</i.test(text),
  };
}
