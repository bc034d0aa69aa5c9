/**
 * Node's `Readable` in object mode, for a browser. RDF/JS brings Node's types into every program, so the
 * compiler promises all of it there too. The `readable-stream` package would have to load with the store,
 * since `match` cannot wait for it, and is many times the size.
 */
import { QuadratError } from '../../errors.ts';
import { type CallOptions, Pacer } from '../../pacer.ts';
import { PortableEmitter } from './emitter.ts';

/** What the maker of a stream may do to it. */
interface Feed<T> {
  push(item: T | null): boolean;
  destroy(error?: Error): unknown;
}

/** The options of either kind of `Readable`. */
interface Supply<T> {
  readonly objectMode: true;
  read(this: Feed<T>): void;
  destroy(error: Error | null, done: (error: Error | null) => void): void;
}

/** Makes a stream pull batches, none of them empty, as it is read, and leave them when it is destroyed. */
export function supplyOf<T>(batches: AsyncGenerator<readonly T[]>): Supply<T> {
  return {
    objectMode: true,
    read() {
      batches.next().then(
        (next) => {
          if (next.done) this.push(null);
          else for (const item of next.value) this.push(item);
        },
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      batches.return(undefined).then(() => done(error), done);
    },
  };
}

type Destination = Pick<NodeJS.WritableStream, 'emit' | 'end' | 'on' | 'removeListener'> & {
  write(item: unknown): boolean;
};
type Stop = Pick<CallOptions, 'signal'>;
type Callback<T, Result> = (item: T, options: Stop) => Result | Promise<Result>;
type Items<T> = Iterable<T> | AsyncIterable<T>;

const ITERATION_EVENTS = ['readable', 'end', 'error', 'close'];

/** The buffer, the events and the ways to read. */
class ReadableCore<T> extends PortableEmitter {
  readonly readableObjectMode = true;
  readonly readableEncoding = null;
  readonly readableHighWaterMark = 16;
  readableFlowing: boolean | null = null;
  readableDidRead = false;
  readableEnded = false;
  destroyed = false;
  closed = false;
  errored: Error | null = null;
  readonly _read: Supply<T>['read'];
  readonly _destroy: Supply<T>['destroy'];
  #items: T[] = [];
  #next = 0;
  #supply: 'idle' | 'asked' | 'over' = 'idle';
  #isOfferDue = false;
  /** Each destination, with what undoes its pipe. */
  readonly #pipes = new Map<Destination, () => void>();
  readonly #fullPipes = new Set<Destination>();

  constructor({ read, destroy }: Supply<T>) {
    super();
    this._read = read;
    this._destroy = destroy;
  }

  get readable(): boolean {
    return !this.destroyed && !this.readableEnded;
  }

  get readableAborted(): boolean {
    return this.destroyed && !this.readableEnded;
  }

  get readableLength(): number {
    return this.#items.length - this.#next;
  }

  push(item: T | null): boolean {
    if (item === null) this.#supply = 'over';
    else this.#items.push(item);
    if (this.#supply === 'asked') this.#supply = 'idle';
    this.#offerSoon();
    return item !== null && this.readableLength < this.readableHighWaterMark;
  }

  unshift(item: T): void {
    this.#items.splice(this.#next, 0, item);
    this.#offerSoon();
  }

  read(): T | null {
    if (this.destroyed) return null;
    const item = this.readableLength > 0 ? this.#items[this.#next++] : null;
    if (this.readableLength === 0) this.#refill();
    if (item === null) return null;
    this.readableDidRead = true;
    this.emit('data', item);
    return item;
  }

  isPaused(): boolean {
    return this.readableFlowing === false;
  }

  pause(): this {
    return this.#setFlowing(false);
  }

  resume(): this {
    this.#offerSoon();
    return this.#setFlowing(true);
  }

  pipe<To extends Destination>(destination: To, { end = true } = {}): To {
    const write = (item: T): void => {
      if (destination.write(item) !== false) return;
      this.#fullPipes.add(destination);
      this.pause();
    };
    const drain = (): void => {
      if (this.#fullPipes.delete(destination) && this.#fullPipes.size === 0) this.resume();
    };
    const finish = (): void => void (end && destination.end());
    const unpipe = (): void => void this.unpipe(destination);
    this.#pipes.set(destination, () => {
      this.off('data', write).off('end', finish);
      destination.removeListener('drain', drain).removeListener('close', unpipe).emit('unpipe', this);
      drain();
    });
    destination.on('drain', drain).on('close', unpipe).emit('pipe', this);
    if (this.readableEnded) queueMicrotask(finish);
    this.on('data', write).on('end', finish).resume();
    return destination;
  }

  unpipe(destination?: Destination): this {
    for (const [each, undo] of this.#pipes) {
      if (destination && each !== destination) continue;
      this.#pipes.delete(each);
      undo();
      if (this.#pipes.size === 0) this.pause();
    }
    return this;
  }

  destroy(error?: Error): this {
    if (this.destroyed) return this;
    this.destroyed = true;
    this.errored = error ?? null;
    this._destroy(this.errored, (failure) =>
      queueMicrotask(() => {
        this.closed = true;
        if (failure) this.emit('error', failure);
        this.emit('close');
      }),
    );
    return this;
  }

  async *iterator({ destroyOnReturn = true } = {}): AsyncGenerator<T> {
    let wake = (): void => {};
    const onNews = (): void => wake();
    for (const event of ITERATION_EVENTS) this.on(event, onNews);
    try {
      while (!this.readableEnded) {
        if (this.closed) throw this.errored ?? new QuadratError('ABORTED', 'The stream has been destroyed.');
        const item = this.read();
        if (item !== null) yield item;
        else
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
      }
    } finally {
      for (const event of ITERATION_EVENTS) this.off(event, onNews);
      if (destroyOnReturn) this.destroy();
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<T> {
    return this.iterator();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.closed) await new Promise((resolve) => this.once('close', resolve).destroy());
  }

  protected override listenersChanged(event: string | symbol, how: 'added' | 'removed'): void {
    if (event === 'data' && how === 'added' && !this.isPaused()) this.resume();
    if (event === 'readable') this.#offerSoon();
  }

  #setFlowing(isFlowing: boolean): this {
    if (this.readableFlowing === isFlowing) return this;
    this.readableFlowing = isFlowing;
    this.emit(isFlowing ? 'resume' : 'pause');
    return this;
  }

  #offerSoon(): void {
    if (this.#isOfferDue) return;
    this.#isOfferDue = true;
    queueMicrotask(() => {
      this.#isOfferDue = false;
      if (this.readable) this.#offer();
    });
  }

  /** A listener for `readable` sets the pace, even if the stream would flow. */
  #offer(): void {
    if (this.listenerCount('readable') === 0) while (this.readableFlowing && this.read() !== null);
    else if (this.readableLength > 0) this.emit('readable');
    else this.#refill();
  }

  #refill(): void {
    [this.#items, this.#next] = [[], 0];
    if (this.#supply === 'over') queueMicrotask(() => this.#end());
    if (this.#supply !== 'idle') return;
    this.#supply = 'asked';
    this._read();
  }

  #end(): void {
    if (!this.readable || this.readableLength > 0) return;
    this.readableEnded = true;
    this.emit('end');
    this.destroy();
  }
}

/** Adds the methods that are built on iteration. Their callbacks run one at a time. */
export class PortableReadable<T> extends ReadableCore<T> {
  map<U>(change: Callback<T, U>, options: Stop = {}): PortableReadable<U> {
    return this.flatMap(async (item) => [await change(item, options)], options);
  }

  filter(test: Callback<T, unknown>, options: Stop = {}): PortableReadable<T> {
    return this.flatMap(async (item) => ((await test(item, options)) ? [item] : []), options);
  }

  flatMap<U>(expand: Callback<T, Items<U>>, options: Stop = {}): PortableReadable<U> {
    return this.#through(async function* (items) {
      for await (const item of items) yield* await expand(item, options);
    }, options);
  }

  drop(count: number, options?: Stop): PortableReadable<T> {
    let seen = 0;
    return this.filter(() => seen++ >= count, options);
  }

  take(count: number, options?: Stop): PortableReadable<T> {
    return this.#through(async function* (items) {
      let left = count;
      if (left <= 0) return;
      for await (const item of items) {
        yield item;
        if (--left <= 0) return;
      }
    }, options);
  }

  asIndexedPairs(options?: Stop): PortableReadable<[number, T]> {
    let index = 0;
    return this.map((item): [number, T] => [index++, item], options);
  }

  compose<U>(next: Destination | ((items: AsyncIterable<T>) => Items<U>), options?: Stop): unknown {
    if (typeof next === 'function') return this.#through(next, options);
    return this.on('error', (error: Error) => next.emit('error', error)).pipe(next);
  }

  async find(test: Callback<T, unknown>, options: Stop = {}): Promise<T | undefined> {
    for await (const item of this.#until(options)) if (await test(item, options)) return item;
    return undefined;
  }

  async some(test: Callback<T, unknown>, options?: Stop): Promise<boolean> {
    return (await this.find(test, options)) !== undefined;
  }

  async every(test: Callback<T, unknown>, options: Stop = {}): Promise<boolean> {
    return !(await this.some(async (item) => !(await test(item, options)), options));
  }

  async forEach(visit: Callback<T, unknown>, options: Stop = {}): Promise<void> {
    for await (const item of this.#until(options)) await visit(item, options);
  }

  async toArray(options?: Stop): Promise<T[]> {
    const items: T[] = [];
    for await (const item of this.#until(options)) items.push(item);
    return items;
  }

  async reduce<U>(
    step: (total: T | U, item: T, options: Stop) => U | Promise<U>,
    ...start: [initial?: U, options?: Stop]
  ): Promise<T | U> {
    const [initial, options = {}] = start;
    let total: [T | U] | undefined = start.length > 0 ? [initial as U] : undefined;
    for await (const item of this.#until(options))
      total = [total ? await step(total[0], item, options) : item];
    if (total) return total[0];
    throw new QuadratError('INVALID_ARGUMENT', 'reduce needs an initial value, since the stream is empty.');
  }

  wrap(stream: NodeJS.EventEmitter): this {
    stream.on('error', (error) => this.destroy(error)).on('end', () => this.push(null));
    stream.on('data', (item) => this.push(item));
    return this;
  }

  setEncoding(): never {
    throw new QuadratError('UNSUPPORTED', 'A stream of quads has no encoding. Pipe it to a serializer.');
  }

  async *#until(options: Stop = {}): AsyncGenerator<T> {
    const endWatch = new Pacer({ signal: options.signal }).watch((error) => this.destroy(error as Error));
    try {
      yield* this;
    } finally {
      endWatch();
    }
  }

  #through<U>(change: (items: AsyncIterable<T>) => Items<U>, options?: Stop): PortableReadable<U> {
    const items = this.#until(options);
    async function* batches(): AsyncGenerator<U[]> {
      for await (const item of change(items)) yield [item];
    }
    return new PortableReadable(supplyOf(batches())).once('close', () => this.destroy());
  }
}
