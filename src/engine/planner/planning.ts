import type { Execution } from '../execution.ts';
import type { Identify } from '../operators/evaluate.ts';
import type { Plan, Variable } from '../plan.ts';
import type { Describer } from './describe.ts';
import type { Demand, Pipeline } from './pipeline.ts';
import type { Statistics } from './statistics.ts';

/** What the rules for the kinds of node share, and how they reach each other. */
export interface Planning {
  readonly execution: Execution;
  readonly statistics: Statistics;
  readonly names: Describer;
  /** Without it, everything runs as written, which is slow and obvious. */
  readonly optimises: boolean;
  /** A variable that the query does not use. */
  spare(): Variable;
  /** Whether the variable's ids are equal exactly when its values are the same term. */
  hasExactIds(variable: Variable): boolean;
  identifierFor(variable: Variable): Identify;
  /** Appends the steps that join the pipeline's rows with those of the plan. */
  append(pipeline: Pipeline, plan: Plan, demand: Demand): Promise<void>;
}
