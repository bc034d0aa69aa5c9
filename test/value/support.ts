import fc from 'fast-check';
import { QuadratError } from '../../src/errors.ts';

/** Checks a property with a fixed seed, so that a failure repeats. */
export function holds<Inputs>(property: fc.IProperty<Inputs>, numRuns = 500): void {
  fc.assert(property, { seed: 20_300_102, numRuns });
}

/** The `QuadratError` that a call throws. Any other outcome fails the test. */
export function refusalOf(call: () => unknown): QuadratError {
  try {
    call();
  } catch (error) {
    if (error instanceof QuadratError) return error;
    throw error;
  }
  throw new Error('The call was not refused.');
}
