/** Searches a text index. */
import { concatRows, dropRepeats, filterRows, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { NOTHING_SCORED, type Scored } from '../../search/ranking.ts';
import type { Hits, Narrowing, Search, Span, TextDefinition } from '../../search/request.ts';
import { clausesOf, type Phrase, type Term } from '../../search/text/clauses.ts';
import { highlighter } from '../../search/text/highlight.ts';
import { NEXT_WORD, pushStartKey, pushStemKey } from '../../search/text/keys.ts';
import { combined, followedBy, scoreTexts } from '../../search/text/postings.ts';
import { stemmerNumber, stemmerOf, stemsOf } from '../../search/text/stemmers.ts';
import { folded, lowered, wordBounds } from '../../search/text/words.ts';
import type { LangValue, StringValue, Value } from '../../value/value.ts';
import { TEXT_INDEX, TREE } from '../derived/text-index.ts';
import { readValues, sliceBySize } from '../dictionary/read.ts';
import { FETCH_PAGES } from '../pages/pager.ts';
import type { DerivedIndex, State } from '../state.ts';
import { Cursor, type Range, rangeOf } from '../tree/cursor.ts';
import { Probe } from '../tree/probe.ts';
import { sortByColumn, sortRows } from '../tree/sort.ts';
import type { Tree } from '../tree/tree.ts';
import { hitsOf, predicateIds } from './hits.ts';
import { chooseIndex, openIndex } from './indexes.ts';

type Text = StringValue | LangValue;

const TEXTS_AT_ONCE = 1024;

const stemmersInUse = new WeakMap<Tree, number[]>();

/** The numbers of the stemmers that the index's texts have. */
async function stemmersOf(texts: Tree): Promise<number[]> {
  const numbers: number[] = [];
  for (const probe = new Probe(texts, 0, 1).start(NO_ROWS, 1); !probe.isDone; )
    for (let row = 0, count = await probe.next(); row < count; row++) numbers.push(probe.rows[2 * row]);
  stemmersInUse.set(texts, numbers);
  return numbers;
}

/** The last two columns of some rows of four. It reads no other leaves than theirs. */
async function occurrencesIn(tree: Tree, { start, end }: Range, pacer: Pacer): Promise<Uint32Array> {
  const occurrences = new Uint32Array(2 * (end - start));
  const cursor = new Cursor(tree);
  for (let length = 0; length < occurrences.length; ) {
    const rank = start + length / 2;
    while (!cursor.seekRank(rank)) await cursor.fetch(cursor.siblingsBefore(end, FETCH_PAGES));
    const { rows } = cursor;
    for (let at = cursor.at; at < rows.length && length < occurrences.length; at += 4) {
      occurrences[length++] = rows[at + 2];
      occurrences[length++] = rows[at + 3];
    }
    if (length < occurrences.length && pacer.due) await pacer.pause();
  }
  return occurrences;
}

/** The texts of some ids, a few at a time. */
async function* textsOf(state: State, ids: Uint32Array, pacer: Pacer): AsyncGenerator<Text[]> {
  for (let at = 0; at < ids.length; at += TEXTS_AT_ONCE) {
    for (const slice of await sliceBySize(state, ids.subarray(at, at + TEXTS_AT_ONCE), 1)) {
      yield (await readValues(state, slice)) as Text[];
      if (pacer.due) await pacer.pause();
    }
  }
}

/** A stretch of one of the two trees of words. */
type Stretch = readonly [tree: Tree, range: Range];

class TextReader {
  readonly #state: State;
  readonly #trees: readonly Tree[];
  readonly #stemmers: readonly number[];
  readonly #pacer: Pacer;

  constructor(state: State, { trees }: DerivedIndex, stemmers: readonly number[], pacer: Pacer) {
    this.#state = state;
    this.#trees = trees;
    this.#stemmers = stemmers;
    this.#pacer = pacer;
  }

  /** A phrase counts as one word. */
  async score(phrase: Phrase): Promise<Scored> {
    let occurrences = await this.#occurrencesOf(phrase[0], phrase.length > 1);
    for (let at = 1; at < phrase.length && occurrences.length > 0; at++)
      occurrences = followedBy(occurrences, await this.#occurrencesOf(phrase[at], true), at);
    return scoreTexts(occurrences, this.#trees[TREE.texts].count, this.#trees[TREE.starts].count);
  }

  /** At least the number of texts that have the phrase, without reading them. */
  async count(phrase: Phrase): Promise<number> {
    let least = Infinity;
    for (const term of phrase) {
      const stretches = await this.#stretchesOf(term);
      least = Math.min(
        least,
        stretches.reduce((sum, [, { start, end }]) => sum + end - start, 0),
      );
    }
    return least;
  }

  /** Those that are not empty. A word is looked for as each language of the index would stem it. */
  async #stretchesOf({ word, isPrefix }: Term): Promise<Stretch[]> {
    if (this.#pacer.due) await this.#pacer.pause();
    const [tree, keys] = [this.#trees[isPrefix ? TREE.starts : TREE.stems], [] as number[]];
    const ranges: Range[] = [];
    if (isPrefix) {
      for (const padding of [0, 0xff] as const) pushStartKey(keys, folded(word), padding);
      ranges.push(await rangeOf(tree, Uint32Array.of(keys[0], keys[1]), Uint32Array.of(keys[2], keys[3])));
    } else {
      for (const number of this.#stemmers)
        for (const stem of stemsOf(word, await stemmerOf(number))) pushStemKey(keys, stem, number);
      for (let at = 0; at < keys.length; at += 2)
        ranges.push(await rangeOf(tree, Uint32Array.of(keys[at], keys[at + 1])));
    }
    return ranges.filter(({ start, end }) => start < end).map((range) => [tree, range]);
  }

  /** Unless `inOrder`, those within one text may come in any order. */
  async #occurrencesOf(term: Term, inOrder: boolean): Promise<Uint32Array> {
    const parts: Uint32Array[] = [];
    for (const [tree, range] of await this.#stretchesOf(term))
      parts.push(await occurrencesIn(tree, range, this.#pacer));
    if (parts.length === 0 || (parts.length === 1 && !term.isPrefix)) return parts[0] ?? NO_ROWS;
    const all =
      term.isPrefix && !inOrder
        ? sortByColumn(parts[0], 2, 0)
        : dropRepeats(await sortRows(concatRows(parts), 2, this.#pacer), 2);
    const prefix = folded(term.word);
    return term.isPrefix && !pushStartKey([], prefix) ? this.#startingWith(prefix, all) : all;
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

function distinct(phrases: readonly Phrase[]): readonly Phrase[] {
  if (phrases.length < 2) return phrases;
  const keyOf = (phrase: Phrase): string =>
    phrase.map(({ word, isPrefix }) => lowered(word) + (isPrefix ? '*' : '')).join(' ');
  return [...new Map(phrases.map((phrase) => [keyOf(phrase), phrase])).values()];
}

function languageOf(text: Text, { definition }: DerivedIndex): string | undefined {
  return text.kind === 'lang' ? text.language : (definition as TextDefinition).language;
}

function languageTest(
  state: State,
  index: DerivedIndex,
  wanted: string,
  pacer: Pacer,
): (ids: Uint32Array) => Promise<Uint8Array> {
  return async (ids) => {
    const fits: number[] = [];
    for await (const texts of textsOf(state, ids, pacer))
      for (const text of texts)
        fits.push(
          Number(
            wanted === 'none'
              ? text.kind === 'string'
              : `${languageOf(text, index) ?? ''}-`.startsWith(`${wanted}-`),
          ),
        );
    return Uint8Array.from(fits);
  };
}

async function readerOf(state: State, index: DerivedIndex, pacer: Pacer): Promise<TextReader> {
  const texts = index.trees[TREE.texts];
  return new TextReader(state, index, stemmersInUse.get(texts) ?? (await stemmersOf(texts)), pacer);
}

export async function searchText(
  state: State,
  search: Search,
  words: string,
  narrowing: Narrowing,
  pacer: Pacer,
): Promise<AsyncIterable<Hits>> {
  const { wanted, excluded } = clausesOf(words);
  const { match = 'all', language, limit } = search;
  const index = await openIndex(state, search, TEXT_INDEX, pacer);
  const reader = await readerOf(state, index, pacer);
  let found: Scored | undefined;
  for (const phrase of distinct(wanted)) {
    const scored = await reader.score(phrase);
    found = found ? combined(found, scored, match) : scored;
    if (match === 'all' && found.ids.length === 0) break;
  }
  for (const phrase of distinct(excluded))
    if (found?.ids.length) found = combined(found, await reader.score(phrase), 'first');
  const testObjects = language === undefined ? undefined : languageTest(state, index, language, pacer);
  const predicates = await predicateIds(state, index, search);
  const { graphs, merged, subjects } = narrowing;
  return hitsOf(
    state,
    found ?? NOTHING_SCORED,
    { graphs, merged, subjects, predicates, limit, testObjects },
    pacer,
  );
}

/** The share of the texts that unknown words are taken to find. */
const UNKNOWN_SHARE = 0.001;

/** About how many texts a search finds, were it without a limit. */
export async function countText(
  state: State,
  search: Search,
  words: string | undefined,
  pacer: Pacer,
): Promise<number> {
  const index = await openIndex(state, search, TEXT_INDEX, pacer);
  const all = index.trees[TREE.texts].count;
  if (words === undefined) return Math.max(all * UNKNOWN_SHARE, 1);
  const reader = await readerOf(state, index, pacer);
  let count: number | undefined;
  for (const phrase of distinct(clausesOf(words).wanted)) {
    const own = await reader.count(phrase);
    count = search.match === 'any' ? (count ?? 0) + own : Math.min(count ?? own, own);
  }
  return Math.min(count ?? 0, all);
}

/** Finds the places of the matches in the objects that a search gives. */
export function matchFinder(state: State, search: Search, words: string): (object: Value) => Promise<Span[]> {
  const [[, index], { wanted }] = [chooseIndex(state, search), clausesOf(words)];
  const byStemmer = new Map<number, (text: string) => Span[]>();
  return async (object) => {
    const number = stemmerNumber(languageOf(object as Text, index));
    const find = byStemmer.get(number) ?? highlighter(distinct(wanted), await stemmerOf(number));
    byStemmer.set(number, find);
    return find((object as Text).value);
  };
}
