/** Adds and deletes over a constant number of quads: memory must stay flat, and `compact` return the space. */
import type { Churn, Measures } from './churner.ts';
import { isDeath, Program, Respondent } from './program.ts';
import { Tally } from './tally.ts';

const MOST_MEMORY_GROWTH = 1.25;
const MOST_SPACE = 1.5;
const PATIENCE_MS = 3_600_000;

export async function soakChurn(quads: number, changes: number, seed: number): Promise<Tally> {
  using program = await Program.compile(new URL('churner.ts', import.meta.url));
  await using churner = new Respondent<Churn, Measures>(program, ['--expose-gc']);
  const measures = await churner.ask({ folder: program.path(''), quads, changes, seed }, PATIENCE_MS);
  const tally = new Tally();
  if (isDeath(measures)) {
    tally.failures.push(`The process ended (${measures.signal}): ${measures.stderr}`);
    return tally;
  }
  const { memory, diskBytes } = measures;
  const note = (name: string, bytes: number) => tally.figures.set(name, Math.round(bytes / 1000));
  for (const kind of ['live', 'resident'] as const) {
    const halves = [memory.slice(0, memory.length / 2), memory.slice(memory.length / 2)];
    const [early, late] = halves.map((half) => Math.max(...half.map((each) => each[kind])));
    note(`kB of ${kind} memory at most, first half`, early);
    note(`kB of ${kind} memory at most, second half`, late);
    // Resident memory counts the tables that LevelDB has mapped, and whatever the allocator keeps.
    if (kind === 'live' && late > early * MOST_MEMORY_GROWTH) tally.failures.push('Memory has grown.');
  }
  for (const [name, bytes] of Object.entries(diskBytes)) note(`kB on disk, ${name}`, bytes);
  if (diskBytes.compacted > diskBytes.fresh * MOST_SPACE)
    tally.failures.push(`The compacted store is over ${MOST_SPACE} times as large as a fresh one.`);
  return tally;
}
