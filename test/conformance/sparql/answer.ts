/** The answer to a query, in one shape whatever it was read from. */
import { formatValue, type Quad, type Row } from '../../../src/index.ts';

export interface Table {
  readonly variables: readonly string[];
  readonly rows: readonly Row[];
  /** Set where the source gives the rows in no order. */
  readonly isUnordered?: boolean;
}

export type Answer = boolean | Table;

const QUAD_PARTS = ['subject', 'predicate', 'object', 'graph'];

/** A row for each quad, repeats included. */
export function tableOfQuads(quads: readonly Quad[]): Table {
  const rows = quads.map(({ graph, ...triple }) =>
    graph.kind === 'default' ? triple : { ...triple, graph },
  );
  return { variables: QUAD_PARTS, rows, isUnordered: true };
}

export function formatRow(row: Row): string {
  const cells = Object.entries(row).map(([name, value]) => `?${name}=${formatValue(value)}`);
  return cells.sort().join(' ') || '(empty row)';
}

/** The table without repeated rows. */
export function distinct(table: Table): Table {
  return { ...table, rows: [...new Map(table.rows.map((row) => [formatRow(row), row])).values()] };
}

export function formatAnswer(answer: Answer): string {
  if (typeof answer === 'boolean') return String(answer);
  const lines = answer.rows.map(formatRow);
  return [`(${answer.variables.join(' ')})`, ...(answer.isUnordered ? lines.sort() : lines)].join('\n');
}
