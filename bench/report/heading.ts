import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';
import type { System } from '../systems.ts';

export function describeSystems(systems: readonly System[]): string[] {
  return systems.map((system) => `- ${system.label}: ${system.describe()}`);
}

/** What was measured, and on what. */
export function heading(systems: readonly System[], data: string | undefined): string {
  const processor = cpus()[0]?.model.trim() ?? 'unknown processor';
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return [
    '# Benchmark',
    '',
    `- Machine: ${processor}, ${availableParallelism()} cores, ${memory}, ${type()} ${release()} ${arch()}`,
    `- Node: ${process.version}`,
    ...describeSystems(systems),
    ...(data ? [`- Data: ${data}`] : []),
    '',
    "A ratio is the peer's figure divided by Quadrat's: above 1, Quadrat is faster or smaller.",
    'A query that a peer does not finish counts at the timeout, and ≥ marks the ratio as a lower bound.',
    'One that it fails, or answers differently, is left out of the mean.',
  ].join('\n');
}
