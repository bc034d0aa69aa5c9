/** As much of Node's emitters and streams as RDF/JS tools use, for a browser, which has neither. */
import type * as RDF from '@rdfjs/types';

type Listener = (value?: unknown) => void;

export class Emitter {
  #entries: readonly { event: string; listener: Listener; isOnce: boolean }[] = [];

  on(event: string, listener: Listener, isOnce = false): this {
    this.#entries = [...this.#entries, { event, listener, isOnce }];
    return this;
  }

  once(event: string, listener: Listener): this {
    return this.on(event, listener, true);
  }

  off(event: string, listener: Listener): this {
    this.#entries = this.#entries.filter((entry) => entry.event !== event || entry.listener !== listener);
    return this;
  }

  addListener(event: string, listener: Listener): this {
    return this.on(event, listener);
  }

  removeListener(event: string, listener: Listener): this {
    return this.off(event, listener);
  }

  /** As in Node, an error that no one listens for is thrown. */
  emit(event: string, value?: unknown): boolean {
    const entries = this.#entries.filter((entry) => entry.event === event);
    if (event === 'error' && entries.length === 0) throw value;
    for (const { listener, isOnce } of entries) {
      if (isOnce) this.off(event, listener);
      listener.call(this, value);
    }
    return entries.length > 0;
  }
}

/** It is read in one of three ways: by a `data` listener, by `read()` after `readable`, or by iteration. */
export class QuadStream extends Emitter {
  readonly #batches: AsyncGenerator<RDF.Quad[]>;
  /** The next quad comes last. */
  #unread: RDF.Quad[] = [];
  #state: 'idle' | 'fetching' | 'over' = 'idle';
  #isFlowing = false;

  constructor(batches: AsyncGenerator<RDF.Quad[]>) {
    super();
    this.#batches = batches;
  }

  override on(event: string, listener: Listener, isOnce = false): this {
    this.#isFlowing ||= event === 'data';
    if (event === 'data' || event === 'readable') queueMicrotask(() => this.#offer());
    return super.on(event, listener, isOnce);
  }

  read(): RDF.Quad | null {
    const quad = this.#unread.pop();
    if (quad) this.emit('data', quad);
    else this.#fetch();
    return quad ?? null;
  }

  /** Ends the reading, and releases its snapshot. */
  destroy(): void {
    this.#state = 'over';
    this.#unread = [];
    this.#batches.return(undefined).catch(() => {});
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<RDF.Quad> {
    for await (const quads of this.#batches) yield* quads;
  }

  #offer(): void {
    if (this.#unread.length > 0) this.emit('readable');
    while (this.#isFlowing && this.#unread.length > 0) this.read();
    if (this.#unread.length === 0) this.#fetch();
  }

  #fetch(): void {
    if (this.#state !== 'idle') return;
    this.#state = 'fetching';
    this.#batches.next().then(
      ({ done, value }) => (done ? this.#finish('end') : this.#receive(value)),
      (error) => this.#finish('error', error),
    );
  }

  #receive(quads: RDF.Quad[]): void {
    if (this.#state === 'over') return;
    this.#state = 'idle';
    this.#unread = quads.reverse();
    this.#offer();
  }

  #finish(event: 'end' | 'error', error?: unknown): void {
    if (this.#state === 'over') return;
    this.#state = 'over';
    this.emit(event, error);
  }
}
