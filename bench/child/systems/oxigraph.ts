import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { literal, namedNode, type Quad, Store, type Term } from 'oxigraph';
import type { Adapter } from '../adapter.ts';
import { formOf } from '../form.ts';

const CHUNK_BYTES = 64 * 1024;
const BOOLEAN = 'http://www.w3.org/2001/XMLSchema#boolean';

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
  store.load(chunksOf(data), { format: extname(data).slice(1), no_transaction: true, lenient: true });
  return store;
}

function tripleRow({ subject, predicate, object }: Quad): Map<string, Term> {
  return new Map(Object.entries({ subject, predicate, object }));
}

function rowsOf(store: Store, query: string): Map<string, Term>[] {
  const result = store.query(query);
  switch (formOf(query)) {
    case 'select':
      return result as Map<string, Term>[];
    case 'ask':
      return [new Map([['answer', literal(String(result), namedNode(BOOLEAN))]])];
    case 'construct':
      return (result as Quad[]).map(tripleRow);
  }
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
  if (formOf(query) !== 'select') return readTerms(rowsOf(store, query));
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
      readers: [async (query) => readTerms(rowsOf(store, query)), (query) => readJson(store, query)],
      async stream(query, visit) {
        const rows = rowsOf(store, query);
        readTerms(rows);
        visit(rows, rows.length);
      },
      count: async () => store.size,
      export: async (file) => writeFileSync(file, store.dump({ format: 'nq' })),
    };
  },
};
