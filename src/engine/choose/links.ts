/** Joins on a condition that says that something on one side equals something on the other. */
import { expressionFactsOf, factsOf } from '../facts.ts';
import type { Target } from '../physical.ts';
import {
  type Call,
  call,
  conjunctsOf,
  type Expression,
  filtered,
  type Plan,
  type PlanOf,
  reference,
  type Variable,
} from '../plan.ts';
import { has, NONE, only, overlaps, setOf, type VariableSet } from '../variable-set.ts';
import { appendApart, type Dependence } from './apart.ts';
import { type Estimate, extended } from './estimate.ts';
import { addComputed, addCopy, appendFilter } from './expressions.ts';
import { type Chooser, type Demand, type Line, widen } from './line.ts';
import { clusterBy } from './regroup.ts';
import { appendBranches } from './union.ts';

export interface LinkEnd {
  readonly expression: Expression;
  /** Those that it reads and that can be bound. */
  readonly variables: VariableSet;
}

/** An equality, seen from one of its sides. */
export interface Link {
  readonly condition: Call;
  readonly near: LinkEnd;
  readonly far: LinkEnd;
}

/** The condition from each of its sides, if it is an equality whose sides read different variables. */
export function linksOf(condition: Expression, bindable: VariableSet): Link[] {
  if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== 'sameterm')) return [];
  const { staysPut, plans } = expressionFactsOf(condition);
  const [near, far] = condition.args.map((expression) => ({
    expression,
    variables: expressionFactsOf(expression).variables & bindable,
  }));
  if (
    staysPut ||
    plans.length > 0 ||
    near.variables === NONE ||
    far.variables === NONE ||
    overlaps(near.variables, far.variables)
  )
    return [];
  return [
    { condition, near, far },
    { condition, near: far, far: near },
  ];
}

/** The same rows, with the equalities put below a `BIND` that hides a join from them, if there are any such. */
export function belowBinds({ input: bind, condition }: PlanOf<'filter'>, { flow }: Line): Plan | undefined {
  if (bind.kind !== 'extend') return undefined;
  const { input, variable, expression } = bind;
  let base = input;
  while (base.kind === 'extend' || base.kind === 'filter') base = base.input;
  const bindable = flow.possible | factsOf(input).possible;
  if ((base.kind !== 'join' && flow.rows === 'unit') || has(bindable, variable)) return undefined;
  const [moved, left]: Expression[][] = [[], []];
  const inlined = (side: Expression): Expression =>
    side.kind === 'variable' && side.variable === variable ? expression : side;
  for (const each of conjunctsOf(condition)) {
    const below = each.kind === 'call' ? { ...each, args: each.args.map(inlined) } : each;
    if (linksOf(below, bindable).length > 0 && !has(expressionFactsOf(below).variables, variable))
      moved.push(below);
    else left.push(each);
  }
  if (moved.length === 0) return undefined;
  const below =
    input.kind === 'filter' ? filtered(input.input, [input.condition, ...moved]) : filtered(input, moved);
  return filtered({ ...bind, input: below }, left);
}

/** The variable, if the expression is its `STR`. */
export function spelledBy(expression: Expression): Variable | undefined {
  const [term] = expression.kind === 'call' && expression.name === 'str' ? expression.args : [];
  return term?.kind === 'variable' ? term.variable : undefined;
}

function bindSurely(line: Line, variables: VariableSet): void {
  line.bind({ certain: variables, possible: variables });
}

/** Says how the rows of the other side are planned. */
interface FarSide extends Dependence {
  readonly estimate: Estimate;
  readonly certain: VariableSet;
  readonly possible: VariableSet;
  append(line: Line, demand: Demand): Promise<void>;
}

/** The steps of one join on a link. */
export class LinkedJoin {
  readonly #chooser: Chooser;
  readonly #link: Link;
  readonly #side: FarSide;
  readonly #demand: Demand;

  constructor(chooser: Chooser, link: Link, side: FarSide, demand: Demand) {
    this.#chooser = chooser;
    this.#link = link;
    this.#side = side;
    this.#demand = demand;
  }

