import type { QueryWarning } from '../engine/diagnostics.ts';
import { QUERY_LIMITS, type QueryLimits } from '../engine/memory.ts';
import type { Row } from '../engine/run.ts';
import type { OptionNames } from '../options.ts';
import type { Results } from '../storage/results.ts';
import type { GraphInput, ValueInput } from '../value/convert.ts';
import type { Quad } from '../value/value.ts';

/** The options of a SPARQL query or update. */
export interface QueryOptions extends QueryLimits {
  /** Values by the name of a variable. Each stands wherever its variable does, and is never read as SPARQL. */
  readonly bindings?: Readonly<Record<string, ValueInput>> | undefined;
  /** Namespaces by prefix, as if the text began by declaring them. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** The IRI against which relative IRIs are resolved. Without it they are errors. */
  readonly base?: string | undefined;
  /** Makes the default graph the union of all the graphs. A triple that is in several counts once. */
  readonly unionGraph?: boolean | undefined;
  /** The graphs to query, in place of the text's own `FROM`, `FROM NAMED` and `USING`. */
  readonly dataset?:
    | { readonly default?: readonly GraphInput[]; readonly named?: readonly ValueInput[] }
    | undefined;
  /**
   * Is told, once for each place in the text, of what SPARQL passes over in silence: an invalid pattern, an
   * operator on values that it does not take, a variable that nothing binds. It is also told if a query
   * finds nothing in an empty default graph, while named graphs hold data.
   */
  readonly onWarning?: ((warning: QueryWarning) => void) | undefined;
}

export const QUERY_OPTIONS: OptionNames<QueryOptions> = {
  ...QUERY_LIMITS,
  bindings: true,
  prefixes: true,
  base: true,
  unionGraph: true,
  dataset: true,
  onWarning: true,
};

/** The answer to a query of any form. `DESCRIBE` has the form `construct`. */
export type QueryResult =
  | { readonly form: 'select'; readonly variables: readonly string[]; readonly rows: Results<Row> }
  | { readonly form: 'ask'; readonly answer: boolean }
  | { readonly form: 'construct'; readonly quads: Results<Quad> };
