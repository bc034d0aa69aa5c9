/**
 * Sets of occurrences, and their scores. Occurrences are sorted, distinct rows of two columns: the id of a text, and
 * a place in it.
 */

import { gallop, passingArray } from '../../ids/rows.ts';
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

function countTexts(occurrences: Uint32Array): number {
  let count = 0;
  for (let at = 0, last = 0; at < occurrences.length; at += 2) {
    if (occurrences[at] !== last) count++;
    last = occurrences[at];
  }
  return count;
}

/** The offset of the first occurrence, from one on, that is in a text or a later one. */
function skipTo(occurrences: Uint32Array, from: number, ids: Uint32Array, at: number): number {
  return gallop(occurrences, 2, from, ids, at, 1);
}

/** Scores a word or a phrase, among so many texts with so many words in all. */
export class Bm25 {
  readonly #textCount: number;
  readonly #perWord: number;

  constructor(textCount: number, wordCount: number) {
    this.#textCount = textCount;
    this.#perWord = (K1 * B * textCount) / wordCount;
  }

  /** Each text that has an occurrence. */
  score(occurrences: Uint32Array): Scored {
    const count = countTexts(occurrences);
    const found = roomForScores(count);
    const { ids, scores } = found;
    const weight = this.#weightOf(count);
    for (let text = 0, at = 0; text < count; text++) {
      const first = at;
      const id = occurrences[first];
      while (at < occurrences.length && occurrences[at] === id) at += 2;
      ids[text] = id;
      scores[text] = weight * this.#shareOf((at - first) >> 1, occurrences[first + 1]);
    }
    return found;
  }

  /** Those of some texts that have an occurrence, with its score added to theirs. They take the place of the old ones. */
  narrow({ ids, scores }: Scored, occurrences: Uint32Array): Scored {
    const weight = this.#weightOf(countTexts(occurrences));
    let length = 0;
    for (let text = 0, at = 0; text < ids.length; text++) {
      const first = skipTo(occurrences, at, ids, text);
      for (at = first; at < occurrences.length && occurrences[at] === ids[text]; ) at += 2;
      if (at === first) continue;
      scores[length] = scores[text] + weight * this.#shareOf((at - first) >> 1, occurrences[first + 1]);
      ids[length++] = ids[text];
    }
    return firstOf(ids, scores, length);
  }

  #weightOf(count: number): number {
    return Math.log(1 + (this.#textCount - count + 0.5) / (count + 0.5)) * (K1 + 1);
  }

  #shareOf(frequency: number, place: number): number {
    return frequency / (frequency + K1 * (1 - B) + this.#perWord * lengthAt(place));
  }
}

function roomForScores(count: number): Scored {
  if (count <= 8) return { ids: new Uint32Array(count), scores: new Float64Array(count) };
  // One integer more, since doubles must start at a multiple of 8 bytes.
  const room = passingArray(3 * count + 1);
  const start = room.byteOffset + (room.byteOffset % 8);
  return {
    ids: new Uint32Array(room.buffer, start + 8 * count, count),
    scores: new Float64Array(room.buffer, start, count),
  };
}

function firstOf(ids: Uint32Array, scores: Float64Array, length: number): Scored {
  if (length === ids.length) return { ids, scores };
  // A view of a short array would move it out of the heap, which costs more than a copy.
  return ids.length <= 16
    ? { ids: ids.slice(0, length), scores: scores.slice(0, length) }
    : { ids: ids.subarray(0, length), scores: scores.subarray(0, length) };
}

/** Those of some texts that have no occurrence. They take the place of the old ones. */
export function without({ ids, scores }: Scored, occurrences: Uint32Array): Scored {
  let length = 0;
  for (let text = 0, at = 0; text < ids.length; text++) {
    at = skipTo(occurrences, at, ids, text);
    if (occurrences[at] === ids[text]) continue;
    scores[length] = scores[text];
    ids[length++] = ids[text];
  }
  return firstOf(ids, scores, length);
}

/** The texts that are in either of the two, with the sums of their scores. */
export function joinScores(a: Scored, b: Scored): Scored {
  const [aCount, bCount] = [a.ids.length, b.ids.length];
  const { ids, scores } = roomForScores(aCount + bCount);
  let length = 0;
  for (let aAt = 0, bAt = 0; aAt < aCount || bAt < bCount; length++) {
    const isInA = bAt === bCount || (aAt < aCount && a.ids[aAt] <= b.ids[bAt]);
    const isInB = aAt === aCount || (bAt < bCount && b.ids[bAt] <= a.ids[aAt]);
    ids[length] = isInA ? a.ids[aAt] : b.ids[bAt];
    scores[length] = (isInA ? a.scores[aAt++] : 0) + (isInB ? b.scores[bAt++] : 0);
  }
  return firstOf(ids, scores, length);
}
