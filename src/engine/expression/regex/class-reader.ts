/** Reads what stands for one character of the text: a literal, an escape or a class. */
import { excerpt } from '../../../errors.ts';
import {
  type CharSet,
  codeOf,
  complement,
  intersect,
  type Range,
  setOf,
  subtract,
  union,
} from './char-set.ts';
import { letterSet, type NamedSet, posixSet, propertySet } from './escapes.ts';
import { Fault } from './fault.ts';
import { checkDepth, checkRanges, MAX_PROPERTIES, tooLarge } from './limits.ts';
import type { Scanner } from './scanner.ts';
import { inAnyCase, type Reach, unicodeSet } from './unicode.ts';

const CONTROLS: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

const SURROGATE_PAIR = /\\u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y;
const HEX_ESCAPE = /\\(?:[xuU]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/y;
const CLASS_ESCAPE = /\\(?:([sdwichvSDWICHV])|([pP])(?:\{([^}]*)\}|([a-zA-Z])))/y;
const POSIX_CLASS = /\[:(\^?)([a-zA-Z]+):\]/y;
const OPERATOR = /(?:&&|~~)(?!\])|--(?=\[|\\[pPsdwSDW])/y;
const END_OF_MEMBERS = /\]|-\[/y;
const END_OF_EXTENDED_MEMBERS = new RegExp(`\\]|-(?!${POSIX_CLASS.source})\\[|${OPERATOR.source}`, 'y');

const OPERATIONS: Readonly<Record<string, (left: CharSet, right: CharSet) => CharSet>> = {
  '&&': intersect,
  '--': subtract,
  '~~': (left, right) => union(subtract(left, right), subtract(right, left)),
};

export class ClassReader {
  /** The letters of the flags that hold here. `x` is the inline one, of Java and Rust. */
  flags: string;
  readonly #pattern: string;
  readonly #scanner: Scanner;
  readonly #reach: Reach;
  readonly #properties = new Set<string>();
  #hasCases = false;
  #rangeCount = 0;

  constructor(pattern: string, scanner: Scanner, flags: string, reach: Reach) {
    this.#pattern = pattern;
    this.#scanner = scanner;
    this.flags = flags;
    this.#reach = reach;
  }

  /** Whether some set would have been another with another reach. */
  get dependsOnReach(): boolean {
    return this.#hasCases || this.#properties.size > 0;
  }

  /** Passes the white space and the comments that `(?x)` allows. */
  skipSpace(): void {
    if (this.flags.includes('x')) this.#scanner.take(/(?:[ \t-\r]|#[^\n]*)*/y);
  }

  /** Set ::= Class | ClassEscape | Character */
  set(depth: number): CharSet {
    if (this.#scanner.sees(/\[/y)) return this.#outermostClass(depth + 1);
    const named = this.#classEscape();
    if (named) return named;
    const code = this.#character();
    return setOf(this.#cased([code, code]));
  }

  /** `[a&&b]` is three characters in XPath, so the operators count only in a class that XPath refuses. */
  #outermostClass(depth: number): CharSet {
    const [start, rangeCount] = [this.#scanner.at, this.#rangeCount];
    try {
      return this.#class(depth, false);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      [this.#scanner.at, this.#rangeCount] = [start, rangeCount];
      return this.#class(depth, true);
    }
  }

  /** Class ::= '[' '^'? Members (Operator Members)* ('-' Class)? ']' */
  #class(depth: number, isExtended: boolean): CharSet {
    checkDepth(this.#pattern, depth);
    const scanner = this.#scanner;
    const start = scanner.at;
    const isNegated = scanner.take(/\[(\^)?/y)?.[1] !== undefined;
    let set = this.#members(depth, isExtended, start);
    for (let operator = scanner.take(OPERATOR); operator; operator = scanner.take(OPERATOR))
      set = this.#counted(OPERATIONS[operator[0]](set, this.#members(depth, isExtended, start)));
    if (isNegated) set = complement(set);
    if (scanner.take(/-(?=\[)/y)) set = this.#counted(subtract(set, this.#class(depth + 1, isExtended)));
    this.skipSpace();
    if (scanner.take(/\]/y)) return set;
    return scanner.isAtEnd
      ? scanner.fail('a [ is not closed', start)
      : scanner.fail('a subtraction must end its class');
  }

  /** There is at least one, so a `]` that comes first is a member. */
  #members(depth: number, isExtended: boolean, classStart: number): CharSet {
    const scanner = this.#scanner;
    const members: (readonly Range[])[] = [];
    this.skipSpace();
    do {
      if (scanner.isAtEnd) scanner.fail('a [ is not closed', classStart);
      members.push(this.#member(depth, isExtended));
      this.skipSpace();
    } while (!scanner.sees(isExtended ? END_OF_EXTENDED_MEMBERS : END_OF_MEMBERS));
    return setOf(members.flat());
  }

  /** Member ::= Range | ClassEscape | PosixClass | Class */
  #member(depth: number, isExtended: boolean): readonly Range[] {
    const scanner = this.#scanner;
    // At an end of a range, `\v` is the vertical tab alone.
    if (scanner.sees(/\\v-[^[\]]/y)) return this.#range(isExtended);
    if (!scanner.sees(/\[/y)) return this.#classEscape() ?? this.#range(isExtended);
    if (!isExtended) scanner.fail('XPath has no class within a class');
    const posix = scanner.take(POSIX_CLASS);
    if (!posix) return this.#counted(this.#class(depth + 1, true));
    const set = this.#posix(posix[2]) ?? scanner.fail(`there is no class ${excerpt(posix[0])}`, posix.index);
    return posix[1] ? complement(set) : set;
  }

  #range(isExtended: boolean): readonly Range[] {
    const scanner = this.#scanner;
    const start = scanner.at;
    const first = this.#character();
    this.skipSpace();
    if ((isExtended && scanner.sees(OPERATOR)) || !scanner.take(/-(?![[\]]|-\[|$)/y))
      return this.#cased([first, first]);
    this.skipSpace();
    if (scanner.sees(/\\[sdwichpSDWICHP]/y)) scanner.fail('a range ends with a class', start);
    const last = this.#character();
    return first > last ? scanner.fail('a range ends before it starts', start) : this.#cased([first, last]);
  }

  /** A backslash before anything but a letter or a digit of ASCII does no harm. */
  #character(): number {
    const scanner = this.#scanner;
    const plain = scanner.take(/([^\\])|\\([^a-zA-Z\d])/uy);
    if (plain) return codeOf(plain[1] ?? plain[2]);
    const control = scanner.take(/\\([atnvfre])/y);
    if (control) return CONTROLS[control[1]];
    const octal = scanner.take(/\\(0(?:[0-3][0-7]{2}|[0-7]{0,2}))/y);
    if (octal) return Number.parseInt(octal[1], 8);
    const pair = scanner.take(SURROGATE_PAIR);
    if (pair) return codeOf(String.fromCharCode(Number(`0x${pair[1]}`), Number(`0x${pair[2]}`)));
    const hex = scanner.take(HEX_ESCAPE) ?? this.#failAtEscape();
    const code = Number(`0x${hex.slice(1).join('')}`);
    return code <= 0x10ffff ? code : scanner.fail(`${excerpt(hex[0])} is beyond Unicode`, hex.index);
  }

  #failAtEscape(): never {
    const start = this.#scanner.at;
    const written = this.#scanner.take(/\\./y)?.[0];
    if (!written) return this.#scanner.fail('nothing follows the last \\');
    const problem = /[xuU]/.test(written)
      ? 'lacks its hex digits'
      : /[pP]/.test(written)
        ? 'lacks a name in { }'
        : 'means nothing here';
    return this.#scanner.fail(`${written} ${problem}`, start);
  }

  /** The flag `i` leaves these as they are, so `\p{Lu}` always means capitals. */
  #classEscape(): CharSet | undefined {
    const match = this.#scanner.take(CLASS_ESCAPE);
    if (!match) return undefined;
    const [written, letter, sign, longName, shortName] = match;
    if (letter) {
      const set = this.#resolved(letterSet(letter.toLowerCase(), this.flags.includes('U')));
      return letter < 'a' ? complement(set) : set;
    }
    const name = (longName ?? shortName).replace(/^\^|!(?==)/, '');
    const set =
      this.#property(name) ?? this.#scanner.fail(`there is no property ${excerpt(written)}`, match.index);
    return (sign === 'P') === (name === (longName ?? shortName)) ? complement(set) : set;
  }

  #property(name: string): CharSet | undefined {
    const posix = this.#posix(name);
    const named = posix ? undefined : propertySet(name);
    return named ? this.#resolved(named) : posix;
  }

  /** Unlike the other classes, one of ASCII takes both cases under the flag `i`. */
  #posix(name: string): CharSet | undefined {
    const named = posixSet(name, this.flags.includes('U'));
    return typeof named === 'string'
      ? this.#resolved(named)
      : named && setOf(named.flatMap((range) => this.#cased(range)));
  }

  #resolved(named: NamedSet): CharSet {
    if (typeof named !== 'string') return this.#counted(named);
    if (this.#properties.add(named).size > MAX_PROPERTIES)
      throw tooLarge(this.#pattern, `names more than ${MAX_PROPERTIES} Unicode classes`);
    return this.#counted(unicodeSet(named, this.#reach));
  }

  #cased(range: Range): readonly Range[] {
    if (!this.flags.includes('i')) return this.#counted([range]);
    this.#hasCases = true;
    return this.#counted(inAnyCase(range, this.#reach));
  }

  #counted(ranges: readonly Range[]): readonly Range[] {
    this.#rangeCount += ranges.length;
    checkRanges(this.#pattern, this.#rangeCount);
    return ranges;
  }
}
