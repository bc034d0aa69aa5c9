/** Finds objects and loads them: as the lazy answer of `find`, or as a page. */
import type { CallOptions, Resource, Results } from '../../index.ts';
import type { Stretch } from '../../node-access.ts';
import { checkOptions, withOverrides } from '../../options.ts';
import type { Fields } from '../model/objects.ts';
import { formatCursor } from '../query/cursor.ts';
import type { Query } from '../query/query.ts';
import type { Page } from '../query/types.ts';
import { loadObjects, type Shape } from './loader.ts';
import { CALL_OPTIONS, type Home, read, reading, type Session } from './session.ts';

export interface Search extends Shape, Stretch {
  readonly query: Query;
  /** Whether the order counts even for all the objects. */
  readonly isOrdered: boolean;
}

function nodesOf(session: Session, search: Search): AsyncIterable<Resource[]> {
  const { query, isOrdered, offset, limit } = search;
  if (!isOrdered && offset === 0 && limit === Infinity) return query.nodes(session);
  return session.access.inOrder(query, search, session.limits());
}

export async function allNodesOf(session: Session, search: Search): Promise<Resource[]> {
  const nodes: Resource[] = [];
  for await (const batch of nodesOf(session, search)) for (const node of batch) nodes.push(node);
  return nodes;
}

export async function pageOf(session: Session, search: Search): Promise<Page<Fields>> {
  const { query, order, limit } = search;
  const nodes = await allNodesOf(session, { ...search, limit: limit + 1 });
  const items = await loadObjects(session, search, nodes.slice(0, limit));
  if (nodes.length <= limit) return { items, next: undefined };
  const position = await session.access.positionOf(nodes[limit - 1], order, session.graph, session.limits());
  return { items, next: formatCursor(position, query, order) };
}

/** Objects that may lead to each other are loaded together, so that each id gives one object. */
function followsLinks({ model, depth }: Shape): boolean {
  return model
    .reachable()
    .some(({ properties }) =>
      properties.some(({ kind, target }) => kind === 'link' && (depth > 0 || target?.isSelection)),
    );
}

/** The lazy answer of `find`. */
export class Found<T> implements Results<T> {
  readonly #home: Home;
  readonly #search: Search;
  readonly #options: CallOptions;

  constructor(home: Home, search: Search, options: CallOptions) {
    this.#home = home;
    this.#search = search;
    this.#options = options;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for await (const batch of this.batches()) yield* batch;
  }

  async toArray(options?: CallOptions): Promise<T[]> {
    if (this.#search.limit < Infinity) return this.#all(this.#search, options);
    const batches: T[][] = [];
    for await (const batch of this.batches(options)) batches.push(batch);
    return batches.flat() as T[];
  }

  async first(options?: CallOptions): Promise<T | undefined> {
    return (await this.#all({ ...this.#search, limit: Math.min(this.#search.limit, 1) }, options))[0];
  }

  batches(options?: CallOptions): AsyncIterableIterator<T[]> {
    return reading(this.#home, this.#limits(options), (session) => this.#load(session));
  }

  #limits(options: CallOptions | undefined): CallOptions {
    return checkOptions('Reading results', options, CALL_OPTIONS)
      ? withOverrides(this.#options, options)
      : this.#options;
  }

  #all(search: Search, options: CallOptions | undefined): Promise<T[]> {
    return read(
      this.#home,
      this.#limits(options),
      async (session) => (await loadObjects(session, search, await allNodesOf(session, search))) as T[],
    );
  }

  async *#load(session: Session): AsyncGenerator<T[]> {
    const search = this.#search;
    for await (const nodes of followsLinks(search)
      ? [await allNodesOf(session, search)]
      : nodesOf(session, search))
      if (nodes.length > 0) yield (await loadObjects(session, search, nodes)) as T[];
  }
}
