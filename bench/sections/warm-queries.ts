import { MIN_TIMED_RUNS } from '../child/warm-query.ts';
import type { Query } from '../data/queries.ts';
import { Timeout } from '../outcome.ts';
import type { SystemProcess } from '../system-process.ts';
import { OXIGRAPH } from '../systems.ts';
import { measureQueries, type Result, reportQueries, runOnce } from './query-results.ts';
import type { Section, Settings } from './section.ts';

export async function measureQuery(
  child: SystemProcess,
  { text }: Query,
  settings: Settings,
): Promise<Result> {
  const { budgetMs, timeoutMs, varyText } = settings;
  const { answer } = await runOnce(child, text, timeoutMs);
  // The query is known to finish, so this limit only catches a hang, which must not count as a time.
  const hangMs = 10 * (budgetMs + timeoutMs);
  const ms = await child
    .call('timeWarmQuery', [{ text, terms: answer.terms, budgetMs, varyText }], hangMs)
    .catch((error) =>
      Promise.reject(error instanceof Timeout ? new Error('The repeated runs hung.') : error),
    );
  return { answer, ms };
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
    const { settings, workspace, report } = context;
    const results = await measureQueries<SystemProcess>('warm', context, {
      open: (system, use) => workspace.open(system, use),
      measure: (child, query) => measureQuery(child, query, settings),
    });

    report.section(
      'Warm queries',
      `From the query's text until the value of every term of every row is read. ${describeRepeats(settings)}`,
    );
    reportQueries(context, results);
  },
};
