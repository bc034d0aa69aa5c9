/** Makes the rows of a text index. Texts become lists of numbered words first, so that each distinct word is analysed and sorted once. */
import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { TextDefinition } from '../../search/request.ts';
import { firstPlace, MAX_WORDS, NEXT_WORD, writeStartKey, writeStemKey } from '../../search/text/keys.ts';
import { type Stemmer, stemmerNumber, stemmerOf, stemOfPlain, stemsOf } from '../../search/text/stemmers.ts';
import { Vocabulary } from '../../search/text/vocabulary.ts';
import {
  dependsOnRuntime,
  folded,
  isAsciiWordCharacter,
  MAX_WORD_LENGTH,
  wordBounds,
} from '../../search/text/words.ts';
import type { Soon } from '../../soon.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { withRoom } from '../../value/packed.ts';
import { TYPE_ID } from '../../value/value.ts';
import { sortByColumn, sortRows } from '../tree/sort.ts';
import type { Misfit, RowMaker } from './object-index.ts';

const WORDS_AT_ONCE = 2048;
const MOST_EXPECTED_WORDS = 1 << 17;

/** A longer text takes pauses. */
const SHORT_BYTES = 64 * 1024;

/** A word has one start, and up to two stems. */
const MOST_KEYS = 2;

/** The class of a word is its stemmer's number, with this if it is ASCII in lower case, and so folded already. */
const IS_PLAIN = 0x8000;

const IS_IN_WORD = new Uint8Array(128).map((_, code) => Number(isAsciiWordCharacter(code)));

/** The bit that makes an ASCII letter small. A digit has it already. */
const LOWER_CASE = 0x20;

const spelling = new Uint8Array(4 * MAX_WORD_LENGTH);
const encoder = new TextEncoder();
const latin1 = new TextDecoder('latin1');

const TOO_LONG: Misfit = {
  code: 'LIMIT',
  reason: `has over ${MAX_WORDS} words, which is the most that a text index takes of one value`,
};

function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > 0x7f) return false;
  return true;
}

/** The keys of the words for one tree, as rows of a key and its slot: `MOST_KEYS` times the word's number, or one more. */
class Keys {
  readonly rows: Uint32Array;
  length = 0;

  constructor(most: number) {
    this.rows = new Uint32Array(3 * most);
  }

  /** Gives the offset at which to write the key. */
  add(slot: number): number {
    this.rows[this.length + 2] = slot;
    this.length += 3;
    return this.length - 3;
  }
}

/** Those of one word of a vocabulary. `spellings` has a character for each of its bytes. */
function addKeys(
  vocabulary: Vocabulary,
  spellings: string,
  at: number,
  stemmers: ReadonlyMap<number, Stemmer>,
  stems: Keys,
  starts: Keys,
): void {
  const head = vocabulary.classOf(at);
  const start = vocabulary.startOf(at);
  const end = vocabulary.startOf(at + 1);
  const number = head & ~IS_PLAIN;
  const stemmer = stemmers.get(number) as Stemmer;
  const slot = MOST_KEYS * at;
  if (head !== number) {
    const word = spellings.slice(start, end);
    writeStemKey(stemOfPlain(word, stemmer), number, stems.rows, stems.add(slot));
    return void writeStartKey(word, 0, starts.rows, starts.add(slot));
  }
  const word = decodeUtf8(vocabulary.bytes, start, end);
  for (const [each, stem] of stemsOf(word, stemmer).entries())
    writeStemKey(stem, number, stems.rows, stems.add(slot + each));
  writeStartKey(folded(word), 0, starts.rows, starts.add(slot));
}

function countEach(numbers: Uint32Array, bound: number): Uint32Array {
  const counts = new Uint32Array(bound);
  for (let at = 0; at < numbers.length; at++) counts[numbers[at]]++;
  return counts;
}

/** For each slot that has a key, the offset in `sorted` of the first row with that key, plus 1. */
function groupsOf(sorted: Uint32Array, slots: number): Uint32Array {
  const groups = new Uint32Array(slots);
  for (let at = 0, first = 0; at < sorted.length; at += 3) {
    if (sorted[at] !== sorted[first] || sorted[at + 1] !== sorted[first + 1]) first = at;
    groups[sorted[at + 2]] = first + 1;
  }
  return groups;
}

/** Puts in the place of each slot the offset at which its word's occurrences would start, and gives the end of all. */
function placeGroups(sorted: Uint32Array, counts: Uint32Array): number {
  let total = 0;
  for (let at = 2; at < sorted.length; at += 3) {
    const size = 4 * counts[(sorted[at] / MOST_KEYS) | 0];
    sorted[at] = total;
    total += size;
  }
  return total;
}

/** `texts` has rows of stemmer, id and number of words. As they come in order, so do the occurrences of each key. */
function fillGroups(
  sorted: Uint32Array,
  groups: Uint32Array,
  words: Uint32Array,
  texts: Uint32Array,
  rows: Uint32Array,
): void {
  for (let text = 0, at = 0; text < texts.length; text += 3) {
    const end = at + texts[text + 2];
    for (let place = firstPlace(texts[text + 2]); at < end; at++, place += NEXT_WORD) {
      for (
        let slot = MOST_KEYS * words[at], last = slot + MOST_KEYS;
        slot < last && groups[slot] > 0;
        slot++
      ) {
        const group = groups[slot] - 1;
        const to = sorted[group + 2];
        sorted[group + 2] = to + 4;
        rows[to] = sorted[group];
        rows[to + 1] = sorted[group + 1];
        rows[to + 2] = texts[text + 1];
        rows[to + 3] = place;
      }
    }
  }
}

