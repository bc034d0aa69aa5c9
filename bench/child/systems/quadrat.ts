// The built package, as users get it. This path also holds from bench/dist/, where this file runs.
import { open, type Store, toTerm } from '../../../dist/src/index.js';
import type { Adapter, Bindings } from '../adapter.ts';

async function read(store: Store, query: string): Promise<number> {
  let terms = 0;
  for await (const rows of store.select(query).batches()) {
    for (const row of rows) {
      for (const variable in row) if (row[variable]?.value !== undefined) terms++;
    }
  }
  return terms;
}

async function* rows(store: Store, query: string): AsyncIterable<Bindings> {
  for await (const row of store.select(query)) {
    yield Object.entries(row).map(([variable, value]) => [variable, toTerm(value)] as const);
  }
}

/** Durable on disk, with the default options. */
export const adapter: Adapter = {
  async load({ data, folder }) {
    const store = await open(folder);
    await store.loadFile(data);
    await store.close();
  },

  async open({ folder }) {
    const store = await open(folder);
    return {
      readers: [(query) => read(store, query)],
      rows: (query) => rows(store, query),
      count: () => store.count(),
      async export(file) {
        await store.dumpFile(file);
      },
    };
  },
};
