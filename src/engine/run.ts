/**
 * The engine's entry: runs a plan on a state.
 *
 * ```ts
 * for await (const { count, values } of runQuery(query, state, pacer)) {
 *   // `values` holds `count` rows of `query.outputs.length` values each.
 * }
 * ```
 */
import { QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { State } from '../storage/state.ts';
import type { Value } from '../value/value.ts';
import { type Batch, UNIT_INPUT } from './batch.ts';
import { Execution, type ValueRows } from './execution.ts';
import type { Query } from './plan.ts';
import { describePipeline } from './planner/describe.ts';
import { planQuery } from './planner/planner.ts';

/** One answer to a query: values by name. A name that is not bound is absent. */
export type Row = { readonly [name: string]: Value };

export interface RunOptions {
  readonly memoryBytes?: number | undefined;
  /** `false` runs the query as written, as the model that tests hold the optimiser to. */
  readonly optimises?: boolean | undefined;
}

/** The runtime's own limits, on the stack and on the length of a string or an array, are limits like ours. */
export function asLimit(error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  const problem = /stack/i.test(error.message)
    ? 'is nested too deeply'
    : `makes a value that is too large (${error.message})`;
  return new QuadratError('LIMIT', `The query ${problem}.`, { cause: error });
}

/** The answer as ids. */
export async function* runBatches(
  execution: Execution,
  query: Query,
  optimises = true,
): AsyncGenerator<Batch> {
  try {
    yield* (await planQuery(execution, query, { optimises, measures: false })).run(UNIT_INPUT);
  } catch (error) {
    throw asLimit(error);
  }
}

/** The answer as the values of the query's outputs. */
export async function* runRows(
  execution: Execution,
  query: Query,
  optimises?: boolean,
): AsyncGenerator<ValueRows> {
  for await (const batch of runBatches(execution, query, optimises))
    yield* execution.valueRows(batch, query.outputs);
}

/** `runRows` for a query that has its execution to itself. */
export function runQuery(
  query: Query,
  state: State,
  pacer: Pacer,
  options: RunOptions = {},
): AsyncGenerator<ValueRows> {
  return runRows(new Execution(state, pacer, options.memoryBytes), query, options.optimises);
}

/** Rows of values as objects with the given keys. */
export function toRows({ count, values }: ValueRows, names: readonly string[]): Row[] {
  const rows: Row[] = [];
  for (let at = 0; rows.length < count; ) {
    const row: Record<string, Value> = {};
    for (const name of names) {
      const value = values[at++];
      if (value === undefined) continue;
      if (name !== '__proto__') row[name] = value;
      else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true });
    }
    rows.push(row);
  }
  return rows;
}

/** The plan as text. With `analyze` the query is run, and the text has the real rows and times too. */
export async function explainQuery(
  query: Query,
  state: State,
  pacer: Pacer,
  options: RunOptions & { analyze?: boolean | undefined },
): Promise<string> {
  const measures = options.analyze === true;
  try {
    const pipeline = await planQuery(new Execution(state, pacer, options.memoryBytes), query, {
      optimises: true,
      measures,
    });
    if (measures) for await (const _ of pipeline.run(UNIT_INPUT)) await pacer.pause();
    return describePipeline(pipeline, measures).join('\n') || 'One empty row';
  } catch (error) {
    throw asLimit(error);
  }
}
