import type { Dataset, Graph, NamedGraph } from './dataset.ts';
import type { Budget } from './no-answer.ts';
import type { Row } from './terms.ts';

/** Where a pattern is evaluated. */
export interface Scope {
  /** The active graph. */
  readonly graph: Graph;
  readonly named: readonly NamedGraph[];
  /** The option `bindings`, which every part of a request sees. */
  readonly bindings: Row;
  /** The row that `EXISTS` or `LATERAL` passed down, with the `bindings`. Every solution extends it. */
  readonly outer: Row;
  readonly budget: Budget;
}

export function topScope({ defaultGraph, named }: Dataset, budget: Budget, bindings: Row = {}): Scope {
  return { graph: defaultGraph, named, bindings, outer: bindings, budget };
}
