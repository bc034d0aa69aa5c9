import { describeInput, QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import { WriterQueue } from '../storage/commit/writer-queue.ts';
import type { Lease } from '../storage/lease.ts';
import { Writer, type WriteTarget } from './writer.ts';

/** A draft for as long as a transaction's callback runs. Writes made side by side take turns. */
class Scope implements WriteTarget {
  readonly #draft: Draft;
  readonly #queue: WriterQueue;
  readonly #pending = new Set<Promise<unknown>>();
  #hasEnded = false;

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#queue = new WriterQueue(draft.state.spog.pager.tuning.writeTimeoutMs);
  }

  // No page is reclaimed while a writer has the turn, so there is nothing to hold.
  async lease(): Promise<Lease> {
    if (this.#hasEnded) throw this.#ended();
    return { state: this.#draft.state, ended: () => this.#ended(), release: () => {} };
  }

  async write<T>(pacer: Pacer, work: (draft: Draft) => Promise<T>): Promise<T> {
    if (this.#hasEnded) throw this.#ended();
    const writing = this.#queue.enter(pacer).then(() => work(this.#draft).finally(() => this.#queue.leave()));
    this.#pending.add(writing);
    return writing.finally(() => this.#pending.delete(writing));
  }

  /** Waits for the writes that the callback left running, and gives their outcomes. */
  end(): Promise<PromiseSettledResult<unknown>[]> {
    this.#hasEnded = true;
    return Promise.allSettled(this.#pending);
  }

  #ended(): QuadratError | undefined {
    if (!this.#hasEnded) return undefined;
    return new QuadratError(
      'CLOSED',
      'The transaction has ended. Use it, and its results, inside its callback.',
    );
  }
}

/** The work of a transaction. */
export type TransactionCallback<T> = (transaction: Transaction) => T | Promise<T>;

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
  return target.write(pacer, (draft) =>
    draft.atomically(async () => {
      const scope = new Scope(draft);
      const [outcome] = await Promise.allSettled([(async () => callback(new Transaction(scope)))()]);
      const leftRunning = await scope.end();
      if (outcome.status === 'rejected') throw outcome.reason;
      for (const write of leftRunning) if (write.status === 'rejected') throw write.reason;
      pacer.check();
      return outcome.value;
    }),
  );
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
    return transact(this.#scope, callback, options);
  }
}
