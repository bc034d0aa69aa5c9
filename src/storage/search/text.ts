/** Searches a text index. */
import type { Pacer } from '../../pacer.ts';
import { NOTHING_SCORED, type Scored } from '../../search/ranking.ts';
import type { Hits, Narrowing, Search, Span, TextDefinition } from '../../search/request.ts';
import { clausesOf, type Phrase } from '../../search/text/clauses.ts';
import { highlighter } from '../../search/text/highlight.ts';
import { Bm25, joinScores, without } from '../../search/text/postings.ts';
import { stemmerNumber, stemmerOf } from '../../search/text/stemmers.ts';
import { lowered } from '../../search/text/words.ts';
import type { Value } from '../../value/value.ts';
import { TEXT_INDEX, TREE } from '../derived/text-index.ts';
import type { DerivedIndex, State } from '../state.ts';
import { hitsOf, predicateIds } from './hits.ts';
import { chooseIndex, openIndex } from './indexes.ts';
import { type PlacedPhrase, type Text, TextReader, textsOf } from './text-reader.ts';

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

/** The rarest first. */
async function placeAll(reader: TextReader, phrases: readonly Phrase[]): Promise<PlacedPhrase[]> {
  const placed: PlacedPhrase[] = [];
  for (const phrase of distinct(phrases)) placed.push(await reader.place(phrase));
  return placed.length > 1 ? placed.sort((a, b) => a.most - b.most) : placed;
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
  const reader = await TextReader.of(state, index, pacer);
  const bm25 = new Bm25(index.trees[TREE.texts].count, index.trees[TREE.starts].count);
  let found: Scored | undefined;
  for (const phrase of await placeAll(reader, wanted)) {
    if (phrase.most === 0 && match === 'any') continue;
    const occurrences = await reader.occurrencesOf(phrase);
    if (!found) found = bm25.score(occurrences);
    else
      found = match === 'all' ? bm25.narrow(found, occurrences) : joinScores(found, bm25.score(occurrences));
    if (match === 'all' && found.ids.length === 0) break;
    if (wanted.length > 2 && pacer.due) await pacer.pause();
  }
  for (const phrase of distinct(excluded))
    if (found?.ids.length) found = without(found, await reader.occurrencesOf(await reader.place(phrase)));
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
  const placed = await placeAll(await TextReader.of(state, index, pacer), clausesOf(words).wanted);
  const counted = search.match === 'any' ? placed : placed.slice(0, 1);
  return Math.min(
    counted.reduce((sum, { most }) => sum + most, 0),
    all,
  );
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
