import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import MiniSearch, { type Options } from 'minisearch';
import { time } from '../timing.ts';
import type { Found, TextEngine } from './engine.ts';

const OPTIONS: Options<Found> = {
  fields: ['text'],
  storeFields: ['subject', 'text'],
  // Its own keeps a symbol such as $ or + within a word, and so would find other texts than the rest do.
  tokenize: (text) => text.match(/[\p{L}\p{N}]+/gu) ?? [],
};

const fileIn = (folder: string): string => join(folder, 'index.json');

/** In memory, and with no stemmer. Its index goes from one process to the next as JSON. */
export const engine: TextEngine = {
  async load(folder) {
    await mkdir(folder, { recursive: true });
  },

  async index(folder, texts) {
    const index = new MiniSearch(OPTIONS);
    const documents = texts.map(({ subject, text }, id) => ({ id, subject, text }));
    const ms = await time(async () => index.addAll(documents));
    await writeFile(fileIn(folder), JSON.stringify(index), { flush: true });
    return ms;
  },

  async open(folder) {
    const index = MiniSearch.loadJSON(await readFile(fileIn(folder), 'utf8'), OPTIONS);
    return {
      search: ({ words, match }, limit) =>
        index
          .search(words.join(' '), {
            combineWith: match === 'any' ? 'OR' : 'AND',
            prefix: match === 'prefix',
          })
          .slice(0, limit)
          .map(({ subject, text }) => ({ subject, text })),
      close() {},
    };
  },
};
