/** Steps for joins and the filters on them. */
import { scanObjects } from '../operators/ordered-index.ts';
import { distinct } from '../operators/subset.ts';
import type { Expression, Plan, PlanOf, Variable } from '../plan.ts';
import { conjunctionOf, isVolatile } from './conjunction.ts';
import { ONE_ROW, resized, SELECTIVITY } from './estimate.ts';
import { covers, factsOf, isOrdered, unite, type VariableSet, variablesOf, within } from './facts.ts';
import { type JoinTree, orderJoins } from './join-order.ts';
import { type Demand, type Pipeline, type Scope, widen } from './pipeline.ts';
import { appendFilter } from './plan-expressions.ts';
import { appendApart } from './plan-leaves.ts';
import type { Planning } from './planning.ts';
import { boundsOn, type ObjectRange, objectRange } from './ranges.ts';

interface Member {
  readonly plan: Plan;
  /** For a pattern: where the ordered index has the few objects that can pass the conditions. */
  readonly objects?: ObjectRange | undefined;
}

type Tree = JoinTree<Member>;

interface Condition {
  readonly expression: Expression;
  /** The variables that it reads and that the join can bind. */
  readonly variables: VariableSet;
}

/** Above this share of a predicate's objects, scanning them all is quicker than probing for each. */
const NARROW_SHARE = 0.4;

async function narrowObjects(
  planning: Planning,
  plan: Plan,
  conditions: readonly Expression[],
): Promise<ObjectRange | undefined> {
  if (plan.kind !== 'pattern' || typeof plan.predicate === 'number' || typeof plan.object !== 'number')
    return undefined;
  const bounds = typeof plan.subject === 'number' ? boundsOn(plan.object, conditions) : undefined;
  const range =
    bounds && (await objectRange(planning.execution.state, planning.statistics.idOf(plan.predicate), bounds));
  return range && range.share <= NARROW_SHARE ? range : undefined;
}

async function leafFor(planning: Planning, plan: Plan, conditions: readonly Condition[]): Promise<Tree> {
  const { certain, seekable } = factsOf(plan);
  const own = conditions
    .filter(({ variables }) => covers(certain, variables))
    .map(({ expression }) => expression);
  const objects = own.length > 0 ? await narrowObjects(planning, plan, own) : undefined;
  const whole = await planning.statistics.estimate(plan);
  const estimate = own.length > 0 ? resized(whole, whole.rows * (objects?.share ?? SELECTIVITY)) : whole;
  return { kind: 'member', member: { plan, objects }, estimate, seekable };
}

function variablesIn(tree: Tree): VariableSet {
  if (tree.kind === 'join') return unite(variablesIn(tree.left), variablesIn(tree.right));
  return tree.kind === 'member' ? factsOf(tree.member.plan).mentioned : new Set();
}

/** Turns a tree of joins into steps, and applies each condition as soon as its variables are bound. */
class JoinBuilder {
  readonly #planning: Planning;
  #pending: readonly Condition[];

  constructor(planning: Planning, conditions: readonly Condition[]) {
    this.#planning = planning;
    this.#pending = conditions;
  }

