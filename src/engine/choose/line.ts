/** A pipeline in the making, what is known of its rows, and what the functions that extend it share. */
import type { Facts } from '../facts.ts';
import type { Action, Nested, Step } from '../physical.ts';
import type { Expression, Plan, Variable } from '../plan.ts';
import type { Counts } from '../source/quad-source.ts';
import type { Substitutes } from '../substitutes.ts';
import { NONE, type VariableSet } from '../variable-set.ts';
import { type Estimate, ONE_ROW, resized } from './estimate.ts';
import type { IdOf, Statistics } from './statistics.ts';

export type Bound = Pick<Facts, 'certain' | 'possible'>;

/** What the outer rows of a nested pipeline bind. */
export interface Outer extends Bound {
  /** Set as soon as some side must start from the outer row. */
  rowByRow: boolean;
}

/** What is known about the rows at the end of a line. */
export interface Flow extends Bound {
  /**
   * `unit`: one row that binds nothing. `one`: one outer row. `outer`: outer rows, each once.
   * `joined`: anything else.
   */
  readonly rows: 'unit' | 'one' | 'outer' | 'joined';
  /** The variables of the outer row that no step since can have bound. */
  readonly asOuter: VariableSet;
  readonly estimate: Estimate;
  /** Whether they are in an order that must be kept. */
  readonly isOrdered: boolean;
  /** The variable whose ids are likely to ascend. */
  readonly sortedBy: Variable | undefined;
}

export function flowOf(
  rows: Flow['rows'],
  { certain, possible }: Bound,
  asOuter: VariableSet,
  estimate: Estimate,
): Flow {
  return { rows, certain, possible, asOuter, estimate, isOrdered: false, sortedBy: undefined };
}

const UNIT_FLOW = flowOf('unit', { certain: NONE, possible: NONE }, NONE, ONE_ROW);

export class Line {
  readonly steps: Step[] = [];
  /** `undefined` where there is no outer row. */
  readonly outer: Outer | undefined;
  /** Whether it runs anew for each batch of another line. */
  readonly isRerun: boolean;
  flow: Flow;

  constructor(flow = UNIT_FLOW, outer?: Outer) {
    this.isRerun = flow.rows !== 'unit';
    this.flow = flow;
    this.outer = outer;
  }

  /** A line that takes outer rows. */
  static nested({ certain, possible }: Bound, estimate: Estimate): Line {
    return new Line(flowOf('outer', { certain, possible }, possible, estimate), {
      certain,
      possible,
      rowByRow: false,
    });
  }

  /** A line that takes about this many rows, which bind `variables`. */
  static fed(variables: VariableSet, rows: number): Line {
    return new Line(
      flowOf('joined', { certain: variables, possible: variables }, NONE, resized(ONE_ROW, rows, variables)),
    );
  }

  add(action: Action, estimate = this.flow.estimate): void {
    this.steps.push({ action, rows: estimate.rows });
    const { certain, possible, asOuter, isOrdered, sortedBy } = this.flow;
    this.flow = { rows: 'joined', certain, possible, asOuter, estimate, isOrdered, sortedBy };
  }

  note(known: Partial<Flow>): void {
    this.flow = { ...this.flow, ...known };
  }

  /** Notes that the rows now bind more variables. */
  bind({ certain, possible }: Bound): void {
    const { flow } = this;
    this.flow = {
      rows: flow.rows,
      certain: flow.certain | certain,
      possible: flow.possible | possible,
      asOuter: flow.asOuter & ~(possible & ~(this.outer?.certain ?? NONE)),
      estimate: flow.estimate,
      isOrdered: flow.isOrdered,
      sortedBy: flow.sortedBy,
    };
  }

  /** What the next step must pass on, of the variables so far and those that it binds itself. */
  kept({ variables }: Demand, own = NONE): VariableSet {
    return variables & (this.flow.possible | own);
  }

  asNested(rowNumber: Variable): Nested {
    return { steps: this.steps, rowNumber, rowByRow: this.outer?.rowByRow ?? false };
  }
}

/** What the rest of a query wants from a plan. */
export interface Demand {
  readonly variables: VariableSet;
  /** Rows that agree in `variables` may become one: with their number as its weight if `counted`, or else `mayGo`. */
  readonly repeats: 'matter' | 'counted' | 'mayGo';
  /** If the caller stops early: about how many rows it pulls. Unlike `limit`, it is a hint, and holds for the parts too. */
  readonly pulled?: number | undefined;
  /** How many rows are wanted at most. It holds for the plan itself, not for its parts. */
  readonly limit?: number | undefined;
  /** The variable by which rows would best come sorted. */
  readonly sortBy?: Variable | undefined;
}

/** The demand on a part of a plan, from which the plan itself needs more variables. */
export function widen({ variables, repeats, pulled }: Demand, more = NONE): Demand {
  return { variables: variables | more, repeats, pulled };
}

/** As `widen`, for a part whose rows are all read before the plan gives any. */
export function inFull({ variables, repeats }: Demand, more = NONE): Demand {
  return { variables: variables | more, repeats, pulled: undefined };
}

export interface Chooser {
  readonly counts: Counts;
  readonly statistics: Statistics;
  readonly idOf: IdOf;
  readonly substitutes: Substitutes;
  /** Whether a condition must see the values that it cannot compare, so that it can warn of them. */
  readonly warns: boolean;
  /** About how many rows a hash table can hold in memory. */
  readonly tableRows: number;
  /** A variable that the query does not use. */
  spare(): Variable;
  /** Whether a value of the variable that the store has must have its id there. */
  isLookedUp(variable: Variable): boolean;
  /** Appends the steps that join the line's rows with those of the plan. */
  append(line: Line, plan: Plan, demand: Demand): Promise<void>;
  /** The same for a join, whose conditions also see what the line's rows bind. */
  appendJoins(
    line: Line,
    members: readonly Plan[],
    conditions: readonly Expression[],
    demand: Demand,
  ): Promise<void>;
}
