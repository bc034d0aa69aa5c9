/**
 * The engine's entry: takes a plan through the stages, and pulls its rows.
 *
 * ```ts
 * for await (const { count, values } of runOnce(new Execution(source, pacer), query, (rows) => rows)) {
 *   // `values` holds `count` rows of `query.outputs.length` values each.
 * }
 * ```
 */

import { QuadratError } from '../errors.ts';
import { after, type Soon } from '../soon.ts';
import type { Value } from '../value/value.ts';
import { type Batch, interleave, UNIT_INPUT } from './batch.ts';
import { build, type Measures } from './build/build.ts';
import type { Execution, ValueRows } from './execution.ts';
import type { Operator } from './operator.ts';
import type { Query } from './plan.ts';
import { physicalPlanOf } from './planning.ts';

/** One answer to a query: values by name. A name that is not bound is absent. */
export type Row = { readonly [name: string]: Value };

/** The runtime's own limits, on the stack and on the length of a string or an array, are limits like ours. */
export function asLimit(error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  const problem = /stack/i.test(error.message)
    ? 'is nested too deeply'
    : `makes a value that is too large (${error.message})`;
  return new QuadratError('LIMIT', `The query ${problem}.`, { cause: error });
}

function operatorFor(execution: Execution, query: Query): Soon<Operator> {
  return after(physicalPlanOf(execution, query), (pipeline) => build(execution, pipeline));
}

/** The answer as ids. */
export async function* runBatches(execution: Execution, query: Query): AsyncGenerator<Batch> {
  try {
    yield* (await operatorFor(execution, query))(UNIT_INPUT);
  } catch (error) {
    throw asLimit(error);
  }
}

/** The answer in the form that `convert` gives it, for a query that is all that the execution is for. It closes that. */
export async function* runOnce<Item>(
  execution: Execution,
  query: Query,
  convert: (rows: ValueRows) => Item,
): AsyncGenerator<Item> {
  const { terms } = execution;
  const { outputs } = query;
  try {
    for await (const batch of (await operatorFor(execution, query))(UNIT_INPUT)) {
      if (execution.fitsAtOnce(batch, outputs))
        yield after(terms.valuesOf(interleave(batch, outputs)), (values) =>
          convert({ start: 0, count: batch.length, values }),
        );
      else for await (const rows of execution.valueRows(batch, outputs)) yield convert(rows);
    }
  } catch (error) {
    throw asLimit(error);
  } finally {
    execution.close();
  }
}

/** Whether the answer has a row, for a query that is all that the execution is for. It closes that. */
export async function hasRows(execution: Execution, query: Query): Promise<boolean> {
  try {
    for await (const _ of (await operatorFor(execution, query))(UNIT_INPUT)) return true;
    return false;
  } catch (error) {
    throw asLimit(error);
  } finally {
    execution.close();
  }
}

/** The answer as the values of the query's outputs. */
export async function* runRows(execution: Execution, query: Query): AsyncGenerator<ValueRows> {
  for await (const batch of runBatches(execution, query)) yield* execution.valueRows(batch, query.outputs);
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

/** The physical plan as text, which closes the execution. With `analyze` the query is run, and the text has the real rows and times too. */
export async function explainQuery(execution: Execution, query: Query, analyze = false): Promise<string> {
  const { printPipeline } = await import('./print/physical-plan.ts');
  try {
    const pipeline = await physicalPlanOf(execution, query);
    const measures: Measures | undefined = analyze ? new Map() : undefined;
    const run = await build(execution, pipeline, measures);
    if (analyze) for await (const _ of run(UNIT_INPUT)) await execution.pacer.pause();
    return printPipeline(pipeline, query.variables, measures);
  } catch (error) {
    throw asLimit(error);
  } finally {
    execution.close();
  }
}
