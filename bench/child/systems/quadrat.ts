// The built package, as users get it. This path also holds from bench/dist/, where this file runs.
import { bool, open, type QueryOptions, type Row, type Store, toTerm } from '../../../dist/bundle/index.js';
import type { Adapter, Bindings, Visitor } from '../adapter.ts';
import { formOf } from '../form.ts';

async function* askRows(store: Store, query: string, options?: QueryOptions): AsyncIterable<Row[]> {
  yield [{ answer: bool(await store.ask(query, options)) }];
}

async function* constructRows(store: Store, query: string, options?: QueryOptions): AsyncIterable<Row[]> {
  for await (const quads of store.construct(query, options).batches())
    yield quads.map(({ subject, predicate, object }) => ({ subject, predicate, object }));
}

function batchesOf(store: Store, query: string, options?: QueryOptions): AsyncIterable<Row[]> {
  switch (formOf(query)) {
    case 'select':
      return store.select(query, options).batches();
    case 'ask':
      return askRows(store, query, options);
    case 'construct':
      return constructRows(store, query, options);
  }
}

async function read(batches: AsyncIterable<Row[]>, visit?: Visitor): Promise<number> {
  let terms = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      for (const variable in row) if (row[variable]?.value !== undefined) terms++;
    }
    visit?.(toBindings(rows), rows.length);
  }
  return terms;
}

function* toBindings(rows: readonly Row[]): Iterable<Bindings> {
  for (const row of rows)
    yield Object.entries(row).map(([variable, value]) => [variable, toTerm(value)] as const);
}

/** Durable on disk, with the default options, unless the set-up says otherwise. */
export const adapter: Adapter = {
  async load({ data, folder }) {
    const store = await open(folder);
    await store.loadFile(data);
    await store.close();
  },

  async open({ data, folder }, { inMemory, openOptions, queryOptions }) {
    const store = await open(inMemory ? undefined : folder, openOptions);
    if (inMemory) await store.loadFile(data);
    return {
      readers: [(query) => read(batchesOf(store, query, queryOptions))],
      stream: (query, visit) => read(batchesOf(store, query, queryOptions), visit),
      explain: (query) => store.explain(query, queryOptions),
      count: () => store.count(),
      async export(file) {
        await store.dumpFile(file);
      },
    };
  },
};
