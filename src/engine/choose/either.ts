/** A product that is filtered by one of several equalities is a join on each. */
import { childrenOf } from '../children.ts';
import { expressionFactsOf, factsOf } from '../facts.ts';
import { call, constant, type Expression, type Plan } from '../plan.ts';
import { NONE, overlaps, type VariableSet } from '../variable-set.ts';
import type { Flow } from './line.ts';
import { type Link, linksOf } from './links.ts';

/** The members are planned and run once for each alternative, and again for each further part of the product. */
const MOST_ALTERNATIVES = 8;
const MOST_PARTS = 3;

/** The conditions of which one must hold for this one to hold. */
function disjunctsOf(condition: Expression): Expression[] {
  if (condition.kind !== 'call' || condition.args.length > MOST_ALTERNATIVES + 1) return [condition];
  const [subject, ...others] = condition.args;
  if (condition.name === 'in')
    return others.map((other) => ({ ...condition, name: '=', args: [subject, other] }));
  return condition.name === '||' ? condition.args.flatMap(disjunctsOf) : [condition];
}

/** The sets, with those that overlap made one. */
function connected(sets: readonly VariableSet[]): VariableSet[] {
  let parts: VariableSet[] = [];
  for (const set of sets) {
    const merged = parts.reduce((all, part) => (overlaps(part, set) ? all | part : all), set);
    parts = [...parts.filter((part) => !overlaps(part, set)), merged];
  }
  return parts.filter((part) => part !== NONE);
}

const fails = (condition: Expression): Expression =>
  call('!', call('coalesce', condition, constant({ kind: 'bool', value: false })));

/** Lists of conditions, of which a row that passes the given ones passes exactly one, and each of which is a join. */
export function splitByEqualities(
  members: readonly Plan[],
  conditions: readonly Expression[],
  flow: Flow,
  bindable: VariableSet,
): Expression[][] | undefined {
  const linkOf = (condition: Expression): Link | undefined => linksOf(condition, bindable)[0];
  const choices = conditions
    .map((condition) => ({ condition, disjuncts: disjunctsOf(condition) }))
    .filter(({ disjuncts: { length } }) => length > 1 && length <= MOST_ALTERNATIVES)
    .filter(({ disjuncts }) => disjuncts.every(linkOf));
  if (choices.length === 0 || flow.isOrdered) return undefined;
  const isSimple = (condition: Expression): boolean => {
    const { staysPut, plans } = expressionFactsOf(condition);
    return !staysPut && plans.length === 0;
  };
  if (!conditions.every(isSimple) || members.some((member) => childrenOf(member).length > 0))
    return undefined;
  const parts = connected([
    flow.possible,
    ...members.map((member) => factsOf(member).possible),
    ...conditions
      .flatMap((each) => linkOf(each) ?? [])
      .map(({ near, far }) => near.variables | far.variables),
  ]);
  const spansParts = ({ near, far }: Link): boolean =>
    !parts.some((part) => overlaps(part, near.variables) && overlaps(part, far.variables));
  const choice = choices.find(({ disjuncts }) => disjuncts.every((each) => spansParts(linkOf(each) as Link)));
  if (!choice || parts.length > MOST_PARTS) return undefined;
  const others = conditions.filter((condition) => condition !== choice.condition);
  return choice.disjuncts.map((each, at, all) => [each, ...others, ...all.slice(0, at).map(fails)]);
}
