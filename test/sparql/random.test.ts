/** Random queries and updates, against the reference. `random/main.ts` runs more of them, or one seed again. */
import { expect, test } from 'vitest';
import { SEED } from '../support.ts';
import { casesFrom } from './random/cases.ts';
import { Coverage } from './random/coverage.ts';
import type { Engine } from './random/engine.ts';
import { ALL_FEATURES, type Features, PORTABLE_FEATURES } from './random/features.ts';
import { OXIGRAPH } from './random/oxigraph.ts';
import { QUADRAT } from './random/quadrat.ts';
import { Trial } from './random/trial.ts';

const CASES = 3000;

/** A report on the first case that an engine answers otherwise than the reference. */
async function firstReport(engine: Engine, features: Features, count: number): Promise<string | undefined> {
  const trial = new Trial(engine);
  try {
    for (const generated of casesFrom(SEED, count, features)) {
      const failure = await trial.failureOf(generated);
      if (failure) return await trial.report(failure);
    }
    return undefined;
  } finally {
    await trial.close();
  }
}

test('the engine agrees with the reference, with all rules and with some', async () => {
  const report = await firstReport(QUADRAT, ALL_FEATURES, CASES);
  if (report) expect.fail(report);
});

test('most cases have rows, and those reach every kind of node, function, clause and nesting', () => {
  const coverage = new Coverage();
  for (const generated of casesFrom(SEED, CASES, ALL_FEATURES)) coverage.add(generated);
  expect([...coverage.unreached]).toEqual([]);
  expect(coverage.fruitful / coverage.cases).toBeGreaterThan(0.7);
});

test('the reference agrees with Oxigraph on portable requests', async () => {
  const report = await firstReport(OXIGRAPH, PORTABLE_FEATURES, 1000);
  if (report) expect.fail(report);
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
  expect(await firstReport(faulty, PORTABLE_FEATURES, 1000)).toMatch(
    /^Seed \d+ .*Request:\n {2}SELECT DISTINCT [^\n]{1,120}\nExtra:/s,
  );
});
