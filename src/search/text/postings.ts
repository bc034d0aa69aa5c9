/**
 * Sets of occurrences, and their scores. Occurrences are sorted, distinct rows of two columns: the id of a text, and
 * a place in it.
 */

import type { Scored } from '../ranking.ts';
import { lengthAt, NEXT_WORD } from './keys.ts';

/** BM25's usual parameters. */
const K1 = 1.2;
const B = 0.75;

/** Those of the occurrences that one of the `later` follows, so many words on. */
export function followedBy(occurrences: Uint32Array, later: Uint32Array, words: number): Uint32Array {
  const kept = new Uint32Array(Math.min(occurrences.length, later.length));
  let length = 0;
  for (let at = 0, other = 0; at < occurrences.length; at += 2) {
    const text = occurrences[at];
    const place = occurrences[at + 1] + words * NEXT_WORD;
    while (
      other < later.length &&
      (later[other] < text || (later[other] === text && later[other + 1] < place))
    )
      other += 2;
    if (other === later.length) break;
    if (later[other] !== text || later[other + 1] !== place) continue;
    kept[length++] = text;
    kept[length++] = occurrences[at + 1];
  }
  return kept.subarray(0, length);
}

export function countTexts(occurrences: Uint32Array): number {
  let count = 0;
  for (let at = 0; at < occurrences.length; at += 2)
    if (at === 0 || occurrences[at] !== occurrences[at - 2]) count++;
  return count;
}

/** BM25 of each text that has an occurrence, among so many texts with so many words in all. */
export function scoreTexts(occurrences: Uint32Array, textCount: number, wordCount: number): Scored {
  const count = countTexts(occurrences);
  const [ids, scores] = [new Uint32Array(count), new Float64Array(count)];
  const weight = Math.log(1 + (textCount - count + 0.5) / (count + 0.5)) * (K1 + 1);
  const perWord = (K1 * B * textCount) / wordCount;
  for (let text = 0, at = 0; text < count; text++) {
    const first = at;
    ids[text] = occurrences[first];
    while (at < occurrences.length && occurrences[at] === occurrences[first]) at += 2;
    const frequency = (at - first) / 2;
    scores[text] =
      (weight * frequency) / (frequency + K1 * (1 - B) + perWord * lengthAt(occurrences[first + 1]));
  }
  return { ids, scores };
}

/** The texts that are in `all` of the two, in `any`, or in the `first` alone, with the sums of their scores. */
export function combined(a: Scored, b: Scored, which: 'all' | 'any' | 'first'): Scored {
  const [aCount, bCount] = [a.ids.length, b.ids.length];
  const room = which === 'all' ? Math.min(aCount, bCount) : which === 'any' ? aCount + bCount : aCount;
  const [ids, scores] = [new Uint32Array(room), new Float64Array(room)];
  let length = 0;
  for (let aAt = 0, bAt = 0; aAt < aCount || (which === 'any' && bAt < bCount); ) {
    const isInA = bAt === bCount || (aAt < aCount && a.ids[aAt] <= b.ids[bAt]);
    const isInB = aAt === aCount || (bAt < bCount && b.ids[bAt] <= a.ids[aAt]);
    if (which === 'any' || (isInA && isInB === (which === 'all'))) {
      ids[length] = isInA ? a.ids[aAt] : b.ids[bAt];
      scores[length++] = (isInA ? a.scores[aAt] : 0) + (isInB ? b.scores[bAt] : 0);
    }
    if (isInA) aAt++;
    if (isInB) bAt++;
  }
  return { ids: ids.subarray(0, length), scores: scores.subarray(0, length) };
}
