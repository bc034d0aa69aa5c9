import type { Plan } from '../plan.ts';

/** Turns a node into a better one with the same rows. No rule may undo another. */
export interface Rule {
  readonly name: string;
  /** Whether it only makes a plan show more causes for warnings, and so is left out where nobody listens. */
  readonly isForWarnings?: boolean;
  /** Gives the very same node where it does not apply. */
  apply(node: Plan): Plan;
}
