/** What must be known of a whole plan, as it stands after rewriting, before any step is chosen. */
import { nodesOf } from '../children.ts';
import { factsOf } from '../facts.ts';
import type { Constant, Plan, Variable } from '../plan.ts';
import { has, NONE, only, setOf, type VariableSet } from '../variable-set.ts';

export interface Inventory {
  /** The constants that stand for ids. */
  readonly constants: readonly Constant[];
  /** The variables that only ever hold computed values. They meet no stored id, and need no look-up. */
  readonly unstored: VariableSet;
}

/** The variables that a node binds to stored ids. */
export function storedBy(plan: Plan): VariableSet {
  if (plan.kind === 'reach') return setOf([plan.start, plan.from, plan.to, plan.depth]);
  if (plan.kind === 'search') return factsOf(plan).possible & ~setOf([plan.score]);
  const isLeaf =
    plan.kind === 'values' || plan.kind === 'pattern' || plan.kind === 'nodes' || plan.kind === 'closure';
  return isLeaf ? factsOf(plan).mentioned : NONE;
}

/** The variables that a node binds otherwise, each with the one whose ids it takes over, if there is one. */
export function computedBy(plan: Plan): [Variable, Variable | undefined][] {
  if (plan.kind === 'extend')
    return [[plan.variable, plan.expression.kind === 'variable' ? plan.expression.variable : undefined]];
  if (plan.kind === 'search') return plan.score === undefined ? [] : [[plan.score, undefined]];
  if (plan.kind !== 'group') return [];
  return plan.aggregates.map(({ name, into, of }) => [
    into,
    name === 'min' || name === 'max' || name === 'sample' ? of : undefined,
  ]);
}

/** The variables that take ids from, or give them to, the first ones, through any number of others. */
function spread(first: VariableSet, copies: ReadonlyMap<Variable, readonly Variable[]>): VariableSet {
  const reached = new Set([...copies.keys()].filter((variable) => has(first, variable)));
  for (const variable of reached) for (const other of copies.get(variable) ?? []) reached.add(other);
  return first | setOf(reached);
}

function operandsOf(plan: Plan): readonly (Constant | Variable)[] {
  const graphs = 'graphs' in plan && typeof plan.graphs.among !== 'string' ? plan.graphs.among : [];
  if (plan.kind === 'pattern') return [plan.subject, plan.predicate, plan.object, ...graphs];
  return plan.kind === 'closure' ? [plan.from, plan.to, ...graphs] : graphs;
}

/** Longer lists are looked up only when they are read. */
const FEW_ROWS = 256;

/** The caller compares the ids of `compared` with stored ones. */
export function inventoryOf(root: Plan, compared: readonly Variable[]): Inventory {
  const constants = new Set<Constant>();
  const copies = new Map<Variable, Variable[]>();
  let [stored, computed] = [setOf(compared), NONE];
  for (const plan of nodesOf(root)) {
    const listed =
      plan.kind === 'values' && plan.rows.length <= FEW_ROWS ? plan.rows.flat() : operandsOf(plan);
    for (const operand of listed) if (typeof operand === 'object') constants.add(operand);
    stored |= storedBy(plan);
    for (const [variable, source] of computedBy(plan)) {
      computed |= only(variable);
      if (source === undefined) continue;
      if (!copies.get(variable)?.push(source)) copies.set(variable, [source]);
      if (!copies.get(source)?.push(variable)) copies.set(source, [variable]);
    }
  }
  return {
    constants: [...constants],
    unstored: computed & ~(copies.size > 0 ? spread(stored, copies) : stored),
  };
}
