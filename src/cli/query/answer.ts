/** The answers of both languages in one shape. */
import type { Table } from '../../format/results/columns.ts';
import type { Quad, Row } from '../../index.ts';

export type Batches<Item> = AsyncIterable<readonly Item[]>;

export interface RowsAnswer extends Table {
  readonly form: 'select';
}

export type Answer =
  | RowsAnswer
  | { readonly form: 'construct'; readonly batches: Batches<Quad> }
  | { readonly form: 'ask'; readonly answer: boolean };

/** Triples as rows of three columns. */
export function triplesAsRows(quads: Batches<Quad>): RowsAnswer {
  async function* batches(): AsyncGenerator<Row[]> {
    for await (const batch of quads) {
      yield batch.map(({ subject, predicate, object }) => ({ subject, predicate, object }));
    }
  }
  return { form: 'select', variables: ['subject', 'predicate', 'object'], batches: batches() };
}