  /** The far end must be a variable. A term that may equal others is still joined through a table. */
  async probe(line: Line): Promise<void> {
    const { condition, near, far } = this.#link;
    const to = (far.expression as Expression & { kind: 'variable' }).variable;
    const target = this.#held(line, near, true);
    const wanted = widen(this.#demand, near.variables | only(target.variable) | this.#side.mentioned);
    clusterBy(line, target.variable, this.#side.estimate.rows, wanted);
    const byTerm = async (branch: Line): Promise<void> => {
      await this.#copy(branch, target.variable, to, wanted);
      await this.#side.append(branch, this.#demand);
    };
    if (condition.name === 'sameterm') return byTerm(line);
    const among = (isPlain: boolean, fill: (branch: Line) => Promise<void>) => (branch: Line) => {
      branch.add({
        kind: 'plainTerms',
        variable: target.variable,
        wanted: isPlain,
        keep: branch.kept(wanted),
      });
      bindSurely(branch, only(target.variable));
      return fill(branch);
    };
    await appendBranches(line, this.#side.possible, [
      among(true, byTerm),
      among(false, (branch) => this.hash(branch, target)),
    ]);
    line.bind(this.#side);
  }

  /** `held` has the near end, if that has been computed. */
  async hash(line: Line, held?: Target): Promise<void> {
    const [chooser, side, { condition, far }] = [this.#chooser, this.#side, this.#link];
    const [nearTerm, farTerm] = [this.#link.near.expression, far.expression].map(spelledBy);
    // Only calling STR would warn of a term that has no text.
    if (nearTerm !== undefined && farTerm !== undefined && !chooser.warns)
      return this.#hashTexts(line, nearTerm, farTerm);
    const near = held ?? this.#held(line, this.#link.near, false);
    const [key, ...doubts] = [chooser.spare(), chooser.spare(), chooser.spare()];
    const isFarLookedUp = far.expression.kind === 'variable' && chooser.isLookedUp(far.expression.variable);
    const [isByValue, areAlike] = [condition.name === '=', near.isLookedUp === isFarLookedUp];
    const isExact = areAlike && !isByValue;
    const after = isExact
      ? this.#demand
      : widen(this.#demand, expressionFactsOf(condition).variables | setOf(doubts));
    const addKey = async (
      own: Line,
      { variable: from, isLookedUp }: Target,
      wanted: Demand,
    ): Promise<void> => {
      if (isExact) return this.#copy(own, from, key, wanted);
      const [isHeld, doubt] = [own !== line, doubts[Number(own !== line)]];
      const keep = own.kept(wanted) | setOf([key, doubt]);
      own.add(
        {
          kind: 'equalityKey',
          from,
          key,
          doubt,
          isByValue,
          isHeld,
          copiesTerms: isLookedUp && !areAlike,
          keep,
        },
        extended(own.flow.estimate, key, from),
      );
      own.bind({ certain: only(key), possible: setOf([key, doubt]) });
    };
    await addKey(line, near, widen(after, side.mentioned));
    await appendApart(chooser, line, after, side, async (own, wanted) => {
      await side.append(own, widen(wanted, far.variables));
      await addKey(own, this.#held(own, far, false), wanted);
    });
    if (!isExact)
      line.add({ kind: 'filter', condition, isBulk: false, doubts, keep: line.kept(this.#demand) });
  }

  /** No string is made for a key, nor for a pair that has the same term. */
  async #hashTexts(line: Line, near: Variable, far: Variable): Promise<void> {
    const [chooser, side, key] = [this.#chooser, this.#side, this.#chooser.spare()];
    const after = widen(this.#demand, setOf([near, far]));
    const addKey = (own: Line, from: Variable, wanted: Demand): void => {
      own.add(
        { kind: 'textKey', from, key, keep: own.kept(wanted) | only(key) },
        extended(own.flow.estimate, key, from),
      );
      bindSurely(own, only(key));
    };
    addKey(line, near, widen(after, side.mentioned));
    await appendApart(chooser, line, after, side, async (own, wanted) => {
      await side.append(own, widen(wanted, only(far)));
      addKey(own, far, wanted);
    });
    const condition = call('||', call('sameterm', reference(near), reference(far)), this.#link.condition);
    line.add({ kind: 'filter', condition, isBulk: true, doubts: [], keep: line.kept(this.#demand) });
  }

  /** A variable that has the value of one end. */
  #held(line: Line, { expression }: LinkEnd, mustBeLookedUp: boolean): Target {
    const isLookedUp = expression.kind === 'variable' && this.#chooser.isLookedUp(expression.variable);
    if (expression.kind === 'variable' && (isLookedUp || !mustBeLookedUp))
      return { variable: expression.variable, isLookedUp };
    const target = { variable: this.#chooser.spare(), isLookedUp: mustBeLookedUp };
    addComputed(line, target, expression, this.#demand);
    line.bind({ certain: NONE, possible: only(target.variable) });
    return target;
  }

  /** Drops the rows that have nothing to copy. */
  async #copy(line: Line, from: Variable, to: Variable, demand: Demand): Promise<void> {
    if (!has(line.flow.certain, from))
      await appendFilter(this.#chooser, line, call('bound', reference(from)), widen(demand, only(from)));
    addCopy(line, from, to, demand);
  }
}
