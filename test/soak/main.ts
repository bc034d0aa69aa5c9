/** The long tests of a store in a folder: `npm run soak -- --help`. */
import { randomInt } from 'node:crypto';
import { Command, Option } from 'commander';
import { wholeNumber } from './arguments.ts';
import { soakChurn } from './churn.ts';
import { soakFlips } from './flips.ts';
import { soakKills } from './kills.ts';
import type { Tally } from './tally.ts';

const PARTS = ['kills', 'flips', 'churn'] as const;
type Part = (typeof PARTS)[number];

const { part, kills, flips, quads, changes, seed } = new Command('npm run soak --')
  .addOption(new Option('--part <names...>', 'what to run').choices(PARTS).default(PARTS))
  .option('--kills <n>', 'how often the writer is killed', wholeNumber, 500)
  .option('--flips <n>', 'how many bits are flipped, each in a copy of its own', wholeNumber, 500)
  .option('--quads <n>', 'the constant size of the store that churns', wholeNumber, 100_000)
  .option('--changes <n>', 'how many quads are deleted from it, and how many added', wholeNumber, 1_000_000)
  .option('--seed <n>', 'repeats the choices of an earlier run', wholeNumber, randomInt(2 ** 31))
  .parse()
  .opts<{ part: Part[] } & Record<'kills' | 'flips' | 'quads' | 'changes' | 'seed', number>>();

const RUNS: Readonly<Record<Part, readonly [title: string, run: () => Promise<Tally>]>> = {
  kills: [`${kills} kills`, () => soakKills(kills, seed)],
  flips: [`${flips} flipped bits`, () => soakFlips(flips, seed)],
  churn: [`${changes} adds and deletes over ${quads} quads`, () => soakChurn(quads, changes, seed)],
};

console.log(`Seed ${seed}`);
for (const [title, run] of part.map((name) => RUNS[name])) {
  console.log(`\n${title}`);
  const start = performance.now();
  const tally = await run();
  console.log(`${tally}\nIt took ${Math.round((performance.now() - start) / 1000)} s.`);
  if (tally.failures.length > 0) process.exitCode = 1;
}
