/** An upper bound on the work of a backtracking engine. */
import { sum, type Tree } from './tree.ts';

/** It also covers the characters that an anchor looks ahead at. */
const LOOK_AROUND_STEPS = 4;

export function canBeEmpty(tree: Tree): boolean {
  switch (tree.kind) {
    case 'set':
      return false;
    case 'anchor':
      return true;
    case 'sequence':
      return tree.parts.every(canBeEmpty);
    case 'choice':
      return tree.parts.some(canBeEmpty);
    case 'group':
      return canBeEmpty(tree.body);
    case 'repeat':
      return tree.min === 0 || canBeEmpty(tree.body);
  }
}

/** Whether every match begins at the start of the text. */
export function isAnchored(tree: Tree): boolean {
  if (tree.kind === 'sequence') return tree.parts.length > 0 && isAnchored(tree.parts[0]);
  if (tree.kind === 'choice') return tree.parts.every(isAnchored);
  return tree.kind === 'anchor' && tree.anchor === 'start';
}

/**
 * The most steps of one attempt at one place in a text of `length` characters, until it fails or is sure
 * to succeed. `after` is the same for the rest of the pattern, and 0 if there is none.
 *
 * It is `Infinity` for the repeats of more than one character. Their work can be exponential, and
 * JavaScript and RE2 disagree on their groups and on their empty turns.
 */
export function stepsOf(tree: Tree, length: number, after = 0): number {
  switch (tree.kind) {
    case 'set':
      return (tree.set.length > 8 ? 3 : 1) + after;
    case 'anchor':
      return (tree.anchor === 'start' || tree.anchor === 'end' ? 1 : LOOK_AROUND_STEPS) + after;
    case 'sequence':
      return tree.parts.reduceRight((rest, part) => stepsOf(part, length, rest), after);
    case 'choice':
      return sum(tree.parts.map((part) => stepsOf(part, length, after)));
    case 'group':
      return stepsOf(tree.body, length, after);
    case 'repeat': {
      const { body, min, max } = tree;
      if (body.kind !== 'set')
        return max === 1 && !canBeEmpty(body) ? stepsOf(body, length, after) + after : Infinity;
      // A run at the end of the pattern is never given back.
      const exits = after === 0 ? 1 : Math.min(max - min, length) + 1;
      const each = stepsOf(body, length);
      return min * each + exits * (each + after);
    }
  }
}
