import { MIN_TIMED_RUNS } from '../child/warm-query.ts';
import type { Query } from '../data/queries.ts';
import type { SystemProcess } from '../system-process.ts';
import { OXIGRAPH } from '../systems.ts';
import { measureQueries, type Result, reportQueries, runOnce, unlessHung } from './query-results.ts';
import type { BySystem } from './rounds.ts';
import type { Context, Section, Settings } from './section.ts';

export async function measureQuery(
  child: SystemProcess,
  { text }: Query,
  settings: Settings,
): Promise<Result> {
  const { budgetMs, varyText } = settings;
  const { answer } = await runOnce(child, text, settings);
  const ms = await unlessHung(settings, (limitMs) =>
    child.call('timeWarmQuery', [{ text, terms: answer.terms, budgetMs, varyText }], limitMs),
  );
  return { answer, ms };
}

/** Each system runs the queries warm, in one process. */
export function measureWarmQueries(label: string, context: Context): Promise<BySystem<Result>[]> {
  return measureQueries<SystemProcess>(label, context, {
    open: (system, use) => context.workspace.open(system, use),
    measure: (child, query) => measureQuery(child, query, context.settings),
  });
}

export function describeRepeats({ budgetMs, varyText }: Settings): string {
  return (
    `After a warm-up, the median of the runs that fit in ${budgetMs / 1000} s, and of at least ${MIN_TIMED_RUNS}. ` +
    (varyText ? 'Each run has a different comment in its text.' : 'Each run has the same text.')
  );
}

export const warmQueriesSection: Section = {
  id: 'warm',
  usesQueries: true,
  peers: [OXIGRAPH],
  async run(context) {
    const { settings, report } = context;
    const results = await measureWarmQueries('warm', context);

    report.section(
      'Warm queries',
      `From the query's text until the value of every term of every row is read. ${describeRepeats(settings)}`,
    );
    reportQueries(context, results);
  },
};
