import type { Adapter, Connection, Paths } from './adapter.ts';
import type { Answer } from './answer.ts';
import type { RoundTrip, Way } from './objects.ts';
import { peakMemory } from './peak-memory.ts';
import { time } from './timing.ts';
import { timeWarmQuery, type WarmQuery } from './warm-query.ts';

/** What a section can ask of a system's process. Arguments and results travel as JSON; times are in ms. */
export class Operations {
  readonly #adapter: Adapter;
  readonly #paths: Paths;
  #connection: Connection | undefined;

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

  async answer(query: string): Promise<Answer> {
    // Imported here to keep node:crypto out of the start-up that is timed.
    const { summarise } = await import('./answer.ts');
    return summarise(query, this.#store.rows(query));
  }

  timeQuery(query: string): Promise<number> {
    return time(() => this.#store.readers[0](query));
  }

  timeWarmQuery(query: WarmQuery): Promise<number> {
    return timeWarmQuery(this.#store.readers, query);
  }

  timeExport(file: string): Promise<number> {
    return time(() => this.#store.export(file));
  }

  /** For Quadrat alone, and so imported only when it is asked for. */
  async timeRoundTrip(way: Way, count: number): Promise<RoundTrip> {
    const { timeRoundTrip } = await import('./objects.ts');
    return timeRoundTrip(way, count, this.#paths.folder);
  }
}
