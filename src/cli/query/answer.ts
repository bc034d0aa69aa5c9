/** The answers of both languages in one shape. */
import type { Quad, Results, Row } from '../../index.ts';

export type Batches<Item> = AsyncIterable<readonly Item[]>;

export interface RowsAnswer {
  readonly form: 'select';
  readonly variables: readonly string[];
  readonly batches: Batches<Row>;
}

export type Answer =
  | RowsAnswer
  | { readonly form: 'construct'; readonly batches: Batches<Quad> }
  | { readonly form: 'ask'; readonly answer: boolean };

const MAX_HELD_ROWS = 10_000;

/**
 * The rows of a traversal under their names, which only the last row settles. An answer too large to
 * hold is computed twice, first for the names.
 */
export async function withColumns(rows: Results<Row>): Promise<RowsAnswer> {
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
  return { form: 'select', variables: [...names], batches: batches() };
}

/** Triples as rows of three columns. */
export function triplesAsRows(quads: Batches<Quad>): RowsAnswer {
  async function* batches(): AsyncGenerator<Row[]> {
    for await (const batch of quads) {
      yield batch.map(({ subject, predicate, object }) => ({ subject, predicate, object }));
    }
  }
  return { form: 'select', variables: ['subject', 'predicate', 'object'], batches: batches() };
}
