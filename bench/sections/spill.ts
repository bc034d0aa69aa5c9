import { fileURLToPath } from 'node:url';
import { type Query, readQueries } from '../data/queries.ts';
import { formatMegabytes } from '../report/format.ts';
import { quadratAs, type System } from '../systems.ts';
import { compareAnswers, type Result, toMeasure, unlessHung } from './query-results.ts';
import { type BySystem, inRounds, mapResults, medians } from './rounds.ts';
import type { Context, Section } from './section.ts';

const QUERIES = fileURLToPath(new URL('../spill', import.meta.url));
const HEAP_MIB = 400;
const MEMORY_MIB = 32;
const SPILL_GIB = 8;

const SETUPS = [
  quadratAs('Default', { heapMebibytes: HEAP_MIB }),
  quadratAs('Spilling', {
    heapMebibytes: HEAP_MIB,
    setup: { queryOptions: { memoryBytes: MEMORY_MIB * 2 ** 20, spillBytes: SPILL_GIB * 2 ** 30 } },
  }),
];

interface Run extends Result {
  readonly peakBytes: number;
}

function measure({ settings, workspace }: Context, system: System, { text }: Query): Promise<Run> {
  return workspace.open(system, async (child) => {
    const ms = await child.call('timeQuery', [text], settings.timeoutMs);
    const peakBytes = await child.call('peakMemory', []);
    const answer = await unlessHung(settings, (limitMs) => child.call('answer', [text, true], limitMs));
    return { ms, peakBytes, answer };
  });
}

export const spillSection: Section = {
  id: 'spill',
  usesQueries: false,
  onRequest: true,
  async run(context) {
    const { settings, report } = context;
    const queries = await readQueries(QUERIES, settings.match);
    const runs: BySystem<Run[]>[] = [];
    for (const query of queries)
      runs.push(
        await inRounds(`spill ${query.name}`, SETUPS, 1, (system) => measure(context, system, query)),
      );
    const results = runs.map((bySystem) => mapResults(bySystem, ([run]) => run));

    report.section(
      'Spilling',
      `Queries over all triples of the default graph, each once in a new process with a heap of ${HEAP_MIB} MiB, ` +
        `until every row is read: with the default options, and with \`memoryBytes\` at ${MEMORY_MIB} MiB and ` +
        `\`spillBytes\` at ${SPILL_GIB} GiB. Peak memory is what the process had resident. The answers are ` +
        'compared by a digest, which covers blank labels, and the order where there is one.',
    );
    report.table(
      queries.flatMap(({ name }, at) => [
        toMeasure(name, results[at]),
        {
          label: `${name}: peak memory`,
          figures: medians(runs[at], ({ peakBytes }) => peakBytes),
          format: formatMegabytes,
        },
      ]),
    );
    compareAnswers(report, queries, results);
  },
};
