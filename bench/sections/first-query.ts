import { MOST_KEPT_ROWS } from '../child/operations.ts';
import { median } from '../child/timing.ts';
import type { Query } from '../data/queries.ts';
import type { Measure } from '../report/comparison.ts';
import { formatCount, formatMs } from '../report/format.ts';
import { QUADSTORE } from '../systems.ts';
import { type Result, reportQueries, runOnce } from './query-results.ts';
import { type BySystem, inRounds, mapResults, medians } from './rounds.ts';
import type { Context, Section } from './section.ts';

async function measureOpening({ settings, systems, workspace }: Context): Promise<Measure> {
  const times = await inRounds('opening', systems, settings.runs, (system) =>
    workspace.open(system, async (child) => child.age),
  );
  return { label: 'Start and open', figures: medians(times, (ms) => ms), format: formatMs };
}

async function measureFirst(
  { settings, systems, workspace }: Context,
  query: Query,
): Promise<BySystem<Result>> {
  const results = await inRounds(`first ${query.name}`, systems, settings.firstRuns, (system) =>
    workspace.open(system, (child) => runOnce(child, query.text, settings)),
  );
  return mapResults(results, (runs) => ({ answer: runs[0].answer, ms: median(runs.map(({ ms }) => ms)) }));
}

export const firstQuerySection: Section = {
  id: 'first',
  usesQueries: true,
  peers: [QUADSTORE],
  async run(context) {
    const { settings, queries, report } = context;
    const opening = await measureOpening(context);
    const results: BySystem<Result>[] = [];
    for (const query of queries) results.push(await measureFirst(context, query));

    report.section(
      'First query after opening',
      'From the start of a new process until the store is open, which for a system in memory means loading ' +
        `it. Medians of ${settings.runs}.`,
    );
    report.table([opening]);
    report.print(
      'Then one query, each in a process of its own, without the time above, until every row is read. ' +
        `An answer of up to ${formatCount(MOST_KEPT_ROWS)} rows is also kept. ` +
        `The files are in the operating system's cache. ${settings.firstRuns === 1 ? 'One run each' : `Medians of ${settings.firstRuns}`}.`,
    );
    reportQueries(context, results);
  },
};
