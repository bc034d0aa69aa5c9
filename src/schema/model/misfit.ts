import { describeInput, QuadratError } from '../../errors.ts';

/** Why a value does not fit its field. Whoever knows the place catches it, and names that. */
export function mismatch(expected: string, found: unknown): QuadratError {
  const described = Object.is(found, -0) ? '-0' : describeInput(found);
  return new QuadratError('TYPE_MISMATCH', `Expected ${expected}, but found ${described}.`);
}

/** For a definition or a call that is wrong whatever the data. */
export function misuse(message: string): QuadratError {
  return new QuadratError('INVALID_ARGUMENT', message);
}

/** Whether it is an object with properties, as opposed to an array, a date, a map and so on. */
export function isRecord(input: unknown): input is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(input) === '[object Object]';
}
