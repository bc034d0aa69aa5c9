/// <reference lib="esnext.disposable" preserve="true" />

import type { StoreLocation } from '../backend/open.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import { decodeDifference, type QuadChanges } from '../storage/changes.ts';
import type { Database, PresentLease } from '../storage/database.ts';
import type { Keep } from '../storage/history/history.ts';
import type { VersionName } from '../storage/history/past.ts';
import { LazyResults, type Results, withLease } from '../storage/results.ts';
import type { State } from '../storage/state.ts';
import type { Differences } from '../storage/tree/diff.ts';
import type { CheckReport } from '../storage/upkeep/check.ts';
import { type BackupOptions, backup } from './backup.ts';
import type { HistoryEntry } from './history.ts';
import {
  checkKeep,
  checkTagName,
  checkVersionName,
  type Erased,
  hashesToErase,
  refuseBareVersion,
} from './history-arguments.ts';
import { restore, setKeep, tag, untag } from './history-writes.ts';
import { type Pattern, toValuePattern } from './pattern.ts';
import { optionsAmong } from './reader.ts';
import { Snapshot } from './snapshot.ts';
import { type Stats, type StatsOptions, statsOf } from './stats.ts';
import { type TransactionCallback, transact } from './transaction.ts';
import { type Change, type WatchOptions, watch } from './watch.ts';
import { noteOf, WRITE_OPTIONS, type WriteOptions } from './write-options.ts';
import { type WriteResult, Writer } from './writer.ts';

/** The options of `snapshot` and `tag`. */
export interface VersionOptions extends CallOptions {
  /** A version that is kept. The default is the present. */
  readonly at?: VersionName | undefined;
}

/** The options of `diff`. */
export interface DiffOptions extends CallOptions {
  /** Only the quads that fit it. */
  readonly pattern?: Pattern | undefined;
}

/** The options of `compact`. */
export interface CompactOptions extends WriteOptions {
  /**
   * Values, or their hashes, to take out of every past version with the quads that had them. No quad of the
   * present may have one.
   */
  readonly erase?: readonly Erased[];
}

/** What `compact` gives with `erase`. */
export interface CompactResult {
  /** The indexes in `erase` of the values that the store did not have. */
  readonly notFound: readonly number[];
}

const VERSION_OPTIONS = { ...CALL_OPTIONS, at: true } as const;

const reading = (): Promise<typeof import('./history.ts')> => import('./history.ts');

function checkIfGiven(name: VersionName | undefined): VersionName | undefined {
  return name === undefined ? undefined : checkVersionName(name);
}

/** A set of quads. Get one from `open`. */
export class Store extends Writer implements AsyncDisposable {
  readonly #database: Database;
  readonly #close: () => Promise<void>;

  /** @internal */
  constructor(database: Database, close = (): Promise<void> => database.close()) {
    super(database);
    this.#database = database;
    this.#close = close;
  }

