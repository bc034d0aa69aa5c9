/** The evaluators whose answers are compared. */
import * as oxigraph from 'oxigraph';
import { MemoryBackend } from '../../../src/backend/memory.ts';
import { formatValue, type Row, toValue, type Value } from '../../../src/index.ts';
import { selectRows } from '../../../src/sparql/query.ts';
import { Store } from '../../../src/store/store.ts';
import { numberOf } from '../../conformance/sparql/numbers.ts';
import { collect, openDatabase } from '../../support.ts';

/** Answers a query with a line for each row. */
type Evaluator = (query: string) => Promise<string[]>;

/** Two evaluators on the same data. */
export interface Pair {
  readonly expected: Evaluator;
  readonly actual: Evaluator;
  close(): Promise<void>;
}

function linesOf(rows: readonly Row[], format: (value: Value) => string = formatValue): string[] {
  const cellsOf = (row: Row): string[] =>
    Object.entries(row).map(([name, value]) => `?${name}=${format(value)}`);
  return rows.map((row) => cellsOf(row).sort().join(' '));
}

/** The specification does not fix the spelling of a computed number. */
function formatByValue(value: Value): string {
  const number = numberOf(value);
  return number ? `${number.amount}^^${number.datatype}` : formatValue(value);
}

async function load(trig: string) {
  const database = await openDatabase(new MemoryBackend());
  const store = new Store(database);
  await store.load(trig, { format: 'trig', keepBlankLabels: true });
  return { database, store };
}

/** Expects what the query gives when it is run as written. */
export async function againstUnoptimised(trig: string): Promise<Pair> {
  const { database, store } = await load(trig);
  const { state, release } = await database.lease();
  return {
    expected: async (query) =>
      linesOf((await collect(selectRows(state, query, { optimises: false }))).flat()),
    actual: async (query) => linesOf(await store.select(query).toArray()),
    async close() {
      release();
      await store.close();
    },
  };
}

export async function againstOxigraph(trig: string): Promise<Pair> {
  const { store } = await load(trig);
  // Unlike `load`, `parse` keeps the labels of blank nodes.
  const other = new oxigraph.Store(oxigraph.parse(trig, { format: 'application/trig' }));
  const rowOf = (solution: Map<string, oxigraph.Term>): Row =>
    Object.fromEntries([...solution].map(([name, term]) => [name, toValue(term)]));
  return {
    expected: async (query) =>
      linesOf((other.query(query) as Map<string, oxigraph.Term>[]).map(rowOf), formatByValue),
    actual: async (query) => linesOf(await store.select(query).toArray(), formatByValue),
    close: () => store.close(),
  };
}
