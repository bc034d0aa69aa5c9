import type { Batches, Operator } from '../batch.ts';
import type { Variable } from '../plan.ts';
import { type Estimate, ONE_ROW } from './estimate.ts';
import { NO_VARIABLES, unite, type VariableSet } from './facts.ts';

/** What is known about the rows at one point of a pipeline. */
export interface Scope {
  readonly certain: VariableSet;
  readonly possible: VariableSet;
  /** The variables of an enclosing `exists`, which every expression inside it may read. */
  readonly outer: VariableSet;
  readonly estimate: Estimate;
  /** Whether the rows are exactly one, which binds nothing. */
  readonly isUnit: boolean;
}

const UNIT_SCOPE: Scope = {
  certain: NO_VARIABLES,
  possible: NO_VARIABLES,
  outer: NO_VARIABLES,
  estimate: ONE_ROW,
  isUnit: true,
};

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
export function widen({ variables, repeats }: Demand, ...more: Iterable<Variable>[]): Demand {
  return { variables: unite(variables, ...more), repeats };
}

/** One operator of a pipeline, with what `explain` says about it. */
interface Step {
  readonly run: Operator;
  readonly describe: () => string;
  readonly expectedRows: number;
  readonly branches: readonly Pipeline[];
  /** Filled in only by a measured run. The time includes that of the steps before it. */
  rows: number;
  milliseconds: number;
}

function measured(step: Step): Operator {
  return async function* (input) {
    let began = performance.now();
    for await (const batch of step.run(input)) {
      step.milliseconds += performance.now() - began;
      step.rows += batch.length;
      yield batch;
      began = performance.now();
    }
    step.milliseconds += performance.now() - began;
  };
}

/** Operators in the order in which rows pass through them. The planner appends to it. */
export class Pipeline {
  readonly steps: Step[] = [];
  readonly #isMeasured: boolean;
  scope: Scope;

  constructor(isMeasured: boolean, scope = UNIT_SCOPE) {
    this.#isMeasured = isMeasured;
    this.scope = scope;
  }

  /** A new pipeline for rows of the given scope, or for no input. */
  branch(scope?: Scope): Pipeline {
    return new Pipeline(this.#isMeasured, scope);
  }

  /** A new pipeline for rows that bind just these variables. */
  branchOn(variables: readonly Variable[], rows: number): Pipeline {
    const bound = new Set(variables);
    const distinct = new Map(variables.map((variable) => [variable, Math.max(rows, 1)]));
    return this.branch({
      ...UNIT_SCOPE,
      certain: bound,
      possible: bound,
      estimate: { rows, distinct },
      isUnit: false,
    });
  }

  add(
    run: Operator,
    describe: () => string,
    estimate = this.scope.estimate,
    branches: readonly Pipeline[] = [],
  ): void {
    this.steps.push({ run, describe, expectedRows: estimate.rows, branches, rows: 0, milliseconds: 0 });
    this.scope = { ...this.scope, estimate, isUnit: false };
  }

  /** Notes that the rows now bind more variables. */
  bind({ certain, possible }: Pick<Scope, 'certain' | 'possible'>): void {
    const { scope } = this;
    this.scope = {
      ...scope,
      certain: unite(scope.certain, certain),
      possible: unite(scope.possible, possible),
    };
  }

  /** All the steps as one operator. */
  readonly run: Operator = (input) => {
    let batches: Batches = input;
    for (const step of this.steps) batches = (this.#isMeasured ? measured(step) : step.run)(batches);
    return this.steps.length > 0 ? (batches as ReturnType<Operator>) : passOn(input);
  };
}

async function* passOn(input: Batches): ReturnType<Operator> {
  yield* input;
}
