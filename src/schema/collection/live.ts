/** A query that gives its objects again whenever a commit has changed them. */
import { rdf } from '../../../vocab/index.ts';
import { QuadratError } from '../../errors.ts';
import type { CallOptions, Resource, Snapshot } from '../../index.ts';
import type { Edge, Touch, Touches, TouchFeed } from '../../node-access.ts';
import { idOf } from '../model/codecs.ts';
import type { Fields } from '../model/objects.ts';
import { TYPE } from '../query/patterns.ts';
import { allNodesOf, type Search } from './found.ts';
import { loadObjects } from './loader.ts';
import type { PastField } from './origins.ts';
import { keyOf } from './sameness.ts';
import { type Home, read, type Session } from './session.ts';
import type { Stored } from './stored.ts';

/** With more than these waiting, it is quicker to run the query than to look at each. */
const MOST_TOUCHES = 4096;

const nameOf = ({ predicate, isInverse }: Edge): string => `${isInverse ? '^' : ''}${predicate.value}`;

/** The nodes that a touch gave an edge or took one from, each with the edge's name. */
function endsOf({ subject, predicate, object }: Touch): [Resource, string][] {
  const forward: [Resource, string] = [subject, predicate.value];
  return object ? [forward, [object, nameOf({ predicate, isInverse: true })]] : [forward];
}

/** One answer, with what it was read from. */
class View {
  objects: Fields[] = [];
  readonly version: number;
  readonly ids: ReadonlySet<string>;
  /** Two views have the same just if they have the same objects. */
  readonly #content: (string | number)[];
  /** Each a node's id and an edge's name. */
  readonly #read = new Set<string>();

  constructor(version: number, nodes: readonly Resource[]) {
    this.version = version;
    this.#content = nodes.map(idOf);
    this.ids = new Set(nodes.map(idOf));
  }

  note(stored: Stored, fields: readonly (PastField | undefined)[]): void {
    const { model, node, lists = [] } = stored;
    // Without its type, any field decides whether the object is there.
    const isTyped = model.types.length > 0 && stored.isMember;
    for (const edge of [TYPE, ...(isTyped ? model : model.whole).properties])
      this.#read.add(`${idOf(node)} ${nameOf(edge)}`);
    for (const list of lists)
      for (const cell of list?.cells ?? [])
        for (const { value } of [rdf.first, rdf.rest]) this.#read.add(`${idOf(cell)} ${value}`);
    this.#content.push(model.name, fields.length);
    for (const items of fields) {
      this.#content.push(items?.length ?? 0);
      for (const item of items ?? [])
        if (item.kind !== 'past') this.#content.push(item.kind === 'key' ? item.key : keyOf(item));
    }
  }

  hasRead(node: Resource, edge: string): boolean {
    return this.#read.has(`${idOf(node)} ${edge}`);
  }

  isSameAs(other: View): boolean {
    const [a, b] = [this.#content, other.#content];
    return a.length === b.length && a.every((part, at) => part === b[at]);
  }
}

class LiveQuery {
  readonly #home: Home;
  readonly #search: Search;
  readonly #options: CallOptions;
  /** The edges that decide which objects there are: their own, and those of other nodes. */
  readonly #near: ReadonlySet<string>;
  readonly #far: ReadonlySet<string>;
  #feed: TouchFeed | undefined;
  /** The commits that have not been looked at. They are taken off the feed at once, so that it holds no version. */
  #waiting: Touches[] = [];
  #waitingTouches = 0;
  #failure: { readonly error: unknown } | undefined;
  #hasEnded = false;
  #wake = (): void => {};

  constructor(home: Home, search: Search, options: CallOptions) {
    this.#home = home;
    this.#search = search;
    this.#options = options;
    this.#near = new Set([...search.query.edges.near, ...search.order.keys].map(nameOf));
    this.#far = new Set(search.query.edges.far.map(nameOf));
  }

  async *views(): AsyncGenerator<Fields[]> {
    try {
      await this.#subscribe();
      let view: View | undefined;
      do {
        const [before, commits] = [view, this.#waiting.splice(0)];
        this.#waitingTouches = 0;
        view = await read(this.#home, this.#options, async (session) =>
          before && !(await this.#mayDiffer(session, before, commits)) ? before : this.#view(session),
        );
        if (!this.#hasEnded && !(before && (view === before || view.isSameAs(before)))) yield view.objects;
      } while (await this.#hasNews());
    } catch (error) {
      if (!this.#feed) throw error;
      this.#failure ??= { error };
    } finally {
      this.end();
    }
    const { error } = this.#failure ?? {};
    // A read can meet the closing of the store before the feed does.
    if (this.#failure && !(error instanceof QuadratError && error.code === 'CLOSED')) throw error;
  }

  end(): void {
    this.#hasEnded = true;
    this.#feed?.end();
    this.#wake();
  }

  async #subscribe(): Promise<void> {
    const { model, query, order } = this.#search;
    const loaded = model.reachable().flatMap(({ whole }) => whole.properties);
    const edges = [...query.edges.near, ...query.edges.far, ...order.keys, ...loaded];
    const predicates = [rdf.type, rdf.first, rdf.rest, ...edges.map(({ predicate }) => predicate)];
    const distinct = new Map(predicates.map((predicate) => [predicate.value, predicate]));
    this.#feed = (await this.#home.access()).touches([...distinct.values()], this.#home.graph, this.#options);
    void this.#drain(this.#feed);
  }

  async #drain(feed: TouchFeed): Promise<void> {
    try {
      for await (const { version, touches } of feed) {
        this.#waitingTouches += touches?.length ?? Infinity;
        if (this.#waitingTouches <= MOST_TOUCHES) this.#waiting.push({ version, touches });
        else this.#waiting = [{ version, touches: undefined }];
        this.#wake();
      }
    } catch (error) {
      this.#failure = { error };
    }
    this.end();
  }

  async #hasNews(): Promise<boolean> {
    while (this.#waiting.length === 0 && !this.#hasEnded) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return !this.#hasEnded;
  }

  async #view(session: Session): Promise<View> {
    const nodes = await allNodesOf(session, this.#search);
    const view = new View((session.source as Snapshot).version, nodes);
    view.objects = await loadObjects(session, this.#search, nodes, (stored, fields) =>
      view.note(stored, fields),
    );
    return view;
  }

  /** An object that is not in the view matters only if it meets the conditions now, or may have been skipped. */
  async #mayDiffer({ access, limits }: Session, view: View, commits: readonly Touches[]): Promise<boolean> {
    const { query, offset } = this.#search;
    const others = new Map<string, Resource>();
    for (const { version, touches } of commits) {
      if (version <= view.version) continue;
      if (!touches) return true;
      for (const [node, edge] of touches.flatMap(endsOf)) {
        if (view.hasRead(node, edge) || this.#far.has(edge)) return true;
        if (!this.#near.has(edge)) continue;
        if (offset > 0 || view.ids.has(idOf(node))) return true;
        others.set(idOf(node), node);
      }
    }
    return others.size > 0 && (await access.filter(query, [...others.values()], limits())).length > 0;
  }
}

export function watchObjects(
  home: Home,
  search: Search,
  options: CallOptions,
): AsyncIterableIterator<Fields[]> {
  const live = new LiveQuery(home, search, options);
  const views = live.views();
  const iterator: AsyncIterableIterator<Fields[]> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => views.next(),
    // A generator would put this behind a `next` that waits for a commit.
    return: () => {
      live.end();
      return views.return(undefined);
    },
  };
  return iterator;
}
