/** Reads the regular expressions of XPath 3.1, which SPARQL uses. */
import { excerpt, QuadratError } from '../../../errors.ts';
import {
  ANY,
  type CharSet,
  charactersOf,
  codeOf,
  complement,
  type Range,
  setOf,
  subtract,
} from './char-set.ts';
import { letterSet, propertySet } from './escapes.ts';
import { checkRanges, checkSize, MAX_DEPTH, tooLarge } from './limits.ts';
import { sizeOf, type Tree } from './tree.ts';
import { inAnyCase } from './unicode.ts';

export interface Parsed {
  readonly tree: Tree;
  readonly groupCount: number;
}

class InvalidPattern extends Error {}

function invalid(): never {
  throw new InvalidPattern();
}

const NOT_LINE_END = complement(charactersOf('\n\r'));
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** The flag `x` drops white space, except within a class. */
function withoutSpace(pattern: string): string {
  let [kept, depth, isEscaped] = ['', 0, false];
  for (const character of pattern) {
    if (depth === 0 && ' \t\n\r'.includes(character)) continue;
    if (!isEscaped && character === '[') depth++;
    if (!isEscaped && character === ']') depth--;
    isEscaped = !isEscaped && character === '\\';
    kept += character;
  }
  return kept;
}

class PatternReader {
  readonly #text: string;
  readonly #flags: string;
  #at = 0;
  #groupCount = 0;
  #rangeCount = 0;

  constructor(text: string, flags: string) {
    this.#text = text;
    this.#flags = flags;
  }

  whole(): Parsed {
    const tree = this.#flags.includes('q') ? this.#quoted() : this.#choice(0);
    return this.#at < this.#text.length ? invalid() : { tree, groupCount: this.#groupCount };
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.#text);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #quoted(): Tree {
    this.#at = this.#text.length;
    return { kind: 'sequence', parts: Array.from(this.#text, (character) => this.#literal(character)) };
  }

  #choice(depth: number): Tree {
    const parts = [this.#sequence(depth)];
    while (this.#take(/\|/y)) parts.push(this.#sequence(depth));
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  #sequence(depth: number): Tree {
    const parts: Tree[] = [];
    while (!this.#take(/(?=[|)]|$)/y)) parts.push(this.#quantified(this.#atom(depth)));
    return { kind: 'sequence', parts };
  }

  #quantified(body: Tree): Tree {
    const match = this.#take(/(?:([?*+])|\{(\d+)(,(\d*))?\})(\?)?/y);
    if (!match) return body;
    const [, mark, least, comma, most, lazy] = match;
    const min = mark ? Number(mark === '+') : Number(least);
    const max = mark === '?' ? 1 : mark || most === '' ? Infinity : comma ? Number(most) : min;
    return min > max ? invalid() : { kind: 'repeat', body, min, max, isLazy: lazy !== undefined };
  }

  #atom(depth: number): Tree {
    const letter = this.#take(/[\w ]/y);
    if (letter) return this.#literal(letter[0]);
    const isMultiline = this.#flags.includes('m');
    if (this.#take(/\(/y)) return this.#group(this.#deeper(depth));
    if (this.#take(/\[/y)) return { kind: 'set', set: this.#class(this.#deeper(depth)) };
    if (this.#take(/\./y)) return { kind: 'set', set: this.#flags.includes('s') ? ANY : NOT_LINE_END };
    if (this.#take(/\^/y)) return { kind: 'anchor', anchor: isMultiline ? 'lineStart' : 'start' };
    if (this.#take(/\$/y)) return { kind: 'anchor', anchor: isMultiline ? 'lineEnd' : 'end' };
    const reference = this.#take(/\\([1-9])/y);
    if (reference) return this.#backReference(Number(reference[1]));
    const set = this.#classEscape();
    return set ? { kind: 'set', set } : this.#literal(this.#character(/[^?*+{}\]\\]/uy));
  }

  #deeper(depth: number): number {
    if (depth < MAX_DEPTH) return depth + 1;
    throw tooLarge(this.#text, `nests more than ${MAX_DEPTH} deep`);
  }

  #group(depth: number): Tree {
    const captures = !this.#take(/\?:/y);
    if (captures) this.#groupCount++;
    const body = this.#choice(depth);
    return this.#take(/\)/y) ? { kind: 'group', body, captures } : invalid();
  }

  #backReference(group: number): never {
    if (group > this.#groupCount) invalid();
    throw new QuadratError(
      'UNSUPPORTED',
      `The regular expression /${excerpt(this.#text)}/ has the back-reference \\${group}, which cannot be ` +
        'matched in linear time. Take the parts out with REPLACE, and compare them.',
    );
  }

  /** Reads from after the opening bracket. */
  #class(depth: number): CharSet {
    const isNegated = this.#take(/\^/y) !== null;
    const members: (readonly Range[])[] = [];
    do members.push(this.#classEscape() ?? this.#range());
    while (!this.#take(/(?=\]|-\[)/y));
    const listed = setOf(members.flat());
    const set = isNegated ? complement(listed) : listed;
    const rest = this.#take(/-\[/y) ? this.#counted(subtract(set, this.#class(this.#deeper(depth)))) : set;
    return this.#take(/\]/y) ? rest : invalid();
  }

  #range(): readonly Range[] {
    const member = /[^[\]\\]/uy;
    const first = codeOf(this.#character(member));
    const last = this.#take(/-(?![[\]]|-\[)/y) ? codeOf(this.#character(member)) : first;
    return first > last ? invalid() : this.#cased([first, last]);
  }

  /** One that needs no escape here, or an escaped one. Any punctuation may be escaped, as in other dialects. */
  #character(unescaped: RegExp): string {
    const escaped = this.#take(/\\([nrt!-/:-@[-`{-~])/y)?.[1];
    return escaped ? (CONTROLS[escaped] ?? escaped) : (this.#take(unescaped)?.[0] ?? invalid());
  }

  /** The flag `i` leaves these as they are, so `\p{Lu}` always means capitals. */
  #classEscape(): CharSet | undefined {
    const match = this.#take(/\\(?:([sdwicSDWIC])|([pP])\{([\w-]*)\})/y);
    if (!match) return undefined;
    const [, letter, sign, name] = match;
    const set = letter ? letterSet(letter) : (propertySet(name) ?? invalid());
    return this.#counted(sign === 'P' ? complement(set) : set);
  }

  #literal(character: string): Tree {
    return { kind: 'set', set: setOf(this.#cased([codeOf(character), codeOf(character)])) };
  }

  #cased(range: Range): readonly Range[] {
    return this.#counted(this.#flags.includes('i') ? inAnyCase(range) : [range]);
  }

  #counted(ranges: readonly Range[]): readonly Range[] {
    this.#rangeCount += ranges.length;
    checkRanges(this.#text, this.#rangeCount);
    return ranges;
  }
}

/**
 * `undefined` if the pattern is not valid. `flags` holds only letters of `smixq`.
 *
 * @throws `LIMIT` for a pattern that is too large, and `UNSUPPORTED` for a back-reference.
 */
export function parseXPath(pattern: string, flags: string): Parsed | undefined {
  checkSize(pattern, pattern.length);
  const text = flags.includes('x') && !flags.includes('q') ? withoutSpace(pattern) : pattern;
  try {
    const parsed = new PatternReader(text, flags).whole();
    checkSize(pattern, sizeOf(parsed.tree));
    return parsed;
  } catch (error) {
    if (error instanceof InvalidPattern) return undefined;
    throw error;
  }
}
