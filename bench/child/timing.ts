import { setImmediate } from 'node:timers/promises';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** How long the action takes, in milliseconds. */
export async function time(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The median time of an action that is repeated until the budget is spent, and at least `minRuns` times. */
export async function medianTime(
  action: () => Promise<unknown>,
  budgetMs: number,
  minRuns: number,
): Promise<number> {
  const times: number[] = [];
  const end = performance.now() + budgetMs;
  while (times.length < minRuns || performance.now() < end) {
    times.push(await time(action));
    // Finalizers, which free a peer's WebAssembly objects, run only when the event loop turns.
    await setImmediate();
  }
  return median(times);
}
