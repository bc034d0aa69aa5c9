// The built package, as users get it. This path also holds from bench/dist/, where this file runs.
import { open, type Row, type Store, toTerm } from '../../../dist/bundle/index.js';
import type { Adapter, Bindings } from '../adapter.ts';

async function read(store: Store, query: string, kept?: Row[]): Promise<number> {
  let terms = 0;
  for await (const rows of store.select(query).batches()) {
    for (const row of rows) {
      for (const variable in row) if (row[variable]?.value !== undefined) terms++;
      kept?.push(row);
    }
  }
  return terms;
}

function* toBindings(rows: readonly Row[]): Iterable<Bindings> {
  for (const row of rows)
    yield Object.entries(row).map(([variable, value]) => [variable, toTerm(value)] as const);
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
      async collect(query) {
        const rows: Row[] = [];
        await read(store, query, rows);
        return toBindings(rows);
      },
      count: () => store.count(),
      async export(file) {
        await store.dumpFile(file);
      },
    };
  },
};
