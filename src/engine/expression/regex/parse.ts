/**
 * Reads the patterns of SPARQL. One that is valid in XPath 3.1 has the meaning that XPath gives it. On top
 * comes what Java and Rust take, as far as it can be matched in linear time.
 */
import { excerpt, QuadratError } from '../../../errors.ts';
import { type Anchor, isAboutWords } from './anchors.ts';
import { ANY, type CharSet, charactersOf, complement } from './char-set.ts';
import { ClassReader } from './class-reader.ts';
import { VERTICAL_SPACE } from './escapes.ts';
import { checkDepth, checkSize } from './limits.ts';
import { Scanner } from './scanner.ts';
import { anchorsOf, depthOf, sizeOf, type Tree } from './tree.ts';
import { ALL_PLANES, type Reach } from './unicode.ts';

export interface Groups {
  readonly count: number;
  /** Of those that have a name. */
  readonly numbers: ReadonlyMap<string, number>;
}

export interface Parsed {
  readonly tree: Tree;
  readonly groups: Groups;
  /** The tree is right for the texts within it. */
  readonly reach: Reach;
}

const oneOf = (set: CharSet): Tree => ({ kind: 'set', set });

const CR_LF: Tree = { kind: 'sequence', parts: [oneOf(charactersOf('\r')), oneOf(charactersOf('\n'))] };
const LINE_BREAK: Tree = {
  kind: 'group',
  body: { kind: 'choice', parts: [CR_LF, oneOf(VERTICAL_SPACE)] },
  captures: false,
};

const ESCAPED_ANCHORS = new Map<string, Anchor>([
  ['\\A', 'start'],
  ['\\z', 'end'],
  ['\\Z', 'lastLineEnd'],
  ['\\b', 'boundary'],
  ['\\B', 'noBoundary'],
  ['\\b{start}', 'wordStart'],
  ['\\b{end}', 'wordEnd'],
  ['\\b{start-half}', 'noWordBefore'],
  ['\\b{end-half}', 'noWordAfter'],
]);

const QUANTIFIER = /([?*+])|\{ *(\d+) *(, *(\d*) *)?\}/y;
const GROUP_NAME = /\?P?<([a-zA-Z_\u0080-\uffff][\w.[\]\u0080-\uffff]*)>/y;

/** What needs a backtracking engine, with the way out. */
const NOT_LINEAR = {
  'back-reference': 'Take the parts out with REPLACE, and compare them.',
  'look-around':
    'Test that part with a REGEX of its own, joined by && or && !. In REPLACE, match it in a group and put it back with $1.',
  'atomic group': 'Write a plain group, (?:…): no pattern is slow for want of an atomic one.',
  'possessive quantifier': 'Leave out the last +: no pattern is slow for want of it.',
} as const;

class PatternReader {
  readonly #pattern: string;
  readonly #scanner: Scanner;
  readonly #classes: ClassReader;
  readonly #reach: Reach;
  readonly #dropsSpace: boolean;
  readonly #groups = { count: 0, numbers: new Map<string, number>() };

  constructor(pattern: string, flags: string, reach: Reach) {
    this.#pattern = pattern;
    this.#scanner = new Scanner(pattern, flags);
    this.#classes = new ClassReader(pattern, this.#scanner, flags.replace('x', ''), reach);
    this.#reach = reach;
    this.#dropsSpace = flags.includes('x');
  }

