import { setImmediate } from 'node:timers/promises';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** How long the action takes, in milliseconds. */
export async function time(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Lets the event loop turn afterwards, as only then do finalizers free a peer's WebAssembly objects. */
async function timeAndYield(action: () => Promise<unknown>): Promise<number> {
  const ms = await time(action);
  await setImmediate();
  return ms;
}

/** The time of an action on each item, one after another. */
export async function timeEach<Item>(
  items: readonly Item[],
  action: (item: Item) => Promise<unknown>,
): Promise<number[]> {
  const times: number[] = [];
  for (const item of items) times.push(await timeAndYield(() => action(item)));
  return times;
}

/** The median time of an action that is repeated until the budget is spent, and at least `minRuns` times. */
export async function medianTime(
  action: () => Promise<unknown>,
  budgetMs: number,
  minRuns: number,
): Promise<number> {
  const times: number[] = [];
  const end = performance.now() + budgetMs;
  while (times.length < minRuns || performance.now() < end) times.push(await timeAndYield(action));
  return median(times);
}
