import { dirname, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../src/errors.ts';
import { readSuites, type TestCase } from './manifest.ts';
import type { Area } from './runner.ts';

interface Outcome {
  readonly id: string;
  /** Why the test failed, if it did. */
  readonly failure: string | undefined;
}

export interface RunOptions {
  readonly checkout: string;
  readonly areas: readonly Area[];
  readonly exceptions: ReadonlyMap<string, string>;
  readonly print: (line: string) => void;
}

async function failureOf(test: TestCase, { runners }: Area): Promise<string | undefined> {
  if (!Object.hasOwn(runners, test.type)) return `There is no runner for the type ${test.type}.`;
  return runners[test.type](test).then(() => undefined, messageOf);
}

function tally(outcomes: readonly Outcome[]): string {
  const failed = outcomes.filter(({ failure }) => failure !== undefined).length;
  return `${outcomes.length - failed} passed, ${failed} failed`;
}

async function runArea(area: Area, { checkout, exceptions, print }: RunOptions): Promise<Outcome[]> {
  const all: Outcome[] = [];
  for (const { path, tests } of await readSuites(area.manifests.map((name) => resolve(checkout, name)))) {
    const suite = relative(checkout, dirname(path)).replaceAll(sep, '/');
    const outcomes: Outcome[] = [];
    for (const test of tests)
      outcomes.push({ id: `${suite}#${test.name}`, failure: await failureOf(test, area) });
    print(`${suite}: ${tally(outcomes)}`);
    for (const { id, failure } of outcomes) {
      if (failure === undefined) continue;
      print(exceptions.has(id) ? `  known ${id}: ${exceptions.get(id)}` : `  FAIL ${id}: ${failure}`);
    }
    all.push(...outcomes);
  }
  return all;
}

/** Runs and reports every test, and tells whether exactly the listed exceptions failed. */
export async function runConformance(options: RunOptions): Promise<boolean> {
  const { areas, exceptions, print } = options;
  const outcomes: Outcome[] = [];
  for (const area of areas) outcomes.push(...(await runArea(area, options)));
  const failed = outcomes.filter(({ failure }) => failure !== undefined).map(({ id }) => id);
  const stale = [...exceptions.keys()].filter((id) => !failed.includes(id));
  for (const id of stale) print(`STALE ${id} is listed as an exception, but did not fail.`);
  print(tally(outcomes));
  return outcomes.length > 0 && stale.length === 0 && failed.every((id) => exceptions.has(id));
}
