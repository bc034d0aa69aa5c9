import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { Store, type Term } from 'oxigraph';
import type { Adapter } from '../adapter.ts';

const CHUNK_BYTES = 64 * 1024;

interface JsonResults {
  results: { bindings: Record<string, { value: unknown }>[] };
}

/** As fast as one buffer, in less memory, and with no limit on the file's size. */
function* chunksOf(file: string): Iterable<Uint8Array> {
  const descriptor = openSync(file, 'r');
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(descriptor, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** With both of its documented short cuts: no transaction, and no validation of terms. */
function load(data: string): Store {
  const store = new Store();
  store.load(chunksOf(data), { format: 'nq', no_transaction: true, lenient: true });
  return store;
}

function select(store: Store, query: string): Map<string, Term>[] {
  return store.query(query) as Map<string, Term>[];
}

function readTerms(rows: readonly Map<string, Term>[]): number {
  let terms = 0;
  for (const row of rows) {
    for (const term of row.values()) if (term.value !== undefined) terms++;
  }
  return terms;
}

/** Leaves WebAssembly once instead of once for each term, which can be faster on many rows. */
async function readJson(store: Store, query: string): Promise<number> {
  const { results }: JsonResults = JSON.parse(store.query(query, { results_format: 'json' }) as string);
  let terms = 0;
  for (const row of results.bindings) {
    for (const variable in row) if (row[variable].value !== undefined) terms++;
  }
  return terms;
}

let loaded: Store | undefined;

/** In memory, which is all that the npm package offers. */
export const adapter: Adapter = {
  async load({ data }) {
    loaded = load(data);
  },

  async open({ data }) {
    const store = loaded ?? load(data);
    return {
      readers: [async (query) => readTerms(select(store, query)), (query) => readJson(store, query)],
      async collect(query) {
        const rows = select(store, query);
        readTerms(rows);
        return rows;
      },
      count: async () => store.size,
      export: async (file) => writeFileSync(file, store.dump({ format: 'nq' })),
    };
  },
};
