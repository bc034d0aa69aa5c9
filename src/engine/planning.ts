/** From a plan to a physical plan. What a stage has made of a query serves again while its input is the same, or nearly. */
import { after, type Soon } from '../soon.ts';
import type { Value } from '../value/value.ts';
import { choose } from './choose/choose.ts';
import { type Inventory, inventoryOf } from './choose/inventory.ts';
import { needlessStrRule } from './choose/needless-str.ts';
import { countTriples, Statistics } from './choose/statistics.ts';
import type { Execution } from './execution.ts';
import { type Pipeline, pipelinesOf } from './physical.ts';
import type { Constant, Operand, Plan, PlanOf, Query } from './plan.ts';
import { RULES, RULES_WITHOUT_WARNINGS, rewrite } from './rewrite/rewrite.ts';
import type { Rule } from './rewrite/rule.ts';
import type { QuadSource } from './source/quad-source.ts';
import type { Substitutes } from './substitutes.ts';
import type { ConstantIds } from './terms/terms.ts';

interface Chosen {
  readonly pipeline: Pipeline;
  readonly warns: boolean;
  readonly tableRows: number;
  readonly substitutes: Substitutes;
  readonly ids: ConstantIds;
  /** The constants whose ids mean something only within one execution. */
  readonly lacking: ReadonlySet<Constant>;
  /** The size of each pattern in all graphs, if the plan is cheap for all constants that leave those about as small. */
  readonly sizes: readonly { pattern: PlanOf<'pattern'>; size: number }[] | undefined;
}

interface Rewritten extends Inventory {
  readonly plan: Plan;
  readonly rules: readonly Rule[];
  readonly chosen: WeakMap<QuadSource, Chosen>;
}

/** In a cheap plan, no step is expected to give more rows. */
const CHEAP_ROWS = 2000;

const rewrites = new WeakMap<Query, Rewritten>();

function withInventory({ comparesOutputs, outputs }: Query, plan: Plan): Inventory & { plan: Plan } {
  return { plan, ...inventoryOf(plan, comparesOutputs ? outputs : []) };
}

function rewritten(query: Query, rules: readonly Rule[]): Rewritten {
  const known = rewrites.get(query);
  if (known && known.rules === rules) return known;
  const result = { rules, chosen: new WeakMap(), ...withInventory(query, rewrite(query.plan, rules)) };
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
function servesAgain(
  { sizes, ids: before }: Pick<Chosen, 'sizes' | 'ids'>,
  source: QuadSource,
  ids: ConstantIds,
  from = 0,
): Soon<boolean> {
  if (!sizes || sizes.length <= 1) return sizes !== undefined;
  const idOf = (constant: Constant): number => ids.get(constant) as number;
  const isChanged = (end: Operand): boolean => typeof end !== 'number' && ids.get(end) !== before.get(end);
  for (let at = from; at < sizes.length; at++) {
    const { pattern, size } = sizes[at];
    if (!isChanged(pattern.subject) && !isChanged(pattern.object)) continue;
    const most = size * 4 + 64;
    const count = countTriples(source, pattern, idOf);
    if (count instanceof Promise)
      return count.then((found) => found <= most && servesAgain({ sizes, ids: before }, source, ids, at + 1));
    if (count > most) return false;
  }
  return true;
}

async function chooseAnew(
  { source, terms, pacer, substitutes, diagnostics: { warns }, memory: { tableRows } }: Execution,
  query: Query,
  prepared: Rewritten,
  ids: ConstantIds,
): Promise<Pipeline> {
  const idOf = (constant: Constant): number => ids.get(constant) as number;
  const { constants, chosen } = prepared;
  const rule = await needlessStrRule(prepared.plan, { counts: source, idOf, pacer });
  const { plan, unstored } = rule ? withInventory(query, rewrite(prepared.plan, [rule])) : prepared;
  const statistics = new Statistics(source, idOf, pacer);
  const pipeline = await choose(
    { ...query, plan },
    { counts: source, statistics, idOf, substitutes, unstored, warns, tableRows, pacer },
  );
  const lacking = new Set(constants.filter((constant) => idOf(constant) >= terms.space.firstLoose));
  chosen.set(source, {
    pipeline,
    warns,
    tableRows,
    substitutes,
    ids,
    lacking,
    sizes: isCheap(pipeline)
      ? Array.from(statistics.sizes, ([pattern, size]) => ({ pattern, size }))
      : undefined,
  });
  return pipeline;
}

export function physicalPlanOf(execution: Execution, query: Query): Soon<Pipeline> {
  const { source, terms, substitutes } = execution;
  const { warns } = execution.diagnostics;
  const prepared = rewritten(query, execution.rules ?? (warns ? RULES : RULES_WITHOUT_WARNINGS));
  const known = prepared.chosen.get(source);
  const isOpen = (constant: Constant): boolean =>
    !known ||
    substitutes.has(constant as Value) ||
    known.lacking.has(constant) ||
    known.substitutes.has(constant as Value);
  return after(terms.resolve(prepared.constants.filter(isOpen), known?.ids), (ids) => {
    if (known?.warns !== warns || known.tableRows !== execution.memory.tableRows)
      return chooseAnew(execution, query, prepared, ids);
    return after(
      substitutes.size + known.substitutes.size === 0 || servesAgain(known, source, ids),
      (serves) => (serves ? known.pipeline : chooseAnew(execution, query, prepared, ids)),
    );
  });
}
