/** Reads what a person types into a search field. No text is a fault. */
import { QuadratError } from '../../errors.ts';
import { wordBounds } from './words.ts';

const MAX_SEARCH_LENGTH = 1 << 20;

export interface Term {
  /** As it was typed. */
  readonly word: string;
  readonly isPrefix: boolean;
}

/** One word, or several that must follow one another. */
export type Phrase = readonly Term[];

export interface Clauses {
  readonly wanted: readonly Phrase[];
  readonly excluded: readonly Phrase[];
}

/** A quotation, which the end of the text closes too, or else what lies between spaces. A minus counts only after a space. */
const PIECE = /((?<!\S)-)?(?:["“”„]([^"“”„]*)(?:["“”„](\*?)|$)|([^\s"“”„]+))/g;

function termsOf(text: string): Term[] {
  const bounds = wordBounds(text);
  const terms: Term[] = [];
  for (let at = 0; at < bounds.length; at += 2)
    terms.push({ word: text.slice(bounds[at], bounds[at + 1]), isPrefix: text[bounds[at + 1]] === '*' });
  return terms;
}

export function clausesOf(text: string): Clauses {
  if (text.length > MAX_SEARCH_LENGTH)
    throw new QuadratError(
      'LIMIT',
      `The search has ${text.length} characters, and may have ${MAX_SEARCH_LENGTH}.`,
    );
  const [wanted, excluded]: Phrase[][] = [[], []];
  for (const [, minus, quoted, star, bare] of text.matchAll(PIECE)) {
    const terms = termsOf(bare ?? quoted + (star ?? ''));
    if (terms.length === 0) continue;
    // Two dashes are punctuation.
    if (minus && !bare?.startsWith('-')) excluded.push(terms);
    else if (bare === undefined) wanted.push(terms);
    else for (const term of terms) wanted.push([term]);
  }
  return { wanted, excluded };
}
