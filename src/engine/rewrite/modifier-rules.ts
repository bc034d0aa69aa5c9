/** The rules for projection, order, repeats and limits. */
import { expressionOf, withChildren } from '../children.ts';
import { expressionFactsOf, factsOf } from '../facts.ts';
import type { Aggregate, Plan } from '../plan.ts';
import { has } from '../variable-set.ts';
import type { Rule } from './rule.ts';

/** What a projection hides occurs nowhere else, so it can go, and the joins on both sides of it become one. */
export const dropProjection: Rule = {
  name: 'drop-projection',
  apply: (node) => (node.kind === 'project' ? node.input : node),
};

/** Where the sort keys are among the distinct variables, repeats go first, so that a limit reaches the sort. */
export const distinctBeforeOrder: Rule = {
  name: 'distinct-before-order',
  apply(node) {
    if (node.kind !== 'distinct' || node.input.kind !== 'order') return node;
    const order = node.input;
    if (!order.keys.every(({ variable }) => node.variables.includes(variable))) return node;
    return { ...order, input: { ...node, input: order.input } };
  },
};

/** The plan below the modifiers that cannot make it empty. */
function withoutModifiers(plan: Plan): Plan {
  const keepsSomeRow =
    plan.kind === 'project' ||
    plan.kind === 'distinct' ||
    plan.kind === 'order' ||
    (plan.kind === 'slice' && plan.offset === 0 && plan.limit > 0);
  return keepsSomeRow ? withoutModifiers(plan.input) : plan;
}

/** `EXISTS` asks only for some row, so a sort, `DISTINCT` or `LIMIT` at its top need not run for each outer row. */
export const simplifyExists: Rule = {
  name: 'simplify-exists',
  apply(node) {
    const simpler = expressionFactsOf(expressionOf(node))
      .plans.map((plan) => [plan, withoutModifiers(plan)] as const)
      .filter(([before, after]) => after !== before);
    return simpler.length > 0 ? withChildren(node, new Map(simpler)) : node;
  },
};

/** Counting a variable that every row binds is counting rows, for which it need not be read. */
export const countRows: Rule = {
  name: 'count-rows',
  apply(node) {
    if (node.kind !== 'group') return node;
    const isNeedless = ({ name, of, distinctOn }: Aggregate): boolean =>
      name === 'count' && !distinctOn && of !== undefined && has(factsOf(node.input).certain, of);
    if (!node.aggregates.some(isNeedless)) return node;
    return {
      ...node,
      aggregates: node.aggregates.map((each) => (isNeedless(each) ? { ...each, of: undefined } : each)),
    };
  },
};
