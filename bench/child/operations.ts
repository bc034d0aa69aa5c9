import type { Adapter, Bindings, Connection, Paths } from './adapter.ts';
import type { Answer } from './answer.ts';
import type { CommitRates } from './commits.ts';
import type { TimedLoad } from './lenient.ts';
import type { RoundTrip, Way } from './objects.ts';
import { peakMemory } from './peak-memory.ts';
import { time } from './timing.ts';
import { timeWarmQuery, type WarmQuery } from './warm-query.ts';

/** What a section can ask of a system's process. Arguments and results travel as JSON; times are in ms. */
export class Operations {
  readonly #adapter: Adapter;
  readonly #paths: Paths;
  #connection: Connection | undefined;
  #rows: Iterable<Bindings> = [];

  constructor(adapter: Adapter, paths: Paths) {
    this.#adapter = adapter;
    this.#paths = paths;
  }

  get #store(): Connection {
    if (!this.#connection) throw new Error('The store is not open.');
    return this.#connection;
  }

  load(): Promise<void> {
    return this.#adapter.load(this.#paths);
  }

  async open(): Promise<void> {
    this.#connection = await this.#adapter.open(this.#paths);
  }

  async peakMemory(): Promise<number> {
    return peakMemory();
  }

  count(): Promise<number> {
    return this.#store.count();
  }

  /** Runs a query once, and keeps its rows for `answer`. */
  timeQuery(query: string): Promise<number> {
    return time(async () => {
      this.#rows = await this.#store.collect(query);
    });
  }

  /** The answer to the query that `timeQuery` has just run. */
  async answer(query: string): Promise<Answer> {
    // Imported here to keep node:crypto out of the start-up that is timed.
    const { summarise } = await import('./answer.ts');
    const rows = this.#rows;
    this.#rows = [];
    return summarise(query, rows);
  }

  timeWarmQuery(query: WarmQuery): Promise<number> {
    return timeWarmQuery(this.#store.readers, query);
  }

  timeExport(file: string): Promise<number> {
    return time(() => this.#store.export(file));
  }

  /** This and those below are for Quadrat alone, and so are imported only when they are asked for. */
  async timeRoundTrip(way: Way, count: number): Promise<RoundTrip> {
    const { timeRoundTrip } = await import('./objects.ts');
    return timeRoundTrip(way, count, this.#paths.folder);
  }

  async timeCommits(bareFolder: string, callers: number, budgetMs: number): Promise<CommitRates> {
    const { timeCommits } = await import('./commits.ts');
    return timeCommits(this.#paths.folder, bareFolder, callers, budgetMs);
  }

  async timeLoad(lenient: boolean): Promise<TimedLoad> {
    const { timeLoad } = await import('./lenient.ts');
    return timeLoad(this.#paths, lenient);
  }
}
