import { describeInput, QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { type CallOptions, Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { Note } from '../storage/commit/journal.ts';
import { WriterQueue } from '../storage/commit/writer-queue.ts';
import type { Lease } from '../storage/lease.ts';
import { Attempt } from './basis.ts';
import { noteOf, WRITE_OPTIONS, type WriteOptions } from './write-options.ts';
import { Writer, type WriteTarget } from './writer.ts';

/** A draft for as long as a transaction's callback runs. Writes made side by side take turns. */
class Scope implements WriteTarget {
  /** Rejects at `stop`. */
  readonly stopped: Promise<never>;
  readonly #draft: Draft;
  readonly #queue: WriterQueue;
  readonly #pending = new Map<Promise<unknown>, Pacer>();
  /** The writes of `rdfjs` that have not yet emitted their outcome. */
  readonly #adopted = new Set<Promise<unknown>>();
  #hasReturned = false;
  #hasEnded = false;
  #stop: { readonly error: unknown } | undefined;
  #rejectStopped = (_: unknown): void => {};

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#queue = new WriterQueue(draft.state.spog.pager.tuning.writeTimeoutMs);
    this.stopped = new Promise((_, reject) => {
      this.#rejectStopped = reject;
    });
  }

  // No page is reclaimed while a writer has the turn, so there is nothing to hold.
  async lease(): Promise<Lease> {
    if (this.#hasEnded) throw this.#ended();
    return { state: this.#draft.state, ended: () => this.#ended(), release: () => {} };
  }

  async write<T>(pacer: Pacer, work: (draft: Draft) => Promise<T>, note?: Note): Promise<T> {
    if (this.#hasEnded) throw this.#ended();
    if (note) {
      const message =
        'A transaction is one commit. Give message and author to store.transaction, not to a write within it.';
      throw new QuadratError('INVALID_ARGUMENT', message);
    }
    const writing = this.#queue.enter(pacer).then(() => work(this.#draft).finally(() => this.#queue.leave()));
    this.#pending.set(writing, pacer);
    this.#stopIfUnseen(writing);
    return writing.finally(() => this.#pending.delete(writing));
  }

  /** The transaction's own rejection reports a stop. The callback may be too busy to await its writes. */
  handOut<T>(write: Promise<T>): Promise<T> {
    const outcome: Promise<T> = write.catch((error) => {
      if (this.#stop) outcome.catch(() => {});
      throw error;
    });
    return outcome;
  }

  /** An error that no one listens for undoes the transaction, where Node would end the process. */
  adopt(write: Promise<unknown>, emitting: Promise<unknown>): void {
    if (this.#hasEnded && !this.#stop) return;
    this.#stopIfUnseen(write);
    const done = emitting.catch((error) => this.stop(error)).finally(() => this.#adopted.delete(done));
    this.#adopted.add(done);
  }

  /**
   * Waits for the writes that the callback left running, and throws if one fails. Those of `rdfjs` may go on
   * using the transaction: their streams may read it, and their listeners may start more.
   */
  async finish(lull: Promise<void> | undefined): Promise<void> {
    this.#hasReturned = true;
    if (lull) await lull;
    for (const done of this.#adopted) await done;
    await this.end();
    if (this.#stop) throw this.#stop.error;
  }

  /** Refuses all further use, and stops the writes under way. */
  stop(error: unknown): void {
    if (this.#stop) return;
    this.#hasEnded = true;
    this.#stop = { error };
    this.#rejectStopped(error);
    for (const pacer of this.#pending.values()) pacer.stop(error);
  }

  /** Refuses all further use, and waits for the writes under way. */
  async end(): Promise<void> {
    this.#hasEnded = true;
    await Promise.allSettled(this.#pending.keys());
  }

  /** A callback that has returned cannot have allowed for the failure of a write. */
  #stopIfUnseen(write: Promise<unknown>): void {
    write.catch((error) => this.#hasReturned && this.stop(error));
  }

  #ended(): QuadratError | undefined {
    if (!this.#hasEnded) return undefined;
    if (this.#stop) {
      const message = 'The transaction has been stopped by its signal, its timeout or an error, and undone.';
      return new QuadratError('CLOSED', message, { cause: this.#stop.error });
    }
    return new QuadratError(
      'CLOSED',
      'The transaction has ended. Use it, and its results, inside its callback.',
    );
  }
}

/** The work of a transaction. */
export type TransactionCallback<T> = (transaction: Transaction) => T | Promise<T>;

/** A stop does not wait for the callback. It does wait for the writes, so that none outlives the undoing. */
async function runCallback<T>(callback: TransactionCallback<T>, scope: Scope, pacer: Pacer): Promise<T> {
  pacer.check();
  const endWatch = pacer.watch((error) => scope.stop(error));
  const run = async (): Promise<T> => {
    const transaction = new Transaction(scope);
    const { traffic } = transaction.rdfjs;
    try {
      const result = await callback(transaction);
      await scope.finish(traffic.lull());
      return result;
    } catch (error) {
      await traffic.lull();
      throw error;
    }
  };
  try {
    const result = await Promise.race([run(), scope.stopped]);
    pacer.check();
    return result;
  } catch (error) {
    scope.stop(error);
    await scope.end();
    throw error;
  } finally {
    endWatch();
  }
}

/** Runs a callback as one write on the target. */
export async function transact<T>(
  target: WriteTarget,
  callback: TransactionCallback<T>,
  options?: WriteOptions,
): Promise<T> {
  if (typeof callback !== 'function') {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `transaction takes a callback, not ${describeInput(callback)}.`,
    );
  }
  const pacer = new Pacer(checkOptions('transaction', options, WRITE_OPTIONS));
  const attempt = new Attempt(target);
  const writing = target.write(
    pacer,
    (draft) => {
      const scope = new Scope(draft);
      attempt.begin(target, scope, draft);
      return draft.atomically(() => attempt.follow(runCallback(callback, scope, pacer), 'open'));
    },
    noteOf(options),
  );
  return attempt.follow(writing, 'kept');
}

/** Reads and writes that take effect together or not at all. It sees its own writes. */
export class Transaction extends Writer {
  readonly #scope: WriteTarget;

  /** @internal */
  constructor(scope: WriteTarget) {
    super(scope);
    this.#scope = scope;
  }

  /** Runs a transaction within this one. If the callback throws, only its own writes are undone. */
  transaction<T>(callback: TransactionCallback<T>, options?: CallOptions): Promise<T> {
    const transacting = transact(this.#scope, callback, options);
    return this.#scope.handOut?.(transacting) ?? transacting;
  }
}
