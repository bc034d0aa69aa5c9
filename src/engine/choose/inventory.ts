/** What must be known of a whole plan, as it stands after rewriting, before any step is chosen. */
import { childrenOf } from '../children.ts';
import { factsOf } from '../facts.ts';
import type { Constant, Plan, Variable } from '../plan.ts';
import { has, NONE, only, setOf, type VariableSet } from '../variable-set.ts';

export interface Inventory {
  /** The constants that stand for ids. */
  readonly constants: readonly Constant[];
  /**
   * The variables whose ids are compared, by a join, a group or a test for repeats. A computed value
   * of any other variable needs no look-up in the dictionary.
   */
  readonly compared: VariableSet;
}

/** The variables whose ids a node compares or binds from the store. */
function comparedBy(plan: Plan): VariableSet {
  switch (plan.kind) {
    case 'values':
    case 'pattern':
    case 'nodes':
    case 'closure':
      return factsOf(plan).mentioned;
    case 'distinct':
      return setOf(plan.variables);
    case 'group':
      return setOf([...plan.keys, ...plan.aggregates.flatMap(({ distinctOn }) => distinctOn ?? [])]);
    case 'extend':
      return plan.expression.kind === 'variable' ? only(plan.expression.variable) : NONE;
    case 'reach':
      return setOf([plan.start, plan.to]);
    default:
      return NONE;
  }
}

function computedBy(plan: Plan): Variable[] {
  if (plan.kind === 'group') return plan.aggregates.map(({ into }) => into);
  return plan.kind === 'extend' ? [plan.variable] : [];
}

function operandsOf(plan: Plan): readonly (Constant | Variable)[] {
  const graphs = 'graphs' in plan && typeof plan.graphs.among !== 'string' ? plan.graphs.among : [];
  if (plan.kind === 'pattern') return [plan.subject, plan.predicate, plan.object, ...graphs];
  return plan.kind === 'closure' ? [plan.from, plan.to, ...graphs] : graphs;
}

/** Longer lists are looked up only when they are read. */
const FEW_ROWS = 256;

export function inventoryOf(root: Plan): Inventory {
  const constants = new Set<Constant>();
  let [compared, computed] = [NONE, NONE];
  const pending = [root];
  for (let plan = pending.pop(); plan; plan = pending.pop()) {
    const listed =
      plan.kind === 'values' && plan.rows.length <= FEW_ROWS ? plan.rows.flat() : operandsOf(plan);
    for (const operand of listed) if (typeof operand === 'object') constants.add(operand);
    compared |= comparedBy(plan);
    for (const variable of computedBy(plan)) {
      if (has(computed, variable)) compared |= only(variable);
      computed |= only(variable);
    }
    for (const child of childrenOf(plan)) pending.push(child);
  }
  return { constants: [...constants], compared };
}
