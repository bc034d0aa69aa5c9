import { QuadratError } from '../errors.ts';
import type { Choice, Step } from './step.ts';

const MAX_STEPS = 1000;
const MAX_VALUES = 1_000_000;

function countOf(choice: Choice): number {
  return choice && 'values' in choice ? choice.values.length : 0;
}

/** A tag and a test each become a part of the plan, as a step does. */
function weightOf(step: Step): number {
  if ('tests' in step) return 1 + step.tests.length;
  return 1 + ('tags' in step ? step.tags.length : 'depthTags' in step ? step.depthTags.length : 0);
}

function valuesIn(step: Step): number {
  if (step.kind === 'from' || step.kind === 'is') return step.values?.length ?? 0;
  return ('via' in step ? countOf(step.via) : 0) + (step.kind === 'has' ? countOf(step.values) : 0);
}

/** Counts a traversal as it is written out. Chains that use one another can double it with each line. */
export class Extent {
  #steps = 0;
  #values = 0;

  /** `graphs` are those chosen at the step. */
  add(step: Step, graphs: Choice): void {
    this.#steps += weightOf(step);
    this.#values += valuesIn(step) + ('via' in step ? countOf(graphs) : 0);
    if (this.#steps <= MAX_STEPS && this.#values <= MAX_VALUES) return;
    const excess = this.#steps > MAX_STEPS ? `${MAX_STEPS} steps` : `${MAX_VALUES} listed values`;
    throw new QuadratError(
      'LIMIT',
      `The traversal has more than ${excess}, counting a chain each time that it is used. Split it up.`,
    );
  }
}
