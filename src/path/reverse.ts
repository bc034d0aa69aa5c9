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

/** A chain that is used twice is reversed once, so that chains built on chains cost no more than they did. */
const reversals = new WeakMap<readonly Step[], readonly Step[]>();

/** The steps from last to first, with `in` and `out` swapped. Each keeps the graphs that were chosen for it. */
export function reverseSteps(steps: readonly Step[]): readonly Step[] {
  const reversal = reversals.get(steps) ?? reverseInGraphs(steps);
  reversals.set(steps, reversal);
  return reversal;
}

function reverseInGraphs(steps: readonly Step[]): Step[] {
  const parts: Step[] = [];
  let end = steps.length;
  for (let at = end - 1; at >= 0; at--) {
    if (steps[at].kind !== 'inGraph') continue;
    parts.push({
      kind: 'follow',
      steps: [
        steps[at],
        ...steps
          .slice(at + 1, end)
          .map(reversed)
          .reverse(),
      ],
    });
    end = at;
  }
  return [...parts, ...steps.slice(0, end).map(reversed).reverse()];
}
