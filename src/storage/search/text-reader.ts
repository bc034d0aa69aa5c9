/** Finds the occurrences of words and phrases in a text index. */
import { concatRows, dropRepeats, filterRows, NO_ROWS, passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Phrase, Term } from '../../search/text/clauses.ts';
import { NEXT_WORD, outgrowsKey, writeStartKey, writeStemKey } from '../../search/text/keys.ts';
import { followedBy } from '../../search/text/postings.ts';
import { type Stemmer, stemmerOf, stemsOf } from '../../search/text/stemmers.ts';
import { folded, wordBounds } from '../../search/text/words.ts';
import type { LangValue, StringValue } from '../../value/value.ts';
import { TREE } from '../derived/text-index.ts';
import { readValues, sliceBySize } from '../dictionary/read.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import type { DerivedIndex, State } from '../state.ts';
import { Cursor, type Range } from '../tree/cursor.ts';
import { Probe } from '../tree/probe.ts';
import { sortByColumn, sortRows } from '../tree/sort.ts';
import type { Tree } from '../tree/tree.ts';

export type Text = StringValue | LangValue;

const TEXTS_AT_ONCE = 1024;

/** The texts of some ids, a few at a time. */
export async function* textsOf(state: State, ids: Uint32Array, pacer: Pacer): AsyncGenerator<Text[]> {
  for (let at = 0; at < ids.length; at += TEXTS_AT_ONCE) {
    for (const slice of await sliceBySize(state, ids.subarray(at, at + TEXTS_AT_ONCE), 1)) {
      yield (await readValues(state, slice)) as Text[];
      if (pacer.due) await pacer.pause();
    }
  }
}

type Stemmers = readonly { readonly number: number; readonly stemmer: Stemmer }[];

const stemmersInUse = new WeakMap<Tree, Stemmers>();

async function stemmersOf(texts: Tree): Promise<Stemmers> {
  const stemmers = [];
  for (const probe = new Probe(texts, 0, 1).start(NO_ROWS, 1); !probe.isDone; ) {
    for (let row = 0, count = await probe.next(); row < count; row++) {
      const number = probe.rows[2 * row];
      stemmers.push({ number, stemmer: await stemmerOf(number) });
    }
  }
  stemmersInUse.set(texts, stemmers);
  return stemmers;
}

/** Copies the last two columns of rows of four, from `from` on, until either array ends. Gives the new length of the target. */
function copyOccurrences(rows: Uint32Array, from: number, target: Uint32Array, start: number): number {
  const end = Math.min(start + (rows.length - from) / 2, target.length) | 0;
  for (let at = from, to = start; to < end; at += 4, to += 2) {
    target[to] = rows[at + 2];
    target[to + 1] = rows[at + 3];
  }
  return end;
}

/** A term, and the stretches of its tree that hold it. None is empty. */
interface PlacedTerm {
  readonly term: Term;
  readonly ranges: readonly Range[];
}

/** A phrase whose rows have been found, but not read. */
export interface PlacedPhrase {
  readonly terms: readonly PlacedTerm[];
  /** No more texts have it. */
  readonly most: number;
}

export class TextReader {
  readonly #state: State;
  readonly #stems: Cursor;
  readonly #starts: Cursor;
  readonly #stemmers: Stemmers;
  readonly #pacer: Pacer;

  private constructor(state: State, { trees }: DerivedIndex, stemmers: Stemmers, pacer: Pacer) {
    this.#state = state;
    this.#stems = new Cursor(trees[TREE.stems]);
    this.#starts = new Cursor(trees[TREE.starts]);
    this.#stemmers = stemmers;
    this.#pacer = pacer;
  }

  static async of(state: State, index: DerivedIndex, pacer: Pacer): Promise<TextReader> {
    const texts = index.trees[TREE.texts];
    return new TextReader(state, index, stemmersInUse.get(texts) ?? (await stemmersOf(texts)), pacer);
  }