  whole(): Parsed {
    const tree = this.#choice(0);
    if (!this.#scanner.isAtEnd) this.#scanner.fail('a ) closes nothing');
    const dependsOnReach = this.#classes.dependsOnReach || anchorsOf(tree).some(isAboutWords);
    return { tree, groups: this.#groups, reach: dependsOnReach ? this.#reach : ALL_PLANES };
  }

  /** Choice ::= Sequence ('|' Sequence)* */
  #choice(depth: number): Tree {
    const parts = [this.#sequence(depth)];
    while (this.#scanner.take(/\|/y)) parts.push(this.#sequence(depth));
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  /** Sequence ::= ('(?' Flags ')' | Atom Quantifier*)* */
  #sequence(depth: number): Tree {
    const parts: Tree[] = [];
    for (this.#classes.skipSpace(); !this.#scanner.sees(/[|)]|$/y); this.#classes.skipSpace()) {
      const flags = this.#scanner.take(/\(\?([a-zA-Z-]+)\)/y);
      if (flags) this.#changeFlags(flags[1], flags.index);
      else parts.push(this.#quantified(this.#atom(depth), depth));
    }
    return { kind: 'sequence', parts };
  }

  /** Quantifier ::= ('?' | '*' | '+' | '{' Count (',' Count?)? '}') '?'? */
  #quantified(body: Tree, depth: number): Tree {
    const scanner = this.#scanner;
    this.#classes.skipSpace();
    if (scanner.sees(/\{,\d+\}/y)) scanner.fail('a count needs its least number, as in {0,2}');
    const match = scanner.take(QUANTIFIER);
    if (!match) return body;
    // Each repeat of a repeat nests, as a group does.
    if (body.kind === 'repeat') checkDepth(this.#pattern, depth + depthOf(body));
    const [written, mark, least, comma, most] = match;
    const min = mark ? Number(mark === '+') : Number(least);
    const max = mark === '?' ? 1 : mark || most === '' ? Infinity : comma ? Number(most) : min;
    if (min > max) scanner.fail(`the count ${excerpt(written)} ends before it starts`, match.index);
    this.#classes.skipSpace();
    if (scanner.take(/\+/y)) this.#refuse('possessive quantifier', `${written}+`);
    return this.#quantified({ kind: 'repeat', body, min, max, isLazy: scanner.take(/\?/y) !== null }, depth);
  }

  /** Atom ::= Group | Anchor | '.' | '\R' | Set */
  #atom(depth: number): Tree {
    const scanner = this.#scanner;
    const { flags } = this.#classes;
    if (scanner.sees(/[\w ]/y)) return oneOf(this.#classes.set(depth));
    this.#refuseBackReference();
    if (scanner.sees(/\(/y)) return this.#group(depth + 1);
    if (scanner.sees(QUANTIFIER)) scanner.fail('there is nothing to repeat');
    if (scanner.take(/\\R/y)) return LINE_BREAK;
    if (scanner.take(/\./y))
      return oneOf(flags.includes('s') ? ANY : complement(charactersOf(flags.includes('d') ? '\n' : '\n\r')));
    const anchor = this.#anchor(flags.includes('m'));
    return anchor ? { kind: 'anchor', anchor } : oneOf(this.#classes.set(depth));
  }

  #anchor(isMultiline: boolean): Anchor | undefined {
    const scanner = this.#scanner;
    if (scanner.take(/\^/y)) return isMultiline ? 'lineStart' : 'start';
    if (scanner.take(/\$/y)) return isMultiline ? 'lineEnd' : 'end';
    const match = scanner.take(/\\b\{[a-z-]+\}|\\[AzZbB]/y);
    if (!match) return undefined;
    return (
      ESCAPED_ANCHORS.get(match[0]) ?? scanner.fail(`there is no anchor ${excerpt(match[0])}`, match.index)
    );
  }

  /** Group ::= '(' ('?' Flags? ':' | '?' 'P'? '<' Name '>')? Choice ')' */
  #group(depth: number): Tree {
    checkDepth(this.#pattern, depth);
    const scanner = this.#scanner;
    const start = scanner.at++;
    const special = scanner.take(/\?(?:<?[=!]|>)/y)?.[0];
    if (special) this.#refuse(special === '?>' ? 'atomic group' : 'look-around', `(${special}…)`);
    const outerFlags = this.#classes.flags;
    const flags = scanner.take(/\?([a-zA-Z-]*):/y);
    if (flags) this.#changeFlags(flags[1], start);
    else this.#numberGroup(start);
    const body = this.#choice(depth);
    if (!scanner.take(/\)/y)) scanner.fail('a ( is not closed', start);
    this.#classes.flags = outerFlags;
    return { kind: 'group', body, captures: !flags };
  }

  #numberGroup(start: number): void {
    const scanner = this.#scanner;
    const number = ++this.#groups.count;
    const name = scanner.take(GROUP_NAME)?.[1];
    if (name === undefined) {
      if (scanner.sees(/\?/y)) scanner.fail('(? is followed by neither flags, a colon nor a <name>', start);
      return;
    }
    if (this.#groups.numbers.has(name)) scanner.fail(`two groups are named ${excerpt(name)}`, start);
    this.#groups.numbers.set(name, number);
  }

  /** They hold to the end of the group. `u` changes nothing, since case always follows Unicode. */
  #changeFlags(letters: string, start: number): void {
    const [, on, off = '', stray] = /^([imsxduU]*)(?:-([imsxduU]*))?(.)?/.exec(letters) as RegExpExecArray;
    if (stray) this.#scanner.fail(`there is no inline flag ${stray}`, start);
    if (this.#dropsSpace && off.includes('x'))
      this.#scanner.fail('only an inline flag x can be turned off', start);
    this.#classes.flags = [...new Set(this.#classes.flags + on)]
      .filter((flag) => !off.includes(flag))
      .join('');
  }

  #refuseBackReference(): void {
    const match = this.#scanner.take(/\\([1-9])|\\k<\w+>|\(\?P=\w+\)/y);
    if (!match) return;
    if (Number(match[1]) > this.#groups.count)
      this.#scanner.fail(`${match[0]} refers to no group`, match.index);
    this.#refuse('back-reference', match[0]);
  }

  #refuse(kind: keyof typeof NOT_LINEAR, written: string): never {
    throw new QuadratError(
      'UNSUPPORTED',
      `The regular expression /${excerpt(this.#pattern)}/ has the ${kind} ${excerpt(written)}, which the ` +
        `linear-time search does not have. ${NOT_LINEAR[kind]}`,
    );
  }
}

/**
 * `flags` holds only letters of `smixq`.
 *
 * @throws a `Fault` if the pattern is not valid, `LIMIT` if it is too large, and `UNSUPPORTED` if it needs
 * a backtracking engine.
 */
export function parsePattern(pattern: string, flags: string, reach: Reach): Parsed {
  checkSize(pattern, pattern.length);
  const parsed = new PatternReader(pattern, flags, reach).whole();
  checkSize(pattern, sizeOf(parsed.tree));
  return parsed;
}
