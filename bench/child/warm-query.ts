import type { Reader } from './adapter.ts';
import { medianTime } from './timing.ts';

export const MIN_TIMED_RUNS = 3;

export interface WarmQuery {
  readonly text: string;
  /** How many terms each run must read. */
  readonly terms: number;
  readonly budgetMs: number;
  /** Ends each run's text with a different comment, so that no parse or plan can be reused. */
  readonly varyText: boolean;
}

/** Warms up every reader for half the budget, then gives the median time of the fastest. */
export async function timeWarmQuery(readers: readonly Reader[], query: WarmQuery): Promise<number> {
  let runs = 0;
  async function run(read: Reader): Promise<void> {
    const terms = await read(query.varyText ? `${query.text}\n# ${runs++}` : query.text);
    if (terms !== query.terms)
      throw new Error(`A run read ${terms} terms, but the answer has ${query.terms}.`);
  }

  const warmUps: number[] = [];
  for (const read of readers) warmUps.push(await medianTime(() => run(read), query.budgetMs / 2, 1));
  const fastest = readers[warmUps.indexOf(Math.min(...warmUps))];
  return medianTime(() => run(fastest), query.budgetMs, MIN_TIMED_RUNS);
}
