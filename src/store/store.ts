/// <reference lib="esnext.disposable" preserve="true" />

import type { StoreLocation } from '../backend/open.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import type { Version } from '../storage/commit/head.ts';
import type { Database } from '../storage/database.ts';
import type { Lease } from '../storage/lease.ts';
import { type CheckReport, check } from '../storage/upkeep/check.ts';
import { measureSpace } from '../storage/upkeep/space.ts';
import { backup } from './backup.ts';
import { type Pattern, toValuePattern } from './pattern.ts';
import { optionsAmong } from './reader.ts';
import { Snapshot } from './snapshot.ts';
import { type Stats, type StatsOptions, statsOf } from './stats.ts';
import { type TransactionCallback, transact } from './transaction.ts';
import { type Change, watch } from './watch.ts';
import { type WriteResult, Writer } from './writer.ts';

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
  transaction<T>(callback: TransactionCallback<T>, options?: CallOptions): Promise<T> {
    return transact(this.#database, callback, options);
  }

  /** The store as it is now, whatever is written later. Release it with `close()`. */
  snapshot(options: CallOptions | undefined): Promise<Snapshot>;
  snapshot(): Promise<Snapshot>;
  async snapshot(...extras: unknown[]): Promise<Snapshot> {
    const pacer = new Pacer(checkOptions('snapshot', optionsAmong(extras), CALL_OPTIONS));
    return new Snapshot(await this.#lease(pacer));
  }

  /**
   * What each commit from this call on changes, in order, among the quads that fit the pattern. It ends
   * when it is left or the store closes. A watcher that falls very far behind gets `EXPIRED`.
   */
  watch(pattern: Pattern = {}, options?: CallOptions): AsyncIterableIterator<Change> {
    return watch(this.#database, toValuePattern(pattern), checkOptions('watch', options, CALL_OPTIONS));
  }

  /** The size and shape of the store. */
  async stats(options: StatsOptions = {}): Promise<Stats> {
    const pacer = new Pacer(checkOptions('stats', options, { ...CALL_OPTIONS, space: true }));
    const lease = await this.#lease(pacer);
    const stats = await statsOf(lease, pacer).finally(lease.release);
    return options.space ? { ...stats, space: await measureSpace(this.#database, pacer) } : stats;
  }

  /**
   * Reads the whole store, and verifies its checksums, its trees, and that the indexes and the dictionary
   * agree. Damage is in the report, not thrown. Others may read and write meanwhile.
   */
  async check(options?: CallOptions): Promise<CheckReport> {
    return check(this.#database, new Pacer(checkOptions('check', options, CALL_OPTIONS)));
  }

  /**
   * Writes the store anew, without the values that no quad has, and gives back the space. It is one long
   * write. What an open snapshot or iteration still reads stays until a later call.
   */
  async compact(options?: CallOptions): Promise<void> {
    return this.#database.compact(new Pacer(checkOptions('compact', options, CALL_OPTIONS)));
  }

  /** Copies one snapshot, with its prefixes and blank node labels, to a new or empty store at any location. */
  async backup(location: StoreLocation, options?: CallOptions): Promise<WriteResult> {
    const pacer = new Pacer(checkOptions('backup', options, CALL_OPTIONS));
    pacer.check();
    return backup(this.#database, location, pacer);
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

  #lease(pacer: Pacer): Promise<Lease & Version> {
    pacer.check();
    return this.#database.lease(pacer);
  }
}
