/** The operators that compute an expression for each row. */
import type { Value } from '../../value/value.ts';
import { type Batch, interleave, keepRows, type Operator, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Compiled } from '../expression/compile.ts';
import { NotLoaded } from '../expression/function.ts';
import type { Action, Target } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { weightOf } from '../terms.ts';

/** Calls `take` with the result for each row of the batch, in order. */
async function evaluateRows<Result>(
  execution: Execution,
  { variables, evaluate }: Compiled<Result>,
  batch: Batch,
  take: (result: Result, row: number) => void,
): Promise<void> {
  const { pacer } = execution;
  const width = variables.length;
  // One row may take a nanosecond or, with a long text, a second. So the looks at the clock adapt.
  let stride = 1;
  for await (const { start, count, values } of execution.valueRows(batch, variables)) {
    for (let row = 0; row < count; ) {
      const began = performance.now();
      try {
        for (const end = Math.min(row + stride, count); row < end; row++)
          take(evaluate(values, row * width), start + row);
      } catch (error) {
        if (!(error instanceof NotLoaded)) throw error;
        await error.load();
      }
      stride = performance.now() - began < 0.5 ? Math.min(stride * 4, 512) : Math.ceil(stride / 4);
      if (pacer.due) await pacer.pause();
    }
  }
}

export function filter(
  execution: Execution,
  condition: Compiled<boolean | undefined>,
  keep: readonly Variable[],
): Operator {
  return async function* (input) {
    for await (const batch of input) {
      const passes = new Uint8Array(batch.length);
      await evaluateRows(execution, condition, batch, (result, row) => {
        if (result) passes[row] = 1;
      });
      const kept = keepRows(batch, keep, passes);
      if (kept) yield kept;
    }
  };
}

function flagAgreement(left: Uint32Array, right: Uint32Array, wanted: boolean): Uint8Array {
  const flags = new Uint8Array(left.length);
  for (let row = 0; row < left.length; row++)
    if (left[row] !== 0 && right[row] !== 0 && (left[row] === right[row]) === wanted) flags[row] = 1;
  return flags;
}

/**
 * `sameTerm(?a, ?b)`, or with `wanted` false its negation, where ids tell terms apart. If there is a `general`
 * filter, it takes each batch in which `?a` is not always a stored IRI or blank node.
 */
export function compareIds(
  { source }: Execution,
  { variables: [a, b], wanted }: Action<'compareIds'>,
  general: Operator | undefined,
  keep: readonly Variable[],
): Operator {
  return async function* (input) {
    for await (const batch of input) {
      const [left, right] = [interleave(batch, [a]), interleave(batch, [b])];
      if (general && !(await source.areResources(left))) {
        yield* general([batch]);
        continue;
      }
      const kept = keepRows(batch, keep, flagAgreement(left, right, wanted));
      if (kept) yield kept;
    }
  };
}

export function extend(
  execution: Execution,
  expression: Compiled<Value | undefined>,
  { variable, hasExactIds }: Target,
): Operator {
  const account = execution.memory.account('computed values');
  return async function* (input) {
    for await (const batch of input) {
      const results: (Value | undefined)[] = [];
      let bytes = 0;
      await evaluateRows(execution, expression, batch, (result) => {
        results.push(result);
        if (result) bytes += weightOf(result);
        account(bytes);
      });
      account(0);
      yield withColumn(batch, variable, await execution.terms.idsOfResults(results, hasExactIds));
    }
  };
}

/** Binds one variable to what another has. Where a row binds both, they must agree. */
export function copy(source: Variable, target: Variable, keep: readonly Variable[]): Operator {
  return async function* (input) {
    for await (const batch of input) {
      const [ids, present] = [batch.columns[source], batch.columns[target]];
      if (!ids || !present) {
        yield ids ? withColumn(batch, target, ids) : batch;
        continue;
      }
      const agrees = Uint8Array.from(ids, (id, row) =>
        Number(id === 0 || present[row] === 0 || id === present[row]),
      );
      const kept = keepRows(
        withColumn(
          batch,
          target,
          ids.map((id, row) => id || present[row]),
        ),
        keep,
        agrees,
      );
      if (kept) yield kept;
    }
  };
}