  /** A phrase ends at its first word that no text has. */
  async place(phrase: Phrase): Promise<PlacedPhrase> {
    const terms: PlacedTerm[] = [];
    let most = Infinity;
    for (let at = 0; at < phrase.length && most > 0; at++) {
      const term = phrase[at];
      const [cursor, bounds] = [term.isPrefix ? this.#starts : this.#stems, this.#boundsOf(term)];
      const ranges: Range[] = [];
      let size = 0;
      for (const keys of bounds) {
        while (!cursor.seek(keys, 0, 2)) await cursor.fetch();
        const start = cursor.rank;
        while (!cursor.seek(keys, keys.length - 2, 2, 1)) await cursor.fetch();
        if (cursor.rank > start) ranges.push({ start, end: cursor.rank });
        size += cursor.rank - start;
      }
      terms.push({ term, ranges });
      most = Math.min(most, size);
      if (this.#pacer.due) await this.#pacer.pause();
    }
    return { terms, most };
  }

  /** Those of a single prefix may come in any order within their text. */
  async occurrencesOf({ terms, most }: PlacedPhrase): Promise<Uint32Array> {
    let occurrences = most > 0 ? await this.#read(terms[0], terms.length > 1) : NO_ROWS;
    for (let at = 1; at < terms.length && occurrences.length > 0; at++) {
      occurrences = followedBy(occurrences, await this.#read(terms[at], true), at);
      if (this.#pacer.due) await this.#pacer.pause();
    }
    return occurrences;
  }

  /** Each is one key, or the lowest and the highest. A word is looked for as each language of the index would stem it. */
  #boundsOf({ word, isPrefix }: Term): Uint32Array[] {
    if (isPrefix) {
      const [prefix, keys] = [folded(word), new Uint32Array(4)];
      writeStartKey(prefix, 0, keys, 0);
      writeStartKey(prefix, 0xff, keys, 2);
      return [keys];
    }
    const bounds: Uint32Array[] = [];
    for (const { number, stemmer } of this.#stemmers) {
      for (const stem of stemsOf(word, stemmer)) {
        const key = new Uint32Array(2);
        writeStemKey(stem, number, key, 0);
        bounds.push(key);
      }
    }
    return bounds;
  }

  /** It reads no other leaves than the term's own. */
  async #read({ term, ranges }: PlacedTerm, inOrder: boolean): Promise<Uint32Array> {
    const cursor = term.isPrefix ? this.#starts : this.#stems;
    const parts: Uint32Array[] = [];
    for (const { start, end } of ranges) {
      const part = passingArray(2 * (end - start));
      for (let length = 0, leaves = 1; length < part.length; leaves++) {
        while (!cursor.seekRank(start + length / 2))
          await cursor.fetch(cursor.siblingsBefore(end, FETCH_PAGES));
        length = copyOccurrences(cursor.rows, cursor.at, part, length);
        if (leaves % 64 === 0 && this.#pacer.due) await this.#pacer.pause();
      }
      parts.push(part);
    }
    if (parts.length === 1 && !term.isPrefix) return parts[0];
    const all =
      term.isPrefix && !inOrder
        ? sortByColumn(parts[0], 2, 0)
        : dropRepeats(await sortRows(concatRows(parts), 2, this.#pacer), 2);
    return term.isPrefix && outgrowsKey(folded(term.word)) ? this.#startingWith(folded(term.word), all) : all;
  }

  /** The rest of a prefix that is longer than a key is looked for in the texts themselves. */
  async #startingWith(prefix: string, occurrences: Uint32Array): Promise<Uint32Array> {
    const ids = occurrences.filter((id, at) => at % 2 === 0 && id !== occurrences[at - 2]);
    const fits = new Uint8Array(occurrences.length / 2);
    let at = 0;
    for await (const texts of textsOf(this.#state, ids, this.#pacer)) {
      for (const { value: text } of texts) {
        const bounds = wordBounds(text);
        for (const id = occurrences[at]; occurrences[at] === id; at += 2) {
          const word = Math.floor(occurrences[at + 1] / NEXT_WORD);
          if (folded(text.slice(bounds[2 * word], bounds[2 * word + 1])).startsWith(prefix)) fits[at / 2] = 1;
        }
      }
    }
    return filterRows(occurrences, 2, (row) => fits[row / 2] === 1);
  }
}