export class TextRows implements RowMaker {
  readonly #untagged: number;
  readonly #pacer: Pacer;
  #vocabulary: Vocabulary;
  /** The numbers of the words of all the texts, one after another. */
  #words = NO_ROWS;
  #wordCount = 0;
  #texts: number[] = [];
  #unsettled: number[] = [];

  /** `expected` is about the number of texts. */
  constructor({ language }: TextDefinition, expected: number, pacer: Pacer) {
    this.#vocabulary = new Vocabulary(Math.min(2 ** (32 - Math.clz32(expected)), MOST_EXPECTED_WORDS));
    this.#untagged = stemmerNumber(language);
    this.#pacer = pacer;
  }

  get length(): number {
    return 8 * this.#wordCount;
  }

  takes(typeId: number): boolean {
    return typeId === TYPE_ID.string || typeId === TYPE_ID.lang;
  }

  add(id: number, bytes: Uint8Array, start: number, end: number): Soon<Misfit | undefined> {
    const zero = bytes[start] === TYPE_ID.lang ? bytes.indexOf(0, start + 1) : start;
    const stemmer = zero === start ? this.#untagged : stemmerNumber(decodeUtf8(bytes, start + 1, zero));
    const first = this.#wordCount;
    if (end - zero > SHORT_BYTES || !isAscii(bytes, zero + 1, end))
      return this.#addText(id, stemmer, decodeUtf8(bytes, zero + 1, end));
    this.#words = withRoom(this.#words, first + end - zero);
    this.#addAscii(stemmer | IS_PLAIN, bytes, zero + 1, end);
    return this.#endText(id, stemmer, first);
  }

  async take(): Promise<Uint32Array[]> {
    const [vocabulary, pacer] = [this.#vocabulary, this.#pacer];
    const [words, texts, unsettled] = [
      this.#words.subarray(0, this.#wordCount),
      new Uint32Array(this.#texts),
      new Uint32Array(this.#unsettled),
    ];
    [this.#vocabulary, this.#wordCount, this.#texts, this.#unsettled] = [new Vocabulary(1), 0, [], []];
    const [stemmers, owners] = [new Map<number, Stemmer>(), new Uint32Array((2 * texts.length) / 3)];
    for (const number of listOwners(texts, owners)) stemmers.set(number, await stemmerOf(number));
    const [stems, starts] = [new Keys(MOST_KEYS * vocabulary.count), new Keys(vocabulary.count)];
    const spellings = latin1.decode(vocabulary.bytes.subarray(0, vocabulary.startOf(vocabulary.count)));
    await pacer.inSteps(vocabulary.count, WORDS_AT_ONCE, (from, to) => {
      for (let at = from; at < to; at++) addKeys(vocabulary, spellings, at, stemmers, stems, starts);
    });
    const counts = countEach(words, vocabulary.count);
    const rows: Uint32Array[] = [];
    for (const keys of [stems, starts]) {
      const sorted = await sortRows(keys.rows.subarray(0, keys.length), 3, pacer);
      const groups = groupsOf(sorted, MOST_KEYS * vocabulary.count);
      if (pacer.due) await pacer.pause();
      rows.push(new Uint32Array(placeGroups(sorted, counts)));
      fillGroups(sorted, groups, words, texts, rows[rows.length - 1]);
    }
    return [...rows, sortByColumn(owners, 2, 0), unsettled];
  }

  /** As `wordBounds` would, but it makes no string. */
  #addAscii(kind: number, bytes: Uint8Array, start: number, end: number): void {
    const words = this.#words;
    let count = this.#wordCount;
    for (let at = start; at < end; ) {
      const first = at;
      while (at < end && at - first < MAX_WORD_LENGTH && IS_IN_WORD[bytes[at]] === 1) at++;
      if (at === first) at++;
      else words[count++] = this.#vocabulary.numberOf(kind, bytes, first, at, LOWER_CASE);
    }
    this.#wordCount = count;
  }

  #addText(id: number, stemmer: number, text: string): Soon<Misfit | undefined> {
    const [bounds, first] = [wordBounds(text, MAX_WORDS + 1), this.#wordCount];
    const count = bounds.length / 2;
    if (count > MAX_WORDS) return TOO_LONG;
    if (dependsOnRuntime(text)) this.#unsettled.push(id);
    this.#words = withRoom(this.#words, first + count);
    const addWords = (from: number, to: number): void => {
      for (let at = from; at < to; at++) {
        const { read, written } = encoder.encodeInto(
          text.slice(bounds[2 * at], bounds[2 * at + 1]),
          spelling,
        );
        const isPlain = read === written;
        this.#words[this.#wordCount++] = this.#vocabulary.numberOf(
          isPlain ? stemmer | IS_PLAIN : stemmer,
          spelling,
          0,
          written,
          isPlain ? LOWER_CASE : 0,
        );
      }
    };
    if (count > WORDS_AT_ONCE)
      return this.#pacer
        .inSteps(count, WORDS_AT_ONCE, addWords)
        .then(() => this.#endText(id, stemmer, first));
    addWords(0, count);
    return this.#endText(id, stemmer, first);
  }

  #endText(id: number, stemmer: number, firstWord: number): undefined {
    if (this.#wordCount > firstWord) this.#texts.push(stemmer, id, this.#wordCount - firstWord);
  }
}

/** Copies the stemmer and the id of each text, and gives the distinct stemmers. */
function listOwners(texts: Uint32Array, owners: Uint32Array): Set<number> {
  const numbers = new Set<number>();
  for (let from = 0, to = 0; from < texts.length; from += 3, to += 2) {
    if (from === 0 || texts[from] !== texts[from - 3]) numbers.add(texts[from]);
    owners[to] = texts[from];
    owners[to + 1] = texts[from + 1];
  }
  return numbers;
}
