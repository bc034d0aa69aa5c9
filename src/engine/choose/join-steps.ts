/** Turns a tree of joins into steps, and applies each condition as soon as its variables are bound. */
import type { Expression, Plan, PlanOf, Variable } from '../plan.ts';
import type { FoundRanges } from '../source/quad-source.ts';
import { covers, has, listOf, NONE, only, overlaps, type VariableSet } from '../variable-set.ts';
import { appendApart } from './apart.ts';
import { ONE_ROW, resized } from './estimate.ts';
import { appendFilter } from './expressions.ts';
import { type JoinTree, type Leaf, type Pair, spineOf } from './join-order.ts';
import { appendIntersection } from './leaves.ts';
import { type Chooser, type Demand, type Line, widen } from './line.ts';
import { type Link, LinkedJoin } from './links.ts';
import { clusterBy, combineRepeats } from './regroup.ts';

export interface Member {
  readonly plan: Plan;
  /** For a pattern: where the ordered index has the few objects that can pass the conditions. */
  readonly objects: FoundRanges | undefined;
}

export interface Condition {
  readonly expression: Expression;
  /** The variables that it reads and that the join can bind. */
  readonly variables: VariableSet;
  readonly staysPut: boolean;
}

/** For each of some sets of variables, all those in the sets after it. */
export function mentionedAfter(sets: readonly VariableSet[]): VariableSet[] {
  const later = sets.map(() => NONE);
  for (let at = sets.length - 2; at >= 0; at--) later[at] = later[at + 1] | sets[at + 1];
  return later;
}

const addedBy = ({ right, closers }: Pair<Member>): VariableSet =>
  closers.reduce((all, { mentioned }) => all | mentioned, right.mentioned);

const planOf = (leaf: JoinTree<Member>): Plan => ((leaf as Leaf<Member>).member as Member).plan;

/** The variable with which the rows of a join probe, and so would best be sorted by. */
function probeKey({ left, right, probes, link, closers }: Pair<Member>): Variable | undefined {
  if (!probes || link || closers.length > 0) return undefined;
  const plan = planOf(right);
  const shared = left.certain & (right as Leaf<Member>).seekable;
  const ends = plan.kind === 'pattern' ? [plan.subject, plan.object] : listOf(shared);
  return ends.find((end): end is Variable => typeof end === 'number' && has(shared, end));
}

export class JoinSteps {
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
    const later = mentionedAfter([first.mentioned, ...pairs.map(addedBy)]);
    const forFirst = pairs.length > 0 ? { ...widen(demand, later[0]), sortBy: probeKey(pairs[0]) } : demand;
    if (first.member) await this.#appendMember(line, first.member, this.withPending(forFirst));
    await this.#applyReady(line, forFirst);
    for (const [at, pair] of pairs.entries()) {
      const before = this.withPending(widen(demand, later[at]));
      // Paths that differ only in a node on the way multiply, by more than estimates can tell.
      const last = pairs[at - 1];
      const dropsLink = at > 0 && overlaps(last.left.possible & last.right.possible, ~before.variables);
      if (pair.probes) combineRepeats(line, before, dropsLink && (first.member !== undefined || at > 1));
      else if (pair.rows > line.flow.estimate.rows * 2) combineRepeats(line, before);
      if (pair.probes) clusterBy(line, probeKey(pair), pair.right.estimate.rows, before);
      const wanted = widen(demand, later[at + 1]);
      await this.#join(line, pair, wanted);
      await this.#applyReady(line, wanted);
    }
  }

  /** Applies the conditions that could not be applied early. */
  finish(line: Line, demand: Demand): Promise<void> {
    return this.#apply(line, this.#pending, demand);
  }

  #join(line: Line, pair: Pair<Member>, demand: Demand): Promise<void> {
    const { right, probes, link, closers } = pair;
    if (link) return this.#joinOn(link, line, pair, demand);
    if (closers.length > 0) {
      const [variable] = listOf(closers[0].triple & ~pair.left.certain);
      const patterns = [right, ...closers].map(planOf) as PlanOf<'pattern'>[];
      return appendIntersection(this.#chooser, line, variable, patterns, this.withPending(demand));
    }
    if (probes) return this.append(line, right, demand);
    return appendApart(this.#chooser, line, this.withPending(demand), right, (own, wanted) =>
      this.append(own, right, wanted),
    );
  }

  async #joinOn(
    link: Link,
    line: Line,
    { right, probes, rows }: Pair<Member>,
    demand: Demand,
  ): Promise<void> {
    const { condition } = link;
    const isPending = this.#pending.some(({ expression }) => expression === condition);
    this.#leave(this.#pending.filter(({ expression }) => expression !== condition));
    const [chooser, wanted] = [this.#chooser, this.withPending(demand)];
    // A side that is probed is planned twice, so no condition may be used up on it.
    const append = (own: Line, forOwn: Demand): Promise<void> =>
      probes ? chooser.append(own, planOf(right), forOwn) : this.append(own, right, forOwn);
    if (!isPending) return appendApart(chooser, line, wanted, right, append);
    const join = new LinkedJoin(chooser, link, { ...right, append }, wanted);
    await (probes ? join.probe(line) : join.hash(line));
    line.note({ estimate: resized(line.flow.estimate, rows, right.possible) });
  }

  async #apply(line: Line, conditions: readonly Condition[], demand: Demand): Promise<void> {
    if (conditions.length === 0) return;
    const applied = new Set(conditions);
    this.#leave(this.#pending.filter((condition) => !applied.has(condition)));
    const later = mentionedAfter(conditions.map(({ variables }) => variables));
    for (const [at, { expression }] of conditions.entries())
      await appendFilter(this.#chooser, line, expression, widen(demand, this.#read | later[at]));
  }

  #applyReady(line: Line, demand: Demand): Promise<void> {
    const { certain } = line.flow;
    const ready = this.#pending.filter(({ variables, staysPut }) => !staysPut && covers(certain, variables));
    return this.#apply(line, ready, demand);
  }

  #leave(conditions: readonly Condition[]): void {
    this.#pending = conditions;
    this.#read = conditions.reduce((read, { variables }) => read | variables, NONE);
  }

  async #appendMember(line: Line, { plan, objects }: Member, demand: Demand): Promise<void> {
    if (objects && line.flow.rows === 'unit') {
      const variable = (plan as PlanOf<'pattern'>).object as Variable;
      const [bound, { ranges }] = [only(variable), objects];
      const rows = ranges.reduce((size, { start, end }) => size + end - start, 0);
      line.add({ kind: 'scanObjects', variable, ranges }, resized(ONE_ROW, rows, bound));
      line.bind({ certain: bound, possible: bound });
    }
    await this.#chooser.append(line, plan, demand);
  }
}
