/** Flattens nested joins and filters into one set of members and conditions, to be ordered freely. */

import { formatTerm } from '../../value/term-syntax.ts';
import type { Value } from '../../value/value.ts';
import { type Expression, type Plan, type PlanOf, type Variable, valuesOf } from '../plan.ts';
import { covers, factsOf, partsOf, variablesOf } from './facts.ts';

interface Conjunction {
  readonly members: readonly Plan[];
  readonly conditions: readonly Expression[];
}

function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === 'call' && condition.name === '&&'
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}

const VOLATILE = new Set(['rand', 'uuid', 'struuid', 'bnode']);

/** Whether the expression may give another result each time, so that where it runs matters. */
export function isVolatile(expression: Expression): boolean {
  return [...partsOf(expression)].some((part) => part.kind === 'call' && VOLATILE.has(part.name));
}

/** Whether a condition means the same wherever it stands, as the plan binds all that it reads. */
function isDecidedBy(plan: Plan, condition: Expression): boolean {
  return covers(factsOf(plan).certain, variablesOf(condition)) && !isVolatile(condition);
}

/** The member with a condition moved down into it, if it can apply there before the member's own work. */
function sink(member: Plan, condition: Expression): Plan | undefined {
  const filtered = (input: Plan): Plan => ({ kind: 'filter', input, condition });
  if (member.kind === 'optional' || member.kind === 'minus') {
    return isDecidedBy(member.left, condition) ? { ...member, left: filtered(member.left) } : undefined;
  }
  if (member.kind === 'extend' || member.kind === 'project') {
    return isDecidedBy(member, condition) && isDecidedBy(member.input, condition)
      ? { ...member, input: filtered(member.input) }
      : undefined;
  }
  return member.kind === 'union' && isDecidedBy(member, condition)
    ? { ...member, inputs: member.inputs.map(filtered) }
    : undefined;
}

/** The variable, and the only terms for which a condition on it holds, if it names them. */
function allowedTerms(condition: Expression): [Variable, Value[]] | undefined {
  if (condition.kind !== 'call' || !['=', 'in', 'sameterm'].includes(condition.name)) return undefined;
  const [subject, ...others] =
    condition.name !== 'in' && condition.args[0].kind === 'constant'
      ? condition.args.toReversed()
      : condition.args;
  const terms = new Map<string, Value>();
  for (const other of others) {
    if (other.kind !== 'constant') return undefined;
    // Any other literal equals some that are spelled differently.
    if (condition.name !== 'sameterm' && other.value.kind !== 'iri' && other.value.kind !== 'string')
      return undefined;
    terms.set(formatTerm(other.value), other.value);
  }
  return subject.kind === 'variable' ? [subject.variable, [...terms.values()]] : undefined;
}

/** Whether another member binds the variable only to such nodes anyway. */
function isImplied(nodes: PlanOf<'nodes'>, members: readonly Plan[]): boolean {
  return members.some((member) => {
    if (member.kind !== 'pattern') return false;
    if (nodes.role === 'any') return factsOf(member).certain.has(nodes.variable);
    if (nodes.role === 'graph')
      return member.graphs.variable === nodes.variable && member.graphs.among !== 'all';
    return member.graphs === nodes.graphs && [member.subject, member.object].includes(nodes.variable);
  });
}

function flatten(plan: Plan, isOutermost: boolean, members: Plan[], conditions: Expression[]): void {
  if (plan.kind === 'join') {
    for (const input of plan.inputs) flatten(input, false, members, conditions);
  } else if (plan.kind === 'filter' && (isOutermost || isDecidedBy(plan.input, plan.condition))) {
    for (const conjunct of conjunctsOf(plan.condition)) conditions.push(conjunct);
    flatten(plan.input, isOutermost, members, conditions);
  } else {
    members.push(plan);
  }
}

function analyse(plan: Plan): Conjunction {
  const members: Plan[] = [];
  const found: Expression[] = [];
  flatten(plan, true, members, found);
  const conditions = found.filter((condition) => {
    for (const [at, member] of members.entries()) {
      const deeper = sink(member, condition);
      if (deeper) members[at] = deeper;
      if (deeper) return false;
    }
    const allowed = isDecidedBy(plan, condition) ? allowedTerms(condition) : undefined;
    if (allowed) members.push(valuesOf(...allowed));
    return !allowed;
  });
  return {
    members: members.filter((member) => member.kind !== 'nodes' || !isImplied(member, members)),
    conditions,
  };
}

const known = new WeakMap<Plan, Conjunction>();

export function conjunctionOf(plan: Plan): Conjunction {
  const conjunction = known.get(plan) ?? analyse(plan);
  known.set(plan, conjunction);
  return conjunction;
}
