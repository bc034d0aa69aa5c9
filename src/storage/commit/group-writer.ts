import type { Change, Turn } from '../../backend/backend.ts';
import { messageOf, QuadratError } from '../../errors.ts';

/** Writes in order, one batch at a time. Whatever is asked for during one sync shares the next. */
export class GroupWriter {
  readonly #turn: Turn;
  /** The batch that has not started, and can still be joined. */
  #waiting: Change[] | undefined;
  #last: Promise<void> = Promise.resolve();
  #failure: QuadratError | undefined;

  constructor(turn: Turn) {
    this.#turn = turn;
  }

  /** Why nothing more can be written, once a write has failed. */
  get failure(): QuadratError | undefined {
    return this.#failure;
  }

  /** Settles when everything asked for so far is durable, or has failed. */
  get done(): Promise<void> {
    return this.#last;
  }

  write(changes: readonly Change[]): Promise<void> {
    if (this.#waiting === undefined) {
      const batch: Change[] = [];
      this.#waiting = batch;
      const send = (): Promise<void> => this.#send(batch);
      this.#last = this.#last.then(send, send);
    }
    for (const change of changes) this.#waiting.push(change);
    return this.#last;
  }

  async release(): Promise<void> {
    await this.#last.catch(() => {});
    await this.#turn.release();
  }

  async #send(batch: readonly Change[]): Promise<void> {
    this.#waiting = undefined;
    if (this.#failure) throw this.#failure;
    try {
      await this.#turn.write(batch);
    } catch (cause) {
      const message = `An earlier write failed, so the store takes no more until it is reopened. ${messageOf(cause)}`;
      this.#failure = new QuadratError('IO', message, { cause });
      throw cause;
    }
  }
}
