/** The distinct values that have a place in some quad. */

import { NO_ROWS } from '../../ids/rows.ts';
import { groupsOf } from '../../storage/tree/groups.ts';
import { startsSomeRow } from '../../storage/tree/probe.ts';
import type { Tree } from '../../storage/tree/tree.ts';
import { keepRows, type Operator, singleColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Variable } from '../plan.ts';

/** Lists each id that starts a row of one of the trees, once and without holding them. Ignores its input. */
export function listNodes({ pacer }: Execution, trees: readonly Tree[], variable: Variable): Operator {
  return async function* () {
    for (const [at, tree] of trees.entries()) {
      for await (const groups of groupsOf(tree, NO_ROWS)) {
        const ids = Uint32Array.from(groups.ids);
        const listed = await startsSomeRow(trees.slice(0, at), ids);
        const kept = keepRows(singleColumn(variable, ids), [variable], listed, 0);
        if (kept) yield kept;
        if (pacer.due) await pacer.pause();
      }
    }
  };
}

/** Keeps the rows whose variable, which they all bind, starts a row of one of the trees. */
export function checkNodes(
  trees: readonly Tree[],
  variable: Variable,
  keep: ReadonlySet<Variable>,
): Operator {
  return async function* (input) {
    for await (const batch of input) {
      const kept = keepRows(batch, keep, await startsSomeRow(trees, batch.columns[variable] as Uint32Array));
      if (kept) yield kept;
    }
  };
}
