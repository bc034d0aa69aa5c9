/** Sizes the members of a join and the conditions on it, and has them ordered and turned into steps. */
import { expressionFactsOf, factsOf } from '../facts.ts';
import { type Expression, type GraphScope, joinAll, type Plan } from '../plan.ts';
import { covers, has, listOf, NONE, overlaps, setOf, type VariableSet } from '../variable-set.ts';
import { PROBE_COST } from './apart.ts';
import { splitByEqualities } from './either.ts';
import { collapsed, resized, SELECTIVITY } from './estimate.ts';
import { inputLeaf, type Leaf, type Links, orderJoins } from './join-order.ts';
import { type Condition, JoinSteps, type Member, mentionedAfter } from './join-steps.ts';
import { type Chooser, type Demand, type Line, widen } from './line.ts';
import { linksOf } from './links.ts';
import { narrowObjects } from './ranges.ts';
import { appendBranches } from './union.ts';

/** Where someone listens, a product this small is filtered, so that its condition sees what it should warn of. */
const WARNING_ROWS = 4096;

const TINY_QUADS = 8;

function tripleOf(plan: Plan): VariableSet {
  if (plan.kind !== 'pattern') return NONE;
  const variables = [plan.subject, plan.predicate, plan.object].filter((part) => typeof part === 'number');
  const hasRepeat = new Set([...variables, plan.graphs.variable]).size <= variables.length;
  return hasRepeat ? NONE : setOf(variables);
}

/** `needed` is the variables that anything else reads, if the others need not be listed. */
async function leafFor(
  chooser: Chooser,
  plan: Plan,
  conditions: readonly Condition[],
  needed: VariableSet | undefined,
): Promise<Leaf<Member>> {
  const { certain, possible, seekable, mentioned, sensitive, isVolatile } = factsOf(plan);
  const own = conditions.filter(({ variables }) => variables !== NONE && covers(certain, variables));
  const objects =
    own.length > 0
      ? await narrowObjects(
          chooser,
          plan,
          own.map(({ expression }) => expression),
        )
      : undefined;
  let estimate = await chooser.statistics.estimate(plan);
  if (needed !== undefined && plan.kind === 'pattern' && !covers(needed, certain))
    estimate = collapsed(estimate, certain & needed);
  if (own.length > 0) estimate = resized(estimate, estimate.rows * (objects?.share ?? SELECTIVITY));
  const member = { plan, objects };
  return {
    kind: 'leaf',
    member,
    estimate,
    certain,
    possible,
    seekable,
    triple: tripleOf(plan),
    isTiny: plan.kind === 'pattern' && (chooser.statistics.sizes.get(plan) as number) <= TINY_QUADS,
    mentioned,
    sensitive,
    isVolatile,
  };
}

/** The variables that are in more than one of some sets. */
function sharedAmong(sets: readonly VariableSet[]): VariableSet {
  let [seen, shared] = [NONE, NONE];
  for (const set of sets) [seen, shared] = [seen | set, shared | (seen & set)];
  return shared;
}

/** The members without those patterns that differ from an earlier one only in variables that nothing needs. */
function withoutEchoes({ idOf }: Chooser, members: readonly Plan[], needed: VariableSet): Plan[] {
  const seen = new Map<string, GraphScope>();
  return members.filter((member) => {
    if (member.kind !== 'pattern' || covers(needed, tripleOf(member))) return true;
    if (typeof member.subject !== 'number' || typeof member.object !== 'number') return true;
    const parts = [member.subject, member.predicate, member.object];
    const outline = parts
      .map((part) => (typeof part !== 'number' ? idOf(part) : has(needed, part) ? `?${part}` : ''))
      .join();
    if (seen.get(outline) === member.graphs) return false;
    seen.set(outline, member.graphs);
    return true;
  });
}

