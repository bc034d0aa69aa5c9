import { QuadratError } from '../errors.ts';
import { checkOptions, withOverrides } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import type { Soon } from '../soon.ts';
import { ArrayGuard } from './array-guard.ts';
import type { Lease, Leaser } from './lease.ts';
import type { State } from './state.ts';

/**
 * A lazy answer. Each iteration runs anew, on a snapshot that is taken at its first pull and released
 * when it ends, is left or is collected.
 */
export interface Results<T> extends AsyncIterable<T> {
  /** Every item. */
  toArray(options?: CallOptions): Promise<T[]>;
  /** The first item, if there is one. */
  first(options?: CallOptions): Promise<T | undefined>;
  /** The items in arrays, none of them empty. This is the quickest way through a large answer. */
  batches(options?: CallOptions): AsyncIterableIterator<T[]>;
}

/** Computes an answer from a state, in batches that may be empty. */
type Producer<T, L extends Lease> = (state: State, pacer: Pacer, lease: L) => Soon<AsyncIterable<T[]>>;

/** Runs one read on a lease of its own. One that may be long gives its pacer, so that it ends with the lease. */
export async function withLease<T, L extends Lease>(
  leaser: Leaser<L>,
  read: (state: State, lease: L) => Promise<T>,
  pacer?: Pacer,
): Promise<T> {
  const lease = await leaser.lease(pacer);
  pacer?.endWith(lease);
  try {
    return await read(lease.state, lease);
  } catch (error) {
    // Pages vanish when their owner ends, and that is then the cause to report.
    throw lease.ended() ?? error;
  } finally {
    lease.release();
  }
}

const REGISTRATION_MS = 10;

/** The runs that have begun lately and are not over, each with its iterator. */
const unregistered = new Map<Run<unknown>, object>();
let isRegistrationDue = false;

/** One iteration. It starts at the first `next`. */
class Run<T> {
  readonly #leaser: Leaser;
  readonly #produce: Producer<T, Lease>;
  readonly #options: CallOptions | undefined;
  #started: { lease: Lease; pacer: Pacer } | undefined;
  #batches: AsyncIterator<T[]> | undefined;
  #isPulling = false;
  #isOver = false;

  constructor(leaser: Leaser, produce: Producer<T, Lease>, options: CallOptions | undefined) {
    this.#leaser = leaser;
    this.#produce = produce;
    this.#options = options;
  }

  /** Whether the next pull would throw, because the call has been stopped or its owner has ended. */
  get isInterrupted(): boolean {
    return (
      this.#started !== undefined && (!!this.#started.lease.ended() || !!this.#started.pacer.signal?.aborted)
    );
  }

