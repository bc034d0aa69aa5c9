/** A pipeline in the making, what is known of its rows, and what the functions that extend it share. */
import type { Facts } from '../facts.ts';
import type { Action, Nested, Step } from '../physical.ts';
import type { Plan, Variable } from '../plan.ts';
import type { Counts } from '../source/quad-source.ts';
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
}

const UNIT_FLOW: Flow = { rows: 'unit', certain: NONE, possible: NONE, asOuter: NONE, estimate: ONE_ROW };

export class Line {
  readonly steps: Step[] = [];
  /** `undefined` where there is no outer row. */
  readonly outer: Outer | undefined;
  flow: Flow;

  constructor(flow = UNIT_FLOW, outer?: Outer) {
    this.flow = flow;
    this.outer = outer;
  }

  /** A line that takes outer rows. */
  static nested({ certain, possible }: Bound, estimate: Estimate): Line {
    return new Line(
      { rows: 'outer', certain, possible, asOuter: possible, estimate },
      { certain, possible, rowByRow: false },
    );
  }

  /** A line that takes about this many rows, which bind `variables`, and of which `outer` count as the outer row. */
  static fed(variables: VariableSet, rows: number, outer = NONE): Line {
    const estimate = resized(ONE_ROW, rows, variables);
    const flow: Flow = { rows: 'joined', certain: variables, possible: variables, asOuter: outer, estimate };
    return new Line(flow, outer === NONE ? undefined : { certain: outer, possible: outer, rowByRow: false });
  }

  add(action: Action, estimate = this.flow.estimate): void {
    this.steps.push({ action, rows: estimate.rows });
    const { certain, possible, asOuter } = this.flow;
    this.flow = { rows: 'joined', certain, possible, asOuter, estimate };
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
  /** `matter` unless rows that agree in `variables` `mayGo`, or `shouldGo` early because they multiply. */
  readonly repeats: 'matter' | 'mayGo' | 'shouldGo';
  /** How many rows are wanted at most. It holds for the plan itself, not for its parts. */
  readonly limit?: number | undefined;
  /** The variable by which rows would best come sorted. */
  readonly sortBy?: Variable | undefined;
}

/** The demand on a part of a plan, from which the plan itself needs more variables. */
export function widen({ variables, repeats }: Demand, more = NONE): Demand {
  return { variables: variables | more, repeats };
}

export interface Chooser {
  readonly counts: Counts;
  readonly statistics: Statistics;
  readonly idOf: IdOf;
  /** Whether a condition must see the values that it cannot compare, so that it can warn of them. */
  readonly warns: boolean;
  /** A variable that the query does not use. */
  spare(): Variable;
  /** Whether the variable's ids are equal exactly when its values are the same term. */
  hasExactIds(variable: Variable): boolean;
  /** Appends the steps that join the line's rows with those of the plan. */
  append(line: Line, plan: Plan, demand: Demand): Promise<void>;
}
