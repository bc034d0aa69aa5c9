import { cp, rm } from 'node:fs/promises';
import type { Words } from '../child/text/engine.ts';
import { type SearchTimes, TOP, WARM_UP_COMMITS } from '../child/text/measure.ts';
import type { Tally } from '../child/text/reads.ts';
import { mean, median } from '../child/timing.ts';
import { ndcg, writeCranfield } from '../data/cranfield.ts';
import { Random } from '../data/random.ts';
import { extractTexts, Sampler } from '../data/texts.ts';
import type { Measure } from '../report/comparison.ts';
import { formatCount, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { describeSystems } from '../report/heading.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { FTS5, MINISEARCH, QUADRAT, type System } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import { inRounds, mapResults, medians } from './rounds.ts';
import type { Context, Section } from './section.ts';

const SYSTEMS = [QUADRAT, FTS5, MINISEARCH];
const MOST_COMMITS_A_MS = 20;

const KINDS: readonly { label: string; draw(sampler: Sampler): Words }[] = [
  { label: 'A word', draw: (sampler) => sampler.words(1) },
  { label: 'Two words', draw: (sampler) => sampler.words(2) },
  { label: 'A prefix of three letters', draw: (sampler) => sampler.prefix() },
];

type Stage = 'loaded' | 'indexed' | 'scratch';

/** Some data, and each system's store of it at each stage. */
class Corpus {
  readonly #data: string;
  readonly #scratch: Workspace;
  readonly textsFile: string;

  constructor(data: string, scratch: Workspace) {
    this.#data = data;
    this.#scratch = scratch;
    this.textsFile = scratch.path('texts.json');
  }

  /** Starts a process on a store, which lasts as long as `use` does. */
  at<T>(system: System, stage: Stage, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    return SystemProcess.run(QUADRAT, { data: this.#data, folder: this.#folderOf(system, stage) }, use);
  }

  async copy(system: System, from: Stage, to: Stage): Promise<void> {
    await rm(this.#folderOf(system, to), { recursive: true, force: true });
    await cp(this.#folderOf(system, from), this.#folderOf(system, to), { recursive: true });
  }

  async load(): Promise<void> {
    for (const system of SYSTEMS)
      await this.at(system, 'loaded', (child) => child.call('loadTexts', [system.id, this.textsFile]));
  }

  /** Builds the index anew, and gives the time. */
  async index(system: System, stems: boolean): Promise<number> {
    await this.copy(system, 'loaded', 'indexed');
    return this.at(system, 'indexed', (child) =>
      child.call('timeTextIndex', [system.id, this.textsFile, stems]),
    );
  }

  #folderOf({ id }: System, stage: Stage): string {
    return this.#scratch.path(`${id}-${stage}`);
  }
}

async function reportRelevance({ report }: Context, folder: string, scratch: Workspace): Promise<void> {
  const topics = await writeCranfield(folder, scratch.data);
  const corpus = new Corpus(scratch.data, scratch);
  const { length } = await extractTexts(scratch.data, corpus.textsFile);
  await corpus.load();
  const runs = await inRounds('text: Cranfield', SYSTEMS, 1, async (system) => {
    await corpus.index(system, true);
    const rankings = await corpus.at(system, 'indexed', (child) =>
      child.call('rankTexts', [system.id, topics.map(({ search }) => search)]),
    );
    return mean(topics.map(({ relevant }, at) => ndcg(rankings[at], relevant, TOP)));
  });
  report.section(
    'Text: relevance',
    `The Cranfield collection: ${formatCount(length)} abstracts and ${topics.length} queries, of which any word may match. ` +
      "All get the same text and words. Quadrat has the language `en`, FTS5 Porter's stemmer, and MiniSearch none. " +
      'Gains are binary. Here more is better, so below 1 Quadrat is ahead.',
  );
  report.table([
    { label: `nDCG@${TOP}`, figures: medians(runs, Number), format: (score) => score.toFixed(3) },
  ]);
}

async function reportSearches(
  { settings, report }: Context,
  corpus: Corpus,
  sampler: Sampler,
  first: Words,
): Promise<void> {
  const count = 10 * settings.searches;
  const series = KINDS.map(({ draw }) => {
    const [warmUp, timed] = [0, 1].map(() => Array.from({ length: count }, () => draw(sampler)));
    return { warmUp, timed };
  });
  const builds = await inRounds('text: build', SYSTEMS, settings.runs, (system) =>
    corpus.index(system, false),
  );
  const runs = await inRounds('text: search', SYSTEMS, settings.runs, (system) =>
    corpus.at(system, 'indexed', (child) => child.call('timeTextSearches', [system.id, first, series])),
  );
  const row = (label: string, figure: (run: SearchTimes) => number): Measure => ({
    label,
    figures: medians(runs, figure),
    format: formatMs,
  });
  report.print(
    `A search gives the best ${TOP} with subject and text. Of each kind, ${formatCount(count)} are drawn from the ` +
      `strings with seed ${settings.seed}, and run once each, after as many others. MiniSearch opens by reading its ` +
      `index from JSON. Each figure is the median of ${settings.runs} new processes.`,
  );
  report.table([
    { label: 'Building the index on the loaded data', figures: medians(builds, Number), format: formatMs },
    row('Opening', ({ openMs }) => openMs),
    row(`The first search after that, for "${first.words[0]}"`, ({ firstMs }) => firstMs),
    ...KINDS.flatMap(({ label }, at) => [
      row(`${label}: median`, (run) => median(run.series[at])),
      row(`${label}: mean`, (run) => mean(run.series[at])),
    ]),
  ]);
  for (const [at, { label }] of KINDS.entries()) {
    const answers = await inRounds('text: answers', SYSTEMS, 1, (system) =>
      corpus.at(system, 'indexed', (child) =>
        child.call('answerTextSearches', [system.id, series[at].timed]),
      ),
    );
    const failure = [...answers.values()].find((answer) => answer instanceof Error);
    if (failure) throw failure;
    report.expectAgreement(`the hits for ${label.toLowerCase()}`, mapResults(answers, String));
  }
}

async function reportReads({ report }: Context, corpus: Corpus, searches: readonly Words[]): Promise<void> {
  progress('text: reads');
  const { firsts, indexBytes } = await corpus.at(QUADRAT, 'scratch', (child) =>
    child.call('countTextReads', [corpus.textsFile, searches]),
  );
  const row = (label: string, { records, bytes }: Tally): string[] => [
    label,
    formatCount(records),
    formatCount(bytes),
    `${((100 * bytes) / indexBytes).toFixed(1)}%`,
  ];
  report.print(
    formatTable(
      [
        'Quadrat reads from a `level` that counts',
        'Records',
        'Bytes',
        `÷ the index's ${formatCount(indexBytes)} bytes`,
      ],
      [
        row('Opening', firsts[0].opening),
        ...firsts.map(({ search }, at) =>
          row(`A first search for "${searches[at].words[0]}", with its hits' values`, search),
        ),
      ],
    ),
  );
}

async function reportCommits(
  { settings: { runs, budgetMs }, report }: Context,
  corpus: Corpus,
  sampler: Sampler,
): Promise<void> {
  const rows: string[][] = [];
  for (const replaces of [false, true]) {
    const edits = sampler.edits(WARM_UP_COMMITS + MOST_COMMITS_A_MS * budgetMs, replaces);
    for (const system of SYSTEMS.filter(({ onDisk }) => onDisk)) {
      const rates: Record<'loaded' | 'indexed', number[]> = { loaded: [], indexed: [] };
      for (let run = 0; run < runs; run++) {
        progress(`text: commits: ${system.label}, run ${run + 1} of ${runs}`);
        for (const stage of run % 2 ? (['loaded', 'indexed'] as const) : (['indexed', 'loaded'] as const)) {
          await corpus.copy(system, stage, 'scratch');
          const rate = await corpus.at(system, 'scratch', (child) =>
            child.call('textCommitRate', [system.id, edits, stage === 'indexed', budgetMs]),
          );
          rates[stage].push(rate);
        }
      }
      const [indexed, plain] = [median(rates.indexed), median(rates.loaded)];
      const label = `${system.label}: ${replaces ? 'a transaction that replaces a string' : 'adding a string'}`;
      rows.push([label, formatCount(indexed), formatCount(plain), formatRatio(indexed / plain)]);
    }
  }
  report.print(
    `Durable commits from one caller for ${budgetMs / 1000} s, each with a new string of three words. The time includes ` +
      `reading the last one back, by a search too where there is an index. Medians of ${runs}, taken in turn on new copies.`,
  );
  report.print(formatTable(['Commits a second', 'With the index', 'Without', 'With ÷ without'], rows));
}

async function reportSpeed(context: Context, scratch: Workspace): Promise<void> {
  const { workspace, settings, report } = context;
  progress('text: loading');
  const corpus = new Corpus(workspace.data, scratch);
  const texts = await extractTexts(workspace.data, corpus.textsFile);
  const sampler = new Sampler(texts, new Random(settings.seed));
  const first = sampler.words(1);
  await corpus.load();
  report.section(
    'Text: speed',
    `The ${formatCount(texts.length)} strings of the data, with no stemming, so that all systems must find the same. ` +
      `Quadrat's store has all the quads, and a peer only these.\n\n${describeSystems([FTS5, MINISEARCH]).join('\n')}`,
  );
  await reportSearches(context, corpus, sampler, first);
  await reportReads(context, corpus, [first, sampler.commonest()]);
  await reportCommits(context, corpus, sampler);
}

export const textSection: Section = {
  id: 'text',
  usesQueries: false,
  onRequest: true,
  async run(context) {
    const { cranfield } = context.settings;
    if (cranfield !== undefined)
      await Workspace.run((scratch) => reportRelevance(context, cranfield, scratch));
    await Workspace.run((scratch) => reportSpeed(context, scratch));
  },
};
