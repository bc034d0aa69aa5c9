/** Tells which store a reader reads, and whether what it sees there can still be undone. */
import type { Basis, Outcome } from '../node-access.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { Leaser } from '../storage/lease.ts';
import { withLease } from '../storage/results.ts';

const identities = new WeakMap<object, symbol>();
const scopes = new WeakMap<Leaser, { readonly attempt: Attempt; seen(): Outcome | undefined }>();

/** One run of a transaction. It holds no data, since it may be kept for long. */
export class Attempt implements Outcome {
  readonly #outer: Attempt | undefined;
  #state: 'open' | 'kept' | 'undone' = 'open';

  constructor(target: Leaser) {
    this.#outer = scopes.get(target)?.attempt;
  }

  get isUndone(): boolean {
    return this.#state === 'undone' || this.#outer?.isUndone === true;
  }

  get isCommitted(): boolean {
    return this.#state === 'kept' && this.#outer?.isCommitted !== false;
  }

  /** Notes that its callback reads the draft through `scope`. */
  begin(target: Leaser, scope: Leaser, draft: Draft): void {
    const start = draft.state;
    const seen = (): Outcome | undefined => (draft.state === start ? scopes.get(target)?.seen() : this);
    scopes.set(scope, { attempt: this, seen });
  }

  /** Passes on the result of a step, whose failure undoes the transaction. */
  async follow<T>(step: Promise<T>, onSuccess: 'open' | 'kept'): Promise<T> {
    try {
      const result = await step;
      this.#state = onSuccess;
      return result;
    } catch (error) {
      this.#state = 'undone';
      throw error;
    }
  }
}

export function isTransaction(leaser: Leaser): boolean {
  return scopes.has(leaser);
}

export function basisOf(leaser: Leaser): Promise<Basis> {
  return withLease(leaser, async ({ spog: { pager } }) => {
    const store = identities.get(pager) ?? Symbol('store');
    identities.set(pager, store);
    const scope = scopes.get(leaser);
    return { store, transaction: scope?.attempt, seen: scope?.seen() };
  });
}
