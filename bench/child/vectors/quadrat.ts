// The built package, as users get it.
import { iri, open, quad, vector } from '../../../dist/bundle/index.js';
import { time } from '../timing.ts';
import { DIMENSIONS, NEAREST, timeBatches, type VectorEngine } from './engine.ts';

const ITEM = 'https://bench.example/item/';
const predicate = iri('https://bench.example/embedding');

export const engine: VectorEngine = {
  async build(folder, data) {
    const store = await open(folder);
    const storeMs = await timeBatches(data, (vectors, first) =>
      store.add(vectors.map((floats, at) => quad(iri(`${ITEM}${first + at}`), predicate, vector(floats)))),
    );
    const indexMs = await time(() =>
      store.setIndexes({ vectors: { items: { predicate, dimensions: DIMENSIONS, metric: 'cosine' } } }),
    );
    await store.close();
    // LevelDB turns its log into tables when first reopened.
    await (await open(folder)).close();
    return { storeMs, indexMs };
  },

  async open(folder, _data, exact) {
    const store = await open(folder);
    return async (query) => {
      const hits = await store.nearest(query, { limit: NEAREST, exact }).toArray();
      return hits.map(({ quad }) => Number(String(quad.subject.value).slice(ITEM.length)));
    };
  },
};
