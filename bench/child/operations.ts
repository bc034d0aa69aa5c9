import type { Adapter, Bindings, Connection, Paths, Setup } from './adapter.ts';
import type { Answer } from './answer.ts';
import type { BlogTimes } from './blog/measure.ts';
import type { Streamed } from './bytes.ts';
import type { CommitRates, Rates } from './commits.ts';
import type { PastQueries } from './history.ts';
import type { TimedLoad } from './lenient.ts';
import type { RoundTrip, Way } from './objects.ts';
import { peakMemory } from './peak-memory.ts';
import type { Edit, Words } from './text/engine.ts';
import type { SearchTimes, Series } from './text/measure.ts';
import type { Reads } from './text/reads.ts';
import { time, timeEach } from './timing.ts';
import type { Build, Searches } from './vectors/measure.ts';
import { timeWarmQuery, type WarmQuery } from './warm-query.ts';

/** The rows of a larger answer are dropped as they come, so that it is read in flat memory. */
export const MOST_KEPT_ROWS = 50_000;

/** What a section can ask of a system's process. Arguments and results travel as JSON; times are in ms. */
export class Operations {
  readonly #adapter: Adapter;
  readonly #paths: Paths;
  readonly #setup: Setup;
  #connection: Connection | undefined;
  #kept: Iterable<Bindings>[] | undefined;

  constructor(adapter: Adapter, paths: Paths, setup: Setup) {
    this.#adapter = adapter;
    this.#paths = paths;
    this.#setup = setup;
  }

  get #store(): Connection {
    if (!this.#connection) throw new Error('The store is not open.');
    return this.#connection;
  }

  load(): Promise<void> {
    return this.#adapter.load(this.#paths);
  }

  async open(): Promise<void> {
    this.#connection = await this.#adapter.open(this.#paths, this.#setup);
  }

  async peakMemory(): Promise<number> {
    return peakMemory();
  }

  count(): Promise<number> {
    return this.#store.count();
  }

