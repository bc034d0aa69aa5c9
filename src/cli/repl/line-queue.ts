import { EventEmitter, once } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';

/** Lines that have arrived and have not been taken. It has one reader and one writer. */
export class LineQueue {
  /** How many lines have been taken. */
  taken = 0;
  readonly #events = new EventEmitter();
  #lines: string[] = [];
  #end: { readonly error: unknown } | undefined;

  /** Whether the next line has yet to arrive. */
  get isWaiting(): boolean {
    return this.#lines.length === 0 && !this.#end;
  }

  push(line: string): void {
    this.#lines.push(line);
    this.#events.emit('arrival');
  }

  /** No more lines will come. An error is thrown once the others have been taken. */
  end(error?: unknown): void {
    this.#end ??= { error };
    this.#events.emit('arrival');
  }

  clear(): void {
    this.#lines = [];
  }

  /** Resolves once every line has been taken. */
  async drained(): Promise<void> {
    if (this.#lines.length > 0) await once(this.#events, 'drain');
  }

  /** The next line, or `undefined` at the end. The wait ends with an error if the signal fires. */
  async take(signal: AbortSignal): Promise<string | undefined> {
    while (this.isWaiting) await once(this.#events, 'arrival', { signal });
    const line = this.#lines.shift();
    if (line === undefined && this.#end?.error) throw this.#end.error;
    if (this.#lines.length === 0) this.#events.emit('drain');
    this.taken++;
    return line;
  }

  /** The next line, left in place, if it is there within this time. */
  async peek(milliseconds: number): Promise<string | undefined> {
    if (this.isWaiting) {
      await setTimeout(milliseconds);
      // In a busy process the timer may fire before input that came in time is read.
      await setImmediate();
    }
    return this.#lines[0];
  }
}
