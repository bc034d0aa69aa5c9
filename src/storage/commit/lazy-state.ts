import { Pacer } from '../../pacer.ts';
import { ByteReader } from '../../value/byte-buffer.ts';
import type { State } from '../state.ts';
import { readJournal, replay } from './journal.ts';

/**
 * A state whose last changes may be in the log alone. They enter the trees when the state is first asked
 * for, so a run of commits that no one reads between copies each page once.
 */
export class LazyState {
  /** The state itself once `isApplied`, and until then an earlier one with the same ids. */
  base: State;
  #unapplied: { readonly before: LazyState; readonly journals: readonly Uint8Array[] } | undefined;
  #applying: Promise<State> | undefined;

  constructor(state: State) {
    this.base = state;
  }

  get isApplied(): boolean {
    return this.#unapplied === undefined;
  }

  followedBy(journals: readonly Uint8Array[]): LazyState {
    const next = new LazyState(this.base);
    next.#unapplied = { before: this, journals };
    return next;
  }

  /** The version of this state must be held until it resolves. */
  async get(): Promise<State> {
    if (this.isApplied) return this.base;
    this.#applying ??= this.#apply().finally(() => {
      this.#applying = undefined;
    });
    return this.#applying;
  }

  async #apply(): Promise<State> {
    const steps: (readonly Uint8Array[])[] = [];
    let start: LazyState = this;
    for (; start.#unapplied && !start.#applying; start = start.#unapplied.before)
      steps.push(start.#unapplied.journals);
    const entries = steps
      .reverse()
      .flat()
      .flatMap((journal) => readJournal(new ByteReader(journal)));
    this.base = await replay(await start.get(), entries, new Pacer());
    this.#unapplied = undefined;
    return this.base;
  }
}