  /** The demand, with what the conditions that are still to come will read. */
  withPending(demand: Demand): Demand {
    return this.#pending.length === 0
      ? demand
      : { ...widen(demand, ...this.#pending.map(({ variables }) => variables)), sortBy: demand.sortBy };
  }

  async append(pipeline: Pipeline, tree: Tree, demand: Demand): Promise<void> {
    if (tree.kind === 'member') await this.#appendMember(pipeline, tree.member, this.withPending(demand));
    if (tree.kind === 'join') await this.#appendJoin(pipeline, tree, demand);
    await this.applyConditions(
      pipeline,
      demand,
      ({ expression, variables }) => covers(pipeline.scope.certain, variables) && !isVolatile(expression),
    );
  }

  async applyConditions(
    pipeline: Pipeline,
    demand: Demand,
    isReady: (condition: Condition) => boolean,
  ): Promise<void> {
    for (const condition of this.#pending.filter(isReady)) {
      this.#pending = this.#pending.filter((other) => other !== condition);
      await appendFilter(this.#planning, pipeline, condition.expression, this.withPending(demand));
    }
  }

  async #appendJoin(
    pipeline: Pipeline,
    { left, right, probes }: Extract<Tree, { kind: 'join' }>,
    demand: Demand,
  ): Promise<void> {
    const forLeft = widen(demand, variablesIn(right));
    const sortBy = probes ? within(left.estimate.distinct.keys(), variablesIn(right))[0] : undefined;
    await this.append(pipeline, left, { ...forLeft, sortBy });
    if (demand.repeats === 'shouldGo' && left.kind === 'join' && left.left.kind !== 'input')
      this.#dropRepeats(pipeline, this.withPending(forLeft));
    if (probes) return this.append(pipeline, right, widen(demand));
    await appendApart(this.#planning, pipeline, this.withPending(demand), (own, wanted) =>
      this.append(own, right, wanted),
    );
  }

  async #appendMember(pipeline: Pipeline, { plan, objects }: Member, demand: Demand): Promise<void> {
    const { execution, names } = this.#planning;
    if (objects && pipeline.scope.isUnit) {
      const variable = (plan as PlanOf<'pattern'>).object as Variable;
      const estimate = resized(ONE_ROW, objects.end - objects.start, [variable]);
      pipeline.add(
        scanObjects(execution, objects, variable),
        () => `Scan ordered index ${names.operand(variable)}`,
        estimate,
      );
      pipeline.bind({ certain: new Set([variable]), possible: new Set([variable]) });
    }
    await this.#planning.append(pipeline, plan, demand);
  }

  #dropRepeats(pipeline: Pipeline, { variables }: Demand): void {
    const live = within(variables, pipeline.scope.possible);
    pipeline.add(
      distinct(this.#planning.execution, live, variables),
      () => `Distinct ${this.#planning.names.list(live)}`,
    );
  }
}

/** Every part on its own, in the order written. */
async function appendAsWritten(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'join'> | PlanOf<'filter'>,
  demand: Demand,
): Promise<void> {
  const wanted = widen(demand, factsOf(plan).mentioned);
  for (const input of plan.kind === 'join' ? plan.inputs : [plan.input])
    await planning.append(pipeline, input, wanted);
  if (plan.kind === 'filter') await appendFilter(planning, pipeline, plan.condition, demand);
}

/** Whether a plan means something else once the variables of an enclosing `exists` are put into it. */
function readsOuter(plan: Plan, outer: VariableSet): boolean {
  if (plan.kind === 'pattern' || plan.kind === 'values' || plan.kind === 'nodes' || plan.kind === 'closure')
    return false;
  return within(outer, factsOf(plan).mentioned).length > 0;
}

/** The members that cannot be moved: they start from the incoming rows, or come in an order to be kept. */
function leadingMembers(members: readonly Plan[], { outer, isUnit }: Scope): Plan[] {
  if (isUnit) return members.filter(isOrdered).slice(0, 1);
  const correlated = members.filter((member) => factsOf(member).correlated);
  return [
    ...correlated,
    ...members.filter((member) => !correlated.includes(member) && readsOuter(member, outer)),
  ];
}

export async function appendJoins(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'join'> | PlanOf<'filter'>,
  demand: Demand,
): Promise<void> {
  if (!planning.optimises) return appendAsWritten(planning, pipeline, plan, demand);
  const { members, conditions: expressions } = conjunctionOf(plan);
  const bindable = unite(factsOf(plan).possible, pipeline.scope.possible);
  const conditions = expressions.map((expression) => ({
    expression,
    variables: new Set(within(variablesOf(expression), bindable)),
  }));
  const builder = new JoinBuilder(planning, conditions);
  const leading = leadingMembers(members, pipeline.scope);
  const others = members.filter((member) => !leading.includes(member));
  for (const [at, member] of leading.entries()) {
    const later = [...leading.slice(at + 1), ...others].map((other) => factsOf(other).mentioned);
    await planning.append(pipeline, member, builder.withPending(widen(demand, ...later)));
  }
  const leaves: Tree[] =
    pipeline.scope.isUnit && others.length > 0 ? [] : [{ kind: 'input', estimate: pipeline.scope.estimate }];
  for (const member of others) leaves.push(await leafFor(planning, member, conditions));
  await builder.append(pipeline, orderJoins(leaves), widen(demand));
  await builder.applyConditions(pipeline, demand, () => true);
}
