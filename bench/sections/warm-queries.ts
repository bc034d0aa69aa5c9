import type { Answer } from '../child/answer.ts';
import { MIN_TIMED_RUNS } from '../child/warm-query.ts';
import type { Query } from '../data/queries.ts';
import { attempt, type Outcome } from '../outcome.ts';
import type { Measure } from '../report/comparison.ts';
import { formatCount, formatMs } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import type { SystemProcess } from '../system-process.ts';
import type { System } from '../systems.ts';
import { type BySystem, mapResults } from './rounds.ts';
import type { Context, Section, Settings } from './section.ts';

interface Result {
  readonly answer: Answer;
  readonly ms: number;
}

async function measureQuery(child: SystemProcess, { text }: Query, settings: Settings): Promise<Result> {
  const { budgetMs, timeoutMs, varyText } = settings;
  const answer = await child.call('answer', [text], timeoutMs);
  // The query is known to finish, so this limit only catches a hang.
  const hangMs = 10 * (budgetMs + timeoutMs);
  const ms = await child.call('timeWarmQuery', [{ text, terms: answer.terms, budgetMs, varyText }], hangMs);
  return { answer, ms };
}

/** An outcome for each query. They share a process, which is replaced after a failure or a timeout. */
async function measureSystem(
  { settings, queries, workspace }: Context,
  system: System,
): Promise<Outcome<Result>[]> {
  const results: Outcome<Result>[] = [];
  while (results.length < queries.length) {
    const failure = await attempt(() =>
      workspace.open(system, async (child) => {
        for (const query of queries.slice(results.length)) {
          progress(`warm ${query.name}: ${system.label}`);
          const result = await attempt(() => measureQuery(child, query, settings));
          results.push(result);
          if (result instanceof Error) return;
        }
      }),
    );
    if (failure instanceof Error) return queries.map((_, index) => results[index] ?? failure);
  }
  return results;
}

function describeRows(rows: number): string {
  return rows === 1 ? '1 row' : `${formatCount(rows)} rows`;
}

function describeAnswer({ answer }: Result): string {
  return `${describeRows(answer.rows)}, digest ${answer.digest.slice(0, 16)}, such as \`${answer.sample}\``;
}

function toMeasure({ name }: Query, results: BySystem<Result>): Measure {
  const answered = [...results.values()].find((result): result is Result => !(result instanceof Error));
  return {
    label: answered ? `${name} (${describeRows(answered.answer.rows)})` : name,
    figures: mapResults(results, ({ ms }) => ms),
    format: formatMs,
  };
}

export const warmQueriesSection: Section = {
  id: 'warm',
  usesQueries: true,
  async run(context) {
    const { settings, systems, queries, report } = context;
    const results = queries.map((): BySystem<Result> => new Map());
    for (const system of systems) {
      for (const [index, result] of (await measureSystem(context, system)).entries()) {
        results[index].set(system, result);
      }
    }

    report.section(
      'Warm queries',
      "From the query's text until the value of every term of every row is read. After a warm-up, the median " +
        `of the runs that fit in ${settings.budgetMs / 1000} s, and of at least ${MIN_TIMED_RUNS}. ` +
        (settings.varyText ? 'Each run has a different comment in its text.' : 'Each run has the same text.'),
    );
    report.table(
      queries.map((query, index) => toMeasure(query, results[index])),
      { withMean: true },
    );
    for (const [index, { name }] of queries.entries()) {
      report.expectAgreement(`the answer to ${name}`, mapResults(results[index], describeAnswer));
    }
  },
};
