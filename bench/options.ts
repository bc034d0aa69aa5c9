import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { SECTIONS } from './sections/index.ts';
import type { Section, Settings } from './sections/section.ts';
import { SYSTEMS, type System } from './systems.ts';

function ids(items: readonly { id: string }[]): string {
  return items.map(({ id }) => id).join(',');
}

const FLAGS = {
  quads: { type: 'string', default: '500000' },
  seed: { type: 'string', default: '1' },
  data: { type: 'string' },
  base: { type: 'string' },
  queries: { type: 'string' },
  systems: { type: 'string', default: ids(SYSTEMS.filter((system) => system.byDefault)) },
  only: { type: 'string', default: ids(SECTIONS) },
  runs: { type: 'string', default: '5' },
  'first-runs': { type: 'string', default: '1' },
  budget: { type: 'string', default: '2000' },
  timeout: { type: 'string', default: '30000' },
  duration: { type: 'string', default: '30000' },
  'vary-text': { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h', default: false },
} as const;

export const USAGE = `Usage: npm run bench -- [options]

  --quads N       size of the generated data (${FLAGS.quads.default})
  --seed N        seed of the generated data (${FLAGS.seed.default})
  --data FILE     an N-Quads file instead, plain or gzip
  --base IRI      resolves that file's relative IRIs
  --queries DIR   a folder of SELECT queries, *.rq (bench/queries, for the generated data)
  --systems LIST  any of ${ids(SYSTEMS)} (${FLAGS.systems.default})
  --only LIST     any of ${ids(SECTIONS)} (all)
  --runs N        runs of a load or an export (${FLAGS.runs.default})
  --first-runs N  new processes for each first query (${FLAGS['first-runs'].default})
  --budget MS     time spent repeating each warm query (${FLAGS.budget.default})
  --timeout MS    limit on one run of a query (${FLAGS.timeout.default})
  --duration MS   time that the server is kept under load (${FLAGS.duration.default})
  --vary-text     change a comment in each warm run, so that no parse or plan is reused

The report goes to standard output, as Markdown. Stores are kept under TMPDIR, which should be on a real disk.
Exit codes: 1 if the systems disagree or Quadrat fails, 2 for wrong usage.`;

export interface Options extends Settings {
  readonly help: boolean;
  readonly source: { file: string; base?: string } | { quads: number; seed: number };
  readonly queryFolder: string;
  readonly systems: readonly System[];
  readonly sections: readonly Section[];
}

function positive(flag: string, text: string): number {
  const value = Number(text);
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new Error(`--${flag} takes a positive whole number, not "${text}".`);
}

function choose<Item extends { id: string }>(flag: string, list: string, items: readonly Item[]): Item[] {
  const wanted = list.split(',');
  const unknown = wanted.find((name) => !items.some(({ id }) => id === name));
  if (unknown !== undefined) throw new Error(`--${flag} takes any of ${ids(items)}, not "${unknown}".`);
  return items.filter(({ id }) => wanted.includes(id));
}

/** Throws on wrong usage. */
export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({ args, options: FLAGS });
  const sections = choose('only', values.only, SECTIONS);
  if (values.data && !values.queries && sections.some((section) => section.usesQueries)) {
    throw new Error('--data needs --queries DIR, or --only with sections that run no queries.');
  }
  return {
    help: values.help,
    source: values.data
      ? { file: values.data, base: values.base }
      : { quads: positive('quads', values.quads), seed: positive('seed', values.seed) },
    queryFolder: values.queries ?? fileURLToPath(new URL('queries', import.meta.url)),
    systems: choose('systems', values.systems, SYSTEMS),
    sections,
    runs: positive('runs', values.runs),
    firstRuns: positive('first-runs', values['first-runs']),
    budgetMs: positive('budget', values.budget),
    timeoutMs: positive('timeout', values.timeout),
    durationMs: positive('duration', values.duration),
    varyText: values['vary-text'],
  };
}
