/** From a plan to a physical plan. What a stage has made of a query serves again while its input is the same, or nearly. */
import type { Value } from '../value/value.ts';
import { choose } from './choose/choose.ts';
import { type Inventory, inventoryOf } from './choose/inventory.ts';
import { countTriples, Statistics } from './choose/statistics.ts';
import type { Execution } from './execution.ts';
import { type Pipeline, pipelinesOf } from './physical.ts';
import type { Constant, Plan, PlanOf, Query } from './plan.ts';
import { RULES, RULES_WITHOUT_WARNINGS, rewrite } from './rewrite/rewrite.ts';
import type { Rule } from './rewrite/rule.ts';
import type { QuadSource } from './source/quad-source.ts';
import type { Substitutes } from './substitutes.ts';

interface Chosen {
  readonly pipeline: Pipeline;
  readonly warns: boolean;
  readonly substitutes: Substitutes;
  readonly ids: ReadonlyMap<Constant, number>;
  /** The constants whose ids mean something only within one execution. */
  readonly lacking: ReadonlySet<Constant>;
  /** The size of each pattern in all graphs, if the plan is cheap for all constants that leave those about as small. */
  readonly sizes: ReadonlyMap<PlanOf<'pattern'>, number> | undefined;
}

interface Rewritten extends Inventory {
  readonly plan: Plan;
  readonly rules: readonly Rule[];
  readonly chosen: WeakMap<QuadSource, Chosen>;
}

/** In a cheap plan, no step is expected to give more rows. */
const CHEAP_ROWS = 2000;

const rewrites = new WeakMap<Query, Rewritten>();

function rewritten(query: Query, rules: readonly Rule[]): Rewritten {
  const known = rewrites.get(query);
  if (known && known.rules === rules) return known;
  const plan = rewrite(query.plan, rules);
  const result = {
    plan,
    rules,
    chosen: new WeakMap(),
    ...inventoryOf(plan, query.comparesOutputs ? query.outputs : []),
  };
  rewrites.set(query, result);
  return result;
}

/** A stretch of the ordered index holds only for the constants that it was found for. */
function isCheap(pipeline: Pipeline): boolean {
  const pending = [pipeline];
  for (const steps of pending) {
    for (const { action, rows } of steps) {
      if (rows > CHEAP_ROWS || action.kind === 'scanObjects' || action.kind === 'walkObjects') return false;
      for (const inner of pipelinesOf(action)) pending.push(inner);
    }
  }
  return true;
}

/** Whether a plan that was chosen for other constants will do for those that now have `ids`. */
async function servesAgain(
  { sizes, ids: before }: Chosen,
  source: QuadSource,
  ids: Chosen['ids'],
): Promise<boolean> {
  if (!sizes || sizes.size <= 1) return sizes !== undefined;
  const idOf = (constant: Constant): number => ids.get(constant) as number;
  for (const [pattern, size] of sizes) {
    const isChanged = [pattern.subject, pattern.object].some(
      (end) => typeof end !== 'number' && ids.get(end) !== before.get(end),
    );
    if (isChanged && (await countTriples(source, pattern, idOf)) > size * 4 + 64) return false;
  }
  return true;
}

export async function physicalPlanOf(execution: Execution, query: Query): Promise<Pipeline> {
  const { source, terms, pacer, substitutes } = execution;
  const { warns } = execution.diagnostics;
  const rules = execution.rules ?? (warns ? RULES : RULES_WITHOUT_WARNINGS);
  const { plan, constants, unstored, chosen } = rewritten(query, rules);
  const known = chosen.get(source);
  const isOpen = (constant: Constant): boolean =>
    !known ||
    known.lacking.has(constant) ||
    substitutes.has(constant as Value) ||
    known.substitutes.has(constant as Value);
  const ids = await terms.resolve(constants.filter(isOpen), known?.ids);
  if (
    known?.warns === warns &&
    (substitutes.size + known.substitutes.size === 0 || (await servesAgain(known, source, ids)))
  )
    return known.pipeline;
  const idOf = (constant: Constant): number => ids.get(constant) as number;
  const statistics = new Statistics(source, idOf);
  const pipeline = await choose(
    { ...query, plan },
    { counts: source, statistics, idOf, substitutes, unstored, warns, pacer },
  );
  const lacking = new Set(constants.filter((constant) => idOf(constant) >= terms.space.firstLoose));
  chosen.set(source, {
    pipeline,
    warns,
    substitutes,
    ids,
    lacking,
    sizes: isCheap(pipeline) ? statistics.sizes : undefined,
  });
  return pipeline;
}
