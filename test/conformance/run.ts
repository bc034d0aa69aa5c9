import { dirname, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../src/errors.ts';
import { readSuites, type TestCase } from './manifest.ts';
import type { Area, Note } from './runner.ts';

interface Outcome {
  readonly id: string;
  /** Why the test failed, if it did. */
  readonly failure: string | undefined;
  readonly notes: readonly string[];
}

/** An area, and the folder in which its manifests are. */
export interface Found {
  readonly area: Area;
  readonly folder: string;
}

interface RunOptions {
  readonly areas: readonly Found[];
  /** The areas that are not run. Their exceptions are not stale. */
  readonly absent?: readonly Area[];
  readonly exceptions: ReadonlyMap<string, string>;
  /** Runs only the tests whose id holds this text. */
  readonly filter?: string | undefined;
  /** Prints what each failed test ran, expected and got. */
  readonly verbose?: boolean | undefined;
  readonly print: (line: string) => void;
}

async function outcomeOf(id: string, test: TestCase, { runners }: Area): Promise<Outcome> {
  const notes: string[] = [];
  const note: Note = (title, text) => notes.push(`    ${title}:\n${text.trimEnd().replace(/^/gm, '      ')}`);
  const type = test.types.find((one) => Object.hasOwn(runners, one));
  const failure = type
    ? await runners[type](test, note).then(() => undefined, messageOf)
    : `There is no runner for the type ${test.types.join(' or ')}.`;
  return { id, failure, notes };
}

function tally(outcomes: readonly Outcome[]): string {
  const failed = outcomes.filter(({ failure }) => failure !== undefined).length;
  return `${outcomes.length - failed} passed, ${failed} failed`;
}

async function runArea({ area, folder }: Found, options: RunOptions): Promise<Outcome[]> {
  const { exceptions, filter = '', verbose, print } = options;
  const all: Outcome[] = [];
  for (const { path, tests } of await readSuites(area.manifests.map((name) => resolve(folder, name)))) {
    const suite = area.suite ?? relative(folder, dirname(path)).replaceAll(sep, '/');
    const outcomes: Outcome[] = [];
    for (const test of tests) {
      const id = `${suite}#${test.name}`;
      if (id.includes(filter)) outcomes.push(await outcomeOf(id, test, area));
    }
    if (outcomes.length === 0) continue;
    print(`${suite}: ${tally(outcomes)}`);
    for (const { id, failure, notes } of outcomes) {
      if (failure === undefined) continue;
      print(exceptions.has(id) ? `  known ${id}: ${exceptions.get(id)}` : `  FAIL ${id}: ${failure}`);
      if (verbose) for (const note of notes) print(note);
    }
    all.push(...outcomes);
  }
  return all;
}

function belongsTo(id: string, { suite, manifests }: Area): boolean {
  const [top] = id.split(/[/#]/);
  return suite === undefined ? manifests.some((path) => path.startsWith(`${top}/`)) : top === suite;
}

/** Runs and reports every test, and tells whether exactly the listed exceptions failed. */
export async function runConformance(options: RunOptions): Promise<boolean> {
  const { areas, absent = [], exceptions, filter = '', print } = options;
  const outcomes: Outcome[] = [];
  for (const area of areas) outcomes.push(...(await runArea(area, options)));
  const failed = outcomes.filter(({ failure }) => failure !== undefined).map(({ id }) => id);
  const isChosen = (id: string): boolean =>
    id.includes(filter) && !absent.some((area) => belongsTo(id, area));
  const stale = [...exceptions.keys()].filter((id) => isChosen(id) && !failed.includes(id));
  for (const id of stale) print(`STALE ${id} is listed as an exception, but did not fail.`);
  print(tally(outcomes));
  return outcomes.length > 0 && stale.length === 0 && failed.every((id) => exceptions.has(id));
}
