/** The operators that compute an expression for each row. */
import { visitEntries } from '../../storage/dictionary/entries.ts';
import { TYPE_ID, type Value } from '../../value/value.ts';
import { type Batch, interleave, keepRows, type Operator, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Compiled } from '../expression/compile.ts';
import { truthOf } from '../expression/logic.ts';
import type { Variable } from '../plan.ts';
import { weightOf } from '../terms.ts';

/** Gives ids to computed values: `Terms.idsOf`, or `looseIdsOf` where their identity does not matter. */
export type Identify = (values: readonly (Value | undefined)[]) => Uint32Array | Promise<Uint32Array>;

/** Calls `take` with the result for each row of the batch, in order. */
async function evaluateRows(
  execution: Execution,
  { variables, evaluate }: Compiled,
  batch: Batch,
  take: (result: Value | undefined, row: number) => void,
): Promise<void> {
  const { pacer } = execution;
  const width = variables.length;
  // One row may take a nanosecond or, with a long text, a second. So the looks at the clock adapt.
  let stride = 1;
  for await (const { start, count, values } of execution.valueRows(batch, variables)) {
    for (let row = 0; row < count; ) {
      const began = performance.now();
      for (const end = Math.min(row + stride, count); row < end; row++)
        take(evaluate(values, row * width), start + row);
      stride = performance.now() - began < 0.5 ? Math.min(stride * 4, 512) : Math.ceil(stride / 4);
      if (pacer.due) await pacer.pause();
    }
  }
}

export function filter(execution: Execution, condition: Compiled, keep: ReadonlySet<Variable>): Operator {
  return async function* (input) {
    for await (const batch of input) {
      const passes = new Uint8Array(batch.length);
      await evaluateRows(execution, condition, batch, (result, row) => {
        if (truthOf(result)) passes[row] = 1;
      });
      const kept = keepRows(batch, keep, passes);
      if (kept) yield kept;
    }
  };
}

function flagAgreement(left: Uint32Array, right: Uint32Array, wanted: boolean): Uint8Array {
  const flags = new Uint8Array(left.length);
  for (let row = 0; row < left.length; row++)
    if (right[row] !== 0 && (left[row] === right[row]) === wanted) flags[row] = 1;
  return flags;
}

async function areAllResources({ state }: Execution, ids: Uint32Array): Promise<boolean> {
  let count = 0;
  await visitEntries(state, ids, ({ entries }, slot) => {
    const typeId = entries.bytes[entries.offsets[slot]];
    if (typeId === TYPE_ID.iri || typeId === TYPE_ID.blank) count++;
  });
  return count === ids.length;
}

/**
 * `?a = ?b`, or with `wanted` false `?a != ?b`, where ids tell terms apart. A batch in which `?a` is
 * always a stored IRI or blank node needs no values; any other goes to the `general` filter.
 */
export function compareIds(
  execution: Execution,
  [a, b]: readonly Variable[],
  wanted: boolean,
  general: Operator,
  keep: ReadonlySet<Variable>,
): Operator {
  return async function* (input) {
    for await (const batch of input) {
      const [left, right] = [interleave(batch, [a]), interleave(batch, [b])];
      if (!(await areAllResources(execution, left))) {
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
  expression: Compiled,
  variable: Variable,
  identify: Identify,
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
      yield withColumn(batch, variable, await identify(results));
    }
  };
}

/** Binds one variable to what another has. Where a row binds both, they must agree. */
export function copy(source: Variable, target: Variable, keep: ReadonlySet<Variable>): Operator {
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
