/**
 * A sample sort, for rows that do not fit in memory: some of them divide the rest into ranges, each of which is
 * then sorted on its own. Unlike a merge of runs, it writes only ids, and no stored value.
 */
import { type Batch, inOrderOf, pickRows } from '../batch.ts';
import { Partitions, type Stored } from '../spill/partitions.ts';
import { Table } from '../tables/table.ts';
import { bytesToSort, orderOf, type Sorting, sortedRows } from './ranking.ts';
import { Splitters } from './splitters.ts';

const MOST_SPLITTERS = 127;
const SAMPLES_PER_SPLITTER = 16;

/** Loads the rows, and gives their order if they fit. */
async function load(sorting: Sorting, rows: Stored, table: Table): Promise<Uint32Array | undefined> {
  for await (const batch of rows.batches()) {
    await table.append(batch);
    if (!sorting.share(bytesToSort(table))) return undefined;
  }
  return orderOf(sorting, table);
}

/** About `count` rows, one from each of so many stretches. */
async function sample(rows: Stored, count: number, table: Table): Promise<void> {
  const stride = rows.length / count;
  // Multiples of the golden ratio fall in with no period of the data.
  const placeOf = (number: number): number => Math.floor((number + ((number * 0.618034) % 1)) * stride);
  let [passed, taken] = [0, 0];
  for await (const batch of rows.batches()) {
    const places: number[] = [];
    while (taken < count && placeOf(taken) < passed + batch.length) places.push(placeOf(taken++) - passed);
    if (places.length > 0) await table.append(pickRows(batch, table.variables, Uint32Array.from(places)));
    passed += batch.length;
  }
}

/** Up to `wanted` splitters, fewer if the values are so large that a sample does not fit. */
async function splittersOf(sorting: Sorting, rows: Stored, wanted: number): Promise<Splitters> {
  const { execution, keys, variables } = sorting;
  const table = new Table(execution, variables);
  try {
    for (let size = Math.min(wanted * SAMPLES_PER_SPLITTER, rows.length); ; size = Math.ceil(size / 8)) {
      table.clear();
      await sample(rows, size, table);
      const order = await (size > 1
        ? orderOf(sorting, table)
        : sortedRows(execution, table.toBatch(), keys, () => true));
      if (!order) continue;
      const count = Math.ceil(size / SAMPLES_PER_SPLITTER);
      const chosen = Uint32Array.from(
        { length: count },
        (_, at) => order[Math.floor(((at + 1) * size) / (count + 1))],
      );
      return await Splitters.of(execution, pickRows(table.toBatch(), variables, chosen), keys);
    }
  } finally {
    table.clear();
    sorting.share(0);
  }
}

export async function* sortStored(sorting: Sorting, rows: Stored): AsyncGenerator<Batch> {
  if (rows.length === 1) return yield* rows.batches();
  const { execution, variables } = sorting;
  const [table, ranges] = [new Table(execution, variables), new Partitions(execution, variables)];
  try {
    const order = await load(sorting, rows, table);
    if (order) return yield* inOrderOf(table.toBatch(), variables, order);
    // Ranges are aimed at a third of the rows that have fitted, as their values take room too.
    const wanted = Math.min(Math.ceil((3 * rows.length) / table.length), MOST_SPLITTERS);
    table.clear();
    const splitters = await splittersOf(sorting, rows, wanted);
    for await (const batch of rows.batches()) await ranges.add(batch, await splitters.partsOf(batch));
    // The rows of an odd part all tie.
    for (const [part, range] of await ranges.finish())
      yield* part % 2 === 1 ? range.batches() : sortStored(sorting, range);
  } finally {
    table.clear();
    ranges.close();
  }
}
