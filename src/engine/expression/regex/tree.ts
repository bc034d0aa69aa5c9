/** A regular expression with its flags applied, and its spelling for an engine. */
import type { Anchor } from './anchors.ts';
import type { CharSet, Range } from './char-set.ts';
import { MAX_COUNT } from './limits.ts';

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Tree;
  readonly min: number;
  readonly max: number;
  readonly isLazy: boolean;
}

export type Tree =
  | { readonly kind: 'set'; readonly set: CharSet }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Tree[] }
  | { readonly kind: 'group'; readonly body: Tree; readonly captures: boolean }
  | Repeat;

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** The sets and anchors, from left to right. */
export function leavesOf(tree: Tree): Extract<Tree, { kind: 'set' | 'anchor' }>[] {
  if ('parts' in tree) return tree.parts.flatMap(leavesOf);
  return 'body' in tree ? leavesOf(tree.body) : [tree];
}

export function anchorsOf(tree: Tree): Anchor[] {
  return leavesOf(tree).flatMap((leaf) => (leaf.kind === 'anchor' ? [leaf.anchor] : []));
}

export function depthOf(tree: Tree): number {
  if ('parts' in tree) return Math.max(0, ...tree.parts.map(depthOf));
  return 'body' in tree ? 1 + depthOf(tree.body) : 0;
}

/** How often the body is written out. */
function copiesOf({ min, max }: Pick<Repeat, 'min' | 'max'>): number {
  return Math.max(max === Infinity ? min : max, 1);
}

/** The length with counted repeats written out, and each class as `sizeOfSet` says. */
export function sizeOf(tree: Tree, sizeOfSet: (set: CharSet) => number = () => 1): number {
  switch (tree.kind) {
    case 'set':
      return sizeOfSet(tree.set);
    case 'anchor':
      return 1;
    case 'sequence':
    case 'choice':
      return Math.max(sum(tree.parts.map((part) => sizeOf(part, sizeOfSet))), tree.parts.length);
    case 'group':
      return sizeOf(tree.body, sizeOfSet) + 2;
    case 'repeat':
      return sizeOf(tree.body, sizeOfSet) * copiesOf(tree);
  }
}

export interface Syntax {
  readonly anchor: (anchor: Anchor) => string;
  readonly lastCode: number;
  readonly escape: (hex: string) => string;
}

function spellCode(code: number, syntax: Syntax): string {
  const character = String.fromCodePoint(code);
  const isPlain = code < 0x80 ? /\w/.test(character) : code < 0xd800 || code > 0xdfff;
  return isPlain ? character : syntax.escape(code.toString(16));
}

function spellRange([first, last]: Range, syntax: Syntax): string {
  const start = spellCode(first, syntax);
  return first === last ? start : `${start}-${spellCode(Math.min(last, syntax.lastCode), syntax)}`;
}

function spellSet(set: CharSet, syntax: Syntax): string {
  const ranges = set.filter(([first]) => first <= syntax.lastCode);
  if (ranges.length === 0) return `[^${spellRange([0, syntax.lastCode], syntax)}]`;
  const members = ranges.map((range) => spellRange(range, syntax)).join('');
  return ranges.length === 1 && ranges[0][0] === ranges[0][1] ? members : `[${members}]`;
}

/** A count beyond RE2's, in parts that leave only one way to match each length. */
function spellLongRun(run: Repeat, syntax: Syntax): string {
  const { min, max, isLazy } = run;
  const count = Math.min(min || MAX_COUNT, MAX_COUNT);
  const longer =
    spellRepeat({ ...run, min: count, max: count }, syntax) +
    spellRepeat({ ...run, min: Math.max(min - count, 0), max: max - count }, syntax);
  if (min > 0) return longer;
  const shorter = spellRepeat({ ...run, max: count - 1 }, syntax);
  return isLazy ? `(?:${shorter}|${longer})` : `(?:${longer}|${shorter})`;
}

function spellRepeat(repeat: Repeat, syntax: Syntax): string {
  const { body, min, max, isLazy } = repeat;
  if (body.kind === 'set' && copiesOf(repeat) > MAX_COUNT) return spellLongRun(repeat, syntax);
  return `(?:${spell(body, syntax)}){${min},${max === Infinity ? '' : max}}${isLazy ? '?' : ''}`;
}

export function spell(tree: Tree, syntax: Syntax): string {
  switch (tree.kind) {
    case 'set':
      return spellSet(tree.set, syntax);
    case 'anchor':
      return syntax.anchor(tree.anchor);
    case 'sequence':
    case 'choice':
      return tree.parts.map((part) => spell(part, syntax)).join(tree.kind === 'choice' ? '|' : '');
    case 'group':
      return `(${tree.captures ? '' : '?:'}${spell(tree.body, syntax)})`;
    case 'repeat':
      return spellRepeat(tree, syntax);
  }
}
