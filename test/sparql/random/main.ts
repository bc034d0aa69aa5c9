/**
 * The long run of random queries and updates against the reference.
 *
 *   --seed N       the seed of the first case; `--seed N --count 1` repeats a failure
 *   --count N      how many cases
 *   --show N       how many failures to shrink and print
 *   --without A,B  features to switch off
 *   --oxigraph     checks the reference against Oxigraph, on the portable features
 */
import { parseArgs } from 'node:util';
import { casesFrom } from './cases.ts';
import { Coverage } from './coverage.ts';
import { ALL_FEATURES, FEATURES, PORTABLE_FEATURES } from './features.ts';
import { OXIGRAPH } from './oxigraph.ts';
import { QUADRAT } from './quadrat.ts';
import { Trial } from './trial.ts';

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: '0' },
    count: { type: 'string', default: '100000' },
    show: { type: 'string', default: '5' },
    without: { type: 'string', default: '' },
    oxigraph: { type: 'boolean', default: false },
  },
});

const PROGRESS_EVERY = 10_000;

const unwanted = options.without.split(',').filter(Boolean);
const unknown = unwanted.find((name) => !FEATURES.some((feature) => feature === name));
if (unknown) throw new Error(`There is no feature ${unknown}. There are ${FEATURES.join(', ')}.`);
const features = new Set(
  [...(options.oxigraph ? PORTABLE_FEATURES : ALL_FEATURES)].filter((name) => !unwanted.includes(name)),
);

const trial = new Trial(options.oxigraph ? OXIGRAPH : QUADRAT);
const coverage = new Coverage();
const failedSeeds: number[] = [];
const start = performance.now();

function summary(): string {
  const { cases, fruitful, discarded } = coverage;
  const rate = Math.round((1000 * cases) / (performance.now() - start));
  const share = Math.round((100 * fruitful) / cases);
  return `${failedSeeds.length} of ${cases} cases differ. ${rate} a second, ${share}% with rows or changes, ${discarded} more discarded.`;
}

for (const generated of casesFrom(Number(options.seed), Number(options.count), features)) {
  if (coverage.cases > 0 && coverage.cases % PROGRESS_EVERY === 0) console.log(summary());
  coverage.add(generated);
  const failure = await trial.failureOf(generated);
  if (failure && failedSeeds.push(generated.seed) <= Number(options.show))
    console.log(await trial.report(failure));
}
await trial.close();

console.log(summary());
if (failedSeeds.length > 0) {
  console.log(`The first seeds that differ: ${failedSeeds.slice(0, 40).join(' ')}`);
  process.exitCode = 1;
}