  /** Runs a query once, and keeps its rows for `answer` unless they are too many. */
  timeQuery(query: string): Promise<number> {
    let total = 0;
    this.#kept = [];
    return time(() =>
      this.#store.stream(query, (rows, count) => {
        total += count;
        if (total > MOST_KEPT_ROWS) this.#kept = undefined;
        this.#kept?.push(rows);
      }),
    );
  }

  /** From the rows that `timeQuery` has just kept, or else from a run of its own. */
  async answer(query: string, withLabels = false): Promise<Answer> {
    // Imported here to keep node:zlib out of the start-up that is timed.
    const { Summary } = await import('./answer.ts');
    const summary = new Summary(query, withLabels);
    if (this.#kept) for (const rows of this.#kept) summary.add(rows);
    else await this.#store.stream(query, (rows) => summary.add(rows));
    this.#kept = undefined;
    return summary.answer;
  }

  timeWarmQuery(query: WarmQuery): Promise<number> {
    return timeWarmQuery(this.#store.readers, query);
  }

  async countReaders(): Promise<number> {
    return this.#store.readers.length;
  }

  /** Runs each query once, with the reader of this number. */
  timeSeries(queries: readonly string[], reader: number): Promise<number[]> {
    return timeEach(queries, this.#store.readers[reader]);
  }

  async answers(queries: readonly string[]): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (const query of queries) answers.push(await this.answer(query));
    return answers;
  }

  async explain(query: string): Promise<string> {
    if (!this.#store.explain) throw new Error('This system shows no plans.');
    return this.#store.explain(query);
  }

  timeExport(file: string): Promise<number> {
    return time(() => this.#store.export(file));
  }

  /** This and those below are for Quadrat alone, and so are imported only when they are asked for. */
  async timeRoundTrip(way: Way, count: number): Promise<RoundTrip> {
    const { timeRoundTrip } = await import('./objects.ts');
    return timeRoundTrip(way, count, this.#paths.folder);
  }

  async fillBlog(): Promise<void> {
    return (await import('./blog/measure.ts')).fill(this.#paths.folder);
  }

  async timeBlog(): Promise<BlogTimes> {
    return (await import('./blog/measure.ts')).measure(this.#paths.folder);
  }

  async timeCommits(bareFolder: string, callers: number, budgetMs: number): Promise<CommitRates> {
    const { timeCommits } = await import('./commits.ts');
    return timeCommits(this.#paths.folder, bareFolder, callers, budgetMs);
  }

  async timeCommitsWithHistory(
    plainFolder: string,
    callers: number,
    budgetMs: number,
  ): Promise<{ on: Rates; off: Rates }> {
    return (await import('./commits.ts')).timeCommitsWithHistory(
      this.#paths.folder,
      plainFolder,
      callers,
      budgetMs,
    );
  }

  async storeReleases(files: readonly string[], keepsHistory: boolean): Promise<void> {
    return (await import('./history.ts')).storeReleases(this.#paths.folder, files, keepsHistory);
  }

  async reopen(compacts: boolean): Promise<void> {
    return (await import('./history.ts')).reopen(this.#paths.folder, compacts);
  }

  async timePastQueries(queries: readonly string[], budgetMs: number): Promise<PastQueries> {
    return (await import('./history.ts')).timePastQueries(this.#paths.folder, queries, budgetMs);
  }

  async changeTenQuads(keepsHistory: boolean): Promise<void> {
    return (await import('./history.ts')).changeTenQuads(this.#paths.folder, keepsHistory);
  }

  async timeDiff(budgetMs: number): Promise<{ first: number; warm: number }> {
    return (await import('./history.ts')).timeDiff(this.#paths.folder, budgetMs);
  }

  async stream(what: { file: string } | { start?: number; end?: number }): Promise<Streamed> {
    return (await import('./bytes.ts')).stream(this.#paths.folder, what);
  }

  async timeLoad(lenient: boolean): Promise<TimedLoad> {
    const { timeLoad } = await import('./lenient.ts');
    return timeLoad(this.#paths, lenient);
  }

  /** This and those below are for search, whose systems have no adapter and are named by `id`. */
  async loadTexts(id: string, textsFile: string): Promise<void> {
    return (await import('./text/measure.ts')).load(this.#paths, id, textsFile);
  }

  async timeTextIndex(id: string, textsFile: string, stems: boolean): Promise<number> {
    return (await import('./text/measure.ts')).timeIndex(this.#paths, id, textsFile, stems);
  }

  async rankTexts(id: string, searches: readonly Words[]): Promise<string[][]> {
    return (await import('./text/measure.ts')).rank(this.#paths, id, searches);
  }

  async answerTextSearches(id: string, searches: readonly Words[]): Promise<string> {
    return (await import('./text/measure.ts')).answer(this.#paths, id, searches);
  }

  async timeTextSearches(id: string, first: Words, series: readonly Series[]): Promise<SearchTimes> {
    return (await import('./text/measure.ts')).timeSearches(this.#paths, id, first, series);
  }

  async textCommitRate(
    id: string,
    edits: readonly Edit[],
    isIndexed: boolean,
    budgetMs: number,
  ): Promise<number> {
    return (await import('./text/measure.ts')).commitRate(this.#paths, id, edits, isIndexed, budgetMs);
  }

  async countTextReads(textsFile: string, searches: readonly Words[]): Promise<Reads> {
    return (await import('./text/measure.ts')).countReads(this.#paths, textsFile, searches);
  }

  async buildVectors(id: string): Promise<Build> {
    return (await import('./vectors/measure.ts')).build(this.#paths, id);
  }

  async searchVectors(
    id: string,
    queries: readonly (readonly number[])[],
    exact: boolean,
  ): Promise<Searches> {
    return (await import('./vectors/measure.ts')).search(this.#paths, id, queries, exact);
  }
}
