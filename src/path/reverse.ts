import { QuadratError } from '../errors.ts';
import type { Step } from './step.ts';

const OPPOSITE = { out: 'in', in: 'out', both: 'both' } as const;

function reversed(step: Step): Step {
  switch (step.kind) {
    case 'move':
      return { ...step, direction: OPPOSITE[step.direction] };
    case 'follow':
    case 'repeat':
      return { ...step, steps: reverseSteps(step.steps) };
    case 'predicates':
    case 'graphs':
    case 'back':
      throw new QuadratError('INVALID_ARGUMENT', `followBack cannot reverse the step "${step.kind}".`);
    default:
      return step;
  }
}

/** The steps from last to first, with `in` and `out` swapped. Each keeps the graphs that were chosen for it. */
export function reverseSteps(steps: readonly Step[]): Step[] {
  const choice = steps.findLastIndex(({ kind }) => kind === 'inGraph');
  if (choice < 0) return steps.map(reversed).reverse();
  const inChosenGraphs: Step = {
    kind: 'follow',
    steps: [steps[choice], ...reverseSteps(steps.slice(choice + 1))],
  };
  return [inChosenGraphs, ...reverseSteps(steps.slice(0, choice))];
}
