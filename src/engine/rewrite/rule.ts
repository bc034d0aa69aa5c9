import type { Plan } from '../plan.ts';

/** Turns a node into a better one with the same rows. No rule may undo another. */
export interface Rule {
  readonly name: string;
  /** Gives the very same node where it does not apply. */
  apply(node: Plan): Plan;
}
