import { mean, median } from '../child/timing.ts';
import { DIMENSIONS, NEAREST } from '../child/vectors/engine.ts';
import type { Build, Searches } from '../child/vectors/measure.ts';
import { CLUSTERS, OFFSET, type Question, type Shape, writeVectors } from '../data/vectors.ts';
import { formatCount, formatMegabytes, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { describeSystems } from '../report/heading.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { PLAIN_LOOP, QUADRAT, quadratAs, SQLITE_VEC, type System } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import { inRounds } from './rounds.ts';
import type { Context, Section, Settings } from './section.ts';

const FACTOR = 10;
const WARM_UP = 20;
/** What sums of 32-bit floats may put two cosines in the wrong order by. */
const ROUNDING = 1e-6;

const EXACT = quadratAs('Quadrat, exact');
const PEERS = [SQLITE_VEC, PLAIN_LOOP];

interface Searched {
  readonly ms: number;
  readonly recall: number;
  readonly peakBytes: number;
  readonly unmappedBytes: number;
}

/** The figures of one set of vectors. */
interface Figures {
  built(system: System): Build & { readonly diskBytes: number };
  searched(system: System): Searched;
}

/** The share of the true nearest that an answer has. One that is as near, but for rounding, does as well. */
function recallOf(answer: readonly number[], { best }: Question): number {
  const wanted = Math.min(NEAREST, best.length);
  const least = best[wanted - 1].score - ROUNDING;
  return best.filter(({ number, score }) => score >= least && answer.includes(number)).length / wanted;
}

function summaryOf(system: System, runs: readonly Searches[], questions: readonly Question[]): Searched {
  const recall = mean(
    runs.flatMap(({ answers }) =>
      questions.map((question, at) => recallOf(answers[at], question)).slice(WARM_UP),
    ),
  );
  if (system !== QUADRAT && recall !== 1)
    throw new Error(`${system.label} must find all the nearest, and has a recall of ${recall}.`);
  return {
    ms: median(runs.map(({ times }) => median(times.slice(WARM_UP)))),
    recall,
    peakBytes: median(runs.map(({ peakBytes }) => peakBytes)),
    unmappedBytes: median(runs.map(({ unmappedBytes }) => unmappedBytes)),
  };
}

function resultOf<T>(results: ReadonlyMap<System, T | Error>, system: System): T {
  const result = results.get(system) ?? new Error(`${system.label} was not measured.`);
  if (result instanceof Error) throw result;
  return result;
}

function measure(
  shape: Shape,
  count: number,
  peers: readonly System[],
  settings: Settings,
): Promise<Figures> {
  return Workspace.run(async (scratch) => {
    const label = `vectors: ${formatCount(count)} with ${shape.label}`;
    progress(`${label}: generating`);
    const data = scratch.path('floats');
    const questions = await writeVectors(shape, count, WARM_UP + settings.searches, settings.seed, data);
    const queries = questions.map(({ query }) => Array.from(query));
    const inChild = <T>(system: System, use: (child: SystemProcess) => Promise<T>): Promise<T> =>
      SystemProcess.run(QUADRAT, { data, folder: scratch.folderOf(system) }, use);

    const stores = [QUADRAT, ...peers].filter(({ onDisk }) => onDisk);
    const builds = await inRounds(`${label}: build`, stores, 1, async (system) => ({
      ...(await inChild(system, (child) => child.call('buildVectors', [system.id]))),
      diskBytes: await scratch.sizeOf(system),
    }));
    const runs = await inRounds(`${label}: search`, [QUADRAT, EXACT, ...peers], settings.runs, (system) =>
      inChild(system, (child) => child.call('searchVectors', [system.id, queries, system === EXACT])),
    );
    return {
      built: (system) => resultOf(builds, system)[0],
      searched: (system) => summaryOf(system, resultOf(runs, system), questions),
    };
  });
}

const formatRecall = (recall: number): string => recall.toFixed(3);

function reportPeers({ report, settings }: Context, shape: Shape, { built, searched }: Figures): void {
  const searches = [QUADRAT, EXACT, ...PEERS].map((system) => {
    const { ms, recall } = searched(system);
    const ratios = PEERS.map((peer) => (PEERS.includes(system) ? '' : formatRatio(searched(peer).ms / ms)));
    return [system.label, formatMs(ms), formatRecall(recall), ...ratios];
  });
  const builds = [QUADRAT, SQLITE_VEC].map((system) => {
    const { storeMs, indexMs, diskBytes } = built(system);
    const index = indexMs === undefined ? '' : formatMs(indexMs);
    return [
      system.label,
      formatMs(storeMs),
      index,
      formatMs(storeMs + (indexMs ?? 0)),
      formatMegabytes(diskBytes),
    ];
  });
  report.print(`### ${formatCount(settings.vectors)} with ${shape.label}`);
  report.print(
    formatTable(['', 'A search', 'Recall', ...PEERS.map(({ label }) => `${label} ÷ this`)], searches),
  );
  report.print(formatTable(['', 'Storing', 'Indexing', 'Both', 'Size on disk'], builds));
}

function reportGrowth({ report, settings }: Context, small: Figures, large: Figures): void {
  const row = (
    label: string,
    figure: (figures: Figures) => number,
    format: (value: number) => string,
  ): string[] => [
    label,
    format(figure(small)),
    format(figure(large)),
    formatRatio(figure(large) / figure(small)),
  ];
  const searchRows = (label: string, system: System): string[][] => [
    row(label, ({ searched }) => searched(system).ms, formatMs),
    row('Its recall', ({ searched }) => searched(system).recall, formatRecall),
    row('Its peak memory, with mapped files', ({ searched }) => searched(system).peakBytes, formatMegabytes),
    row(
      'Its memory at the end, without them',
      ({ searched }) => searched(system).unmappedBytes,
      formatMegabytes,
    ),
  ];
  report.print(`### ${FACTOR} times the vectors and the clusters`);
  report.print(
    formatTable(
      ['Quadrat', formatCount(settings.vectors), formatCount(settings.vectors * FACTOR), 'Larger ÷ smaller'],
      [
        ...searchRows('The default search', QUADRAT),
        ...searchRows('The exact search', EXACT),
        row('Storing', ({ built }) => built(QUADRAT).storeMs, formatMs),
        row('Indexing', ({ built }) => built(QUADRAT).indexMs ?? 0, formatMs),
        row('Peak memory of both', ({ built }) => built(QUADRAT).peakBytes, formatMegabytes),
        row('Size on disk', ({ built }) => built(QUADRAT).diskBytes, formatMegabytes),
      ],
    ),
  );
}

export const vectorsSection: Section = {
  id: 'vectors',
  usesQueries: false,
  ownsData: true,
  onRequest: true,
  async run(context) {
    const { settings, report } = context;
    report.section(
      'Vectors',
      `The ${NEAREST} nearest by cosine, among unit vectors of ${DIMENSIONS} floats generated with seed ${settings.seed}. ` +
        'They are stored once, in durable batches from a file, and then indexed. A new process opens the store and asks ' +
        `${settings.searches} further draws, once each, after ${WARM_UP} others. A time is their median, and then that of ` +
        `${settings.runs} processes. Recall is against a scan in doubles, which every exact search must agree with.\n\n` +
        describeSystems(PEERS).join('\n'),
    );
    const clustered = await measure(CLUSTERS, settings.vectors, PEERS, settings);
    reportPeers(context, CLUSTERS, clustered);
    reportPeers(context, OFFSET, await measure(OFFSET, settings.vectors, PEERS, settings));
    reportGrowth(context, clustered, await measure(CLUSTERS, settings.vectors * FACTOR, [], settings));
  },
};
