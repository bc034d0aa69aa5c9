import { QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';

interface Waiter {
  /** Both take the waiter out of the queue. */
  admit(): void;
  fail(error: QuadratError): void;
  readonly since: number;
}

/** Lets one writer in at a time, first come first served. */
export class WriterQueue {
  readonly #timeoutMs: number;
  readonly #waiters = new Set<Waiter>();
  #isHeld = false;
  #heldSince = 0;
  #watchdog: ReturnType<typeof setTimeout> | undefined;

  /** A waiter gives up after `timeoutMs` behind any one writer, so a long queue that moves is no fault. */
  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  /** Resolves when it is the caller's turn, which ends with `leave`. */
  async enter(pacer: Pacer): Promise<void> {
    pacer.check();
    if (this.#isHeld) return this.#wait(pacer);
    this.#isHeld = true;
    this.#heldSince = performance.now();
  }

  leave(): void {
    const [next] = this.#waiters;
    this.#isHeld = next !== undefined;
    this.#heldSince = performance.now();
    next?.admit();
  }

  #wait(pacer: Pacer): Promise<void> {
    return new Promise((resolve, reject) => {
      let endWatch = (): void => {};
      const settle = (error?: unknown): void => {
        this.#waiters.delete(waiter);
        endWatch();
        this.#watch();
        if (error) reject(error);
        else resolve();
      };
      const waiter = { admit: settle, fail: settle, since: performance.now() };
      this.#waiters.add(waiter);
      this.#watch();
      endWatch = pacer.watch(settle);
    });
  }

  #remainingFor({ since }: Waiter): number {
    return Math.max(since, this.#heldSince) + this.#timeoutMs - performance.now();
  }

  /** Keeps one timer running for as long as anyone waits. */
  #watch(): void {
    if (this.#waiters.size === 0) {
      clearTimeout(this.#watchdog);
      this.#watchdog = undefined;
    } else if (this.#watchdog === undefined) {
      const [first] = this.#waiters;
      this.#watchdog = startTimer(this.#remainingFor(first), () => this.#expire());
    }
  }

  #expire(): void {
    for (const waiter of this.#waiters) {
      if (this.#remainingFor(waiter) > 0) break;
      waiter.fail(
        new QuadratError(
          'TIMEOUT',
          `Waited ${this.#timeoutMs} ms for another write to end. The likely cause is a write on the store from ` +
            'inside its own transaction: there, call the transaction (tx.add), not the store (store.add). ' +
            'If a long load or transaction is under way, raise writeTimeoutMs.',
        ),
      );
    }
    this.#watchdog = undefined;
    this.#watch();
  }
}

/** A delay too long for `setTimeout`, which would fire at once, starts no timer. */
function startTimer(delayMs: number, callback: () => void): ReturnType<typeof setTimeout> | undefined {
  return delayMs < 2 ** 31 ? setTimeout(callback, Math.max(delayMs, 0)) : undefined;
}
