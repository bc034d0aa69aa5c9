/** Steps for joins and the filters on them. */
import { expressionFactsOf, factsOf } from '../facts.ts';
import { conjunctsOf, type Expression, membersOf, type Plan, type PlanOf, type Variable } from '../plan.ts';
import type { FoundRange } from '../source/quad-source.ts';
import { covers, has, NONE, only, overlaps, type VariableSet } from '../variable-set.ts';
import { appendApart } from './apart.ts';
import { ONE_ROW, resized, SELECTIVITY } from './estimate.ts';
import { appendFilter } from './expressions.ts';
import { inputLeaf, type JoinTree, type Leaf, orderJoins, type Pair, spineOf } from './join-order.ts';
import { type Chooser, type Demand, type Line, widen } from './line.ts';
import { boundsOn, rangeOfObjects } from './ranges.ts';

interface Member {
  readonly plan: Plan;
  /** For a pattern: where the ordered index has the few objects that can pass the conditions. */
  readonly objects: FoundRange | undefined;
}

interface Condition {
  readonly expression: Expression;
  /** The variables that it reads and that the join can bind. */
  readonly variables: VariableSet;
  readonly staysPut: boolean;
}

/** Above this share of a predicate's objects, scanning them all is quicker than probing for each. */
const NARROW_SHARE = 0.4;

async function narrowObjects(
  chooser: Chooser,
  plan: Plan,
  conditions: readonly Condition[],
): Promise<FoundRange | undefined> {
  if (plan.kind !== 'pattern' || typeof plan.subject !== 'number') return undefined;
  const bounds = boundsOn(
    plan,
    conditions.map(({ expression }) => expression),
  );
  const range = bounds.length > 0 ? await rangeOfObjects(chooser, plan, bounds) : undefined;
  return range && range.share <= NARROW_SHARE ? range : undefined;
}

async function leafFor(
  chooser: Chooser,
  plan: Plan,
  conditions: readonly Condition[],
): Promise<Leaf<Member>> {
  const { certain, possible, seekable, mentioned, sensitive, isVolatile } = factsOf(plan);
  const own = conditions.filter(({ variables }) => variables !== NONE && covers(certain, variables));
  const objects = own.length > 0 ? await narrowObjects(chooser, plan, own) : undefined;
  const whole = await chooser.statistics.estimate(plan);
  const estimate = own.length > 0 ? resized(whole, whole.rows * (objects?.share ?? SELECTIVITY)) : whole;
  return {
    kind: 'leaf',
    member: { plan, objects },
    estimate,
    possible,
    seekable,
    mentioned,
    sensitive,
    isVolatile,
  };
}

/** For each of some parts, the variables that those after it mention. */
function mentionedAfter(parts: readonly { readonly mentioned: VariableSet }[]): VariableSet[] {
  const later = parts.map(() => NONE);
  for (let at = parts.length - 2; at >= 0; at--) later[at] = later[at + 1] | parts[at + 1].mentioned;
  return later;
}

/** The variable with which the first rows of a join probe, and so would best be sorted by. */
function probeKey({ left, right, probes }: Pair<Member>): Variable | undefined {
  return probes
    ? [...left.estimate.distinct.keys()].find((variable) => has(right.mentioned, variable))
    : undefined;
}

/** Turns a tree of joins into steps, and applies each condition as soon as its variables are bound. */
class JoinSteps {
  readonly #chooser: Chooser;
  #pending: readonly Condition[] = [];
  /** What the pending conditions will read. */
  #read = NONE;

  constructor(chooser: Chooser, conditions: readonly Condition[]) {
    this.#chooser = chooser;
    this.#leave(conditions);
  }

  /** The demand, with what the conditions that are still to come will read. */
  withPending(demand: Demand): Demand {
    return this.#pending.length === 0 ? demand : { ...widen(demand, this.#read), sortBy: demand.sortBy };
  }

