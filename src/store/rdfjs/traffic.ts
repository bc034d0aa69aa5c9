import { nodeModule } from '../../platform.ts';

/** So many turns of the event loop without a question are a lull. */
const QUIET_TURNS = 4;
const MOST_TURNS = 32;

/**
 * The questions put to a source. After a `LIMIT` or an `ASK`, Comunica asks a few more for work that it has
 * given up, and if one fails it emits the error where no one can listen, which ends a Node process.
 */
export class Traffic {
  #asked = 0;
  readonly #unanswered = new Set<Promise<unknown>>();

  note<T>(answer: Promise<T>): Promise<T> {
    this.#asked++;
    this.#unanswered.add(answer);
    return answer.finally(() => this.#unanswered.delete(answer));
  }

  /** Resolves once the questions have died down, or have gone on for long. `undefined` if there is no need to wait. */
  lull(): Promise<void> | undefined {
    const timers = nodeModule('node:timers');
    return timers && this.#asked > 0 ? this.#wait(timers.setImmediate) : undefined;
  }

  async #wait(inNextTurn: (callback: () => void) => unknown): Promise<void> {
    for (let turn = 0, quiet = 0; quiet < QUIET_TURNS && turn < MOST_TURNS; turn++) {
      const asked = this.#asked;
      await Promise.allSettled(this.#unanswered);
      await new Promise<void>((resolve) => inNextTurn(resolve));
      quiet = this.#asked === asked ? quiet + 1 : 0;
    }
  }
}
