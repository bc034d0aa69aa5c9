// The strings of a dataset, and seeded searches and edits that are drawn from them.
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { type Quad, StreamParser } from 'n3';
import type { Edit, Text, Words } from '../child/text/engine.ts';
import type { Random } from './random.ts';

const STRING = 'http://www.w3.org/2001/XMLSchema#string';
const PREFIX_LETTERS = 3;
const WORDS_OF_AN_EDIT = 3;

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Gives the distinct quads of an N-Quads file whose objects are strings, and writes them as JSON. */
export async function extractTexts(data: string, target: string): Promise<Text[]> {
  const parser = new StreamParser({ format: 'N-Quads', blankNodePrefix: '' });
  const quads: AsyncIterable<Quad> = createReadStream(data).pipe(parser);
  const distinct = new Map<string, Text>();
  for await (const { subject, predicate, object, graph } of quads) {
    if (object.termType !== 'Literal' || (object.datatype.value !== STRING && !object.language)) continue;
    const text = { subject: subject.value, predicate: predicate.value, text: object.value };
    distinct.set([subject.id, predicate.id, graph.id, object.id].join(' '), text);
  }
  const texts = [...distinct.values()];
  await writeFile(target, JSON.stringify(texts));
  return texts;
}

/** Draws a text and then words from it, so that a word comes as often as the data has it, the commonest included. */
export class Sampler {
  readonly #random: Random;
  readonly #texts: readonly Text[];
  /** The words of each text in ASCII, which every system reads alike. */
  readonly #words: readonly string[][];

  constructor(texts: readonly Text[], random: Random) {
    this.#random = random;
    this.#texts = texts.filter(({ subject }) => subject.includes(':'));
    this.#words = texts.filter(({ text }) => /^\p{ASCII}*$/u.test(text)).map(({ text }) => wordsOf(text));
    if (
      this.#texts.length === 0 ||
      !this.#words.some((words) => words.length > 1 && words[0].length >= PREFIX_LETTERS)
    )
      throw new Error('The data has too few strings to draw searches from.');
  }

  /** One word, or several that follow one another in a text, each of at least so many letters. */
  #draw(count: number, letters = 1): string[] {
    for (;;) {
      const words = this.#random.pick(this.#words);
      const start = this.#random.below(Math.max(words.length - count + 1, 1));
      const drawn = words.slice(start, start + count);
      if (drawn.length === count && drawn.every(({ length }) => length >= letters)) return drawn;
    }
  }

  words(count: number): Words {
    return { words: this.#draw(count), match: 'all' };
  }

  /** The word with the most to read. */
  commonest(): Words {
    const counts = new Map<string, number>();
    for (const word of this.#words.flat()) counts.set(word, (counts.get(word) ?? 0) + 1);
    const [word] = [...counts].reduce((most, each) => (each[1] > most[1] ? each : most));
    return { words: [word], match: 'all' };
  }

  prefix(): Words {
    return { words: [this.#draw(1, PREFIX_LETTERS)[0].slice(0, PREFIX_LETTERS)], match: 'prefix' };
  }

  /** Each has a new text, of words from several others. It replaces that of a stored subject, or has a new subject. */
  edits(count: number, replaces: boolean): Edit[] {
    return Array.from({ length: count }, (_, at) => {
      const { subject, predicate } = this.#random.pick(this.#texts);
      const text = Array.from({ length: WORDS_OF_AN_EDIT }, () => this.#draw(1)[0]).join(' ');
      return {
        subject: replaces ? subject : `https://bench.example/commit/${at}`,
        predicate,
        text,
        replaces,
      };
    });
  }
}
