import { describe, expect, test } from 'vitest';
import { searchSuite } from '../search/model.ts';
import { inIndexedDb, useSite } from './library-support.ts';
import { useBrowser } from './support.ts';

const newPage = useBrowser();

describe.each(['build', 'dev'] as const)('with vite %s', (command) => {
  const openLibrary = useSite(newPage, 'library', command);

  if (command === 'build') searchSuite('in IndexedDB', () => inIndexedDb(openLibrary), 2);

  test.each(['with', 'without'])(
    'words and vectors are found after a reload, %s WebAssembly',
    async (how) => {
      const page = await openLibrary();
      await page.evaluate(async () => {
        const { open, iri, lang, quad, vector } = library;
        const store = await open('search');
        await store.setIndexes({
          text: { all: { language: 'en' } },
          vectors: { near: { predicate: iri('urn:v'), dimensions: 2 } },
        });
        const texts = ['Harvesting', lang('Les chevaux', 'fr'), lang('私は緑茶が好きです', 'ja')];
        await store.add(texts.map((text, at) => quad(iri(`urn:${at}`), iri('urn:name'), text)));
        await store.add(
          Array.from({ length: 500 }, (_, at) => quad(iri(`urn:${at}`), iri('urn:v'), vector([at, 100]))),
        );
        await store.close();
      });
      await page.reload();
      const found = await page.evaluate(async (how) => {
        if (how === 'without') WebAssembly.compile = () => Promise.reject(new Error('Forbidden.'));
        const store = await library.open('search');
        const searches = [
          ...['harvested', 'cheval', '緑茶'].map((words) => store.search(words)),
          store.nearest([1, 1], { limit: 1 }),
        ];
        const hits = await Promise.all(searches.map((each) => each.toArray()));
        return [...hits.flat().map(({ quad }) => quad.subject.value), ...(await store.check()).problems];
      }, how);
      expect(found).toEqual(['urn:0', 'urn:1', 'urn:2', 'urn:100']);
    },
  );
});
