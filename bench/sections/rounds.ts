import { median } from '../child/timing.ts';
import { attempt, mapOutcome, type Outcome } from '../outcome.ts';
import { progress } from '../report/progress.ts';
import type { System } from '../systems.ts';

export type BySystem<T> = Map<System, Outcome<T>>;

/**
 * Measures each system once a round, so that a slow spell of the machine falls on all alike. The systems
 * take turns to go first. One that fails is not tried again.
 */
export async function inRounds<Run>(
  label: string,
  systems: readonly System[],
  rounds: number | ((system: System) => number),
  measure: (system: System) => Promise<Run>,
): Promise<BySystem<Run[]>> {
  const results: BySystem<Run[]> = new Map(systems.map((system) => [system, []]));
  const roundsOf = typeof rounds === 'number' ? () => rounds : rounds;
  for (let round = 0; round < Math.max(...systems.map(roundsOf)); round++) {
    for (let turn = 0; turn < systems.length; turn++) {
      const system = systems[(round + turn) % systems.length];
      const earlier = results.get(system);
      if (!Array.isArray(earlier) || round >= roundsOf(system)) continue;
      progress(`${label}: ${system.label}, run ${round + 1} of ${roundsOf(system)}`);
      results.set(system, await attempt(async () => [...earlier, await measure(system)]));
    }
  }
  return results;
}

export function mapResults<T, U>(results: BySystem<T>, transform: (result: T) => U): BySystem<U> {
  return new Map(Array.from(results, ([system, result]) => [system, mapOutcome(result, transform)]));
}

export function medians<Run>(results: BySystem<Run[]>, figure: (run: Run) => number): BySystem<number> {
  return mapResults(results, (runs) => median(runs.map(figure)));
}

/** Each system's distinct counts, as text. They agree only if every run of every system gave the same. */
export function distinctCounts<Run>(results: BySystem<Run[]>, count: (run: Run) => number): BySystem<string> {
  return mapResults(results, (runs) => [...new Set(runs.map(count))].join(', '));
}
