import { describeInput, QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import { WriterQueue } from '../storage/commit/writer-queue.ts';
import type { Lease } from '../storage/lease.ts';
import { Attempt } from './basis.ts';
import { Writer, type WriteTarget } from './writer.ts';

/** A draft for as long as a transaction's callback runs. Writes made side by side take turns. */
class Scope implements WriteTarget {
  /** Rejects at `stop`. */
  readonly stopped: Promise<never>;
  readonly #draft: Draft;
  readonly #queue: WriterQueue;
  readonly #pending = new Map<Promise<unknown>, Pacer>();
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

  async write<T>(pacer: Pacer, work: (draft: Draft) => Promise<T>): Promise<T> {
    if (this.#hasEnded) throw this.#ended();
    const writing = this.#queue.enter(pacer).then(() => work(this.#draft).finally(() => this.#queue.leave()));
    this.#pending.set(writing, pacer);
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

  /** Refuses all further use, and stops the writes under way. */
  stop(error: unknown): void {
    this.#hasEnded = true;
    this.#stop = { error };
    this.#rejectStopped(error);
    for (const pacer of this.#pending.values()) pacer.stop(error);
  }

  /** Waits for the writes that the callback left running, and gives their outcomes. */
  end(): Promise<PromiseSettledResult<unknown>[]> {
    this.#hasEnded = true;
    return Promise.allSettled(this.#pending.keys());
  }

  #ended(): QuadratError | undefined {
    if (!this.#hasEnded) return undefined;
    if (this.#stop) {
      const message = 'The transaction has been stopped by its signal or its timeout, and undone.';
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
  const running = (async () => callback(new Transaction(scope)))();
  const [outcome] = await Promise.allSettled([Promise.race([running, scope.stopped])]);
  const leftRunning = await scope.end();
  endWatch();
  if (outcome.status === 'rejected') throw outcome.reason;
  for (const write of leftRunning) if (write.status === 'rejected') throw write.reason;
  pacer.check();
  return outcome.value;
}

/** Runs a callback as one write on the target. */
export async function transact<T>(
  target: WriteTarget,
  callback: TransactionCallback<T>,
  options?: CallOptions,
): Promise<T> {
  if (typeof callback !== 'function') {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `transaction takes a callback, not ${describeInput(callback)}.`,
    );
  }
  const pacer = new Pacer(checkOptions('transaction', options, CALL_OPTIONS));
  const attempt = new Attempt(target);
  const writing = target.write(pacer, (draft) => {
    const scope = new Scope(draft);
    attempt.begin(target, scope, draft);
    return draft.atomically(() => attempt.follow(runCallback(callback, scope, pacer), 'open'));
  });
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
