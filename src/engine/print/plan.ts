/** A plan as text, with each node above its indented children. */
import { childrenOf } from '../children.ts';
import type { Plan, Variables } from '../plan.ts';
import { Names } from './names.ts';

function detailsOf(plan: Plan, names: Names): string {
  switch (plan.kind) {
    case 'values':
      return names.values(plan);
    case 'pattern':
      return names.pattern(plan);
    case 'nodes':
      return `${names.operand(plan.variable)} as ${plan.role}${names.graphs(plan.graphs)}`;
    case 'search':
      return names.search(plan);
    case 'join':
    case 'union':
    case 'lateral':
      return '';
    case 'optional':
    case 'filter':
      return plan.condition ? names.expression(plan.condition) : '';
    case 'minus':
      return `on ${names.list(plan.on) || 'nothing'}`;
    case 'extend':
      return `${names.operand(plan.variable)} to ${names.expression(plan.expression)}`;
    case 'project':
    case 'distinct':
      return names.list(plan.variables);
    case 'order':
      return `by ${names.keys(plan.keys)}`;
    case 'slice':
      return `${plan.limit} from ${plan.offset}`;
    case 'group':
      return names.grouping(plan.keys, plan.aggregates).trimStart();
    case 'closure':
      return `${names.operand(plan.from)} to ${names.operand(plan.to)} in ${plan.min} to ${plan.max} hops`;
    case 'reach':
      return `${names.operand(plan.start)} to ${names.operand(plan.to)}`;
  }
}

export function printPlan(root: Plan, variables: Variables): string {
  const names = new Names(variables);
  const linesOf = (plan: Plan, indent: string): string[] => [
    `${indent}${plan.kind} ${detailsOf(plan, names)}`.trimEnd(),
    ...childrenOf(plan).flatMap((child) => linesOf(child, `${indent}  `)),
  ];
  return linesOf(root, '').join('\n');
}
