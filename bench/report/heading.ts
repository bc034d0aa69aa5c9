import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';
import type { System } from '../systems.ts';

/** What was measured, and on what. */
export function heading(systems: readonly System[], data: string): string {
  const processor = cpus()[0]?.model.trim() ?? 'unknown processor';
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return [
    '# Benchmark',
    '',
    `- Machine: ${processor}, ${availableParallelism()} cores, ${memory}, ${type()} ${release()} ${arch()}`,
    `- Node: ${process.version}`,
    ...systems.map((system) => `- ${system.label}: ${system.describe()}`),
    `- Data: ${data}`,
    '',
    "A ratio is the peer's figure divided by Quadrat's: above 1, Quadrat is faster or smaller.",
  ].join('\n');
}
