// The built package, as users get it.
import { type IndexChanges, iri, open, quad, type Store } from '../../../dist/bundle/index.js';
import { adapter } from '../systems/quadrat.ts';
import { time } from '../timing.ts';
import type { Editor, Found, Text, TextEngine, Words } from './engine.ts';

export function indexOn(texts: readonly Text[], stems: boolean): IndexChanges {
  const predicates = Array.from(new Set(texts.map(({ predicate }) => predicate)), (each) => iri(each));
  return { text: { texts: { predicates, language: stems ? 'en' : undefined } } };
}

export async function searchIn(store: Store, { words, match }: Words, limit: number): Promise<Found[]> {
  const typed = words.join(' ') + (match === 'prefix' ? '*' : '');
  const hits = await store.search(typed, { limit, match: match === 'any' ? 'any' : 'all' }).toArray();
  return hits.map(({ quad }) => ({ subject: String(quad.subject.value), text: String(quad.object.value) }));
}

export const engine: TextEngine<Editor> = {
  load: (folder, data) => adapter.load({ data, folder }),

  async index(folder, texts, stems) {
    const [store, index] = [await open(folder), indexOn(texts, stems)];
    const ms = await time(() => store.setIndexes(index));
    await store.close();
    // LevelDB turns its log into tables when first reopened.
    await (await open(folder)).close();
    return ms;
  },

  async open(folder) {
    const store = await open(folder);
    return {
      search: (words, limit) => searchIn(store, words, limit),
      commit(edit) {
        const [subject, predicate] = [iri(edit.subject), iri(edit.predicate)];
        const added = quad(subject, predicate, edit.text);
        if (!edit.replaces) return store.add(added);
        return store.transaction(async (tx) => {
          await tx.deleteMatches({ subject, predicate });
          await tx.add(added);
        });
      },
      async textsOf(subject) {
        const quads = await store.match({ subject: iri(subject) }).toArray();
        return quads.map(({ object }) => String(object.value));
      },
      close: () => store.close(),
    };
  },
};
