/** The stage that improves a plan by its shape alone. Every answer is the same with any of the rules left out. */
import { childrenOf, withChildren } from '../children.ts';
import type { Plan } from '../plan.ts';
import {
  filterToLookAlikes,
  filterToValues,
  liftFilter,
  mergeFilters,
  pushFilter,
  sameTermOfResources,
} from './filter-rules.ts';
import {
  dropDisjointMinus,
  dropImpliedNodes,
  flattenJoin,
  flattenUnion,
  lateralToJoin,
  mergeClosures,
  splitMinus,
} from './join-rules.ts';
import { countRows, distinctBeforeOrder, dropProjection, simplifyExists } from './modifier-rules.ts';
import type { Rule } from './rule.ts';

/** At each node, the first that applies is taken. */
export const RULES: readonly Rule[] = [
  dropProjection,
  distinctBeforeOrder,
  simplifyExists,
  countRows,
  flattenJoin,
  flattenUnion,
  lateralToJoin,
  mergeClosures,
  dropDisjointMinus,
  splitMinus,
  dropImpliedNodes,
  liftFilter,
  mergeFilters,
  pushFilter,
  filterToLookAlikes,
  filterToValues,
  sameTermOfResources,
];

export const RULES_WITHOUT_WARNINGS = RULES.filter(({ isForWarnings }) => !isForWarnings);

/** Applies the rules, from the leaves up, until none applies. */
export function rewrite(root: Plan, rules: readonly Rule[]): Plan {
  const settled = new Set<Plan>();

  function settle(plan: Plan): Plan {
    if (settled.has(plan)) return plan;
    let replacements: Map<Plan, Plan> | undefined;
    for (const child of childrenOf(plan)) {
      const better = settle(child);
      if (better === child) continue;
      replacements ??= new Map();
      replacements.set(child, better);
    }
    const node = replacements ? withChildren(plan, replacements) : plan;
    for (const rule of rules) {
      const better = rule.apply(node);
      if (better !== node) return settle(better);
    }
    settled.add(node);
    return node;
  }

  return settle(root);
}
