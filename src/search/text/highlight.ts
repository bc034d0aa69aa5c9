import type { Span } from '../request.ts';
import type { Phrase } from './clauses.ts';
import { type Stemmer, stemsOf } from './stemmers.ts';
import { folded, wordBounds } from './words.ts';

/** Finds where some phrases are in texts of one language. */
export function highlighter(phrases: readonly Phrase[], stemmer: Stemmer): (text: string) => Span[] {
  const terms = phrases.map((phrase) =>
    phrase.map(({ word, isPrefix }) => (isPrefix ? folded(word) : stemsOf(word, stemmer))),
  );
  return (text) => {
    const bounds = wordBounds(text);
    const words = Array.from({ length: bounds.length / 2 }, (_, at) => {
      const word = text.slice(bounds[2 * at], bounds[2 * at + 1]);
      return { plain: folded(word), stems: stemsOf(word, stemmer) };
    });
    const fits = (term: string | string[], at: number): boolean =>
      at < words.length &&
      (typeof term === 'string'
        ? words[at].plain.startsWith(term)
        : words[at].stems.some((stem) => term.includes(stem)));
    const spans: { start: number; end: number }[] = [];
    for (let at = 0; at < words.length; at++) {
      for (const phrase of terms) {
        if (!phrase.every((term, offset) => fits(term, at + offset))) continue;
        const [start, end, last] = [bounds[2 * at], bounds[2 * (at + phrase.length) - 1], spans.at(-1)];
        if (last && start < last.end) last.end = Math.max(last.end, end);
        else spans.push({ start, end });
      }
    }
    return spans;
  };
}
