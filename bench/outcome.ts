export class Timeout extends Error {
  readonly limitMs: number;

  constructor(limitMs: number) {
    super(`No answer within ${limitMs / 1000} s.`);
    this.limitMs = limitMs;
  }
}

/** A measurement, or why there is none. */
export type Outcome<T> = T | Error;

export async function attempt<T>(action: () => Promise<T>): Promise<Outcome<T>> {
  try {
    return await action();
  } catch (error) {
    return error instanceof Error ? error : new Error(String(error));
  }
}

export function mapOutcome<T, U>(outcome: Outcome<T>, transform: (value: T) => U): Outcome<U> {
  return outcome instanceof Error ? outcome : transform(outcome);
}
