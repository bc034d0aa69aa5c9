import { QuadratError } from './errors.ts';
import type { OptionNames } from './options.ts';
import { nodeModule } from './platform.ts';

/** How a caller stops a long call. */
export interface CallOptions {
  /** Stops the call, with the code `ABORTED`. */
  readonly signal?: AbortSignal | undefined;
  /** Stops the call, with the code `TIMEOUT`, this many milliseconds after it starts. */
  readonly timeoutMs?: number | undefined;
}

export const CALL_OPTIONS: OptionNames<CallOptions> = { signal: true, timeoutMs: true };

const SLICE_MS = 8;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const setImmediate = nodeModule('node:timers')?.setImmediate;

// Shared by all calls, so that a run of short ones yields as one long call does.
let sliceStart = performance.now();

function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (setImmediate) return void setImmediate(resolve);
    // Browsers delay nested timers; they do not delay messages.
    const channel = new MessageChannel();
    channel.port1.onmessage = () => resolve();
    channel.port2.postMessage(undefined);
  });
}

/** The error for a call whose signal has fired. */
export function abortError({ reason }: AbortSignal): QuadratError {
  return reason instanceof Error && reason.name === 'TimeoutError'
    ? new QuadratError('TIMEOUT', 'The call was stopped by the timeout of its signal.', { cause: reason })
    : new QuadratError('ABORTED', 'The call was stopped by its signal.', { cause: reason });
}

/** What a call cannot outlast. */
interface Owner {
  ended(): QuadratError | undefined;
}

/** Keeps one long call polite: it yields to the event loop, and stops when told to. */
export class Pacer {
  readonly signal: AbortSignal | undefined;
  readonly #timeoutMs: number | undefined;
  readonly #deadline: number;
  #stopped: { readonly error: unknown } | undefined;
  #watchers: Set<() => void> | undefined;
  #owner: Owner | undefined;

  constructor({ signal, timeoutMs }: CallOptions = {}) {
    if (timeoutMs !== undefined && !(typeof timeoutMs === 'number' && timeoutMs >= 0)) {
      throw new QuadratError('INVALID_ARGUMENT', 'timeoutMs must be a number of milliseconds, 0 or more.');
    }
    if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
      throw new QuadratError(
        'INVALID_ARGUMENT',
        "signal must be an AbortSignal, such as a controller's .signal.",
      );
    }
    this.signal = signal;
    this.#timeoutMs = timeoutMs;
    this.#deadline = timeoutMs === undefined ? Infinity : performance.now() + timeoutMs;
  }

  /** Whether `pause` has anything to do. Cheap enough to ask every few dozen rows. */
  get due(): boolean {
    const now = performance.now();
    return (
      now - sliceStart > SLICE_MS ||
      now > this.#deadline ||
      this.signal?.aborted === true ||
      this.#stopped !== undefined
    );
  }

  /** Stops the call as its own signal would, because what it is part of has been stopped. */
  stop(error: unknown): void {
    this.#stopped ??= { error };
    for (const check of this.#watchers ?? []) check();
  }

  /** Stops the call at its first pause after the owner has ended, even if it needs nothing more from it. */
  endWith(owner: Owner): void {
    this.#owner = owner;
  }

  /** Throws if the call has been stopped, has been aborted or has timed out. */
  check(): void {
    if (this.#stopped) throw this.#stopped.error;
    if (this.signal?.aborted) throw abortError(this.signal);
    if (this.#timeoutMs !== undefined && performance.now() >= this.#deadline) {
      throw new QuadratError('TIMEOUT', `The call took longer than its timeout of ${this.#timeoutMs} ms.`);
    }
    const ending = this.#owner?.ended();
    if (ending) throw ending;
  }

  /** Calls `onStop` with the error once `check` would throw it. The result ends the watch. */
  watch(onStop: (error: unknown) => void): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const endWatch = (): void => {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', check);
      this.#watchers?.delete(check);
    };
    const check = (): void => {
      try {
        this.check();
        // A timer can fire a little early, and is then set again.
        const remainingMs = this.#deadline - performance.now();
        if (remainingMs < Infinity) timer = setTimeout(check, Math.min(remainingMs + 1, LONGEST_TIMER_MS));
      } catch (error) {
        endWatch();
        onStop(error);
      }
    };
    this.signal?.addEventListener('abort', check);
    this.#watchers ??= new Set();
    this.#watchers.add(check);
    check();
    return endWatch;
  }

  /** Waits for something outside, such as a stream, but not past the signal or the timeout. */
  async race<T>(waiting: Promise<T>): Promise<T> {
    let endWatch = (): void => {};
    const stopped = new Promise<never>((_, reject) => {
      endWatch = this.watch(reject);
    });
    return Promise.race([waiting, stopped]).finally(endWatch);
  }

  /** Does a long loop over `length` items, `step` at a time, with pauses between. */
  async inSteps(length: number, step: number, work: (from: number, to: number) => void): Promise<void> {
    for (let from = 0; from < length; from += step) {
      work(from, Math.min(from + step, length));
      if (from + step < length && this.due) await this.pause();
    }
  }

  /** Lets other work run if the slice is used up, then checks. */
  async pause(): Promise<void> {
    if (this.due) {
      await nextTask();
      sliceStart = performance.now();
    }
    this.check();
  }
}