  /**
   * Runs the callback exactly once, as the only writer, and commits its writes together. If it throws, or
   * the options stop it, they are undone. Inside it, write through the transaction: a write on the store
   * would wait for it.
   */
  transaction<T>(callback: TransactionCallback<T>, options?: WriteOptions): Promise<T> {
    return transact(this.#database, callback, options);
  }

  /**
   * The store as it is now, whatever is written later, or with `at` as it was. Release it with `close()`.
   *
   * @throws `EXPIRED` for a version that is no longer kept, and `NOT_FOUND` for an unknown tag or a version to come.
   */
  snapshot(options: VersionOptions | undefined): Promise<Snapshot>;
  snapshot(): Promise<Snapshot>;
  async snapshot(...extras: unknown[]): Promise<Snapshot> {
    refuseBareVersion(extras);
    const options: VersionOptions | undefined = optionsAmong(extras);
    const pacer = new Pacer(checkOptions('snapshot', options, VERSION_OPTIONS));
    const at = checkIfGiven(options?.at);
    if (at === undefined) return new Snapshot(await this.#lease(pacer));
    const { leaseAt } = await reading();
    return new Snapshot(await leaseAt(await this.#lease(pacer, true), at, pacer));
  }

  /**
   * What each commit from this call on changes, in order, among the quads that fit the pattern; with `since`, each
   * after that version. It ends when it is left or the store closes. A watcher that falls very far behind gets `EXPIRED`.
   */
  watch(pattern: Pattern = {}, options: WatchOptions = {}): AsyncIterableIterator<Change> {
    const { since } = checkOptions('watch', options, { ...CALL_OPTIONS, since: true });
    return watch(this.#database, toValuePattern(pattern), checkIfGiven(since), options);
  }

  /** Sets which past versions the store keeps, from now on and in every process. Those that fall outside are gone for good. */
  async setHistory(settings: { readonly keep: Keep }, options?: CallOptions): Promise<void> {
    const pacer = new Pacer(checkOptions('setHistory', options, CALL_OPTIONS));
    const keep = checkKeep(checkOptions('setHistory', settings, { keep: true })?.keep);
    return setKeep(this.#database, keep, pacer);
  }

  /** The commits that are kept, newest first. With a pattern, those that changed such quads. */
  history(pattern: Pattern = {}, options?: CallOptions): Results<HistoryEntry> {
    checkOptions('history', options, CALL_OPTIONS);
    const values = toValuePattern(pattern);
    return new LazyResults(
      this.#database.withPast,
      async (_, pacer, lease) => (await reading()).historyEntries(lease, values, pacer),
      options,
    );
  }

  /** The net change from one kept version to another, earlier or later, in parts. The default of `to` is the present. */
  diff(from: VersionName, to?: VersionName, options: DiffOptions = {}): Results<QuadChanges> {
    return this.#diff('diff', from, to, options, async function* (state, differences) {
      for await (const difference of differences)
        for await (const part of decodeDifference(state, difference))
          yield part.added.length + part.deleted.length > 0 ? [part] : [];
    });
  }

  /** The same change as a document in RDF Patch, in pieces of UTF-8. Loading it at the one version gives the other. */
  dumpDiff(from: VersionName, to?: VersionName, options: DiffOptions = {}): AsyncIterable<Uint8Array> {
    return this.#diff('dumpDiff', from, to, options, async function* (state, differences, pacer) {
      const { patchOf } = await import('../transfer/patch.ts');
      for await (const bytes of patchOf(state, differences, pacer)) yield [bytes];
    });
  }

  /** Names the present version, or the one `at`, and keeps it whatever `keep` says. Gives its number. */
  async tag(name: string, options: VersionOptions = {}): Promise<number> {
    const pacer = new Pacer(checkOptions('tag', options, VERSION_OPTIONS));
    return tag(this.#database, checkTagName(name), checkIfGiven(options.at), pacer);
  }

  /** The version of each tag. */
  async tags(options?: CallOptions): Promise<Record<string, number>> {
    const pacer = new Pacer(checkOptions('tags', options, CALL_OPTIONS));
    pacer.check();
    return withLease(
      this.#database,
      async (_, { position }) => Object.fromEntries(position.head.history.tags),
      pacer,
    );
  }

  /** Removes a tag. Its version goes too, unless `keep` or another tag holds it. */
  async untag(name: string, options?: CallOptions): Promise<void> {
    return untag(this.#database, checkTagName(name), new Pacer(checkOptions('untag', options, CALL_OPTIONS)));
  }

  /** Makes the quads those of a kept version, in one new commit. */
  async restore(to: VersionName, options?: WriteOptions): Promise<WriteResult> {
    const pacer = new Pacer(checkOptions('restore', options, WRITE_OPTIONS));
    return restore(this.#database, checkVersionName(to), noteOf(options), pacer);
  }

  /** The size and shape of the store. */
  async stats(options: StatsOptions = {}): Promise<Stats> {
    const pacer = new Pacer(checkOptions('stats', options, { ...CALL_OPTIONS, space: true }));
    const lease = await this.#lease(pacer, true);
    const stats = await statsOf(lease, pacer).finally(lease.release);
    if (!options.space) return stats;
    const { measureSpace } = await import('../storage/upkeep/space.ts');
    return { ...stats, space: await measureSpace(this.#database, pacer) };
  }

  /**
   * Reads the whole store, and verifies its checksums, its trees, and that the indexes and the dictionary
   * agree. Damage is in the report, not thrown. Others may read and write meanwhile.
   */
  async check(options?: CallOptions): Promise<CheckReport> {
    const pacer = new Pacer(checkOptions('check', options, CALL_OPTIONS));
    return (await import('../storage/upkeep/check.ts')).check(this.#database, pacer);
  }

  /**
   * Writes the store anew, without the values that no kept version has, and gives back the space. It is one long
   * write. What an open snapshot or iteration still reads stays until a later call.
   */
  compact(options: CompactOptions & Required<Pick<CompactOptions, 'erase'>>): Promise<CompactResult>;
  compact(options?: CompactOptions): Promise<void>;
  async compact(options: CompactOptions = {}): Promise<unknown> {
    const pacer = new Pacer(checkOptions('compact', options, { ...WRITE_OPTIONS, erase: true }));
    const { erase } = options;
    const notFound = await this.#database.compact(pacer, hashesToErase(erase ?? []), noteOf(options));
    return erase && { notFound };
  }

  /** Copies one snapshot, with its prefixes and blank node labels, to a new or empty store at any location. */
  async backup(location: StoreLocation, options: BackupOptions = {}): Promise<WriteResult> {
    const pacer = new Pacer(checkOptions('backup', options, { ...CALL_OPTIONS, history: true }));
    pacer.check();
    return backup(this.#database, location, options.history === true, pacer);
  }

  /**
   * Finishes the writes that have been asked for, ends every read, and frees the store for others. Like a
   * write, it gives up with `TIMEOUT` behind one that outlasts `writeTimeoutMs`, and the store stays open.
   * A store that was opened again with `reuse` stays open until its last user has called this.
   */
  close(): Promise<void> {
    return this.rdfjs.traffic.lull()?.then(this.#close) ?? this.#close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #lease(pacer: Pacer, withPast = false): Promise<PresentLease> {
    pacer.check();
    return this.#database.lease(pacer, withPast);
  }

  #diff<T>(
    call: string,
    from: VersionName,
    to: VersionName | undefined,
    options: DiffOptions,
    produce: (state: State, differences: Differences, pacer: Pacer) => AsyncIterable<T[]>,
  ): Results<T> {
    const { pattern = {} } = checkOptions(call, options, { ...CALL_OPTIONS, pattern: true });
    const [first, second, values] = [checkVersionName(from), checkIfGiven(to), toValuePattern(pattern)];
    return new LazyResults(
      this.#database.withPast,
      async (state, pacer, lease) =>
        produce(
          state,
          await (await reading()).differencesBetween(lease, first, second, values, pacer),
          pacer,
        ),
      options,
    );
  }
}
