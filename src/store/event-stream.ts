/** Reads a stream that tells of its items by events: one of Node's, of `asynciterator`, or a bare emitter. */
import { QuadratError } from '../errors.ts';

/** What such streams may have. Only `on` is certain. */
export interface EventStream<T> extends Partial<AsyncIterable<T>> {
  on(event: string, listener: (value: T) => void): unknown;
  removeListener?(event: string, listener: (value: T) => void): unknown;
  listenerCount?(event: string): number;
  pause?(): unknown;
  destroy?(): unknown;
  readonly destroyed?: boolean;
  readonly done?: boolean;
}

/** A dataset that is also a stream does not count: it can be read without being used up. */
export function isEventStream<T>(input: unknown): input is EventStream<T> {
  const stream = input as Partial<EventStream<T> & Iterable<T>> | null | undefined;
  return typeof stream?.on === 'function' && !stream[Symbol.iterator];
}

function cutShort(): QuadratError {
  return new QuadratError('ABORTED', 'The stream was closed before its end, so none of it was written.');
}

/** It listens at once, since the stream may flow or fail before its items are asked for. */
export class StreamReader<T> implements AsyncIterable<T> {
  readonly #stream: EventStream<T>;
  /** Whether the stream waits to be iterated, which keeps memory bounded. Any other sets its own pace. */
  readonly #waits: boolean;
  readonly #heard: T[] = [];
  #failure: { readonly error: unknown } | undefined;
  #hasEnded = false;
  #wake = (): void => {};

  constructor(stream: EventStream<T>) {
    this.#stream = stream;
    this.#waits = Symbol.asyncIterator in stream && (!!stream.pause || !stream.listenerCount?.('data'));
    stream.on('error', (error) => this.#fail(error));
    if (this.#waits) stream.pause?.();
    else {
      stream.on('end', () => this.#end());
      stream.on('close', () => this.#hasEnded || this.#fail(cutShort()));
    }
    // A listener leaves a paused stream paused, and gets what flows if someone else resumes it.
    if (!this.#waits || stream.pause) stream.on('data', this.#hear);
  }

  /** All the items, in no set order. */
  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    const stream = this.#stream;
    this.#check();
    if (this.#waits) {
      this.release();
      yield* stream as AsyncIterable<T>;
      // The iterator of `asynciterator` takes a destroyed stream for a finished one.
      if (stream.done && stream.destroyed) this.#fail(cutShort());
      this.#end();
    }
    for (this.#check(); !this.#hasEnded || this.#heard.length > 0; this.#check()) {
      if (this.#heard.length > 0) yield* this.#heard.splice(0);
      else
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
    }
  }

  /** Stops collecting what flows. */
  release(): void {
    this.#stream.removeListener?.('data', this.#hear);
  }

  readonly #hear = (item: T): void => {
    this.#heard.push(item);
    this.#wake();
  };

  #end(): void {
    this.#hasEnded = true;
    this.#wake();
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#wake();
  }

  #check(): void {
    if (this.#failure) throw this.#failure.error;
  }
}
