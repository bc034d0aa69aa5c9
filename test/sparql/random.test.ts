/** Random queries and updates, against the reference. `random/main.ts` runs more of them, or one seed again. */
import { expect, test, vi } from 'vitest';
import type { build } from '../../src/engine/build/build.ts';
import { type Pipeline, pipelinesOf } from '../../src/engine/physical.ts';
import { textAt } from '../project/sources.ts';
import { SEED } from '../support.ts';
import { casesFrom, type Generated } from './random/cases.ts';
import { Coverage } from './random/coverage.ts';
import type { Engine } from './random/engine.ts';
import { ALL_FEATURES, PORTABLE_FEATURES } from './random/features.ts';
import { OXIGRAPH } from './random/oxigraph.ts';
import { QUADRAT } from './random/quadrat.ts';
import { type Failure, Trial } from './random/trial.ts';

const CASES = 3000;
const OXIGRAPH_CASES = 1000;

/** The kinds of step that have run. */
const reached = vi.hoisted(() => new Set<string>());

function noteSteps(pipeline: Pipeline, suffix: string): void {
  for (const { action } of pipeline) {
    reached.add(action.kind + suffix);
    if (action.kind === 'hashJoin') reached.add(`${action.mode} join${suffix}`);
    for (const inner of pipelinesOf(action)) noteSteps(inner, suffix);
  }
}

vi.mock('../../src/engine/build/build.ts', async (importOriginal) => {
  const original = await importOriginal<{ build: typeof build }>();
  const noting: typeof build = (execution, pipeline, measures) => {
    const { openFile } = execution;
    execution.openFile = () => {
      noteSteps(pipeline, ' beside a spill');
      return openFile.call(execution);
    };
    noteSteps(pipeline, '');
    return original.build(execution, pipeline, measures);
  };
  return { build: noting };
});

/** Only a traversal has `reach`. A `search` is not in the specification, and `test/search/` holds it to a table of its hits. */
const STEPS = [
  ...Array.from(
    textAt('src/engine/build/build.ts').matchAll(/case '(?!reach|search)(\w+)'/g),
    ([, kind]) => kind,
  ),
  ...['inner', 'left', 'semi', 'anti'].map((mode) => `${mode} join`),
];

/** A report on the cases that an engine answers otherwise than the reference, if there are more than allowed. */
async function reportOn(
  engine: Engine,
  cases: Iterable<Generated>,
  allowed = 0,
): Promise<string | undefined> {
  const trial = new Trial(engine);
  const failures: Failure[] = [];
  for (const generated of cases) {
    const failure = await trial.failureOf(generated);
    if (failure && failures.push(failure) > allowed) break;
  }
  const reports: string[] = [];
  if (failures.length > allowed) for (const failure of failures) reports.push(await trial.report(failure));
  await trial.close();
  return reports.join('\n') || undefined;
}

test('the engine agrees with the reference on cases that reach everything and mostly have rows', async () => {
  const cases = [...casesFrom(SEED, CASES, ALL_FEATURES)];
  const coverage = new Coverage();
  for (const generated of cases) coverage.add(generated);
  expect([...coverage.unreached]).toEqual([]);
  expect(coverage.fruitful / coverage.cases).toBeGreaterThan(0.75);

  const report = await reportOn(QUADRAT, cases);
  if (report) expect.fail(report);
  expect(
    STEPS.flatMap((step) => [step, `${step} beside a spill`]).filter((each) => !reached.has(each)),
  ).toEqual([]);
}, 600_000);

// The generator cannot steer round all of Oxigraph's ways. It orders literals of different kinds by their text,
// takes `<=` for true of any term and itself, fails on a decimal times zero and on some sums of a dateTime and a
// duration, and lets variables leak out of a sub-select into EXISTS and from a trailing VALUES into OPTIONAL.
test('the reference agrees with Oxigraph on at least 99 portable cases in 100', async () => {
  const report = await reportOn(
    OXIGRAPH,
    casesFrom(SEED, OXIGRAPH_CASES, PORTABLE_FEATURES),
    OXIGRAPH_CASES / 100,
  );
  if (report) expect.fail(report);
});

test('an engine that ignores DISTINCT is caught, and the request is shrunk', async () => {
  const faulty: Engine = {
    modes: ['as it is'],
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
  const report = await reportOn(faulty, cases);
  expect(report).toMatch(/^Seed \d+ .*Request:\n {2}[^\n]{0,20}SELECT DISTINCT [^\n]{1,120}\nExtra:/s);
});