/** A member in place of an `EXISTS` that has so few rows that the join had better start from them. */
async function asMember(
  { statistics }: Chooser,
  condition: Expression,
  members: readonly Plan[],
  bindable: VariableSet,
): Promise<Plan | undefined> {
  if (condition.kind !== 'exists') return undefined;
  const { certain, mentioned, sensitive, isVolatile } = factsOf(condition.plan);
  const shared = mentioned & bindable;
  if (isVolatile || overlaps(sensitive, bindable) || shared === NONE || !covers(certain, shared))
    return undefined;
  if (
    !covers(
      members.reduce((all, member) => all | factsOf(member).certain, NONE),
      shared,
    )
  )
    return undefined;
  const { rows } = await statistics.estimate(condition.plan);
  for (const member of members)
    if ((await statistics.estimate(member)).rows <= rows * PROBE_COST) return undefined;
  return { kind: 'group', input: condition.plan, keys: listOf(shared), aggregates: [] };
}

/** The members that go first: one whose order must be kept, and those that would otherwise run for each outer row. */
function leadingMembers(members: readonly Plan[], { outer }: Line): Plan[] {
  const ordered = members.find((member) => factsOf(member).isOrdered);
  const reading = outer
    ? members.filter((member) => member !== ordered && overlaps(factsOf(member).sensitive, outer.possible))
    : [];
  return ordered ? [ordered, ...reading] : reading;
}

function linksAmong(
  chooser: Chooser,
  line: Line,
  leaves: readonly Leaf<Member>[],
  conditions: readonly Condition[],
  bindable: VariableSet,
): Links {
  const list =
    leaves.length > 1 && !line.flow.isOrdered
      ? conditions.flatMap(({ expression }) => linksOf(expression, bindable))
      : [];
  const unshared = list.length > 0 ? ~sharedAmong(leaves.map(({ possible }) => possible)) : NONE;
  return { list, unshared, leastRows: chooser.warns ? WARNING_ROWS : 0 };
}

export async function appendJoins(
  chooser: Chooser,
  line: Line,
  given: readonly Plan[],
  expressions: readonly Expression[],
  demand: Demand,
): Promise<void> {
  const bindable = given.reduce((all, member) => all | factsOf(member).possible, line.flow.possible);
  const branches = splitByEqualities(given, expressions, line.flow, bindable);
  if (branches) {
    const facts = factsOf(joinAll(given));
    const fills = branches.map(
      (each) => (own: Line) => appendJoins(chooser, own, given, each, widen(demand)),
    );
    await appendBranches(line, facts.possible, fills);
    return line.bind(facts);
  }
  const [members, conditions]: [Plan[], Condition[]] = [[...given], []];
  for (const expression of expressions) {
    const { variables, staysPut, plans } = expressionFactsOf(expression);
    const member =
      plans.length > 0 && line.flow.rows === 'unit'
        ? await asMember(chooser, expression, given, bindable)
        : undefined;
    if (member) members.push(member);
    else conditions.push({ expression, variables: variables & bindable, staysPut });
  }
  const steps = new JoinSteps(chooser, conditions);
  const leading = leadingMembers(members, line);
  const others = leading.length > 0 ? members.filter((member) => !leading.includes(member)) : members;
  const mentioned = [...leading, ...others].map((member) => factsOf(member).mentioned);
  const later = leading.length > 0 ? mentionedAfter(mentioned) : [];
  for (const [at, member] of leading.entries())
    await chooser.append(line, member, steps.withPending(widen(demand, later[at])));
  const { flow } = line;
  const needed =
    demand.repeats === 'matter'
      ? undefined
      : steps.withPending(demand).variables | flow.possible | sharedAmong(mentioned);
  const leaves: Leaf<Member>[] = flow.rows === 'unit' && others.length > 0 ? [] : [inputLeaf(flow)];
  for (const member of needed !== undefined && demand.repeats === 'mayGo'
    ? withoutEchoes(chooser, others, needed)
    : others)
    leaves.push(await leafFor(chooser, member, conditions, needed));
  const links = linksAmong(chooser, line, leaves, conditions, bindable);
  // A table on disk would be read again for each run.
  const tree = orderJoins(leaves, links, demand.pulled, line.isRerun ? chooser.tableRows : Infinity);
  await steps.append(line, tree, { ...widen(demand), sortBy: demand.sortBy });
  await steps.finish(line, demand);
}
