import type { Value } from '../../value/value.ts';

/** One answer to a query: values by name. A name that is not bound is absent. */
export type Row = { readonly [name: string]: Value };

/** The parts of one document, whose variables are known. */
export interface Layout {
  readonly head: string;
  row(row: Row): string;
  /** Goes between two rows. */
  readonly separator: string;
  readonly foot: string;
}

/** One format for the answers of SELECT and ASK. */
export interface ResultSyntax {
  layout(variables: readonly string[], raw: boolean): Layout;
  boolean(answer: boolean): string;
}

/** The value of a variable. One named `constructor` must not find what every object inherits. */
export function boundValue(row: Row, name: string): Value | undefined {
  return Object.hasOwn(row, name) ? row[name] : undefined;
}