  async append(line: Line, tree: JoinTree<Member>, demand: Demand): Promise<void> {
    const [first, pairs] = spineOf(tree);
    const later = mentionedAfter([first, ...pairs.map(({ right }) => right)]);
    const forFirst = pairs.length > 0 ? { ...widen(demand, later[0]), sortBy: probeKey(pairs[0]) } : demand;
    if (first.member) await this.#appendMember(line, first.member, this.withPending(forFirst));
    await this.#applyReady(line, forFirst);
    for (const [at, { right, probes }] of pairs.entries()) {
      if (demand.repeats === 'shouldGo' && at >= (first.member ? 1 : 2)) {
        const keep = (demand.variables | later[at] | this.#read) & line.flow.possible;
        line.add({ kind: 'distinct', variables: keep, keep });
      }
      const wanted = widen(demand, later[at + 1]);
      if (probes) await this.append(line, right, wanted);
      else
        await appendApart(line, this.withPending(wanted), right, (own, forOwn) =>
          this.append(own, right, forOwn),
        );
      await this.#applyReady(line, wanted);
    }
  }

  async apply(line: Line, conditions: readonly Condition[], demand: Demand): Promise<void> {
    if (conditions.length === 0) return;
    const applied = new Set(conditions);
    this.#leave(this.#pending.filter((condition) => !applied.has(condition)));
    const later = mentionedAfter(conditions.map(({ variables }) => ({ mentioned: variables })));
    for (const [at, { expression }] of conditions.entries())
      await appendFilter(this.#chooser, line, expression, widen(demand, this.#read | later[at]));
  }

  /** Applies the conditions that could not be applied early. */
  finish(line: Line, demand: Demand): Promise<void> {
    return this.apply(line, this.#pending, demand);
  }

  #applyReady(line: Line, demand: Demand): Promise<void> {
    const { certain } = line.flow;
    const ready = this.#pending.filter(({ variables, staysPut }) => !staysPut && covers(certain, variables));
    return this.apply(line, ready, demand);
  }

  #leave(conditions: readonly Condition[]): void {
    this.#pending = conditions;
    this.#read = conditions.reduce((read, { variables }) => read | variables, NONE);
  }

  async #appendMember(line: Line, { plan, objects }: Member, demand: Demand): Promise<void> {
    if (objects && line.flow.rows === 'unit') {
      const variable = (plan as PlanOf<'pattern'>).object as Variable;
      const bound = only(variable);
      line.add(
        { kind: 'scanObjects', variable, range: objects },
        resized(ONE_ROW, objects.end - objects.start, bound),
      );
      line.bind({ certain: bound, possible: bound });
    }
    await this.#chooser.append(line, plan, demand);
  }
}

/** The members that go first: one whose order must be kept, and those that would otherwise run for each outer row. */
function leadingMembers(members: readonly Plan[], { outer }: Line): Set<Plan> {
  const ordered = members.find((member) => factsOf(member).isOrdered);
  const readsOuter = (member: Plan): boolean =>
    member.kind !== 'closure' && overlaps(factsOf(member).sensitive, outer?.possible ?? NONE);
  return new Set([...(ordered ? [ordered] : []), ...members.filter(readsOuter)]);
}

export async function appendJoins(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'join' | 'filter'>,
  demand: Demand,
): Promise<void> {
  const members = membersOf(plan.kind === 'filter' ? plan.input : plan);
  const bindable = factsOf(plan).possible | line.flow.possible;
  const conditions = (plan.kind === 'filter' ? conjunctsOf(plan.condition) : []).map((expression) => {
    const { variables, staysPut } = expressionFactsOf(expression);
    return { expression, variables: variables & bindable, staysPut };
  });
  const steps = new JoinSteps(chooser, conditions);
  const leading = leadingMembers(members, line);
  const others = members.filter((member) => !leading.has(member));
  const later = leading.size > 0 ? mentionedAfter([...leading, ...others].map(factsOf)) : [];
  for (const [at, member] of [...leading].entries())
    await chooser.append(line, member, steps.withPending(widen(demand, later[at])));
  const { rows, estimate, possible } = line.flow;
  const leaves: Leaf<Member>[] = rows === 'unit' && others.length > 0 ? [] : [inputLeaf(estimate, possible)];
  for (const member of others) leaves.push(await leafFor(chooser, member, conditions));
  await steps.append(line, orderJoins(leaves, demand.limit), widen(demand));
  await steps.finish(line, demand);
}
