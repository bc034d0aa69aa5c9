import { describeInput, QuadratError } from '../../errors.ts';
import type {
  CallOptions,
  Pattern,
  Quad,
  Reader,
  Store,
  StoredBytes,
  Transaction,
  WriteOptions,
} from '../../index.ts';
import { BASIS, type Basis, DELETE_ALL, NODES, type NodeAccess } from '../../node-access.ts';
import type { OptionNames } from '../../options.ts';
import { idOf } from '../model/codecs.ts';
import type { Languages } from '../model/labels.ts';
import { misuse } from '../model/misfit.ts';

export const CALL_OPTIONS: OptionNames<CallOptions> = { signal: true, timeoutMs: true };
export const WRITE_OPTIONS: OptionNames<WriteOptions> = { ...CALL_OPTIONS, message: true, author: true };

/** Where a collection lives. */
export class Home {
  readonly source: Reader;
  readonly graph: Quad['graph'];
  readonly languages: Languages;

  constructor(source: Reader, graph: Quad['graph'], languages: Languages) {
    this.source = source;
    this.graph = graph;
    this.languages = languages;
  }

  access(): Promise<NodeAccess<StoredBytes>> {
    return this.source[NODES]();
  }
}

/** One call's view of the data, which nothing else changes while it lasts. */
export interface Session<Source extends Reader = Reader> extends Pick<Home, 'graph' | 'languages'> {
  readonly home: Home;
  readonly source: Source;
  /** That of `source`. */
  readonly access: NodeAccess<StoredBytes>;
  /** The options for the next call on the source. All of them share one timeout. */
  limits(): CallOptions;
}

async function sessionOn<Source extends Reader>(
  home: Home,
  source: Source,
  limits: Session['limits'],
): Promise<Session<Source>> {
  return {
    home,
    source,
    access: await source[NODES](),
    graph: home.graph,
    languages: home.languages,
    limits,
  };
}

/** Where a session takes place, in terms that outlast it. */
export interface Scene extends Basis {
  readonly graph: string;
}

export async function sceneOf({ source, graph }: Session): Promise<Scene> {
  const { store, transaction, seen } = await source[BASIS]();
  return { store, transaction, seen, graph: graph.kind === 'default' ? '' : idOf(graph) };
}

/** As a `deleteMatches` for each pattern, but with one pass over the indexes. */
export async function deleteAll(
  { source, limits }: Session<Transaction>,
  patterns: readonly Pattern[],
): Promise<void> {
  if (patterns.length > 0) await source[DELETE_ALL](patterns, limits());
}

const isStore = (source: Reader): source is Store => 'snapshot' in source;
const isWritable = (source: Reader): source is Store | Transaction => 'transaction' in source;

const isTransaction = (source: Reader): boolean => isWritable(source) && !isStore(source);

function limitsOf({ signal, timeoutMs }: CallOptions): Session['limits'] {
  if (timeoutMs === undefined) return () => ({ signal });
  if (!(typeof timeoutMs === 'number' && timeoutMs >= 0))
    throw misuse(`timeoutMs must be 0 or more, not ${describeInput(timeoutMs)}.`);
  const deadline = performance.now() + timeoutMs;
  return () => ({ signal, timeoutMs: Math.max(0, Math.ceil(deadline - performance.now())) });
}

/** Runs the work as one atomic write. */
export async function writing<T>(
  home: Home,
  options: WriteOptions,
  work: (session: Session<Transaction>) => Promise<T>,
): Promise<T> {
  const { source } = home;
  if (!isWritable(source)) {
    throw new QuadratError('READ_ONLY', 'A snapshot cannot be changed. Make the collection on the store.');
  }
  const limits = limitsOf(options);
  const settings: WriteOptions = { ...limits(), message: options.message, author: options.author };
  return source.transaction(
    async (transaction) => work(await sessionOn(home, transaction, limits)),
    settings,
  );
}

/** Runs the work on one state of the data. A transaction has no snapshots, but its turn to write holds it still. */
export async function read<T>(
  home: Home,
  options: CallOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { source } = home;
  if (isTransaction(source)) return writing(home, options, work);
  const limits = limitsOf(options);
  const snapshot = isStore(source) ? await source.snapshot(limits()) : undefined;
  try {
    return await work(await sessionOn(home, snapshot ?? source, limits));
  } finally {
    await snapshot?.close();
  }
}

/** Gives what the work yields, all read from one state of the data. */
export async function* reading<T>(
  home: Home,
  options: CallOptions,
  work: (session: Session) => AsyncIterable<T>,
): AsyncGenerator<T> {
  if (isTransaction(home.source)) {
    // The turn is given back before the caller runs.
    return yield* await read(home, options, async (session) => {
      const items: T[] = [];
      for await (const item of work(session)) items.push(item);
      return items;
    });
  }
  const limits = limitsOf(options);
  const snapshot = isStore(home.source) ? await home.source.snapshot(limits()) : undefined;
  try {
    yield* work(await sessionOn(home, snapshot ?? home.source, limits));
  } finally {
    await snapshot?.close();
  }
}
