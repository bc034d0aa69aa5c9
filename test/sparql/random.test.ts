/** Random queries and updates, against the reference. `random/main.ts` runs more of them, or one seed again. */
import { expect, test } from 'vitest';
import { SEED } from '../support.ts';
import { casesFrom, type Generated } from './random/cases.ts';
import { Coverage } from './random/coverage.ts';
import type { Engine } from './random/engine.ts';
import { ALL_FEATURES, PORTABLE_FEATURES } from './random/features.ts';
import { OXIGRAPH } from './random/oxigraph.ts';
import { QUADRAT } from './random/quadrat.ts';
import { Trial } from './random/trial.ts';

const CASES = 3000;
const OXIGRAPH_CASES = 1000;

/** Reports on the first cases that an engine answers otherwise than the reference, up to `most` of them. */
async function reportsOn(engine: Engine, cases: Iterable<Generated>, most: number): Promise<string[]> {
  const trial = new Trial(engine);
  const reports: string[] = [];
  for (const generated of cases) {
    const failure = await trial.failureOf(generated);
    if (failure && reports.push(await trial.report(failure)) === most) break;
  }
  await trial.close();
  return reports;
}

test('the engine agrees with the reference on cases that reach everything and mostly have rows', async () => {
  const cases = [...casesFrom(SEED, CASES, ALL_FEATURES)];
  const coverage = new Coverage();
  for (const generated of cases) coverage.add(generated);
  expect([...coverage.unreached]).toEqual([]);
  expect(coverage.fruitful / coverage.cases).toBeGreaterThan(0.75);

  const [report] = await reportsOn(QUADRAT, cases, 1);
  if (report) expect.fail(report);
});

// The generator cannot steer round all of Oxigraph's ways. It orders literals of different kinds by their text,
// takes `<=` for true of any term and itself, fails on a decimal times zero and on some sums of a dateTime and a
// duration, and lets variables leak out of a sub-select into EXISTS and from a trailing VALUES into OPTIONAL.
test('the reference agrees with Oxigraph on more than 99 portable cases in 100', async () => {
  const tooMany = OXIGRAPH_CASES / 100;
  const reports = await reportsOn(OXIGRAPH, casesFrom(SEED, OXIGRAPH_CASES, PORTABLE_FEATURES), tooMany);
  expect(reports.length, reports.join('\n')).toBeLessThan(tooMany);
});

test('an engine that ignores DISTINCT is caught, and the request is shrunk', async () => {
  const faulty: Engine = {
    hasRules: false,
    async load(quads) {
      const store = await OXIGRAPH.load(quads);
      return {
        ...store,
        select: (run) => store.select({ ...run, text: run.text.replace(/select distinct/gi, 'SELECT') }),
      };
    },
  };
  const cases = [...casesFrom(SEED, 200, PORTABLE_FEATURES)].filter(
    ({ request }) => request.kind === 'query' && request.select.isDistinct,
  );
  const [report] = await reportsOn(faulty, cases, 1);
  expect(report).toMatch(/^Seed \d+ .*Request:\n {2}SELECT DISTINCT [^\n]{1,120}\nExtra:/s);
});
