/** The rules for the nodes that combine plans. */
import { factsOf } from '../facts.ts';
import { join, joinAll, type Plan, type PlanOf } from '../plan.ts';
import { has, overlaps, setOf } from '../variable-set.ts';
import type { Rule } from './rule.ts';

/** A join within a join gives its members to the outer one, so that they can be ordered freely. */
export const flattenJoin: Rule = {
  name: 'flatten-join',
  apply(node) {
    if (node.kind !== 'join') return node;
    return node.inputs.length === 1 || node.inputs.some(({ kind }) => kind === 'join')
      ? joinAll(node.inputs)
      : node;
  },
};

/** A union within a union gives its branches to the outer one, so that rows pass one step less. */
export const flattenUnion: Rule = {
  name: 'flatten-union',
  apply(node) {
    if (node.kind !== 'union' || !node.inputs.some(({ kind }) => kind === 'union')) return node;
    return {
      ...node,
      inputs: node.inputs.flatMap((input) => (input.kind === 'union' ? input.inputs : [input])),
    };
  },
};

/** Where the outer row would only select rows, a plain join does, and it may start from either side. */
export const lateralToJoin: Rule = {
  name: 'lateral-to-join',
  apply(node) {
    if (node.kind !== 'lateral') return node;
    const { sensitive, isVolatile, isOrdered } = factsOf(node.right);
    if (isVolatile || isOrdered || overlaps(sensitive, factsOf(node.left).possible)) return node;
    return join(node.left, node.right);
  },
};

/** Sides that share no variable remove nothing from each other. */
export const dropDisjointMinus: Rule = {
  name: 'drop-disjoint-minus',
  apply: (node) => (node.kind === 'minus' && node.on.length === 0 ? node.left : node),
};

/** Each nests the plan one deeper. */
const MOST_SPLIT_BRANCHES = 16;

/** Branches that bind different variables have no key in common, so each is taken away on its own. */
export const splitMinus: Rule = {
  name: 'split-minus',
  apply(node) {
    if (node.kind !== 'minus' || node.right.kind !== 'union') return node;
    const [{ inputs }, { certain, possible }] = [node.right, factsOf(node.right)];
    if (inputs.length > MOST_SPLIT_BRANCHES || !overlaps(setOf(node.on), possible & ~certain)) return node;
    return inputs.reduce((left, right) => ({ ...node, left, right }), node.left);
  },
};

/** A repetition of a repetition, such as `(:p+)*`, is one, which spares a search for each node of a search. */
export const mergeClosures: Rule = {
  name: 'merge-closures',
  apply(node) {
    if (node.kind !== 'closure' || node.step.kind !== 'closure') return node;
    const { from, to, step, start, end, min, max } = node.step;
    const isForward = from === node.start && to === node.end;
    if (!isForward && !(from === node.end && to === node.start)) return node;
    const ends = isForward ? { start, end } : { start: end, end: start };
    return { ...node, step, ...ends, min: min && node.min, max: max * node.max };
  },
};

/** Whether every row of a plan has the variable bound to one of the nodes. */
function implies(plan: Plan, nodes: PlanOf<'nodes'>): boolean {
  switch (plan.kind) {
    case 'pattern':
      if (nodes.role === 'any') return has(factsOf(plan).certain, nodes.variable);
      if (nodes.role === 'graph')
        return plan.graphs.variable === nodes.variable && plan.graphs.among !== 'all';
      return plan.graphs === nodes.graphs && [plan.subject, plan.object].includes(nodes.variable);
    case 'closure':
      return (
        nodes.role === 'graph' &&
        plan.min === 1 &&
        plan.graphs.variable === nodes.variable &&
        implies(plan.step, nodes)
      );
    case 'join':
      return plan.inputs.some((input) => implies(input, nodes));
    case 'union':
      return plan.inputs.every((input) => implies(input, nodes));
    case 'optional':
    case 'minus':
    case 'lateral':
      return implies(plan.left, nodes);
    case 'filter':
    case 'extend':
      return implies(plan.input, nodes);
    default:
      return false;
  }
}

/** A join need not list or check the nodes that another of its members only ever binds anyway. */
export const dropImpliedNodes: Rule = {
  name: 'drop-implied-nodes',
  apply(node) {
    if (node.kind !== 'join') return node;
    const needed = node.inputs.filter((member) => member.kind !== 'nodes' || !implies(node, member));
    return needed.length < node.inputs.length ? joinAll(needed) : node;
  },
};