  /** The next batch that is not empty, or `undefined` at the end. */
  async next(): Promise<T[] | undefined> {
    if (this.#isOver) return undefined;
    try {
      const pacer = this.#started?.pacer ?? new Pacer(this.#options);
      this.#started ??= { pacer, lease: await this.#leaser.lease(pacer) };
      const { lease } = this.#started;
      pacer.endWith(lease);
      for (;;) {
        if (pacer.due) await pacer.pause();
        pacer.check();
        if (this.#isOver) return void this.end();
        this.#isPulling = true;
        this.#batches ??= (await this.#produce(lease.state, pacer, lease))[Symbol.asyncIterator]();
        if (this.#isOver) return void this.end();
        const { done, value } = await this.#batches.next();
        this.#isPulling = false;
        if (done) this.#batches = undefined;
        if (done || this.#isOver) return void this.end();
        if (value.length > 0) return value;
      }
    } catch (error) {
      // A run that was left during this pull may have lost its pages, which is no fault.
      if (this.#isOver) return void this.end();
      this.end();
      throw this.#started?.lease.ended() ?? error;
    }
  }

  /** A producer that is left early is stopped and told, so that it gives up its memory and its files. */
  end(): void {
    this.#isOver = true;
    unregistered.delete(this);
    const batches = this.#batches;
    this.#batches = undefined;
    if (this.#isPulling) this.#started?.pacer.stop(new QuadratError('ABORTED', 'The results were left.'));
    batches?.return?.().catch(() => {});
    this.#started?.lease.release();
  }
}

const abandoned = new FinalizationRegistry<Run<unknown>>((run) => run.end());

/** Most runs are over before they are registered. That is as well, since it would keep all their parts from dying young. */
function endWhenCollected(iterator: object, run: Run<unknown>): void {
  unregistered.set(run, iterator);
  if (isRegistrationDue) return;
  isRegistrationDue = true;
  const timer = setTimeout(() => {
    for (const [each, owner] of unregistered) abandoned.register(owner, each);
    unregistered.clear();
    isRegistrationDue = false;
  }, REGISTRATION_MS);
  (timer as { unref?(): void }).unref?.();
}

const DONE = { done: true, value: undefined } as const;

/** Hands out the items of a run one by one, at the cost of one resolved promise each. */
class ItemIterator<T> implements AsyncIterableIterator<T> {
  readonly #run: Run<T>;
  #items: T[] = [];
  #at = 0;
  #refill: Promise<boolean> | undefined;

  constructor(run: Run<T>) {
    this.#run = run;
    endWhenCollected(this, run);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#at < this.#items.length && !this.#run.isInterrupted) {
      return Promise.resolve({ done: false, value: this.#items[this.#at++] });
    }
    this.#refill ??= this.#nextBatch();
    return this.#refill.then((hasMore) => (hasMore ? this.next() : DONE));
  }

  async return(): Promise<IteratorResult<T>> {
    this.#items = [];
    this.#run.end();
    return DONE;
  }

  async #nextBatch(): Promise<boolean> {
    [this.#items, this.#at] = [[], 0];
    try {
      this.#items = (await this.#run.next()) ?? [];
      return this.#items.length > 0;
    } finally {
      this.#refill = undefined;
    }
  }
}

async function* batchesOf<T>(run: Run<T>): AsyncGenerator<T[]> {
  try {
    for (let batch = await run.next(); batch; batch = await run.next()) yield batch;
  } finally {
    run.end();
  }
}

export class LazyResults<T, L extends Lease = Lease> implements Results<T> {
  readonly #leaser: Leaser;
  readonly #produce: Producer<T, Lease>;
  readonly #options: CallOptions | undefined;

  constructor(leaser: Leaser<L>, produce: Producer<T, L>, options?: CallOptions) {
    this.#leaser = leaser;
    this.#produce = produce as Producer<T, Lease>;
    this.#options = options;
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new ItemIterator(this.#start());
  }

  async toArray(options?: CallOptions): Promise<T[]> {
    const run = this.#start(options);
    const items: T[] = [];
    const guard = new ArrayGuard();
    for (let batch = await run.next(); batch; batch = await run.next()) {
      for (const item of batch) items.push(item);
      if (guard.mayGrow(items.length)) continue;
      run.end();
      const advice = 'Iterate over the results, or narrow the query.';
      throw new QuadratError(
        'LIMIT',
        `There is no memory for an array of over ${items.length} results. ${advice}`,
      );
    }
    return items;
  }

  async first(options?: CallOptions): Promise<T | undefined> {
    const run = this.#start(options);
    const batch = await run.next();
    run.end();
    return batch?.[0];
  }

  batches(options?: CallOptions): AsyncIterableIterator<T[]> {
    const run = this.#start(options);
    const batches = batchesOf(run);
    endWhenCollected(batches, run);
    return batches;
  }

  #start(options?: CallOptions): Run<T> {
    checkOptions('Reading results', options, CALL_OPTIONS);
    return new Run(
      this.#leaser,
      this.#produce,
      options ? withOverrides(this.#options ?? {}, options) : this.#options,
    );
  }
}
