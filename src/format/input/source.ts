import { describeInput, messageOf, printable, QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { isUint8Array } from '../../value/construct.ts';
import { Utf8Encoder } from './utf8.ts';

/** A document: its text, its bytes, or a stream of either. */
export type DocumentSource =
  | string
  | Uint8Array
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>
  | Iterable<Uint8Array | string>;

interface SourceOptions {
  readonly name?: string | undefined;
  readonly onBytes?: ((bytes: number) => void) | undefined;
  readonly pacer: Pacer;
}

/** What all kinds of source have in common. */
interface Parts {
  next(): Promise<IteratorResult<unknown>> | IteratorResult<unknown>;
  return?(): unknown;
}

const PIECE_LENGTH = 64 * 1024;
const PIECE_BYTES = 256 * 1024;

function hasMethod<Owner>(input: unknown, name: keyof Owner): input is Owner {
  return typeof (input as Owner | null | undefined)?.[name] === 'function';
}

function partsOfWebStream(stream: ReadableStream<Uint8Array>): Parts {
  const reader = stream.getReader();
  return { next: () => reader.read() as Promise<IteratorResult<unknown>>, return: () => reader.cancel() };
}

function partsOfAsyncIterable(source: AsyncIterable<unknown>): Parts {
  const iterator = source[Symbol.asyncIterator]();
  if (!hasMethod<{ destroy(): void }>(source, 'destroy')) return iterator;
  let isIdle = false;
  return {
    async next(): Promise<IteratorResult<unknown>> {
      isIdle = false;
      const part = await iterator.next();
      isIdle = true;
      return part;
    },
    // The iterator of a Node stream releases it only between two parts.
    return: () => (isIdle ? iterator.return?.() : source.destroy()),
  };
}

function partsOf(source: unknown): Parts {
  if (typeof source === 'string' || isUint8Array(source)) return [source].values();
  if (hasMethod<ReadableStream<Uint8Array>>(source, 'getReader')) return partsOfWebStream(source);
  if (hasMethod<AsyncIterable<unknown>>(source, Symbol.asyncIterator)) return partsOfAsyncIterable(source);
  if (hasMethod<Iterable<unknown>>(source, Symbol.iterator)) return source[Symbol.iterator]();
  if (hasMethod<Blob>(source, 'stream')) return partsOfWebStream(source.stream());
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `The source must be a string, a Uint8Array, a Blob or a stream, not ${describeInput(source)}.`,
  );
}

function readFailure(error: unknown, name = 'the document'): QuadratError {
  if (error instanceof QuadratError) return error;
  return new QuadratError('IO', printable(`Could not read ${name}: ${messageOf(error)}`), { cause: error });
}

function* piecesOfPart(part: unknown, encoder: Utf8Encoder): Iterable<Uint8Array> {
  if (typeof part === 'string') {
    for (let at = 0; at < part.length; at += PIECE_LENGTH) {
      yield encoder.encode(part.slice(at, at + PIECE_LENGTH));
    }
  } else if (isUint8Array(part)) {
    if (encoder.isPending) yield encoder.flush();
    for (let at = 0; at < part.length; at += PIECE_BYTES) yield part.subarray(at, at + PIECE_BYTES);
  } else {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `Each part of a document must be a string or a Uint8Array, not ${describeInput(part)}.`,
    );
  }
}

/** A Node stream that fails before it is read would end the process. Its error comes when it is read. */
export function holdErrors(source: DocumentSource): void {
  if (hasMethod<{ on(event: 'error', listener: () => void): void }>(source, 'on'))
    source.on('error', () => {});
}

/** Reads any kind of source as bytes. It never waits for the source past an abort or a timeout. */
export class SourceReader {
  /** Whether a part has been a string, which has no encoding to undo. */
  isText = false;
  readonly #parts: Parts;
  readonly #options: SourceOptions;
  readonly #endWatch: () => void;
  /** Set while the source is being waited for. */
  #interrupt: ((error: unknown) => void) | undefined;
  #isExhausted = false;
  #consumed = 0;

  /** The reader must be closed. */
  constructor(source: DocumentSource, options: SourceOptions) {
    try {
      this.#parts = partsOf(source);
    } catch (error) {
      throw readFailure(error, options.name);
    }
    this.#options = options;
    this.#endWatch = options.pacer.watch((error) => this.#interrupt?.(error));
  }

  /** The bytes, in pieces of bounded size. The source may overwrite one once the next is pulled. */
  async *pieces(): AsyncGenerator<Uint8Array> {
    const encoder = new Utf8Encoder();
    for (let part = await this.#next(); !part.done; part = await this.#next()) {
      this.isText ||= typeof part.value === 'string';
      for (const piece of piecesOfPart(part.value, encoder)) yield this.#count(piece);
    }
    this.#isExhausted = true;
    if (encoder.isPending) yield this.#count(encoder.flush());
  }

  /** Cancels the source unless it has ended. A failure to do so would only hide the first error. */
  async close(): Promise<void> {
    const isStalled = this.#interrupt !== undefined;
    if (!this.#isExhausted) {
      this.#isExhausted = true;
      const cancelled = this.#wait(() => this.#parts.return?.()).catch(() => {});
      // A generator does not return until its pending step is over.
      if (!isStalled) await cancelled;
    }
    this.#endWatch();
  }

  #count(piece: Uint8Array): Uint8Array {
    this.#consumed += piece.length;
    this.#options.onBytes?.(this.#consumed);
    return piece;
  }

  async #next(): Promise<IteratorResult<unknown>> {
    await this.#options.pacer.pause();
    if (this.#isExhausted) return { done: true, value: undefined };
    try {
      const part = await this.#wait(() => this.#parts.next());
      this.#interrupt = undefined;
      return part;
    } catch (error) {
      // A source that shares the signal fails with an error of its own.
      this.#options.pacer.check();
      throw readFailure(error, this.#options.name);
    }
  }

  #wait<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      Promise.resolve(step()).then(resolve, reject);
      this.#options.pacer.check();
    });
  }
}
