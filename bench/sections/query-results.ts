// What the sections that run the queries have in common.
import type { Answer } from '../child/answer.ts';
import type { Query } from '../data/queries.ts';
import { attempt, type Outcome, Timeout } from '../outcome.ts';
import type { Measure } from '../report/comparison.ts';
import { formatCount, formatMs } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import type { Report } from '../report/report.ts';
import type { SystemProcess } from '../system-process.ts';
import { baselineOf, type System } from '../systems.ts';
import { type BySystem, mapResults } from './rounds.ts';
import type { Context, Settings } from './section.ts';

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

/** For more runs of a query that is known to finish. The limit only catches a hang, which must not count as a time. */
export function unlessHung<T>(
  { budgetMs, timeoutMs }: Settings,
  run: (limitMs: number) => Promise<T>,
): Promise<T> {
  return run(10 * (budgetMs + timeoutMs)).catch((error) =>
    Promise.reject(error instanceof Timeout ? new Error('A repeated run hung.') : error),
  );
}

export async function runOnce(child: SystemProcess, query: string, settings: Settings): Promise<Result> {
  const ms = await child.call('timeQuery', [query], settings.timeoutMs);
  return { ms, answer: await unlessHung(settings, (limitMs) => child.call('answer', [query], limitMs)) };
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
          if (result instanceof Error) throw result;
        }
      }),
    );
    const isSessionBroken = failure instanceof Error && failure !== results.at(-1);
    if (isSessionBroken) return queries.map((_, index) => results[index] ?? failure);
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

export function describeAnswer({ rows, digest, sample }: Answer): string {
  return `${describeRows(rows)}, digest ${digest}, such as \`${sample}\``;
}

/** The answers that were given, and the systems whose answer is not the baseline's. */
function compare(results: BySystem<Result>): {
  answers: Map<System, Answer>;
  unlike: System[];
  otherChoice: System[];
} {
  const answers = new Map<System, Answer>();
  for (const [system, result] of results) if (!(result instanceof Error)) answers.set(system, result.answer);
  const baseline = baselineOf(results.keys());
  const ours = baseline && answers.get(baseline);
  const differing = (digest: 'digest' | 'certainDigest'): System[] =>
    [...answers].filter(([, answer]) => ours && answer[digest] !== ours[digest]).map(([system]) => system);
  const unlike = differing('certainDigest');
  return { answers, unlike, otherChoice: differing('digest').filter((system) => !unlike.includes(system)) };
}

/** A row of times for one query. */
export function toMeasure(name: string, results: BySystem<Result>): Measure {
  const { answers, unlike } = compare(results);
  const [answer] = answers.values();
  return {
    label: answer ? `${name} (${describeRows(answer.rows)})` : name,
    figures: mapResults(results, ({ ms }) => ms),
    format: formatMs,
    unlike,
  };
}

export function compareAnswers(
  report: Report,
  queries: readonly Pick<Query, 'name'>[],
  results: readonly BySystem<Result>[],
): void {
  const choices: string[] = [];
  for (const [index, { name }] of queries.entries()) {
    const { answers, otherChoice } = compare(results[index]);
    if (otherChoice.length > 0) choices.push(name);
    for (const system of otherChoice) answers.delete(system);
    report.expectAgreement(`the answer to ${name}`, mapResults(answers, describeAnswer), { mayDepart: true });
  }
  if (choices.length > 0)
    report.print(
      `Alike only in the number of rows and their sort keys, where SPARQL leaves a choice: ${choices.join(', ')}.`,
    );
}

/** Prints the times, and compares the answers. */
export function reportQueries({ queries, report }: Context, results: readonly BySystem<Result>[]): void {
  report.table(
    queries.map(({ name }, index) => toMeasure(name, results[index])),
    { withMean: true },
  );
  compareAnswers(report, queries, results);
}
