/** The text of a pattern, token by token. */
import { Fault } from './fault.ts';

const PIECE = /\\Q(.*?)(?:\\E|$)|\\.|\[\^?\]|./suy;
/** Where dropping the white space after a backslash leaves an escape of XPath, that is what it means. */
const SPACED_ESCAPE = /\\[ \t\n\r]+([nrtsdwicSDWIC\\|.?*+(){}$^[\]-]|[pP](?=\s*\{))/y;

function matchAt(token: RegExp, text: string, at: number): RegExpExecArray | null {
  token.lastIndex = at;
  return token.exec(text);
}

function escaped(text: string): string {
  return text.replace(/[^a-zA-Z\d]/gu, '\\$&');
}

/** Spells `\Q…\E` out, and applies XPath's flag `x`, which drops white space except within a class. */
function* piecesOf(pattern: string, dropsSpace: boolean): Iterable<readonly [piece: string, offset: number]> {
  for (let at = 0, depth = 0; at < pattern.length; ) {
    const isDropping = dropsSpace && depth === 0;
    const spaced = isDropping ? matchAt(SPACED_ESCAPE, pattern, at) : null;
    const [piece, inner] = spaced ?? (matchAt(PIECE, pattern, at) as RegExpExecArray);
    if (inner !== undefined) yield [spaced ? `\\${inner}` : escaped(inner), at];
    else if (!(isDropping && ' \t\n\r'.includes(piece))) yield [piece, at];
    if (piece[0] === '[') depth++;
    if (piece === ']' && depth > 0) depth--;
    at += piece.length;
  }
}

export class Scanner {
  /** The place of the next token. It may be set back. */
  at = 0;
  readonly #text: string;
  /** For each place in the text, that in the pattern as it was written. */
  readonly #offsets: number[] = [];

  /** Of the flags, `q` and `x` are applied here. */
  constructor(pattern: string, flags: string) {
    const pieces = flags.includes('q')
      ? [[escaped(pattern), 0] as const]
      : piecesOf(pattern, flags.includes('x'));
    let text = '';
    for (const [piece, offset] of pieces) {
      text += piece;
      while (this.#offsets.length < text.length) this.#offsets.push(offset);
    }
    this.#offsets.push(pattern.length);
    this.#text = text;
  }

  get isAtEnd(): boolean {
    return this.at === this.#text.length;
  }

  /** `token` has the flag `y`. */
  sees(token: RegExp): boolean {
    return matchAt(token, this.#text, this.at) !== null;
  }

  take(token: RegExp): RegExpExecArray | null {
    const match = matchAt(token, this.#text, this.at);
    if (match) this.at = token.lastIndex;
    return match;
  }

  fail(problem: string, at = this.at): never {
    throw new Fault(problem, this.#offsets[at]);
  }
}
