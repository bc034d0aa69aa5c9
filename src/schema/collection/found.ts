import type { CallOptions, Resource, Results } from '../../index.ts';
import { checkOptions, withOverrides } from '../../options.ts';
import type { Model } from '../model/model.ts';
import { Loader } from './loader.ts';
import type { Query } from './query.ts';
import { CALL_OPTIONS, type Home, reading, type Session } from './session.ts';

interface Search {
  readonly model: Model;
  readonly query: Query;
  readonly depth: number;
  readonly offset: number;
  readonly limit: number;
  readonly options: CallOptions;
}

/** The lazy answer of `find`. */
export class Found<T> implements Results<T> {
  readonly #home: Home;
  readonly #search: Search;

  constructor(home: Home, search: Search) {
    this.#home = home;
    this.#search = search;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for await (const batch of this.batches()) yield* batch;
  }

  async toArray(options?: CallOptions): Promise<T[]> {
    const batches: T[][] = [];
    for await (const batch of this.batches(options)) batches.push(batch);
    return batches.flat() as T[];
  }

  async first(options?: CallOptions): Promise<T | undefined> {
    const limit = Math.min(this.#search.limit, 1);
    return (await new Found<T>(this.#home, { ...this.#search, limit }).toArray(options))[0];
  }

  batches(options?: CallOptions): AsyncIterableIterator<T[]> {
    checkOptions('Reading results', options, CALL_OPTIONS);
    return reading(this.#home, withOverrides(this.#search.options, options), (session) =>
      this.#load(session),
    );
  }

  async *#load(session: Session): AsyncGenerator<T[]> {
    const { model, query, depth, offset, limit } = this.#search;
    const load = async (nodes: Resource[]) => (await new Loader(session, model, depth).load(nodes)) as T[];
    const hasLinks = model
      .reachable()
      .some(({ properties }) => properties.some(({ kind }) => kind === 'link'));
    const waiting: Resource[][] = [];
    for await (const nodes of query.nodes(session, offset, limit)) {
      // Objects that may lead to each other are loaded together, so that each id gives one object.
      if (hasLinks && depth > 0) waiting.push(nodes);
      else yield await load(nodes);
    }
    if (waiting.length > 0) yield await load(waiting.flat());
  }
}
