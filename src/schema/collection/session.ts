import { describeInput, QuadratError } from '../../errors.ts';
import type { CallOptions, Pattern, Quad, Reader, Store, Transaction, WriteOptions } from '../../index.ts';
import type { OptionNames } from '../../options.ts';
import { idOf } from '../model/codecs.ts';
import { misuse } from '../model/misfit.ts';

export const CALL_OPTIONS: OptionNames<CallOptions> = { signal: true, timeoutMs: true };
export const WRITE_OPTIONS: OptionNames<WriteOptions> = { ...CALL_OPTIONS, message: true, author: true };

/** Where a collection lives. */
export interface Home {
  readonly source: Reader;
  readonly graph: Quad['graph'];
}

/** One call's view of the data, which nothing else changes while it lasts. */
export interface Session<Source extends Reader = Reader> {
  readonly source: Source;
  readonly graph: Quad['graph'];
  /** The options for the next call on the source. All of them share one timeout. */
  limits(): CallOptions;
}

/** What becomes of a transaction's writes. Until it has ended, and those around it, it is neither. */
export interface Outcome {
  readonly isUndone: boolean;
  readonly isCommitted: boolean;
}

/** Where a session takes place, in terms that outlast it. */
export interface Scene {
  /** The same for a store, its snapshots and its transactions. */
  readonly store: symbol;
  readonly graph: string;
  readonly transaction: Outcome | undefined;
  /** The innermost transaction whose writes can be seen. */
  readonly seen: Outcome | undefined;
}

/** The two things that the public API lacks. `src/store/basis.ts` and `src/store/writer.ts` have them. */
const BASIS: unique symbol = Symbol.for('quadrat.basis');
const DELETE_ALL: unique symbol = Symbol.for('quadrat.deleteAll');

export async function sceneOf({ source, graph }: Session): Promise<Scene> {
  const basis = await (source as Reader & { [BASIS](): Promise<Omit<Scene, 'graph'>> })[BASIS]();
  return { ...basis, graph: graph.kind === 'default' ? '' : idOf(graph) };
}

/** As a `deleteMatches` for each pattern, but with one pass over the indexes. */
export async function deleteAll(
  { source, limits }: Session<Transaction>,
  patterns: readonly Pattern[],
): Promise<void> {
  type Deleter = { [DELETE_ALL](patterns: readonly Pattern[], options: CallOptions): Promise<unknown> };
  if (patterns.length > 0) await (source as Transaction & Deleter)[DELETE_ALL](patterns, limits());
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
  { source, graph }: Home,
  options: WriteOptions,
  work: (session: Session<Transaction>) => Promise<T>,
): Promise<T> {
  if (!isWritable(source)) {
    throw new QuadratError('READ_ONLY', 'A snapshot cannot be changed. Make the collection on the store.');
  }
  const limits = limitsOf(options);
  const settings: WriteOptions = { ...limits(), message: options.message, author: options.author };
  return source.transaction((transaction) => work({ source: transaction, graph, limits }), settings);
}

/** Gives what the work yields, all read from one state of the data. */
export async function* reading<T>(
  home: Home,
  options: CallOptions,
  work: (session: Session) => AsyncIterable<T>,
): AsyncGenerator<T> {
  if (isTransaction(home.source)) {
    // A transaction has no snapshots. Its turn to write holds it still, and is given back before the caller runs.
    return yield* await writing(home, options, async (session) => {
      const items: T[] = [];
      for await (const item of work(session)) items.push(item);
      return items;
    });
  }
  const limits = limitsOf(options);
  const snapshot = isStore(home.source) ? await home.source.snapshot(limits()) : undefined;
  try {
    yield* work({ source: snapshot ?? home.source, graph: home.graph, limits });
  } finally {
    await snapshot?.close();
  }
}
