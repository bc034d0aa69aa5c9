/** The rules that move conditions, and that replace them with something cheaper. */
import { datumOf } from '../../value/datum.ts';
import { iriProblem } from '../../value/iri.ts';
import { literalOf } from '../../value/literal.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import type { Value } from '../../value/value.ts';
import { XSD } from '../../value/xsd/datatypes.ts';
import { type Alternative, alternativesOf } from '../alternatives.ts';
import { expressionFactsOf, factsOf, isDecidedBy } from '../facts.ts';
import {
  call,
  conjunctsOf,
  type Expression,
  filtered,
  joinAll,
  membersOf,
  type Plan,
  type Variable,
  valuesOf,
} from '../plan.ts';
import { covers, has, setOf } from '../variable-set.ts';
import type { Rule } from './rule.ts';

/** A filter on one member of a join goes above the join, so that all the members can be ordered freely. */
export const liftFilter: Rule = {
  name: 'lift-filter',
  apply(node) {
    if (node.kind !== 'join') return node;
    const lifted: Expression[] = [];
    const inputs = node.inputs.map((member) => {
      if (member.kind !== 'filter' || !isDecidedBy(member.input, member.condition)) return member;
      lifted.push(member.condition);
      return member.input;
    });
    return lifted.length > 0 ? filtered(joinAll(inputs), lifted) : node;
  },
};

/** A filter on a filter becomes one, so that each condition is applied as early as it can be. */
export const mergeFilters: Rule = {
  name: 'merge-filters',
  apply(node) {
    if (node.kind !== 'filter' || node.input.kind !== 'filter') return node;
    return filtered(node.input.input, [node.input.condition, node.condition].flatMap(conjunctsOf));
  },
};

/** Whether a condition on a node's rows can be put to its input instead. */
function passesBelow(node: Plan, condition: Expression): boolean {
  const { variables, plans } = expressionFactsOf(condition);
  switch (node.kind) {
    case 'optional':
    case 'minus':
    case 'lateral':
      return isDecidedBy(node.left, condition);
    case 'extend':
    case 'project':
    case 'order':
      return isDecidedBy(node.input, condition);
    case 'distinct':
      return covers(setOf(node.variables), variables) && isDecidedBy(node, condition);
    case 'group':
      return node.keys.length > 0 && covers(setOf(node.keys), variables) && isDecidedBy(node, condition);
    case 'union':
      // Each branch would get a copy of the plan of an `exists`, and nested ones would multiply.
      return plans.length === 0 && isDecidedBy(node, condition);
    default:
      return false;
  }
}

function filteredBelow(node: Plan, conditions: readonly Expression[]): Plan {
  if ('inputs' in node) return { ...node, inputs: node.inputs.map((input) => filtered(input, conditions)) };
  if ('left' in node) return { ...node, left: filtered(node.left, conditions) };
  return 'input' in node ? { ...node, input: filtered(node.input, conditions) } : node;
}

/** A condition goes below a node whose input already binds all that it reads, so that fewer rows reach the node. */
export const pushFilter: Rule = {
  name: 'push-filter',
  apply(node) {
    if (node.kind !== 'filter') return node;
    const all = conjunctsOf(node.condition);
    const left = new Set(all);
    const members = membersOf(node.input).map((member) => {
      const pushed = member.kind === 'pattern' ? [] : [...left].filter((each) => passesBelow(member, each));
      for (const condition of pushed) left.delete(condition);
      return pushed.length > 0 ? filteredBelow(member, pushed) : member;
    });
    return left.size < new Set(all).size ? filtered(joinAll(members), [...left]) : node;
  },
};

/** Any other literal equals some that are spelled differently. */
const isExact = ({ value, by }: Alternative): boolean =>
  by === 'sameterm' || value.kind === 'iri' || value.kind === 'string';

function distinctValuesOf(variable: Variable, values: readonly Value[]): Plan {
  return valuesOf(variable, [...new Map(values.map((value) => [formatTerm(value), value])).values()]);
}

/** The only values of a variable for which a condition holds, if it names them. */
function allowedValues(condition: Expression): Plan | undefined {
  const named = alternativesOf(condition);
  if (!named?.alternatives.every(isExact)) return undefined;
  return distinctValuesOf(
    named.variable,
    named.alternatives.map(({ value }) => value),
  );
}

/** `?x = :a || ?x = :b` and `?x IN (:a, :b)` become a join with those values, from which patterns can be probed. */
export const filterToValues: Rule = {
  name: 'filter-to-values',
  apply(node) {
    if (node.kind !== 'filter') return node;
    const members = [node.input];
    const left = conjunctsOf(node.condition).filter((condition) => {
      const allowed = isDecidedBy(node.input, condition) ? allowedValues(condition) : undefined;
      if (allowed) members.push(allowed);
      return !allowed;
    });
    return members.length > 1 ? filtered(joinAll(members), left) : node;
  },
};

const LOOK_ALIKE_TYPES = [
  'integer',
  'int',
  'decimal',
  'double',
  'float',
  'boolean',
  'date',
  'dateTime',
  'gYear',
];

/** The commonest values that have the same text as a string. */
function lookAlikesOf(text: string): Value[] {
  const values: Value[] = LOOK_ALIKE_TYPES.map((type) => literalOf(text, XSD + type)).filter(datumOf);
  if (!iriProblem(text)) values.push({ kind: 'iri', value: text }, literalOf(text, `${XSD}anyURI`));
  return [...values, { kind: 'lang', value: text, language: 'en' }];
}

/** As `filter-to-values` for `?x = "30"`, but `30` is probed for too, and left for the condition to warn of. */
export const filterToLookAlikes: Rule = {
  name: 'filter-to-look-alikes',
  isForWarnings: true,
  apply(node) {
    if (node.kind !== 'filter') return node;
    const members = [node.input];
    const conditions = conjunctsOf(node.condition).map((condition) => {
      const named = isDecidedBy(node.input, condition) ? alternativesOf(condition) : undefined;
      if (condition.kind !== 'call' || !named?.alternatives.every(isExact)) return condition;
      const values = named.alternatives.flatMap(({ value, by }) =>
        by === '=' && value.kind === 'string' ? [value, ...lookAlikesOf(value.value)] : [value],
      );
      if (values.length === named.alternatives.length) return condition;
      members.push(distinctValuesOf(named.variable, values));
      return { ...condition, isPinned: true };
    });
    return members.length > 1 ? filtered(joinAll(members), conditions) : node;
  },
};

/** An IRI or a blank node equals only itself, so `=` and `!=` with one can compare ids and read no value. */
export const sameTermOfResources: Rule = {
  name: 'same-term-of-resources',
  apply(node) {
    if (node.kind !== 'filter') return node;
    const isResource = (side: Expression): boolean =>
      side.kind === 'variable' && has(factsOf(node.input).resources, side.variable);
    const before = conjunctsOf(node.condition);
    const after = before.map((condition) => {
      if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== '!=')) return condition;
      if (condition.isPinned || !condition.args.some(isResource)) return condition;
      const same = { ...condition, name: 'sameterm' };
      return condition.name === '=' ? same : call('!', same);
    });
    return after.some((condition, at) => condition !== before[at]) ? filtered(node.input, after) : node;
  },
};
