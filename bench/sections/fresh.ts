import type { Answer } from '../child/answer.ts';
import { median } from '../child/timing.ts';
import { writeGenerated } from '../data/generate.ts';
import type { Query } from '../data/queries.ts';
import { Random } from '../data/random.ts';
import { quadsNeededFor, smallQueries } from '../data/small-queries.ts';
import type { Measure } from '../report/comparison.ts';
import { formatCount, formatMs } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { isQuadrat, OXIGRAPH, QUADRAT, quadratAs, type System } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import { describeAnswer, unlessHung } from './query-results.ts';
import { type BySystem, inRounds, mapResults } from './rounds.ts';
import type { Context, Section } from './section.ts';

const TOTALS = [100, 1000, 10_000];
const COUNT = Math.max(...TOTALS);
const IN_MEMORY = quadratAs('Quadrat in memory', { setup: { inMemory: true } });

interface Series {
  /** For each of the system's ways to read results, the time of each query. */
  readonly times: readonly number[][];
  readonly answers: readonly Answer[];
}

/** Each way to read gets a new process. The answers are taken after the first series. */
async function measure(
  { settings, workspace }: Context,
  system: System,
  texts: readonly string[],
): Promise<Series> {
  const times: number[][] = [];
  let answers: Answer[] = [];
  let readers = 1;
  while (times.length < readers) {
    await workspace.open(system, async (child) => {
      readers = await child.call('countReaders', []);
      times.push(
        await unlessHung(settings, (limitMs) => child.call('timeSeries', [texts, times.length], limitMs)),
      );
      if (times.length === 1)
        answers = await unlessHung(settings, (limitMs) => child.call('answers', [texts], limitMs));
    });
  }
  return { times, answers };
}

/** The median over the runs of the total time of some queries, with the reader that is fastest on them. */
function totalOf(runs: readonly Series[], counts: (at: number) => boolean): number {
  const sum = (times: readonly number[]): number =>
    times.reduce((total, ms, at) => (counts(at) ? total + ms : total), 0);
  return Math.min(...runs[0].times.map((_, reader) => median(runs.map(({ times }) => sum(times[reader])))));
}

function measuresOf(queries: readonly Query[], results: BySystem<Series[]>): Measure[] {
  const row = (label: string, counts: (at: number) => boolean): Measure => ({
    label,
    figures: mapResults(results, (runs) => totalOf(runs, counts)),
    format: formatMs,
  });
  const templates = [...new Set(queries.map(({ name }) => name))];
  return [
    ...TOTALS.map((total) => row(`The first ${formatCount(total)}`, (at) => at < total)),
    ...templates.map((name) => row(`All of "${name}"`, (at) => queries[at].name === name)),
  ];
}

/** Reports only the first query of each template that is answered differently. */
function compareSeries({ report }: Context, queries: readonly Query[], results: BySystem<Series[]>): void {
  const disputed = new Set<string>();
  for (const [at, { name, text }] of queries.entries()) {
    const answers = mapResults(results, ([first]) => first.answers[at]);
    const digests = [...answers.values()].flatMap((answer) => (answer instanceof Error ? [] : answer.digest));
    if (new Set(digests).size <= 1 || disputed.has(name)) continue;
    disputed.add(name);
    report.expectAgreement(
      `the answer to \`${text.replaceAll('\n', ' ')}\``,
      mapResults(answers, describeAnswer),
    );
  }
}

export const freshSection: Section = {
  id: 'fresh',
  usesQueries: false,
  ownsData: true,
  peers: [OXIGRAPH],
  async run(context) {
    const { settings, report } = context;
    const systems = context.systems.flatMap((system) => (system === QUADRAT ? [QUADRAT, IN_MEMORY] : system));
    const quads = Math.max(settings.quads, quadsNeededFor(COUNT));
    const queries = smallQueries(new Random(settings.seed), quads, COUNT);
    const texts = queries.map(({ text }) => text);
    const commented = texts.map((text, at) => `${text} # ${at}`);
    const [results, unlike] = await Workspace.run(async (workspace) => {
      progress(`fresh: generating ${formatCount(quads)} quads`);
      await writeGenerated(quads, settings.seed, workspace.data);
      const roundsOf = (some: readonly System[], all: readonly string[]): Promise<BySystem<Series[]>> =>
        inRounds('fresh', some, settings.runs, (system) => measure({ ...context, workspace }, system, all));
      return [await roundsOf(systems, texts), await roundsOf(context.systems, commented)];
    });

    report.section(
      'Small queries with new texts',
      `A new process opens or loads ${formatCount(quads)} generated quads, and with no warm-up runs ` +
        `${formatCount(COUNT)} small queries, from a few templates in turn, with no text twice. A time is the ` +
        "total until every term is read, in the system's fastest way. Quadrat's folder starts with no page in " +
        `its own cache, and its files in the operating system's. Medians of ${settings.runs}.`,
    );
    const tables = systems.includes(QUADRAT) ? [QUADRAT, IN_MEMORY] : [undefined];
    for (const ours of tables) {
      const columns = new Map([...results].filter(([system]) => system === ours || !isQuadrat(system)));
      report.table(measuresOf(queries, columns));
    }
    compareSeries(context, queries, results);

    report.section(
      'Small queries that are each planned anew',
      'The same, but each text ends with a comment of its own, so that none can take over the plan of another.',
    );
    report.table(measuresOf(queries, unlike).slice(0, TOTALS.length));
  },
};
