import type { Change, Turn } from '../../backend/backend.ts';

/** Writes in order, one batch at a time. Whatever is asked for during one sync shares the next. */
export class GroupWriter {
  readonly #turn: Turn;
  /** The batch that has not started, and can still be joined. */
  #waiting: Change[] | undefined;
  #last: Promise<void> = Promise.resolve();
  #failure: { readonly error: unknown } | undefined;

  constructor(turn: Turn) {
    this.#turn = turn;
  }

  /** Later writes build on earlier ones, so once one has failed, so do all the rest. */
  get hasFailed(): boolean {
    return this.#failure !== undefined;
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
    if (this.#failure) throw this.#failure.error;
    try {
      await this.#turn.write(batch);
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }
}
