import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { describeSections, ids, planRun, type Step } from './plan.ts';
import type { Settings } from './sections/section.ts';
import { SYSTEMS } from './systems.ts';

const FLAGS = {
  quads: { type: 'string', default: '500000' },
  seed: { type: 'string', default: '1' },
  data: { type: 'string' },
  base: { type: 'string' },
  queries: { type: 'string' },
  match: { type: 'string' },
  keep: { type: 'string' },
  releases: { type: 'string' },
  cranfield: { type: 'string' },
  vectors: { type: 'string', default: '100000' },
  searches: { type: 'string', default: '100' },
  systems: { type: 'string' },
  only: { type: 'string' },
  runs: { type: 'string', default: '5' },
  'first-runs': { type: 'string', default: '1' },
  budget: { type: 'string', default: '2000' },
  timeout: { type: 'string', default: '15000' },
  scale: { type: 'string', default: '1000000' },
  duration: { type: 'string', default: '30000' },
  'vary-text': { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h', default: false },
} as const;

export const USAGE = `Usage: npm run bench -- [options]

  --quads N       size of the generated data (${FLAGS.quads.default})
  --seed N        seed of the generated data (${FLAGS.seed.default})
  --data FILE     an N-Quads or N-Triples file instead, plain or gzip
  --base IRI      resolves that file's relative IRIs
  --queries DIR   a folder of queries, *.rq (bench/queries, for the generated data)
  --match REGEX   only the queries whose file names match, also in "pairs" and "spill"
  --keep DIR      keeps the data and the loaded stores there, and uses those that are there already.
                  The section "load" always loads anew
  --releases DIR  for "history": a folder of RDF files, each a release of one dataset
  --cranfield DIR for "text": a folder with the Cranfield collection in TREC's format
  --vectors N     the smaller size in "vectors", which also stores ten times that (${FLAGS.vectors.default})
  --searches N    timed queries of each kind in "vectors" (${FLAGS.searches.default}). "text" takes ten times as many
  --only LIST     any of the sections below. NAME:PEER+PEER chooses that section's peers
  --systems LIST  any of ${ids(SYSTEMS)}, in place of the usual peers
  --runs N        runs of a load, an opening, an export, or a series of "fresh", "text" or "vectors" (${FLAGS.runs.default}). An import
                  gets three times as many; quadstore, Virtuoso and the data of "scale" and "vectors" are loaded once
  --first-runs N  new processes for each first query (${FLAGS['first-runs'].default})
  --budget MS     time spent repeating each warm query, and each kind of commit (${FLAGS.budget.default})
  --timeout MS    limit on one run of a query (${FLAGS.timeout.default})
  --duration MS   time that the server is kept under load (${FLAGS.duration.default})
  --scale N       the smaller size in "scale", which also loads ten times that (${FLAGS.scale.default}).
                  "history" takes ten times and a tenth of it
  --vary-text     change a comment in each warm run, so that no parse or plan is reused

The sections, with their usual peers:
${describeSections()}

The report goes to standard output, as Markdown. Stores are kept under TMPDIR, which should be on a real disk.
Exit codes: 1 if Quadrat fails, or gives a result that a peer contradicts and none confirms (Virtuoso's
answers to queries only confirm); 2 for wrong usage.`;

export interface Options extends Settings {
  readonly help: boolean;
  readonly source: { file: string; base?: string } | { quads: number; seed: number };
  readonly queryFolder: string;
  readonly keep: string | undefined;
  readonly plan: readonly Step[];
}

function positive(flag: string, text: string): number {
  const value = Number(text);
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new Error(`--${flag} takes a positive whole number, not "${text}".`);
}

/** Throws on wrong usage. */
export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({ args, options: FLAGS });
  const plan = planRun(values.only, values.systems);
  const seed = positive('seed', values.seed);
  const quads = positive('quads', values.quads);
  if (values.data && !values.queries && plan.some(({ section }) => section.usesQueries)) {
    throw new Error('--data needs --queries DIR, or --only with sections that run no queries.');
  }
  return {
    help: values.help,
    source: values.data ? { file: values.data, base: values.base } : { quads, seed },
    queryFolder: values.queries ?? fileURLToPath(new URL('queries', import.meta.url)),
    match: values.match === undefined ? undefined : new RegExp(values.match),
    keep: values.keep,
    releases: values.releases,
    cranfield: values.cranfield,
    vectors: positive('vectors', values.vectors),
    searches: positive('searches', values.searches),
    plan,
    quads,
    seed,
    scaleQuads: positive('scale', values.scale),
    runs: positive('runs', values.runs),
    firstRuns: positive('first-runs', values['first-runs']),
    budgetMs: positive('budget', values.budget),
    timeoutMs: positive('timeout', values.timeout),
    durationMs: positive('duration', values.duration),
    varyText: values['vary-text'],
  };
}
