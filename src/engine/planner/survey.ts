import type { Constant, Plan, Variable } from '../plan.ts';
import { childrenOf, constantsOf, factsOf, type VariableSet } from './facts.ts';

/** What the planner needs to know about a whole plan before it starts. */
interface Survey {
  readonly constants: readonly Constant[];
  /**
   * The variables whose ids are compared, by a join, a group or a test for repeats. A computed value
   * of any other variable needs no look-up in the dictionary.
   */
  readonly compared: VariableSet;
}

/** The variables whose ids a node compares or binds from the store. */
function comparedBy(plan: Plan): Iterable<Variable> {
  switch (plan.kind) {
    case 'values':
    case 'pattern':
    case 'nodes':
    case 'closure':
      return factsOf(plan).possible;
    case 'distinct':
      return plan.variables;
    case 'group':
      return [...plan.keys, ...plan.aggregates.flatMap(({ distinctOn }) => distinctOn ?? [])];
    case 'extend':
      return plan.expression.kind === 'variable' ? [plan.expression.variable] : [];
    default:
      return [];
  }
}

function computedBy(plan: Plan): Variable[] {
  if (plan.kind === 'group') return plan.aggregates.map(({ into }) => into);
  return plan.kind === 'extend' ? [plan.variable] : [];
}

const known = new WeakMap<Plan, Survey>();

export function surveyOf(root: Plan): Survey {
  const cached = known.get(root);
  if (cached) return cached;
  const constants = new Set<Constant>();
  const [compared, computed] = [new Set<Variable>(), new Set<Variable>()];
  const pending = [root];
  for (let plan = pending.pop(); plan; plan = pending.pop()) {
    for (const constant of constantsOf(plan)) constants.add(constant);
    for (const variable of comparedBy(plan)) compared.add(variable);
    for (const variable of computedBy(plan)) (computed.has(variable) ? compared : computed).add(variable);
    for (const child of childrenOf(plan)) pending.push(child);
  }
  const survey = { constants: [...constants], compared };
  known.set(root, survey);
  return survey;
}
