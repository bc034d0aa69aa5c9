/** The derived index of words. `docs/format.md` describes its four trees. */
import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { TextDefinition } from '../../search/request.ts';
import { firstPlace, MAX_WORDS, NEXT_WORD, pushStartKey, pushStemKey } from '../../search/text/keys.ts';
import { STEMMERS, type Stemmer, stemmerNumber, stemmerOf, stemsOf } from '../../search/text/stemmers.ts';
import { dependsOnRuntime, folded, wordBounds } from '../../search/text/words.ts';
import type { Soon } from '../../soon.ts';
import { decodeValue } from '../../value/encoding.ts';
import { withRoom } from '../../value/packed.ts';
import { type LangValue, type StringValue, TYPE_ID } from '../../value/value.ts';
import { sortByColumn } from '../tree/sort.ts';
import { type Misfit, objectIndex, type RowMaker } from './object-index.ts';

/** The places of the trees. */
export const TREE = { stems: 0, starts: 1, texts: 2, unsettled: 3 } as const;

const WORDS_AT_ONCE = 4096;

/** What decides the runtime's tables of Unicode and its dictionaries. A browser tells no more than its own version. */
function runtimeName(): string {
  const { icu, unicode } = globalThis.process?.versions ?? {};
  return icu ? `ICU ${icu}, Unicode ${unicode}` : (globalThis.navigator?.userAgent ?? 'unknown');
}

const TOOLS = { stemmers: STEMMERS, runtime: runtimeName() };

/** Rows of a key, a text and a place. */
class Occurrences {
  rows = NO_ROWS;
  length = 0;

  add(keys: readonly number[], key: number, text: number, place: number): void {
    const at = this.length;
    if (at === this.rows.length) this.rows = withRoom(this.rows, at + 16);
    const { rows } = this;
    rows[at] = keys[key];
    rows[at + 1] = keys[key + 1];
    rows[at + 2] = text;
    rows[at + 3] = place;
    this.length = at + 4;
  }

  /** They came in the order of the last two columns. */
  async take(pacer: Pacer): Promise<Uint32Array> {
    const [rows, spares] = [this.rows.subarray(0, this.length), [] as Uint32Array[]];
    [this.rows, this.length] = [NO_ROWS, 0];
    const byLow = sortByColumn(rows, 4, 1, spares);
    if (byLow !== rows) spares.push(rows);
    if (pacer.due) await pacer.pause();
    return sortByColumn(byLow, 4, 0, spares);
  }
}

/** The keys of the words that have been seen in one language, since most come again. */
class Vocabulary {
  /** For each word: its start key, the number of its stem keys, and those. */
  readonly keys: number[] = [];
  readonly #places = new Map<string, number>();
  readonly #number: number;
  readonly #stemmer: Stemmer;

  constructor(number: number, stemmer: Stemmer) {
    this.#number = number;
    this.#stemmer = stemmer;
  }

  placeOf(word: string): number {
    const known = this.#places.get(word);
    if (known !== undefined) return known;
    const { keys } = this;
    const [place, stems] = [keys.length, stemsOf(word, this.#stemmer)];
    pushStartKey(keys, folded(word));
    keys.push(stems.length);
    for (const stem of stems) pushStemKey(keys, stem, this.#number);
    this.#places.set(word, place);
    return place;
  }
}

class TextRows implements RowMaker {
  readonly #untagged: number;
  readonly #pacer: Pacer;
  readonly #stems = new Occurrences();
  readonly #starts = new Occurrences();
  readonly #texts: number[] = [];
  readonly #unsettled: number[] = [];
  readonly #vocabularies = new Map<number, Vocabulary>();

  constructor({ language }: TextDefinition, pacer: Pacer) {
    this.#untagged = stemmerNumber(language);
    this.#pacer = pacer;
  }

  get length(): number {
    return this.#stems.length + this.#starts.length;
  }

  takes(typeId: number): boolean {
    return typeId === TYPE_ID.string || typeId === TYPE_ID.lang;
  }

  add(id: number, bytes: Uint8Array, start: number, end: number): Soon<Misfit | undefined> {
    const value = decodeValue(bytes, start, end) as StringValue | LangValue;
    const [text, number] = [
      value.value,
      value.kind === 'lang' ? stemmerNumber(value.language) : this.#untagged,
    ];
    const bounds = wordBounds(text, MAX_WORDS + 1);
    const count = bounds.length / 2;
    if (count > MAX_WORDS)
      return {
        code: 'LIMIT',
        reason: `has over ${MAX_WORDS} words, which is the most that a text index takes of one value`,
      };
    if (dependsOnRuntime(text)) this.#unsettled.push(id);
    if (count === 0) return undefined;
    this.#texts.push(number, id);
    const vocabulary = this.#vocabularies.get(number);
    if (!vocabulary || count > WORDS_AT_ONCE) return this.#addInSteps(id, text, bounds, number);
    return void this.#addWords(id, text, bounds, 0, count, vocabulary);
  }

  async take(): Promise<Uint32Array[]> {
    this.#vocabularies.clear();
    return [
      await this.#stems.take(this.#pacer),
      await this.#starts.take(this.#pacer),
      sortByColumn(new Uint32Array(this.#texts.splice(0)), 2, 0),
      new Uint32Array(this.#unsettled.splice(0)),
    ];
  }

  async #addInSteps(id: number, text: string, bounds: readonly number[], number: number): Promise<undefined> {
    const vocabulary = this.#vocabularies.get(number) ?? new Vocabulary(number, await stemmerOf(number));
    this.#vocabularies.set(number, vocabulary);
    await this.#pacer.inSteps(bounds.length / 2, WORDS_AT_ONCE, (from, to) =>
      this.#addWords(id, text, bounds, from, to, vocabulary),
    );
  }

  #addWords(
    id: number,
    text: string,
    bounds: readonly number[],
    from: number,
    to: number,
    vocabulary: Vocabulary,
  ): void {
    const { keys } = vocabulary;
    const first = firstPlace(bounds.length / 2);
    for (let word = from; word < to; word++) {
      const key = vocabulary.placeOf(text.slice(bounds[2 * word], bounds[2 * word + 1]));
      const place = first + word * NEXT_WORD;
      this.#starts.add(keys, key, id, place);
      for (let stem = 0; stem < keys[key + 2]; stem++) this.#stems.add(keys, key + 3 + 2 * stem, id, place);
    }
  }
}

export const TEXT_INDEX = objectIndex(
  {
    codeVersion: 1,
    tools: {
      current: TOOLS,
      wouldAgree: ({ tools, trees }) =>
        tools?.stemmers === TOOLS.stemmers &&
        (tools.runtime === TOOLS.runtime || trees[TREE.unsettled].count === 0),
    },
    shapesOf: () => [
      { width: 4, idColumns: [2] },
      { width: 4, idColumns: [2] },
      { width: 2, idColumns: [1] },
      { width: 1, idColumns: [0] },
    ],
  },
  ({ definition }, pacer) => new TextRows(definition as TextDefinition, pacer),
);
