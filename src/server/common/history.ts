/** The history as the routes and the commands see it, with each version named by a text. */
import { printable } from '../../errors.ts';
import type {
  CallOptions,
  HistoryEntry,
  Keep,
  Quad,
  Snapshot,
  Stats,
  Store,
  VersionName,
  WriteOptions,
  WriteResult,
} from '../../index.ts';
import { versionNamed } from './versions.ts';

export interface Commit extends HistoryEntry {
  readonly tags?: readonly string[];
}

export interface LogRequest {
  readonly pattern: Partial<Quad>;
  readonly limit?: number | undefined;
}

export interface DiffRequest {
  readonly from: string;
  readonly to?: string | undefined;
  readonly pattern: Partial<Quad>;
}

export interface Retention {
  readonly keep: Keep;
  /** The versions from this one to the present `version` are all kept. */
  readonly oldest: number;
  readonly version: number;
}

export interface History {
  /** Newest first, in batches. */
  log(request: LogRequest, options: CallOptions): AsyncIterable<readonly Commit[]>;
  patch(request: DiffRequest, options: CallOptions): AsyncIterable<Uint8Array>;
  /** The counts of that patch. */
  measure(request: DiffRequest, options: CallOptions): Promise<WriteResult>;
  tags(options: CallOptions): Promise<Record<string, number>>;
  tag(name: string, at: string | undefined, options: CallOptions): Promise<number>;
  untag(name: string, options: CallOptions): Promise<void>;
  restore(to: string, options: WriteOptions): Promise<WriteResult>;
  retention(options: CallOptions): Promise<Retention>;
  retain(keep: Keep, options: CallOptions): Promise<Retention>;
}

export class StoreHistory implements History {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async *log({ pattern, limit = Infinity }: LogRequest, options: CallOptions): AsyncGenerator<Commit[]> {
    const names = new Map<number, string[]>();
    for (const [name, version] of Object.entries(await this.tags(options)))
      names.set(version, [...(names.get(version) ?? []), name]);
    let room = limit;
    for await (const entries of this.#store.history(pattern, options).batches()) {
      yield entries.slice(0, room).map((entry) => {
        const tags = names.get(entry.version);
        return tags ? { ...entry, tags: tags.sort() } : entry;
      });
      room -= entries.length;
      if (room <= 0) return;
    }
  }

  async *patch({ from, to, pattern }: DiffRequest, options: CallOptions): AsyncGenerator<Uint8Array> {
    const [first, second] = await this.#ends(from, to, options);
    yield* this.#store.dumpDiff(first, second, { ...options, pattern });
  }

  async measure({ from, to, pattern }: DiffRequest, options: CallOptions): Promise<WriteResult> {
    const [first, second] = await this.#ends(from, to, options);
    let [added, deleted] = [0, 0];
    for await (const part of this.#store.diff(first, second, { ...options, pattern })) {
      added += part.added.length;
      deleted += part.deleted.length;
    }
    return { added, deleted };
  }

  tags(options: CallOptions): Promise<Record<string, number>> {
    return this.#store.tags(options);
  }

  async tag(name: string, at: string | undefined, options: CallOptions): Promise<number> {
    return this.#store.tag(name, { ...options, at: await this.#ifGiven(at, options) });
  }

  untag(name: string, options: CallOptions): Promise<void> {
    return this.#store.untag(name, options);
  }

  async restore(to: string, options: WriteOptions): Promise<WriteResult> {
    return this.#store.restore(await versionNamed(this.#store, to, { signal: options.signal }), options);
  }

  async retention(options: CallOptions): Promise<Retention> {
    const { history, version } = await this.#store.stats(options);
    return { keep: history?.keep ?? 'none', oldest: history?.oldest ?? version, version };
  }

  async retain(keep: Keep, options: CallOptions): Promise<Retention> {
    await this.#store.setHistory({ keep }, options);
    // The change is made, so it must not be reported as stopped.
    return this.retention({});
  }

  async #ifGiven(text: string | undefined, options: CallOptions): Promise<VersionName | undefined> {
    return text === undefined ? undefined : versionNamed(this.#store, text, options);
  }

  async #ends(
    from: string,
    to: string | undefined,
    options: CallOptions,
  ): Promise<[VersionName, VersionName | undefined]> {
    return [await versionNamed(this.#store, from, options), await this.#ifGiven(to, options)];
  }
}

/** An array with a commit on each line, harmless to a terminal. Nothing comes before the first batch has. */
export async function* logAsJson(log: AsyncIterable<readonly Commit[]>): AsyncGenerator<string> {
  let separator = '[\n';
  for await (const commits of log) {
    if (commits.length === 0) continue;
    yield separator + commits.map((commit) => printable(JSON.stringify(commit))).join(',\n');
    separator = ',\n';
  }
  yield separator === '[\n' ? '[\n]\n' : '\n]\n';
}

/** The figures that a version has of its own. The others are the whole store's. */
export type VersionStats = Pick<Stats, 'quads' | 'graphs' | 'predicates' | 'version'>;

export async function statsOfVersion(snapshot: Snapshot, options: CallOptions): Promise<VersionStats> {
  async function distinct(pattern: string): Promise<number> {
    const row = await snapshot
      .select(`SELECT (COUNT(DISTINCT ?x) AS ?count) { ${pattern} }`, options)
      .first();
    return Number(row?.count?.value);
  }
  return {
    quads: await snapshot.count({}, options),
    graphs: await distinct('GRAPH ?x {}'),
    predicates: await distinct('{ ?s ?x ?o } UNION { GRAPH ?g { ?s ?x ?o } }'),
    version: snapshot.version,
  };
}
