import type { Row } from './syntax.ts';

/** Rows, and the names of their columns in order. */
export interface Table {
  readonly variables: readonly string[];
  readonly batches: AsyncIterable<readonly Row[]>;
}

const MAX_HELD_ROWS = 10_000;

/**
 * The rows of a traversal under their names, which only the last row settles. An answer too large to
 * hold is computed twice, first for the names.
 */
export async function withColumns(rows: { batches(): AsyncIterable<Row[]> }): Promise<Table> {
  const names = new Set(['id']);
  const held: Row[][] = [];
  let count = 0;
  for await (const batch of rows.batches()) {
    for (const row of batch) for (const name of Object.keys(row)) names.add(name);
    count += batch.length;
    if (count <= MAX_HELD_ROWS) held.push(batch);
  }
  async function* batches(): AsyncGenerator<Row[]> {
    yield* count <= MAX_HELD_ROWS ? held : rows.batches();
  }
  return { variables: [...names], batches: batches() };
}
