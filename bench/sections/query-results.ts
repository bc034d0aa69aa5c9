// What the sections that run the queries have in common.
import type { Answer } from '../child/answer.ts';
import type { Query } from '../data/queries.ts';
import { attempt, type Outcome } from '../outcome.ts';
import type { Measure } from '../report/comparison.ts';
import { formatCount, formatMs } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import type { SystemProcess } from '../system-process.ts';
import type { System } from '../systems.ts';
import { type BySystem, mapResults } from './rounds.ts';
import type { Context } from './section.ts';

export interface Result {
  readonly answer: Answer;
  readonly ms: number;
}

/** How the queries reach a system, through a process or a client. */
interface Runner<Session> {
  /** The session lasts as long as `use` does. */
  open(system: System, use: (session: Session) => Promise<void>): Promise<void>;
  measure(session: Session, query: Query): Promise<Result>;
}

export async function runOnce(child: SystemProcess, query: string, timeoutMs: number): Promise<Result> {
  const ms = await child.call('timeQuery', [query], timeoutMs);
  return { ms, answer: await child.call('answer', [query]) };
}

/** The queries share a session, which is replaced after a failure or a timeout, as it may still be busy. */
async function measureSystem<Session>(
  label: string,
  queries: readonly Query[],
  system: System,
  runner: Runner<Session>,
): Promise<Outcome<Result>[]> {
  const results: Outcome<Result>[] = [];
  while (results.length < queries.length) {
    const failure = await attempt(() =>
      runner.open(system, async (session) => {
        for (const query of queries.slice(results.length)) {
          progress(`${label} ${query.name}: ${system.label}`);
          const result = await attempt(() => runner.measure(session, query));
          results.push(result);
          if (result instanceof Error) return;
        }
      }),
    );
    if (failure instanceof Error) return queries.map((_, index) => results[index] ?? failure);
  }
  return results;
}

/** The results of each query. One system runs them all before the next one starts. */
export async function measureQueries<Session>(
  label: string,
  { systems, queries }: Context,
  runner: Runner<Session>,
): Promise<BySystem<Result>[]> {
  const results = queries.map((): BySystem<Result> => new Map());
  for (const system of systems) {
    for (const [index, result] of (await measureSystem(label, queries, system, runner)).entries())
      results[index].set(system, result);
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

/** Prints the times, and compares the answers. */
export function reportQueries({ queries, report }: Context, results: readonly BySystem<Result>[]): void {
  report.table(
    queries.map((query, index) => toMeasure(query, results[index])),
    { withMean: true },
  );
  for (const [index, { name }] of queries.entries()) {
    report.expectAgreement(`the answer to ${name}`, mapResults(results[index], describeAnswer));
  }
}
