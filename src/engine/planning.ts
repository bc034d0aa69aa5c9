/** From a plan to a physical plan. What a stage has made of a query serves again while its input is the same. */
import { choose } from './choose/choose.ts';
import { type Inventory, inventoryOf } from './choose/inventory.ts';
import type { Execution } from './execution.ts';
import type { Pipeline } from './physical.ts';
import type { Constant, Plan, Query } from './plan.ts';
import { RULES, RULES_WITHOUT_WARNINGS, rewrite } from './rewrite/rewrite.ts';
import type { Rule } from './rewrite/rule.ts';
import type { QuadSource } from './source/quad-source.ts';

interface Chosen {
  readonly pipeline: Pipeline;
  readonly ids: ReadonlyMap<Constant, number>;
  readonly warns: boolean;
}

interface Rewritten extends Inventory {
  readonly plan: Plan;
  readonly rules: readonly Rule[];
  readonly chosen: WeakMap<QuadSource, Chosen>;
}

const rewrites = new WeakMap<Query, Rewritten>();

function rewritten(query: Query, rules: readonly Rule[]): Rewritten {
  const known = rewrites.get(query);
  if (known && known.rules === rules) return known;
  const plan = rewrite(query.plan, rules);
  const result = { plan, rules, chosen: new WeakMap(), ...inventoryOf(plan) };
  rewrites.set(query, result);
  return result;
}

export async function physicalPlanOf(execution: Execution, query: Query): Promise<Pipeline> {
  const { source, terms, pacer } = execution;
  const { warns } = execution.diagnostics;
  const rules = execution.rules ?? (warns ? RULES : RULES_WITHOUT_WARNINGS);
  const { plan, constants, compared, chosen } = rewritten(query, rules);
  const known = chosen.get(source);
  if (known?.warns === warns) {
    terms.constantIds = known.ids;
    return known.pipeline;
  }
  const ids = await terms.resolve(constants);
  const idOf = (constant: Constant): number => ids.get(constant) as number;
  const pipeline = await choose({ ...query, plan }, { counts: source, idOf, compared, warns, pacer });
  // The id of a value that the source lacks means something only within one execution.
  if (!terms.hasOwnIds) chosen.set(source, { pipeline, ids, warns });
  return pipeline;
}
