/** The plans directly below a node, those of an `exists` in its expression included. */
import { expressionFactsOf } from './facts.ts';
import type { Expression, Plan } from './plan.ts';

export function expressionOf(plan: Plan): Expression | undefined {
  return 'condition' in plan ? plan.condition : 'expression' in plan ? plan.expression : undefined;
}

export function childrenOf(plan: Plan): readonly Plan[] {
  if ('inputs' in plan) return plan.inputs;
  return [
    ...('input' in plan ? [plan.input] : 'left' in plan ? [plan.left, plan.right] : []),
    ...('step' in plan ? [plan.step] : []),
    ...expressionFactsOf(expressionOf(plan)).plans,
  ];
}

/** A node and all below it, without recursion, as a plan may be deep. */
export function nodesOf(root: Plan): Plan[] {
  const nodes: Plan[] = [];
  const pending = [root];
  for (let plan = pending.pop(); plan; plan = pending.pop()) {
    nodes.push(plan);
    for (const child of childrenOf(plan)) pending.push(child);
  }
  return nodes;
}

/** The expression with each `exists` replaced, from left to right. */
export function replaceExists(expression: Expression, replace: (plan: Plan) => Expression): Expression {
  const visit = (part: Expression): Expression =>
    part.kind === 'exists'
      ? replace(part.plan)
      : part.kind === 'call'
        ? { ...part, args: part.args.map(visit) }
        : part;
  return expressionFactsOf(expression).plans.length > 0 ? visit(expression) : expression;
}

/** The node with some of its children replaced. */
export function withChildren(plan: Plan, replacements: ReadonlyMap<Plan, Plan>): Plan {
  const replaced = (child: Plan): Plan => replacements.get(child) ?? child;
  const within = (expression: Expression): Expression =>
    replaceExists(expression, (inner) => ({ kind: 'exists', plan: replaced(inner) }));
  return {
    ...plan,
    ...('inputs' in plan && { inputs: plan.inputs.map(replaced) }),
    ...('input' in plan && { input: replaced(plan.input) }),
    ...('left' in plan && { left: replaced(plan.left), right: replaced(plan.right) }),
    ...('step' in plan && { step: replaced(plan.step) }),
    ...('condition' in plan && plan.condition && { condition: within(plan.condition) }),
    ...('expression' in plan && { expression: within(plan.expression) }),
  };
}
