import { type Batch, keepRows, type Operator } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';
import { Lookup, type LookupOptions, type QuadShape } from './lookup.ts';

/** What is known about the variables of the rows that come into an operator. */
interface Bindings {
  /** Bound in every row. */
  readonly certain: ReadonlySet<Variable>;
  /** Bound in some rows, perhaps; it includes `certain`. */
  readonly possible: ReadonlySet<Variable>;
}

/** For each row, a bit for each position whose variable the row binds. */
function boundMasks(
  { length, columns }: Batch,
  variables: QuadShape['variables'],
  input: Bindings,
): Uint8Array {
  const masks = new Uint8Array(length);
  variables.forEach((variable, position) => {
    const column = variable !== undefined && input.possible.has(variable) ? columns[variable] : undefined;
    if (column) for (let row = 0; row < length; row++) if (column[row] !== 0) masks[row] |= 1 << position;
  });
  return masks;
}

/** Joins rows with a quad pattern. Rows that bind different variables of it use different indexes. */
export function matchPattern(
  execution: Execution,
  shape: QuadShape,
  input: Bindings,
  options: LookupOptions,
): Operator {
  const { variables } = shape;
  const isAmong = (set: ReadonlySet<Variable>): boolean[] =>
    variables.map((each) => each !== undefined && set.has(each));
  const certain = isAmong(input.certain);
  if (isAmong(input.possible).every((possible, position) => possible === certain[position])) {
    const lookup = new Lookup(execution, shape, certain, options);
    return (batches) => lookup.run(batches);
  }
  const lookups: Lookup[] = [];
  return async function* (batches) {
    for await (const batch of batches) {
      const masks = boundMasks(batch, variables, input);
      for (const mask of new Set(masks)) {
        const bound = variables.map((_, position) => (mask & (1 << position)) !== 0);
        lookups[mask] ??= new Lookup(execution, shape, bound, options);
        yield* lookups[mask].run([keepRows(batch, batch.columns.keys(), masks, mask) as Batch]);
      }
    }
  };
}
